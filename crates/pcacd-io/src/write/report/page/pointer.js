// Pointing at the drawing: with a mouse, a finger or the keyboard.

const LISTED_LINKS = 300;

// What a drawing offers: `at` tells what is at a point, `spots` are the points that the keyboard steps through, and
// `singleOut` brings out one node's links.
let scene = { at: () => null, spots: [] };
let cursor = -1;

function drawNetwork() {
  scene = (isDrawn() ? drawNodes : drawNesting)();
  $("network-legend").replaceChildren(...sideLegend(), ...(isDrawn() ? linkLegend() : []), ...facetLegend());
  drawLayerNote();
  if (state.pointed === null) scene.singleOut?.(state.node);
  drawNodeLinks();
}

function pointAt({ offsetX, offsetY }) {
  const found = scene.at(offsetX, offsetY);
  $("tip").hidden = !found;
  $("tip").textContent = found?.tip ?? "";
  $("network").style.cursor = found?.trail ? "pointer" : "";
  // In a crowd of links, direction and sign can be read only for one node at a time.
  scene.singleOut?.(((is("directed") || is("signed") ? found?.node : null) ?? state.node));
  return found;
}

// Keeps a node's own links brought out, or with null nobody's.
function pin(node) {
  [state.node, state.pointed] = [node, null];
  drawNetwork();
}

// The `content`, as a button that pins the node if that is drawn.
function nodeButton(node, content) {
  const onclick = (event) => {
    event.stopPropagation();
    keepingFocus(() => pin(node), () => $("network"));
    $("network").scrollIntoView({ block: "nearest" });
  };
  return isDrawn() ? html("button", { onclick }, content) : content;
}

// Names the pinned node's neighbours, which a crowded drawing cannot.
function drawNodeLinks() {
  const { node } = state;
  $("node-links").hidden = node === null || !isDrawn();
  if ($("node-links").hidden) return;
  const { links, isSample } = shownLinks();
  const own = links.filter(([a, b]) => a === node || b === node);
  const entry = ([a, b, isHostile]) => {
    const other = a === node ? b : a;
    return html("span", {}, is("directed") ? (a === node ? "to " : "from ") : "", nodeButton(other, chip(data.names[other])), isHostile ? " (hostile)" : "");
  };
  const more = own.length > LISTED_LINKS ? [`${whole(own.length - LISTED_LINKS)} more`] : [];
  const lead = ` has ${counted(own.length, "link")}${isSample ? " in the sample" : ""}${is("time") ? " at this time" : ""}${own.length ? ": " : ". "}`;
  const clear = html("button", { class: "clear", onclick: () => keepingFocus(() => pin(null), () => $("network")) }, "Show all links");
  $("node-links").replaceChildren(clear, chip(data.names[node]), lead, ...separated([...own.slice(0, LISTED_LINKS).map(entry), ...more]));
}

async function choose(point) {
  const { trail, skipped, node = null } = pointAt(point) ?? {};
  await (trail ? openCommunity(trail, false, skipped, node) : pin(null));
  if (!isDrawn()) [cursor, $("cursor").hidden] = [-1, true];
}

function press(event) {
  const { length } = scene.spots;
  if (state.node !== null && isDrawn()) cursor = scene.spots.findIndex((spot) => spot.node === state.node);
  const next = { ArrowRight: cursor + 1, ArrowDown: cursor + 1, ArrowLeft: Math.max(cursor, 0) - 1, ArrowUp: Math.max(cursor, 0) - 1, Home: 0, End: -1 }[event.key];
  if (next !== undefined) {
    cursor = (next + length) % length;
    const spot = scene.spots[cursor];
    pin(spot.node ?? null);
    pointAt(spot);
    Object.assign($("cursor"), { hidden: isDrawn(), style: `left: ${spot.offsetX}px; top: ${spot.offsetY}px` });
  } else if (["Enter", " "].includes(event.key) && scene.spots[cursor]) choose(scene.spots[cursor]);
  else if (event.key === "Escape") pin(null), pointAway();
  else return;
  event.preventDefault();
}

function pointAway() {
  $("cursor").hidden = true;
  pointAt({ offsetX: -99, offsetY: -99 });
}

function offerPointing() {
  Object.assign($("network"), { onclick: choose, onpointermove: pointAt, onpointerdown: pointAt, onmouseleave: pointAway, onblur: pointAway, onkeydown: press });
}
