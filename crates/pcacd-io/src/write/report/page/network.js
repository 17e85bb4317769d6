// A small network, node by node.

let nodePlaces;
const OUTLINES = new Map(SHAPES.map((path) => [path, new Path2D(path)]));

function fitted(discs, side) {
  const bound = (pick, key, sign) => discs.reduce((best, disc) => pick(best, disc[key] + sign * disc.r), discs[0][key]);
  const [x0, x1, y0, y1] = [bound(Math.min, "x", -1), bound(Math.max, "x", 1), bound(Math.min, "y", -1), bound(Math.max, "y", 1)];
  const zoom = (side - 48) / Math.max(x1 - x0, y1 - y0);
  return discs.map(({ x, y, r }) => ({ x: side / 2 + zoom * (x - (x0 + x1) / 2), y: side / 2 + zoom * (y - (y0 + y1) / 2), r: zoom * r }));
}

function nodeMarks(view, side) {
  const confidence = state.selected === data.chosen ? data.confidence : null;
  const [facet, facets] = [shownFacet(), data.facets.filter((own) => own === knownFacet || own === shownFacet())];
  const styleOfValue = facet && valueStyles(facet);
  return fitted(nodePlaces, side).map((mark, node) => {
    const copy = copyOf(node);
    const [community, name] = [view.labels[copy], data.names[node]];
    const isLeader = view.leaders[community]?.find((leader) => sideOf(leader) === sideOf(node)) === node && view.sizes[community] > SLICES;
    const isFound = state.found.has(node);
    const priority = isFound ? 1e9 : isLeader ? (1e4 * view.sizes[community]) / SLICES : nodePlaces.length <= 80 ? 1 + nodePlaces[node].degree : 0;
    const sure = confidence ? `, confidence ${confidence[copy]}%` : "";
    const own = (view.cover ?? alone)(copy, community);
    const said = (facet) => `; ${facetName(facet)}: ${series(valuesOf(facet, copy).map(([value]) => `“${valueName(facet, value)}”`)) ?? "none"}`;
    const who = `${name}${data.ids[node] ? ` (${data.ids[node]})` : ""}${is("bipartite") ? `, on ${SIDES[sideOf(node)]}` : ""}`;
    const tip = `${who}, ${membershipText(state.selected, own)}${sure}${facets.map(said).join("")}`;
    const parts = facet ? valuesOf(facet, copy).map(([value, share]) => [styleOfValue(value), share]) : own.map(([one, share]) => [styleOf(state.selected, one), share]);
    const slices = (parts.length ? parts : [[NO_VALUE, 1]]).map(([style, share]) => [onSide(style, sideOf(node)), share]);
    // A pie needs more room to be read.
    const r = Math.min(slices.length > 1 ? Math.max(1.05 * mark.r, 3.5) : 0.9 * mark.r, slices.length > 1 ? 15 : 13);
    return { ...mark, r, node, community, own, name, priority, isFound, style: slices[0][0], slices, tip, isUnsure: !facet && isUnsure(confidence?.[copy]) };
  });
}

// Returns the scene.
function drawNodes() {
  const [pen, side] = blankCanvas();
  nodePlaces ??= layOutNodes();
  const marks = nodeMarks(data.views[state.selected], side);
  const { links, isSample } = shownLinks();
  const sampled = isSample ? " A sample of the links is drawn." : "";
  const linked = new Set(links.flatMap(([a, b]) => [a, b]));
  const idle = !isSample && (is("time") || shownLayer() !== null) ? marks.filter((_, node) => !linked.has(node)) : [];
  idle.forEach((mark) => Object.assign(mark, { r: 0.45 * mark.r, priority: mark.isFound ? mark.priority : 0 }));
  const dots = idle.length ? ` Small dots have no link ${[shownLayer() !== null && "in this layer", is("time") && "at this time"].filter(Boolean).join(" ")}.` : "";
  const hollow = marks.some((mark) => mark.isUnsure) ? " Hollow ones are unsure: they could well belong elsewhere." : "";
  const what = shownFacet() ? facetName(shownFacet()) : "community";
  const parts = shownFacet() ? "is a node of several groups, with a slice for each" : "is a shared node, with a slice for its strength in each community";
  const pies = marks.some((mark) => mark.slices.length > 1) ? ` A pie ${parts}.` : "";
  const look = is("bipartite") ? `the colour of its ${what} and the shape of its side` : `the colour and shape of its ${what}`;
  $("network-note").textContent = `Each mark is a node, with ${look}${is("time") ? ` at time ${timeName(state.slice)}` : ""}.${hollow}${dots} Point at one for its name. Click or tap it, or use the arrow keys, for its own links.${pies}${sampled}`;
  const strength = (mark) => (state.pointed === null || mark.own.some(([community]) => community === state.pointed) ? 1 : 0.15);
  drawLinks(pen, links, marks, strength);
  drawMarks(pen, marks, strength);
  drawNames(pen, marks.filter((mark) => mark.name && mark.priority && strength(mark) === 1), side);
  const at = (x, y) => {
    const gap = (mark) => Math.hypot(mark.x - x, mark.y - y) - mark.r;
    const nearest = marks.reduce((best, mark) => (gap(mark) < gap(best) ? mark : best));
    return gap(nearest) > 10 ? null : { tip: nearest.tip, node: nearest.node, trail: [[state.selected, nearest.community]] };
  };
  const inTurn = [...marks].sort((a, b) => b.isFound - a.isFound || a.community - b.community || nodePlaces[b.node].degree - nodePlaces[a.node].degree);
  return { at, spots: inTurn.map(({ x, y, node }) => ({ offsetX: x, offsetY: y, node })), singleOut: singler(pen, side, marks, links) };
}

// Returns a function that fades the finished drawing but for one node's links, or with null restores it.
function singler(pen, side, marks, links) {
  let [shown, finished] = [null];
  return (node) => {
    if (node === shown) return;
    shown = node;
    if (!finished) (finished = pen.canvas.cloneNode()).getContext("2d").drawImage(pen.canvas, 0, 0);
    Object.assign(pen, { globalAlpha: 1 }).drawImage(finished, 0, 0, side, side);
    if (node === null) return;
    Object.assign(pen, { fillStyle: "#fff", globalAlpha: 0.85 }).fillRect(0, 0, side, side);
    const own = links.filter(([a, b]) => a === node || b === node);
    const near = [...new Set([node, ...own.flatMap(([a, b]) => [a, b])])].map((end) => marks[end]);
    drawLinks(pen, own, marks, () => 2);
    drawMarks(pen, near, () => 1);
    drawNames(pen, near.map((mark, place) => ({ ...mark, priority: place ? mark.r : Infinity })), side);
  };
}

function drawMarks(pen, marks, strength) {
  Object.assign(pen, { fillStyle: HIGHLIGHT, globalAlpha: 0.9 });
  for (const { x, y, r } of marks.filter((mark) => mark.isFound)) pen.beginPath(), pen.arc(x, y, r + 8, 0, 2 * Math.PI), pen.fill();
  for (const mark of marks) {
    const outline = OUTLINES.get(shape(mark.style));
    const [fillStyle, edge] = mark.isUnsure ? ["#fff", colour(mark.style)] : [colour(mark.style), "#fff"];
    const lineWidth = (mark.isFound ? 4 : mark.isUnsure ? Math.min(4, 0.8 * mark.r) : Math.min(2, mark.r / 3)) / mark.r;
    pen.save(), pen.translate(mark.x, mark.y), pen.scale(mark.r, mark.r);
    Object.assign(pen, { fillStyle, strokeStyle: mark.isFound ? INK : edge, lineWidth, globalAlpha: strength(mark) });
    const isPie = mark.slices.length > 1;
    if (isPie && !mark.isFound) Object.assign(pen, { strokeStyle: INK, lineWidth: Math.min(1.6, mark.r / 4) / mark.r });
    pen.stroke(outline);
    if (isPie) drawPie(pen, outline, mark.slices, mark.isUnsure);
    else pen.fill(outline);
    pen.restore();
  }
}

// Draws names in order of priority, and skips any that would cover an earlier one.
function drawNames(pen, marks, side) {
  Object.assign(pen, { lineWidth: 3, strokeStyle: "#fff", fillStyle: INK, globalAlpha: 1 });
  const taken = [];
  for (const mark of marks.sort((a, b) => b.priority - a.priority).slice(0, side / (data.graph.nodes > 80 ? 20 : 4))) {
    const text = shortened(mark.name, 22);
    const width = pen.measureText(text).width;
    const [x, y] = [Math.max(2, Math.min(side - width - 2, mark.x - width / 2)), mark.y - mark.r - 7];
    if (taken.some((box) => x < box.x + box.width + 4 && box.x < x + width + 4 && Math.abs(y - box.y) < 13)) continue;
    taken.push({ x, y, width });
    pen.strokeText(text, x, y), pen.fillText(text, x, y);
  }
}
