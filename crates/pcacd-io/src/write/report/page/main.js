// Ties the controls to the pictures.

const STOPS = {
  converged: "when more would have brought little",
  generations: "as planned",
  "time-limit": "when its time ran out",
  interrupted: "when it was interrupted",
};

function showCommand() {
  const folder = data.folder.startsWith("-") ? `./${data.folder}` : data.folder;
  const word = /^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`;
  $("command").textContent = `pcacd export ${word} --solution ${state.selected} --to solution-${state.selected}.${$("format").value}`;
}

function select(id) {
  [state.selected, state.pointed, shownRows] = [id, null, PAGE];
  $("slider").value = id;
  $("slider").setAttribute("aria-valuetext", describe(id));
  $("selection").textContent = describe(id);
  for (const button of $("notable").children) button.setAttribute("aria-pressed", Number(button.value) === id);
  drawFront();
  drawResolutions();
  drawAlluvial();
  drawTable();
  showCommand();
}

function start() {
  const { graph, run } = data;
  $("counts").textContent = `· ${counted(graph.nodes, "node")}, ${counted(graph.edges, "link")}`;
  $("run").textContent =
    `The ${run.algorithm} search, with seed ${data.seed}, took ${data.seconds.solve.toFixed(2)} s. ` +
    `It stopped after ${counted(run.generations, "generation")}, ${STOPS[run.stop] ?? "on a signal"}.`;
  for (const id of range(data.solutions.length).filter((id) => remarks(id).length)) {
    const text = `${communities(data.solutions[id].communities)}: ${remarks(id).join(", ")}`;
    $("notable").append(html("button", { value: id, onclick: () => select(id) }, text));
  }
  $("slider").max = data.solutions.length - 1;
  $("slider").oninput = () => select(Number($("slider").value));
  $("by-island").checked = data.islands.length > 1;
  $("by-island-label").hidden = data.islands.length < 2;
  $("by-island").onchange = drawFront;
  $("search").oninput = drawTable;
  $("more").onclick = () => ((shownRows += 5 * PAGE), drawTable());
  $("format").onchange = showCommand;
  $("network").onpointermove = $("network").onpointerdown = pointAt;
  $("network").onmouseleave = () => ($("tip").hidden = true);
  let width = 0;
  const draw = () => {
    // A phone resizes its window as it scrolls, but not in width.
    if (width === document.body.clientWidth) return;
    width = document.body.clientWidth;
    select(state.selected);
    drawConvergence();
  };
  drawIslands();
  draw();
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(document.body);
}

start();
