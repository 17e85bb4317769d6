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

// Every node's name and community, if the page holds them for this solution.
async function members(id) {
  if (data.edges) return { names: range(data.graph.nodes).map((node) => data.names[node]), labels: data.views[id].labels };
  if (!data.directory?.labels[id]) return null;
  const names = await unpack(data.directory.names, (response) => response.json());
  const labels = await unpack(data.directory.labels[id], async (response) => {
    const labels = new Uint32Array(names.length);
    new Uint8Array(await response.arrayBuffer()).forEach((byte, at) => {
      labels[at % names.length] += byte * 256 ** Math.floor(at / names.length);
    });
    return labels;
  });
  return { names, labels };
}

const holds = (id) => Boolean(data.edges || data.directory?.labels[id]);

async function confidences() {
  const packed = data.directory?.confidence;
  return packed ? unpack(packed, async (response) => new Uint8Array(await response.arrayBuffer())) : data.confidence;
}

async function drawMembers() {
  const opened = state.trail.at(-1);
  $("members-section").hidden = !opened;
  if (!opened) return;
  const [id, community] = opened;
  const [all, confidence] = await Promise.all([members(id), id === data.chosen ? confidences() : null]);
  if (opened !== state.trail.at(-1)) return;
  const nodes = all ? range(all.names.length).filter((node) => all.labels[node] === community) : (data.views[id].leaders[community] ?? []);
  const member = (node) => {
    const name = (all ?? data).names[node];
    return isUnsure(confidence?.[node]) ? html("bdi", { class: "unsure" }, `${name} (${confidence[node]}%)`) : html("bdi", {}, name);
  };
  const unsure = nodes.filter((node) => isUnsure(confidence?.[node])).length;
  $("members-title").textContent = `Members of community ${community}${id === state.selected ? "" : ` of solution ${id}`}`;
  $("members-note").textContent = all
    ? `${counted(nodes.length, "node")}${unsure ? `, ${whole(unsure)} of them unsure and shown with their confidence` : ""}.`
    : `To keep this page small, it has only the leading members of this solution. Column s${id} of partitions.csv has them all.`;
  $("members").replaceChildren();
  nodes.slice(0, shownMembers).forEach((node, index) => $("members").append(index ? ", " : "", member(node)));
  $("more-members").hidden = nodes.length <= shownMembers;
}
