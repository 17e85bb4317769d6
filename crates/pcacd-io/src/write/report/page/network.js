// The network, node by node if it is small and otherwise community by community.

const nodePlaces = data.edges && layOutNodes();
const OUTLINES = new Map(SHAPES.map((path) => [path, new Path2D(path)]));

// What was last drawn, in pixels: {x, y, r, community, name, tip}.
let marks = [];

function fitted(discs, side) {
  const bound = (pick, key, sign) => discs.reduce((best, disc) => pick(best, disc[key] + sign * disc.r), discs[0][key]);
  const [x0, x1, y0, y1] = [bound(Math.min, "x", -1), bound(Math.max, "x", 1), bound(Math.min, "y", -1), bound(Math.max, "y", 1)];
  const zoom = (side - 48) / Math.max(x1 - x0, y1 - y0);
  return discs.map(({ x, y, r }) => ({ x: side / 2 + zoom * (x - (x0 + x1) / 2), y: side / 2 + zoom * (y - (y0 + y1) / 2), r: zoom * r }));
}

function nodeScene(view, side) {
  const nodes = fitted(nodePlaces, side).map((mark, node) => {
    const [community, name] = [view.labels[node], data.names[node]];
    const isLeader = view.leaders[community][0] === node && view.sizes[community] > 1;
    const priority = state.found.has(node) ? 1e9 : isLeader ? 1e4 * view.sizes[community] : nodePlaces.length <= 80 ? 1 + nodePlaces[node].degree : 0;
    return { ...mark, r: Math.min(0.9 * mark.r, 13), community, name, priority, isFound: state.found.has(node), tip: `${name}, in community ${community}` };
  });
  const faint = Math.min(0.5, 14 / Math.sqrt(data.edges.length));
  const lines = data.edges.map(([a, b]) => {
    const isInside = view.labels[a] === view.labels[b];
    return { a, b, width: 1, stroke: isInside ? colour(view.styles[view.labels[a]]) : "#8892a0", alpha: isInside ? faint : Math.min(0.35, 130 / data.edges.length + 0.05) };
  });
  const sampled = data.edges.length < data.graph.edges ? " A sample of the links is drawn." : "";
  return { marks: nodes, lines, note: `Each mark is a node, with the colour and shape of its community. Point at one for its name.${sampled}` };
}

function communityScene(view, side) {
  const bubbles = fitted(layOutCommunities(state.selected), side).map((mark, community) => {
    const [size, name] = [view.sizes[community], data.names[view.leaders[community][0]]];
    const tip = `Community ${community}: ${counted(size, "node")}, led by ${name}`;
    return { ...mark, r: Math.max(1.5, 0.68 * mark.r), community, name: mark.r > 9 + 2.5 * String(community).length && String(community), isCentred: true, priority: size, tip };
  });
  const lines = view.links.map(([a, b, weight]) => ({ a, b, width: 0.6 + 4 * Math.sqrt(weight / 1000), stroke: "#8892a0", alpha: 0.45 }));
  const share = Math.floor((100 * sum(view.sizes.slice(0, bubbles.length))) / data.graph.nodes);
  const part = bubbles.length < data.solutions[state.selected].communities ? ` These are the largest ${bubbles.length}, with ${share}% of the nodes.` : "";
  return { marks: bubbles, lines, note: `Each mark is a community, sized by its nodes and joined to its closest neighbours.${part}` };
}

function drawNetwork() {
  const [canvas, view] = [$("network"), data.views[state.selected]];
  const side = canvas.clientWidth;
  const scene = (data.edges ? nodeScene : communityScene)(view, side);
  marks = scene.marks;
  $("network-note").textContent = scene.note;
  canvas.setAttribute("aria-label", `The network. ${describe(state.selected)}`);
  canvas.width = canvas.height = Math.round(side * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const strength = (mark) => (state.pointed === null || mark.community === state.pointed ? 1 : 0.15);
  for (const { a, b, width, stroke, alpha } of scene.lines) {
    Object.assign(pen, { lineWidth: width, strokeStyle: stroke, globalAlpha: alpha * Math.max(strength(marks[a]), strength(marks[b])) });
    pen.beginPath(), pen.moveTo(marks[a].x, marks[a].y), pen.lineTo(marks[b].x, marks[b].y), pen.stroke();
  }
  for (const mark of marks) {
    const style = view.styles[mark.community];
    // Bubbles stay round, so that their areas compare.
    const outline = OUTLINES.get(shape(mark.isCentred ? 0 : style));
    pen.save(), pen.translate(mark.x, mark.y), pen.scale(mark.r, mark.r);
    const lineWidth = (mark.isFound ? 4 : Math.min(2, mark.r / 3)) / mark.r;
    Object.assign(pen, { fillStyle: colour(style), strokeStyle: mark.isFound ? INK : "#fff", lineWidth, globalAlpha: strength(mark) });
    pen.stroke(outline), pen.fill(outline), pen.restore();
  }
  drawNames(pen, marks.filter((mark) => mark.name && mark.priority && strength(mark) === 1), side);
}

// The most important first, and none on top of another.
function drawNames(pen, named, side) {
  Object.assign(pen, { font: "11px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round", lineWidth: 3 });
  Object.assign(pen, { strokeStyle: "#fff", globalAlpha: 1 });
  const taken = [];
  for (const mark of named.sort((a, b) => b.priority - a.priority).slice(0, side / (data.graph.nodes > 80 && data.edges ? 20 : 4))) {
    const letters = [...mark.name];
    const text = letters.length > 22 ? `${letters.slice(0, 21).join("")}…` : mark.name;
    const width = pen.measureText(text).width;
    const [x, y] = [Math.max(2, Math.min(side - width - 2, mark.x - width / 2)), mark.y - (mark.isCentred ? 0 : mark.r + 7)];
    if (taken.some((box) => x < box.x + box.width + 4 && box.x < x + width + 4 && Math.abs(y - box.y) < 13)) continue;
    taken.push({ x, y, width });
    const isOnDark = mark.isCentred && DARK.includes(colour(data.views[state.selected].styles[mark.community]));
    pen.fillStyle = isOnDark ? "#fff" : INK;
    if (!mark.isCentred) pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

function pointAt(event) {
  const gap = (mark) => Math.hypot(mark.x - event.offsetX, mark.y - event.offsetY) - mark.r;
  const nearest = marks.reduce((best, mark) => (gap(mark) < gap(best) ? mark : best));
  $("tip").hidden = gap(nearest) > 8;
  $("tip").textContent = nearest.tip;
}
