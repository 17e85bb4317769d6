// A large network as a treemap: its communities, and inside each those of the next finer level.

const BLOCKS = 1500;

// Lays `items`, largest first, in a box, each with an area in proportion to its size and near to a square.
function tiled(items, { x, y, w, h }) {
  const tiles = [];
  let left = sum(items.map((item) => item.size));
  for (let first = 0; first < items.length; ) {
    const [side, length] = [Math.min(w, h), Math.max(w, h)];
    const worst = (total, last) => {
      const ratio = (item) => (side * item.size * left) / (total * total * length);
      return Math.max(ratio(items[first]), 1 / ratio(items[last]));
    };
    let [end, total] = [first + 1, items[first].size];
    while (end < items.length && worst(total + items[end].size, end) <= worst(total, end - 1)) total += items[end++].size;
    const thick = (length * total) / left;
    let along = 0;
    for (const item of items.slice(first, end)) {
      const span = (side * item.size) / total;
      tiles.push(w >= h ? { ...item, x, y: y + along, w: thick, h: span } : { ...item, x: x + along, y, w: span, h: thick });
      along += span;
    }
    [x, y, w, h] = w >= h ? [x + thick, y, w - thick, h] : [x, y + thick, w, h - thick];
    [first, left] = [end, left - total];
  }
  return tiles;
}

// Adds one last item, without a community, for the nodes that `items` leave out of `total`.
const withRest = (items, total) => {
  const rest = total - sum(items.map((item) => item.size));
  return rest > 0 ? [...items, { size: rest }] : items;
};

const finerLevel = (id) => (levelOf(id) ? data.level_views[levelOf(id).level] : undefined);

// The page lists only the largest communities and parts. Where it holds every node's labels, this counts the rest.
async function unpackBlocks(id) {
  const [view, finer] = [data.views[id], finerLevel(id)];
  if (!holds(id) || view.allSizes) return;
  const [outer, inner] = await Promise.all([id, finer].map((own) => holds(own) && unpackLabels(data.directory.labels[own])));
  const tally = (labels) => labels.reduce((sizes, label) => ((sizes[label] = (sizes[label] ?? 0) + 1), sizes), []);
  view.allSizes = tally(outer);
  if (!inner) return;
  const parents = [];
  inner.forEach((label, node) => (parents[label] = outer[node]));
  view.partsOf = byParent(finer, tally(inner).map((size, community) => [parents[community], community, size]));
}

const byParent = (id, listed) => listed.reduce((lists, [parent, community, size]) => ((lists[parent] ??= []).push({ id, community, size }), lists), []);

// The communities of the next finer level inside one of this, largest first.
function parts(id, community) {
  const view = data.views[id];
  view.partsOf ??= byParent(finerLevel(id), view.parts);
  return view.partsOf[community] ?? [];
}

// Paints a block in its community's colour, or in strips by a facet's shares. One whose shares are not known stays blank.
function paintTile(pen, { id, community, size, x, y, w, h }) {
  const isKnown = community !== undefined;
  const mix = shownFacet() ? isKnown && mixOf(shownFacet(), id, community, sizeOf(id, community) ?? size) : [[isKnown ? styleOf(id, community) : undefined, 1]];
  if (!mix) Object.assign(pen, { strokeStyle: GREY, lineWidth: 1 }).strokeRect(x + 1, y + 1, w - 2, h - 2);
  let start = 0;
  for (const [style, share] of mix || []) {
    Object.assign(pen, { fillStyle: colour(style) }).fillRect(x + start * w, y, share * w, h);
    start += share;
  }
  return Boolean(mix);
}

// What a block may be called, the longest first.
function tileNames({ id, community }) {
  if (community === undefined) return ["smaller ones"];
  const [description, leader] = [descriptionOf(id, community), data.names[data.views[id].leaders[community]?.[0]]];
  const told = description ? [description, ...[60, 45, 32, 24, 16].map((most) => shortened(description, most))] : [leader && `${is("described") ? "led by " : ""}${shortened(leader, 18)}`];
  return [...(labelsOf(id) ? [named(id, community, 18)] : told.map((text) => text && `${community} · ${text}`)), String(community)];
}

function tileTip({ id, community, size }, sizeText) {
  if (community === undefined) return `Smaller communities: ${sizeText(size)}`;
  const { leaders, shared } = data.views[id];
  const facet = shownFacet() ?? knownFacet;
  const [own, joining] = shared[community] ?? [];
  const sharing = [own && `${whole(own)} of them shared`, joining && `joined by ${whole(joining)} from other communities`];
  const remarks = [...sharing, leaders[community] && `led by ${data.names[leaders[community][0]]}`];
  const told = [descriptionOf(id, community), facet && tallyText(facet, id, community)].filter(Boolean);
  return [[`Community ${named(id, community)} of ${titleOf(id)}: ${sizeText(size)}`, ...remarks.filter(Boolean)].join(", "), ...told].join("\n");
}

function drawTrail() {
  const step = (text, depth) => html("button", { onclick: () => keepingFocus(() => openCommunity(state.trail.slice(0, depth)), () => $("network")) }, text);
  const steps = state.trail.map(([id, community], depth) => step(`Community ${named(id, community)} of ${titleOf(id)}`, depth + 1));
  $("trail").hidden = !steps.length && !state.skipped;
  $("trail").replaceChildren(step("Whole network", 0), ...steps.flatMap((button) => [" › ", button]), state.skipped ? ` › all but the largest ${whole(state.skipped)}` : "");
}

// Returns the scene.
function drawNesting() {
  const [pen, side] = blankCanvas();
  // A community that has no parts to show is marked among its siblings instead.
  const trail = state.trail.filter(([id, community]) => parts(id, community).length);
  const [id, opened] = trail.at(-1) ?? [state.selected];
  const [sizes, now] = [data.views[id].allSizes ?? data.views[id].sizes, sizesNow(id)];
  const all = trail.length ? parts(id, opened) : [...(now ?? sizes.entries())].map(([community, size]) => ({ id, community, size }));
  const total = trail.length ? (sizes[opened] ?? sum(all.map((part) => part.size))) : data.graph.nodes * (now ? 1 : SLICES);
  const listed = all.slice(state.skipped, state.skipped + BLOCKS);
  const items = withRest(listed, total - sum(all.slice(0, state.skipped).map((item) => item.size)));
  const tiles = tiled(items, { x: 0, y: 0, w: side, h: side });
  const marked = state.trail.length > trail.length ? state.trail.at(-1)[1] : trail.length ? null : state.pointed;
  let hasBlanks = false;
  for (const tile of tiles) {
    const isLabelled = tile.w > 34 && tile.h > 18;
    pen.globalAlpha = marked === null || tile.community === marked ? 1 : 0.25;
    hasBlanks = !paintTile(pen, tile) || hasBlanks;
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 0.5 });
    // Strips are no places, so parts would seem to have the colours that they happen to lie on.
    const inner = tile.community === undefined || tile.w * tile.h < 150 || shownFacet() ? [] : parts(tile.id, tile.community).slice(0, BLOCKS);
    for (const part of inner.length ? tiled(withRest(inner, tile.size), tile) : []) pen.strokeRect(part.x, part.y, part.w, part.h);
    drawHatching(pen, tile);
    Object.assign(pen, { lineWidth: Math.min(3, Math.min(tile.w, tile.h) / 8), globalAlpha: 1 });
    pen.strokeRect(tile.x, tile.y, tile.w, tile.h);
    if (!isLabelled) continue;
    const text = tileNames(tile).find((text) => text && pen.measureText(text).width < tile.w - 10);
    if (!text) continue;
    Object.assign(pen, { fillStyle: "#fff", globalAlpha: 0.85 });
    pen.fillRect(tile.x + 2, tile.y + 2, pen.measureText(text).width + 6, 14);
    Object.assign(pen, { fillStyle: INK, globalAlpha: 1 });
    pen.fillText(text, tile.x + 5, tile.y + 9.5);
  }
  for (const { x, y, w, h } of tiles.filter((tile) => tile.id === state.selected && state.foundIn.has(tile.community))) {
    for (const [strokeStyle, lineWidth] of [[INK, 6], [HIGHLIGHT, 4]]) Object.assign(pen, { strokeStyle, lineWidth, globalAlpha: 1 }).strokeRect(x + 1, y + 1, w - 2, h - 2);
  }
  const shown = tiles[0].id;
  const finer = is("time") ? undefined : finerLevel(shown);
  const what = trail.length ? `a community of ${titleOf(shown)} inside community ${named(id, opened)}` : "a community";
  const strips = ` Its strips are as wide as the shares of its members${is("time") ? " over all time" : ""}.${hasBlanks ? " To stay small, this page lacks those of the blank blocks." : ""}`;
  const lines = shownFacet() ? strips : finer === undefined ? "" : ` Thin lines show its parts at level ${levelOf(finer).level}.`;
  const when = !is("time") ? "" : now ? ` at time ${timeName(state.slice)}` : " on average over time";
  const hatching = entryOf(shown).shared_nodes ? ` A node counts in its main community, and hatching shows how much of a community is shared with others.` : "";
  const naming = labelsOf(shown) ? "by its label" : `${is("described") ? "by what tells it apart, or else " : ""}after its leading member`;
  $("network-note").textContent = `Each block is ${what}, sized by its nodes${when} and named ${naming}.${lines}${hatching} To open a block, click it, or use the arrow keys and Enter.`;
  drawTrail();
  const at = (x, y) => {
    const tile = tiles.find((tile) => x >= tile.x && x < tile.x + tile.w && y >= tile.y && y < tile.y + tile.h);
    if (!tile) return null;
    const tip = tileTip(tile, now ? (size) => counted(size, "node") : averageNodes);
    // A block without parts is marked where it stands.
    if (tile.community !== undefined) return { tip, trail: [...trail, [tile.id, tile.community]], skipped: parts(tile.id, tile.community).length ? 0 : state.skipped };
    const opens = !is("time") && holds(id) && holds(shown);
    return opens ? { tip, trail, skipped: state.skipped + listed.length } : { tip: `${tip}. To stay small, this page lacks them.` };
  };
  return { at, spots: tiles.map(({ x, y, w, h }) => ({ offsetX: x + w / 2, offsetY: y + h / 2 })) };
}
