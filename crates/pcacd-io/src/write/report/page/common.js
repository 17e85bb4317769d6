// The data, the selection, and helpers. Text reaches the page only as text nodes, never as markup.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const state = { selected: data.chosen, slice: 0, found: new Set(), foundIn: new Set(), pointed: null, node: null, trail: [], skipped: 0 };

// The page has a view of each solution, and after those one of each level but the chosen solution.
const levelOf = (id) => data.levels?.[data.level_views.indexOf(id)];
const entryOf = (id) => data.solutions[id] ?? levelOf(id);
const titleOf = (id) => (data.solutions[id] ? `solution ${id}` : `level ${levelOf(id).level}`);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

// Paul Tol's muted scheme, which colour-blind readers can tell apart. Shapes extend it.
const COLOURS = ["#332288", "#CC6677", "#44AA99", "#DDCC77", "#88CCEE", "#882255", "#117733", "#AA4499", "#999933"];
const SHAPES = [
  "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0 -2 0",
  "M-.88 -.88h1.76v1.76h-1.76z",
  "M0 -1.25L1.2 .85H-1.2z",
  "M0 -1.25L1.25 0L0 1.25L-1.25 0z",
];
const INK = "#1c2128";
const HIGHLIGHT = "#ffd84d";
const GREY = "#b8bfc8";
// From this style on, the colours are for numbers from low to high, and the last is for no value at all.
const RAMP_STYLE = 900;
const RAMP = ["#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154", "#e9ecf0"];
const NO_VALUE = RAMP_STYLE + RAMP.length - 1;
const colour = (style) => (style === undefined ? GREY : (style >= RAMP_STYLE ? RAMP : COLOURS)[style % COLOURS.length]);
const shape = (style = 0) => SHAPES[Math.floor(style / COLOURS.length) % SHAPES.length];

const whole = (number) => number.toLocaleString("en");
// Rounds to significant digits, but never drops a digit before the point.
const rounded = (number, digits = 3) => number.toLocaleString("en", Math.abs(number) < 10 ** digits ? { maximumSignificantDigits: digits } : { maximumFractionDigits: 0 });
const counted = (number, one, many = one + "s") => `${whole(number)} ${number === 1 ? one : many}`;
const communities = (number) => counted(number, "community", "communities");
const range = (length) => Array.from({ length }, (_, index) => index);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS($("front").namespaceURI, tag), attributes, children);

// A name may hold any mark of punctuation, so in a list each has a box of its own.
const chip = (name, attributes = {}) => html("bdi", { ...attributes, class: `chip ${attributes.class ?? ""}` }, name);
const separated = (items) => items.flatMap((item, place) => (place ? [" · ", item] : [item]));
const idOf = (node) => data.ids[node] ?? data.names[node];

// Does the `work`. If that removes or hides what had the focus, the focus goes to an `heir`.
async function keepingFocus(work, heir) {
  const focused = document.activeElement;
  await work();
  if (!focused.isConnected || focused.closest("[hidden]")) heir().focus({ preventScroll: true });
}

const marker = (style, x, y, size, attributes = {}) =>
  svg("path", { d: shape(style), fill: colour(style), transform: `translate(${x} ${y}) scale(${size})`, ...attributes });
const swatch = (style) =>
  svg("svg", { class: "swatch", viewBox: "-1.3 -1.3 2.6 2.6", "aria-hidden": true }, marker(style, 0, 0, 1));

const icon = (drawing) => svg("svg", { class: "swatch", viewBox: "-12 -12 24 24", "aria-hidden": true }, drawing);

// A slice of time may show a community that has no stored style. That one takes its style from its number.
const styleOf = (id, community) => data.views[id].styles[community] ?? community % (COLOURS.length * SHAPES.length);

// Whether the selected solution is drawn node by node.
const isDrawn = () => Boolean(data.links && data.views[state.selected].labels);

// Empties a picture and gives it one unit a pixel, so that its text keeps its size on a phone.
function blank(id, height) {
  const picture = $(id);
  const width = picture.parentNode.clientWidth;
  picture.replaceChildren();
  picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
  return [picture, width];
}

function remarks(id) {
  const scale = data.scales.find((scale) => scale.solution === id);
  const all = {
    chosen: id === data.chosen,
    "exact count": entryOf(id).exact,
    "highest modularity": id === data.highest,
    "least frustration": id === data.calmest,
    "least change": isCoupled && id === data.solutions.length - 1,
    robust: scale,
    distinct: scale?.distinct,
  };
  return Object.keys(all).filter((remark) => all[remark]);
}

// A solution's number of communities, with the whole components among them counted apart.
function count(id) {
  const { communities: all, whole_components: apart } = entryOf(id);
  return communities(all) + (apart ? ` (${counted(apart, "whole component")})` : "");
}

const changeOf = (id) => `change ${rounded(100 * data.solutions[id].change, 2)}%`;

const balanceOf = (id) => `cut ${rounded(data.solutions[id].cut, 6)}, overload ${Number((100 * data.solutions[id].overload).toFixed(2))}%`;

// A solution's short name. On a front over the coupling several may have the same count, so the change is added.
const caption = (id) => (data.zones ? balanceOf(id) : isCoupled ? `${count(id)}, ${changeOf(id)}` : count(id));

function describe(id) {
  const { modularity, frustration, stability, ami, overlapping_nmi, shared_nodes, extended_modularity } = entryOf(id);
  const figure = (name, value, digits) => (typeof value === "number" ? `, ${name} ${value.toFixed(digits)}` : "");
  const kinds = (frustration === undefined ? "" : `, frustration ${rounded(frustration)}`) + (is("time") && data.solutions[id] ? `, ${changeOf(id)}` : "");
  const overlap = shared_nodes !== undefined ? `, ${counted(shared_nodes, "shared node")}${figure("extended modularity", extended_modularity, 3)}` : "";
  const agreement = figure("AMI", ami, 3) + figure("overlapping NMI", overlapping_nmi, 3);
  if (data.zones) return `${capitalised(titleOf(id))}: ${counted(entryOf(id).communities, "zone")}, ${balanceOf(id)}${agreement}`;
  return `${capitalised(titleOf(id))}: ${count(id)}${figure("modularity", modularity, 3)}${kinds}${overlap}${figure("stability", stability, 2)}${agreement}`;
}

const labelsOf = (id) => (id === data.chosen ? data.labels : levelOf(id)?.labels);

// A community's number, with its label if it has one. The label is quoted, since it may be a number too.
const named = (id, community, most = 40) => `${community}${labelsOf(id) ? ` “${shortened(labelsOf(id)[community], most)}”` : ""}`;

const isUnsure = (confidence) => confidence < data.unsure?.[0];
const shortened = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);

// Empties the canvas, and returns its pen and its side in pixels.
function blankCanvas() {
  const [canvas, side] = [$("network"), $("network").clientWidth];
  canvas.setAttribute("aria-label", `The network. ${describe(state.selected)}`);
  // At least twice the pixels, so that a saved picture is sharp.
  const density = Math.max(2, devicePixelRatio);
  canvas.width = canvas.height = Math.round(side * density);
  const pen = canvas.getContext("2d");
  pen.scale(density, density);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, side, side);
  Object.assign(pen, { font: "11px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round" });
  return [pen, side];
}
