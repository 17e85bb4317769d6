// Slices of time. A node has a copy in each slice, and labels go by copy. A network without time has one slice.

const SLICES = data.graph.slices ?? 1;
const copyOf = (node, slice = state.slice) => node * SLICES + slice;
const timeName = (slice) => shortened(data.times[slice], 30);

// Turns a count of copies into the mean number of nodes in a slice.
const averaged = (copies) => (copies / SLICES).toLocaleString("en", copies < 10 * SLICES ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 0 });
const averageNodes = (copies) => (SLICES > 1 ? `${averaged(copies)} nodes on average` : counted(copies, "node"));

async function unpackSlices(id) {
  data.views[id].labels = (await members(id))?.labels;
  data.confidence ??= await confidences();
}

// Each community with its nodes in a slice, largest first.
function sizesAt(labels, slice) {
  const sizes = new Map();
  for (let copy = slice; copy < labels.length; copy += SLICES) sizes.set(labels[copy], (sizes.get(labels[copy]) ?? 0) + 1);
  return [...sizes].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
}

// The same for the shown slice, if the page holds it.
const sizesNow = (id) => (is("time") && data.views[id].labels ? new Map(sizesAt(data.views[id].labels, state.slice)) : null);

// By node, the community in which it spends the most of the slices from `first` up to `end`.
function usualLabels(labels, first, end) {
  return range(data.graph.nodes).map((node) => {
    const stays = new Map();
    labels.slice(copyOf(node, first), copyOf(node, end)).forEach((label) => stays.set(label, (stays.get(label) ?? 0) + 1));
    return [...stays].reduce((best, stay) => (stay[1] > best[1] ? stay : best))[0];
  });
}

// Gives each node the number of its band: the nodes that share a usual community in the first, the middle and the last third of the time.
// Nodes whose band would have three or fewer go with those that never leave their usual community.
function bands(labels) {
  if (SLICES === 1) return [...labels];
  const thirds = range(3).map((third) => usualLabels(labels, Math.floor((third * SLICES) / 3), Math.ceil(((third + 1) * SLICES) / 3)));
  const paths = range(data.graph.nodes).map((node) => thirds.map((third) => third[node]).join());
  const [counts, numbers] = [new Map(), new Map()];
  paths.forEach((path) => counts.set(path, (counts.get(path) ?? 0) + 1));
  const own = usualLabels(labels, 0, SLICES).map((usual, node) => (counts.get(paths[node]) > 3 ? paths[node] : [usual, usual, usual].join()));
  [...new Set(own)].sort().forEach((path, number) => numbers.set(path, number));
  return own.map((path) => numbers.get(path));
}

// When a node is in a community, in words; nothing if it always is.
function stayText(labels, node, community) {
  const stays = [];
  for (const slice of range(SLICES).filter((slice) => labels[copyOf(node, slice)] === community)) {
    if (stays.at(-1)?.[1] === slice - 1) stays.at(-1)[1] = slice;
    else stays.push([slice, slice]);
  }
  if (stays[0][0] === 0 && stays[0][1] === SLICES - 1) return "";
  const texts = stays.slice(0, 3).map(([first, last]) => timeName(first) + (last > first ? ` to ${timeName(last)}` : ""));
  return texts.join("; ") + (stays.length > 3 ? `; and ${whole(stays.length - 3)} more` : "");
}

// The most communities that a column of the timeline shows separately.
const STREAMS = 24;

function sliceColumn(id, slice) {
  const sizes = sizesAt(data.views[id].labels, slice);
  const blocks = sizes.slice(0, STREAMS).map(([community, size]) => ({ community, size, style: styleOf(id, community) }));
  const places = new Map(blocks.map((block, place) => [block.community, place]));
  const placeOf = (node) => places.get(data.views[id].labels[copyOf(node, slice)]) ?? STREAMS;
  return { id, blocks: withRest(blocks, data.graph.nodes), placeOf, onclick: () => selectSlice(slice) };
}

function drawTimeline() {
  const [id, width] = [state.selected, $("timeline").parentNode.clientWidth];
  const shown = data.views[id].labels ? Math.min(SLICES, Math.floor(width / 30)) : 0;
  const some = shown < SLICES ? ` Only ${shown} of the ${whole(SLICES)} slices are drawn, evenly spaced; the time slider reaches all.` : "";
  $("timeline-note").textContent = shown ? some : `To stay small, this page lacks the slices of this solution. Column s${id} of partitions.csv has them.`;
  $("timeline").style.display = $("timeline").nextElementSibling.style.display = shown ? "" : "none";
  if (!shown) return;
  const slices = range(shown).map((index) => Math.round((index * (SLICES - 1)) / Math.max(1, shown - 1)));
  const nearest = slices.reduce((best, slice) => (Math.abs(slice - state.slice) < Math.abs(best - state.slice) ? slice : best));
  // The first and the last caption lie to one side of their columns, and so need half as much room again.
  const room = 11 * Math.max(...slices.map((slice) => timeName(slice).length)) + 12;
  const every = Math.ceil((room * (shown - 1)) / width) || 1;
  const columns = slices.map((slice, index) => {
    const isNamed = index === 0 || index === shown - 1 || (index % every === 0 && shown - 1 - index >= every);
    return { ...sliceColumn(id, slice), captions: isNamed ? [timeName(slice)] : [], isSelected: slice === state.slice, isMarked: slice === nearest };
  });
  const flows = columns.slice(1).map((to, index) => {
    const from = columns[index];
    const flow = from.blocks.map(() => to.blocks.map(() => 0));
    for (let node = 0; node < data.graph.nodes; node++) flow[from.placeOf(node)][to.placeOf(node)]++;
    return flow;
  });
  drawAlluvial("timeline", { height: 250, top: 28, bar: shown > 16 ? 8 : 14 }, columns, flows, (size) => counted(size, "node"));
}

function selectSlice(slice) {
  state.slice = $("slice").value = slice;
  $("slice-name").textContent = `${timeName(slice)} (slice ${whole(slice + 1)} of ${whole(SLICES)})`;
  $("slice").setAttribute("aria-valuetext", $("slice-name").textContent);
  drawTimeline();
  drawLists();
}
