// The front, the number of communities against resolution, and convergence.

const AXES = {
  intra: is("signed") ? "Friendly minus hostile share inside communities" : is("time") ? "Share of links and stays inside communities" : "Share of links inside communities",
  inter: is("cpm") ? "Share of node pairs inside" : is("signed") ? "The same share by chance" : "Share that chance would put inside",
  change: "Share of steps that switch community",
  cut: "Cut",
  overload: "Overload in percent",
  kernel_k_means: "kernel k-means",
};

function ticks(lo, hi, isLog, most) {
  if (isLog) {
    const powers = range(Math.ceil(Math.log10(hi)) - Math.floor(Math.log10(lo)) + 1).map((i) => i + Math.floor(Math.log10(lo)));
    const at = (factors) => powers.flatMap((p) => factors.map((f) => f * 10 ** p)).filter((v) => v >= lo && v <= hi);
    const values = at([1, 2, 5]).length <= most ? at([1, 2, 5]) : at([1]);
    if (values.length > 1) return values.filter((_, i) => i % Math.ceil(values.length / most) === 0);
  }
  const power = 10 ** Math.floor(Math.log10((hi - lo) / most));
  const step = power * [1, 2, 5, 10].find((factor) => (hi - lo) / (power * factor) <= most);
  return range(Math.floor(hi / step) - Math.ceil(lo / step) + 1).map((i) => (Math.ceil(lo / step) + i) * step);
}

function tickLabel(value) {
  const size = Math.abs(value);
  return size && (size < 1e-4 || size >= 1e7) ? Number(value.toPrecision(3)).toExponential() : String(Number(value.toPrecision(6)));
}

function scale({ values, isLog, isWhole, isReversed }, from, to) {
  if (isReversed) [from, to] = [to, from];
  const [forth, back] = isLog ? [Math.log, Math.exp] : [(v) => v, (v) => v];
  // On a logarithmic scale, 0 goes to the edge.
  const placed = isLog ? values.filter((value) => value > 0) : values;
  const [least, most] = [Math.min, Math.max].map((pick) => forth(placed.reduce((a, b) => pick(a, b))));
  const isFlat = most - least <= 1e-9 * Math.abs(most);
  const margin = isFlat ? Math.abs(most) * 0.1 || 0.5 : (most - least) * 0.06;
  const [lo, hi] = [least - margin, most + margin];
  const place = (value) => from + (to - from) * Math.min(1, Math.max(0, (forth(value) - lo) / (hi - lo)));
  place.ticks = (count) => ticks(back(lo), back(hi), isLog, count).filter((v) => !isWhole || Math.abs(v - Math.round(v)) < 1e-9);
  return place;
}

// Draws the grid, and returns the picture with its two scales.
function axes(id, height, across, up) {
  const [picture, width] = blank(id, height);
  const [left, right, top, bottom] = [56, width - 18, 26, height - 40];
  const [x, y] = [scale(across, left, right), scale(up, bottom, top)];
  // On a phone a long title would run off the picture.
  const squeezed = (title) => (6.4 * title.length > width ? { textLength: width - 4, lengthAdjust: "spacingAndGlyphs" } : {});
  for (const value of x.ticks(Math.floor(width / 62))) {
    picture.append(svg("path", { d: `M${x(value)} ${top}V${bottom}`, stroke: "#e6eaef" }));
    picture.append(svg("text", { x: x(value), y: bottom + 15, "text-anchor": "middle" }, tickLabel(value)));
  }
  for (const value of y.ticks(6)) {
    picture.append(svg("path", { d: `M${left} ${y(value)}H${right}`, stroke: "#e6eaef" }));
    picture.append(svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, tickLabel(value)));
  }
  picture.append(svg("text", { x: width / 2, y: height - 6, "text-anchor": "middle", ...squeezed(across.title) }, across.title));
  picture.append(svg("text", { x: 0, y: 14, ...squeezed(up.title) }, up.title));
  return { picture, x, y, width, top, bottom };
}

function objectiveAxis(index) {
  const name = data.run.objectives[index];
  const title = AXES[name] ?? name.replaceAll("_", " ");
  const values = data.solutions.map((solution) => solution.objectives[index] * (name === "overload" ? 100 : 1));
  return {
    values,
    isLog: name === "inter" && (is("cpm") || !is("signed")) && values.some((value) => value > 0),
    title: `${title[0].toUpperCase()}${title.slice(1)} (${data.maximised[index] ? "higher" : "lower"} is better)`,
  };
}

const square = (x, y) => svg("rect", { x: x - 9, y: y - 9, width: 18, height: 18, fill: "none", stroke: INK });
const RINGS = {
  chosen: (x, y) => svg("circle", { cx: x, cy: y, r: 9, fill: "none", stroke: INK, "stroke-width": 2 }),
  "highest modularity": (x, y) => svg("path", { d: `M${x} ${y - 11}l11 11l-11 11l-11 -11z`, fill: "none", stroke: INK }),
  "exact count": (x, y) => svg("path", { d: `M${x - 12} ${y}h7m10 0h7M${x} ${y - 12}v7m0 10v7`, stroke: INK }),
  "least frustration": square,
  "least change": square,
  robust: (x, y) => svg("circle", { cx: x, cy: y, r: 7, fill: "none", stroke: INK, "stroke-dasharray": "2 2" }),
  distinct: (x, y) => svg("circle", { cx: x, cy: y, r: 13, fill: "none", stroke: INK, "stroke-dasharray": "2 2" }),
};

function drawFront() {
  const [across, up] = [objectiveAxis(1), objectiveAxis(0)];
  // Coarse is on the left, as on the slider.
  across.isReversed = across.values[0] > across.values.at(-1);
  const { picture, x, y, width, top, bottom } = axes("front", 290, across, up);
  const points = data.solutions.map((_, id) => [x(across.values[id]), y(up.values[id])]);
  const byIsland = $("by-island").checked;
  const [sx, sy] = points[state.selected] ?? [];
  if (points[state.selected]) picture.append(svg("circle", { cx: sx, cy: sy, r: 14, fill: HIGHLIGHT, opacity: 0.75 }));
  points.forEach(([px, py], id) => {
    const point = marker(byIsland ? birthplace(id) : 0, px, py, 3.6, { class: "pick", "data-solution": id });
    point.append(svg("title", {}, describe(id)));
    picture.append(point);
  });
  points.forEach(([px, py], id) =>
    remarks(id).forEach((remark) => picture.append(fill(RINGS[remark](px, py), { "pointer-events": "none" }, []))),
  );
  const name = caption(state.selected);
  // An estimate of the caption's width in pixels, to keep it inside the picture.
  const length = 7.6 * name.length;
  const start = Math.max(4, Math.min(sx > width / 2 ? sx - 16 - length : sx - 8, width - length));
  const label = { x: start, y: sy + (sy > (top + bottom) / 2 + 60 ? -12 : 28), class: "strong" };
  if (points[state.selected]) picture.append(svg("text", { ...label, "pointer-events": "none" }, name));
  // A click anywhere takes the nearest point, since fingers are larger than points.
  picture.onclick = (event) => {
    const box = picture.getBoundingClientRect();
    const distances = points.map(([px, py]) => Math.hypot(event.clientX - box.left - px, event.clientY - box.top - py));
    select(Number(event.target.dataset.solution ?? distances.indexOf(Math.min(...distances))));
  };

  const isPossible = (remark) => ({ "exact count": is("exact"), "least frustration": is("signed"), "least change": isCoupled, robust: !isCoupled, distinct: !isCoupled })[remark] ?? true;
  const islands = [...new Set(data.solutions.map(({ id }) => birthplace(id)))].sort((a, b) => a - b);
  $("front-legend").replaceChildren(
    ...(data.zones ? ["chosen"] : Object.keys(RINGS).filter(isPossible)).map((name) => html("span", {}, icon(RINGS[name](0, 0)), name)),
    ...(byIsland ? islands.slice(0, 16) : []).map((island) => html("span", {}, swatch(island), island === undefined ? "birth not known" : `born on island ${island}`)),
  );
}

// The axes of the plot of resolutions, or of couplings, and what it reads from a solution.
function stepPlot() {
  if (isCoupled) {
    const title = "Coupling (larger is steadier)";
    return { key: "coupling", title, usual: [], height: (solution) => solution.change, up: { title: AXES.change } };
  }
  const title = is("cpm") ? "Resolution, as a density of links (larger is finer)" : "Resolution (larger is finer)";
  // Whole components count at every resolution and would flatten the curve, so they are left out. The axis is logarithmic, so the least is 1.
  const height = (solution) => Math.max(1, solution.communities - (solution.whole_components ?? 0));
  const up = { isLog: true, isWhole: true, title: data.graph.components > 1 ? "Communities, apart from whole components" : "Communities" };
  return { key: "resolution", title, usual: [data.graph.density ?? 1], height, up };
}

function drawResolutions() {
  if (data.zones) return;
  const { key, title, usual, height, up } = stepPlot();
  const leaders = data.solutions.filter((solution) => solution[key]);
  const bounds = [...leaders.flatMap((solution) => solution[key]).filter((bound) => bound > 0), ...usual];
  const across = { values: (bounds.length ? bounds : [1]).flatMap((v) => [v / 1.5, v * 1.5]), isLog: true, title };
  const { picture, x, y, top, bottom } = axes("resolutions", 290, across, { ...up, values: leaders.map(height) });
  const span = ([lo, hi]) => [x(lo), x(hi ?? Infinity)];
  for (const scale of data.scales) {
    const [from, to] = span(scale.resolution);
    picture.append(svg("rect", { x: from, y: top, width: to - from, height: bottom - top, fill: COLOURS[4], opacity: scale.distinct ? 0.45 : 0.2, stroke: "#fff" }));
  }
  const step = (solution) => span(solution[key]).map((place) => `${place} ${y(height(solution))}`).join("L");
  const selected = data.solutions[state.selected];
  if (selected?.[key]) {
    picture.append(svg("path", { d: `M${step(selected)}`, stroke: HIGHLIGHT, "stroke-width": 14, "stroke-linecap": "round" }));
  }
  picture.append(svg("path", { d: `M${leaders.map(step).join("L")}`, fill: "none", stroke: COLOURS[0], "stroke-width": 2 }));
  const shade = (opacity, text) => html("span", {}, icon(svg("rect", { x: -12, y: -12, width: 24, height: 24, fill: COLOURS[4], opacity })), text);
  const shown = html("span", {}, icon(svg("circle", { r: 10, fill: HIGHLIGHT })), "the solution shown");
  $("resolutions-legend").replaceChildren(shown, ...(isCoupled ? [] : [shade(0.2, "robust"), shade(0.45, "robust and distinct")]));
  picture.classList.add("pick");
  picture.onclick = (event) => {
    const place = event.clientX - picture.getBoundingClientRect().left;
    select((leaders.find((solution) => span(solution[key])[1] >= place) ?? leaders.at(-1)).id);
  };
}

function drawConvergence() {
  const steps = data.convergence;
  $("convergence").style.display = $("convergence").nextElementSibling.style.display = steps.length ? "" : "none";
  if (!steps.length || !$("specialists").open) return;
  const last = Math.max(data.run.generations, steps.at(-1)[0], 1);
  const across = { values: [steps[0][0], last], isWhole: true, title: "Generation" };
  const { picture, x, y } = axes("convergence", 200, across, { values: steps.map((step) => step[1]), title: "Highest modularity so far" });
  const path = steps.map(([generation, best]) => `H${x(generation)}V${y(best)}`).join("");
  const d = `M${x(steps[0][0])} ${y(steps[0][1])}${path}H${x(last)}`;
  picture.append(svg("path", { d, fill: "none", stroke: COLOURS[0], "stroke-width": 2 }));
}
