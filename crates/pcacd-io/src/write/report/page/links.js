// The links of a small network: which are shown, and how.

const HOSTILE = "#d03a00";
const MOST_LINKS = 30000;

// The links [a, b, isHostile] of the slices and layers that `isWanted` takes, thinned to what can be drawn.
function pickLinks(isWanted) {
  const links = [];
  let [at, wanted, listed] = [0, 0, 0];
  for (const [slice, layer, all, friendly, hostile] of data.links.frames) {
    if (isWanted(slice, layer)) {
      for (let index = 0; index < friendly + hostile; index++) links.push([...data.links.ends[at + index], index >= friendly]);
      wanted += all;
    }
    [at, listed] = [at + friendly + hostile, listed + all];
  }
  const step = Math.ceil(links.length / MOST_LINKS);
  return { links: links.filter((_, index) => index % step === 0), isSample: step > 1 || links.length < wanted || listed < data.graph.edges };
}

function shownLinks() {
  const only = data.layers[shownLayer()]?.id;
  return pickLinks((slice, layer) => slice === state.slice && (only === undefined || layer === only));
}

// The arrow's tip touches the rim of the mark `to`.
function drawArrowhead(pen, from, to, size) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const corner = (back, aside) => pen.lineTo(to.x - dx * (to.r + back) - dy * aside, to.y - dy * (to.r + back) + dx * aside);
  pen.beginPath(), corner(1, 0), corner(1 + size, 0.36 * size), corner(1 + size, -0.36 * size), pen.fill();
}

function drawLinks(pen, links, marks, strength) {
  const [inner, outer] = [Math.min(0.5, 14 / Math.sqrt(links.length)), Math.min(0.35, 130 / links.length + 0.05)];
  const head = Math.max(4, Math.min(9, 160 / Math.sqrt(links.length)));
  for (const [from, to, isHostile] of links) {
    const [a, b] = [marks[from], marks[to]];
    const isInside = a.community === b.community && (a.style === b.style || (is("bipartite") && colour(a.style) === colour(b.style)));
    // A hostile link inside a community is what the division fails to explain, so it stands out.
    const alpha = isHostile ? (a.community === b.community ? 2 * inner : 1.4 * outer) : isInside ? inner : outer;
    const strokeStyle = isHostile ? HOSTILE : isInside ? colour(a.style) : "#8892a0";
    const lineWidth = isHostile && a.community === b.community && links.length < 2000 ? 2 : 1;
    Object.assign(pen, { lineWidth, strokeStyle, globalAlpha: Math.min(1, alpha * Math.max(strength(a), strength(b))) });
    pen.setLineDash(isHostile ? [4, 3] : []);
    pen.beginPath(), pen.moveTo(a.x, a.y), pen.lineTo(b.x, b.y), pen.stroke();
    if (!is("directed")) continue;
    Object.assign(pen, { fillStyle: strokeStyle, globalAlpha: Math.min(1, 2 * pen.globalAlpha) });
    drawArrowhead(pen, a, b, head);
  }
  pen.setLineDash([]);
}

function linkLegend() {
  const entry = (text, d, attributes) => html("span", {}, icon(svg("path", { d, stroke: "#565f6a", "stroke-width": 2, ...attributes })), text);
  return [
    is("directed") && entry("a link, from its source to its target", "M-12 0H4v-4l7 4l-7 4v-4", { fill: "#565f6a" }),
    is("signed") && entry("friendly", "M-12 0H12"),
    is("signed") && entry("hostile (bolder inside a community)", "M-12 0H12", { stroke: HOSTILE, "stroke-dasharray": "6 3", "stroke-width": 3 }),
  ].filter(Boolean);
}
