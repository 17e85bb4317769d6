// Ties the controls to the pictures.

const STOPS = {
  converged: "when more would have brought little",
  generations: "as planned",
  "time-limit": "when its time ran out",
  "rank-lost": "when a rank fell silent",
  interrupted: "when it was interrupted",
};

function showCommand() {
  const folder = data.folder.startsWith("-") ? `./${data.folder}` : data.folder;
  const word = /^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`;
  const what = titleOf(state.selected);
  $("command").textContent = `pcacd export ${word} --${what} --to ${what.replace(" ", "-")}.${$("format").value}`;
}

// Opens the last community of a trail of [solution, community], each inside the one before. The blocks start after
// the largest that are `skipped`. The `node` that it was opened by stays pinned.
async function openCommunity(trail, shouldScroll = false, skipped = 0, node = null) {
  [state.trail, state.skipped, state.node, shownMembers] = [trail, skipped, node, MEMBERS];
  unfolded.clear();
  const id = trail.at(-1)?.[0] ?? state.selected;
  if (!isDrawn() && !is("time")) await Promise.all([id, finerLevel(id)].map(unpackBlocks));
  if (data.facets.length) await Promise.all([id, finerLevel(id)].map(unpackProfile));
  drawNetwork();
  drawMap();
  await drawMembers();
  if (shouldScroll) $("members-section").scrollIntoView({ block: "nearest" });
}

// Unpacking is asynchronous and drawing is not, so a solution's slices, covers and values are unpacked first.
async function unpackDrawing(id) {
  if (is("time")) await unpackSlices(id);
  await Promise.all([unpackFacets(), unpackProfile(id)]);
  data.views[id].cover = await coverOf(id);
}

// The members come second, since they mark what the table's search has found.
const drawLists = () => drawTable().then(drawMembers);

function nearestSolution(id) {
  const gaps = data.solutions.map(({ inter }) => Math.abs(inter - entryOf(id).inter));
  return gaps.indexOf(Math.min(...gaps));
}

let latestChoice = data.chosen;

async function select(id) {
  latestChoice = id;
  if (is("time") || data.facets.length || data.views[id].further) await unpackDrawing(id);
  if (id !== latestChoice) return;
  if (id !== state.selected) [state.trail, state.skipped] = [[], 0];
  [state.selected, state.pointed, shownRows, shownKnown] = [id, null, PAGE, PAGE];
  $("slider").value = data.solutions[id] ? id : nearestSolution(id);
  $("slider").setAttribute("aria-valuetext", describe(id));
  $("selection").textContent = describe(id);
  for (const button of document.querySelectorAll("#notable button, #levels button")) button.setAttribute("aria-pressed", Number(button.value) === id);
  drawFront();
  drawResolutions();
  drawStages();
  if (is("time")) selectSlice(state.slice);
  else drawLists();
  drawMap();
  drawKnown();
  showCommand();
  $("save-csv").disabled = !holds(id) || lacksCover(id);
  const rows = is("overlap") ? "It has a row for each membership." : "";
  $("csv-note").textContent = $("save-csv").disabled ? "To stay small, this page lacks this one; use the command below." : rows;
}

function start() {
  const { graph, run } = data;
  keepPassagesOfKind();
  const links = counted(graph.edges, is("directed") ? "directed link" : "link");
  const kinds = [is("bipartite") && " on two sides", `, ${links}`, is("layers") && ` in ${counted(graph.layers, "layer")}`, is("time") && `, ${counted(SLICES, "slice")} of time`];
  $("counts").textContent = `· ${counted(graph.nodes, "node")}${kinds.filter(Boolean).join("")}${graph.components > 1 ? `, ${whole(graph.components)} separate components` : ""}`;
  for (const notes of [$("warnings"), $("reading")]) notes.hidden = !notes.querySelector("li");
  $("reading").querySelector("summary").append(` (${counted($("reading").querySelectorAll("li").length, "note")})`);
  if (data.unsure?.[1] && data.clear_communities && !data.provisional) {
    $("unsure").textContent = `The place of ${whole(data.unsure[1])} of the ${counted(graph.nodes, "node")} is unsure${is("time") ? " at some time" : ""}.`;
  }
  $("run").textContent =
    `The ${run.algorithm} search, with seed ${data.seed}, took ${data.seconds.solve.toFixed(2)} s. ` +
    `It stopped after ${counted(run.generations, "generation")}, ${STOPS[run.stop] ?? "on a signal"}.`;
  for (const id of range(data.solutions.length).filter((id) => remarks(id).length)) {
    const text = `${caption(id)}: ${remarks(id).join(", ")}`;
    $("notable").append(html("button", { value: id, onclick: () => select(id) }, text));
  }
  $("levels").hidden = data.level_views.length < 2;
  for (const id of data.level_views) {
    $("levels").append(html("button", { value: id, onclick: () => select(id) }, `${levelOf(id).level}: ${communities(levelOf(id).communities)}`));
  }
  $("slider").max = data.solutions.length - 1;
  $("slider").oninput = () => select(Number($("slider").value));
  if (is("time")) Object.assign($("slice"), { max: SLICES - 1, oninput: () => selectSlice(Number($("slice").value)) });
  if ($("coupling")) $("coupling").textContent = rounded(graph.coupling);
  offerLayers();
  $("by-island-label").hidden = data.islands.length < 2;
  $("by-island").onchange = drawFront;
  $("search").oninput = drawLists;
  $("more").onclick = () => keepingFocus(() => ((shownRows += 5 * PAGE), drawTable()), () => $("communities").parentNode);
  $("more-known").onclick = () => keepingFocus(() => ((shownKnown += 5 * PAGE), drawKnown()), () => $("known").parentNode);
  $("more-members").onclick = () => keepingFocus(() => ((shownMembers *= 5), drawMembers()), () => $("members"));
  offerColourings();
  offerPointing();
  $("save-csv").onclick = saveSolution;
  $("specialists").ontoggle = () => (drawConvergence(), drawMigration());
  $("format").onchange = showCommand;
  let width = 0;
  const draw = () => {
    // A phone resizes its window as it scrolls, but not in width.
    if (width === document.body.clientWidth) return;
    width = document.body.clientWidth;
    select(latestChoice);
    drawConvergence();
    drawMigration();
  };
  drawIslands();
  offerFigures();
  draw();
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(document.body);
}

start();
