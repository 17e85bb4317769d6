// Every node's name and community, and the list of one community's members.

const MEMBERS = 1000;
let shownMembers = MEMBERS;
const unpacked = new Map();

function unpack(text, read) {
  if (!unpacked.has(text)) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    unpacked.set(text, read(new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")))));
  }
  return unpacked.get(text);
}

const bytesOf = async (response) => new Uint8Array(await response.arrayBuffer());

// Every label's lowest byte comes first, then every next one.
const unpackLabels = (text) =>
  unpack(text, async (response) => {
    const [bytes, labels] = [await bytesOf(response), new Uint32Array(data.graph.nodes * SLICES)];
    for (let start = 0, shift = 0; start < bytes.length; start += labels.length, shift += 8) {
      for (let at = 0; at < labels.length; at++) labels[at] |= bytes[start + at] << shift;
    }
    return labels;
  });

const holds = (id) => Boolean(data.directory ? data.directory.labels[id] : data.links);

// Every node's name, community and side, if the page holds them for this solution.
async function members(id) {
  if (!holds(id)) return null;
  if (!data.directory) return { names: range(data.graph.nodes).map((node) => data.names[node]), labels: data.views[id].labels, sideOf };
  const names = await unpack(data.directory.names, (response) => response.json());
  const sides = data.directory.sides && (await unpack(data.directory.sides, bytesOf));
  return { names, labels: await unpackLabels(data.directory.labels[id]), sideOf: (node) => sides?.[node] ?? 0 };
}

const confidences = async () => (data.directory?.confidence ? unpack(data.directory.confidence, bytesOf) : data.confidence);

function isEverIn(labels, node, community) {
  for (let slice = 0; slice < SLICES; slice++) if (labels[copyOf(node, slice)] === community) return true;
  return false;
}

// The `nodes` under their headings: those of the shown slice first, and each side apart.
function memberLists(nodes, isPresent, sideOf) {
  const times = is("time") && isPresent ? [[`at time ${timeName(state.slice)}`, true], ["at other times", false]] : [[]];
  const sides = is("bipartite") ? SIDES : [undefined];
  const list = ([time, wanted], name, side) => {
    const own = nodes.filter((node) => sideOf(node) === side && (!time || isPresent(node) === wanted));
    const heading = [name && `on ${name}`, time].filter(Boolean).join(" ");
    return { heading: heading && `${whole(own.length)} ${heading}: `, nodes: own };
  };
  return times.flatMap((time) => sides.map((name, side) => list(time, name, side))).filter(({ nodes }) => nodes.length);
}

async function drawMembers() {
  const opened = state.trail.at(-1);
  $("members-section").hidden = !opened;
  if (!opened) return;
  const [id, community] = opened;
  const [all, confidence] = await Promise.all([members(id), id === data.chosen ? confidences() : null]);
  if (opened !== state.trail.at(-1)) return;
  const nodes = all ? range(all.names.length).filter((node) => isEverIn(all.labels, node, community)) : (data.views[id].leaders[community] ?? []);
  const isPresent = all && ((node) => all.labels[copyOf(node)] === community);
  const isDoubted = (node) => (all ? isPresent(node) : !is("time")) && isUnsure(confidence?.[copyOf(node)]);
  const member = (node) => {
    const notes = [all && is("time") && stayText(all.labels, node, community), isDoubted(node) && `${confidence[copyOf(node)]}%`].filter(Boolean);
    return html("bdi", isDoubted(node) ? { class: "unsure" } : {}, (all ?? data).names[node] + notes.map((note) => ` (${note})`).join(""));
  };
  const unsure = nodes.filter(isDoubted).length;
  const doubts = unsure ? `, ${whole(unsure)} of them unsure${is("time") ? " at this time" : ""} and shown with their confidence` : "";
  $("members-title").textContent = `Members of community ${community}${id === state.selected ? "" : ` of solution ${id}`}`;
  $("members-note").textContent = all
    ? `${counted(nodes.length, "node")}${doubts}.${is("time") ? " Those that come or go are shown with the times that they spend in it." : ""}`
    : `To keep this page small, it has only the leading members of this solution. Column s${id} of partitions.csv has them all.`;
  const lists = memberLists(nodes, isPresent, all?.sideOf ?? sideOf);
  $("members").replaceChildren();
  lists.forEach(({ heading, nodes }, place) => {
    if (heading) $("members").append(place ? html("br") : "", html("strong", {}, heading));
    nodes.slice(0, shownMembers).forEach((node, index) => $("members").append(index ? ", " : "", member(node)));
  });
  $("more-members").hidden = lists.every(({ nodes }) => nodes.length <= shownMembers);
}
