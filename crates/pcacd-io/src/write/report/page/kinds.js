// What the kind of network or of result changes in the page's words, and the choice of a layer.

const isCoupled = data.run.objectives[1] === "change";
const TRAITS = {
  coupled: isCoupled,
  zones: Boolean(data.zones),
  overlap: data.solutions[data.chosen].shared_nodes !== undefined,
  labelled: Boolean(data.labels),
  described: data.facets.some((facet) => facet.name !== null),
  exact: Boolean(data.solutions[data.chosen].exact),
  unmatched: (data.solutions[data.chosen].exact || data.reason === "steady") && !data.solutions[data.chosen].resolution,
};
const is = (kind) => TRAITS[kind] ?? (data.graph.kind ?? []).includes(kind);

// A passage with `data-if` is for the kinds that it lists, and one with `data-unless` for all but those.
function keepPassagesOfKind() {
  for (const passage of document.querySelectorAll("[data-if], [data-unless]")) {
    const { if: wanted, unless = "" } = passage.dataset;
    if ((wanted && !wanted.split(" ").some(is)) || unless.split(" ").some(is)) passage.remove();
    else passage.hidden = false;
  }
}

const SIDES = ["side 1", "side 2"];
const secondSide = new Set(data.second_side);
const sideOf = (node) => Number(secondSide.has(node));

// In a bipartite network the shape shows a node's side, so only the colour shows its community.
const onSide = (style, side) => (is("bipartite") && style !== undefined ? (style >= RAMP_STYLE ? style : style % COLOURS.length) + side * COLOURS.length : style);
const sideSwatch = (side) => icon(marker(side * COLOURS.length, 0, 0, 9, { fill: "#565f6a" }));

function sideLegend() {
  const example = (side) => Object.keys(data.names).find((node) => sideOf(Number(node)) === side);
  const such = (node) => (node ? [", such as ", html("bdi", {}, shortened(data.names[node], 30))] : []);
  const entry = (name, side) => html("span", {}, sideSwatch(side), name, ...such(example(side)));
  return is("bipartite") ? SIDES.map(entry) : [];
}

function offerLayers() {
  if (!is("layers")) return;
  const all = data.layers.length < data.graph.layers ? ` (the largest ${data.layers.length} are listed)` : "";
  const option = ({ name }, index) => html("option", { value: index }, shortened(name, 60));
  $("layer").append(html("option", { value: "" }, `All ${counted(data.graph.layers, "layer")}${all}`), ...data.layers.map(option));
  $("layer").onchange = drawNetwork;
}

// The chosen layer's place in `data.layers`, or null for all.
const shownLayer = () => ($("layer")?.value ? Number($("layer").value) : null);

function drawLayerNote() {
  if (!is("layers")) return;
  const index = shownLayer();
  const [links, inside] = [data.layers[index]?.links, data.views[state.selected].inside[index]];
  const share = links ? `, ${Math.round((100 * inside) / links)}% of them inside communities` : "";
  $("layer-note").textContent =
    index === null ? "The communities are the same in every layer." : `It has ${counted(links, "link")}${is("time") ? " over all time" : ""}${share}.`;
}
