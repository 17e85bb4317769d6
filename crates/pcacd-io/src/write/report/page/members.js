// Every node's name and community, and the list of one community's members.

const MEMBERS = 1000;
let shownMembers = MEMBERS;
const unpacked = new Map();

function once(key, make) {
  if (!unpacked.has(key)) unpacked.set(key, make());
  return unpacked.get(key);
}

function inflate(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

// The bytes are stored in planes: the lowest byte of every number, then the second byte of every number, and so on.
async function unpackNumbers(text, length) {
  const [bytes, numbers] = [new Uint8Array(await inflate(text).arrayBuffer()), new Uint32Array(length)];
  for (let start = 0, shift = 0; start < bytes.length; start += length, shift += 8) {
    for (let at = 0; at < length; at++) numbers[at] |= bytes[start + at] << shift;
  }
  return numbers;
}

const unpackLabels = (text, length = data.graph.nodes * SLICES) => once(text, () => unpackNumbers(text, length));

const holds = (id) => Boolean(data.directory ? data.directory.labels[id] : data.links);

// Every node's name, main community, memberships and side, if the page holds them for this solution.
async function members(id) {
  if (!holds(id)) return null;
  const [{ directory }, cover] = [data, await coverOf(id)];
  const names = directory ? await once(directory.names, () => inflate(directory.names).json()) : range(data.graph.nodes).map((node) => data.names[node]);
  const ids = directory ? (directory.ids ? await once(directory.ids, () => inflate(directory.ids).json()) : names) : range(data.graph.nodes).map(idOf);
  const labels = directory ? await unpackLabels(directory.labels[id]) : data.views[id].labels;
  const sides = directory?.sides && (await unpackLabels(directory.sides, data.graph.nodes));
  return { names, ids, labels, memberships: (copy) => cover(copy, labels[copy]), sideOf: sides ? (node) => sides[node] : sideOf };
}

const confidences = async () => (data.directory?.confidence ? unpackLabels(data.directory.confidence) : data.confidence);

function isEverIn(labels, node, community) {
  for (let slice = 0; slice < SLICES; slice++) if (labels[copyOf(node, slice)] === community) return true;
  return false;
}

// The sections of a community's list of members, each a heading and a test of whether a node belongs under it.
function waysIn(id, community, all) {
  if (all && is("time")) {
    const isPresent = (node) => all.labels[copyOf(node)] === community;
    return [[`at time ${timeName(state.slice)}`, isPresent], ["at other times", (node) => !isPresent(node)]];
  }
  if (!all || !packedCover(id)) return [["", () => true]];
  const isShared = (node) => all.memberships(node).length > 1;
  return [
    ["in this community alone", (node) => !isShared(node)],
    ["shared, mainly in this one", (node) => isShared(node) && all.labels[node] === community],
    ["shared, mainly in another", (node) => all.labels[node] !== community],
  ];
}

// Sorts `nodes` into the sections `ways`. In a bipartite network each section is split by side.
function memberLists(nodes, ways, sideOf) {
  const sides = is("bipartite") ? SIDES : [undefined];
  const list = ([way, test], name, side) => {
    const own = nodes.filter((node) => sideOf(node) === side && test(node));
    const heading = [name && `on ${name}`, way].filter(Boolean).join(" ");
    return { heading: heading && `${whole(own.length)} ${heading}: `, nodes: own };
  };
  return ways.flatMap((way) => sides.map((name, side) => list(way, name, side))).filter(({ nodes }) => nodes.length);
}

function wholeList(id) {
  if (!data.solutions[id]) return `Column level_${levelOf(id).level} of levels.csv`;
  return is("overlap") ? "Its CSV export" : `Column s${id} of partitions.csv`;
}

async function drawMembers() {
  const opened = state.trail.at(-1);
  $("members-section").hidden = !opened;
  drawValues();
  if (!opened) return;
  const [id, community] = opened;
  const [all, confidence] = await Promise.all([members(id), id === data.chosen ? confidences() : null]);
  if (opened !== state.trail.at(-1)) return;
  const strength = (node) => all.memberships(node).find(([own]) => own === community)?.[1];
  const isMember = packedCover(id) ? strength : (node) => isEverIn(all.labels, node, community);
  const nodes = all ? range(all.names.length).filter(isMember) : (data.views[id].leaders[community] ?? []);
  const isDoubted = (node) => (all ? all.labels[copyOf(node)] === community : !is("time")) && isUnsure(confidence?.[copyOf(node)]);
  const others = (node) => (all && packedCover(id) ? all.memberships(node).filter(([own]) => own !== community) : []);
  const member = (node) => {
    const also = others(node).map(([own, strength], place) => `${percent(strength)} in ${place ? "" : "community "}${named(id, own, 20)}`);
    const notes = [
      all && is("time") && stayText(all.labels, node, community),
      also.length && series([`${percent(strength(node))} here`, ...also], 4),
      isDoubted(node) && `${is("overlap") ? "confidence " : ""}${confidence[copyOf(node)]}%`,
    ].filter(Boolean);
    const marks = [also.length && "shared", isDoubted(node) && "unsure"].filter(Boolean).join(" ");
    const text = (all ?? data).names[node] + notes.map((note) => ` (${note})`).join("");
    return chip(state.found.has(node) ? html("mark", {}, text) : text, { class: marks, title: all ? all.ids[node] : idOf(node) });
  };
  const unsure = nodes.filter(isDoubted).length;
  const doubts = unsure ? `, ${whole(unsure)} of them unsure${is("time") ? " at this time" : ""} and shown with their confidence` : "";
  const more = is("time") ? " Those that come or go are shown with the times that they spend in it." : lacksCover(id) ? ` ${COVER_LEFT_OUT}` : "";
  $("members-title").textContent = `Members of community ${named(id, community, 80)}${id === state.selected ? "" : ` of ${titleOf(id)}`}`;
  $("members-note").textContent = all
    ? `${counted(nodes.length, "node")}${doubts}.${more}`
    : `To keep this page small, it has only the leading members of this ${data.solutions[id] ? "solution" : "level"}. ${wholeList(id)} has them all.`;
  const lists = memberLists(nodes, waysIn(id, community, all), all?.sideOf ?? sideOf);
  $("members").replaceChildren();
  lists.forEach(({ heading, nodes }, place) => {
    if (heading) $("members").append(place ? html("br") : "", html("strong", {}, heading));
    const hitsFirst = [true, false].flatMap((isFound) => nodes.filter((node) => state.found.has(node) === isFound));
    for (const part of separated(hitsFirst.slice(0, shownMembers).map(member))) $("members").append(part);
  });
  $("more-members").hidden = lists.every(({ nodes }) => nodes.length <= shownMembers);
}
