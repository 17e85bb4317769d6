// The searchable table of communities, and the table of islands.

const PAGE = 100;
let shownRows = PAGE;
let latestSearch = 0;

// The communities with a member whose name holds the query, those with that very name first.
async function search(id, query) {
  const [view, all] = [data.views[id], await members(id)];
  const hits = new Map();
  const consider = (node, name, community) => {
    const lower = name.toLowerCase();
    if (!lower.includes(query)) return;
    if (!hits.has(community)) hits.set(community, { community, names: [], nodes: [], isExact: false });
    const hit = hits.get(community);
    hit.names[lower === query ? "unshift" : "push"](name);
    hit.nodes.push(node);
    hit.isExact ||= lower === query;
  };
  if (all) all.names.forEach((name, node) => consider(node, name, all.labels[node]));
  else view.leaders.forEach((leaders, community) => leaders.forEach((node) => consider(node, data.names[node], community)));
  const sizes = [];
  all?.labels.forEach((label) => (sizes[label] = (sizes[label] ?? 0) + 1));
  const rows = [...hits.values()].sort((a, b) => b.isExact - a.isExact || a.community - b.community);
  const held = Object.keys(data.directory?.labels ?? {}).join(", ");
  const limit = ` To keep this page small, only leading members are searched${held && `, except in solutions ${held}`}; partitions.csv has every node.`;
  return { rows, sizes: all ? sizes : view.sizes, note: `Found in ${communities(rows.length)}.${all ? "" : limit}` };
}

function communityRow(view, sizes, { community, names = [] }) {
  const point = (at) => () => ((state.pointed = at), drawNetwork());
  const leaders = (view.leaders[community] ?? []).map((node) => data.names[node]).filter((name) => !names.slice(0, 5).includes(name));
  const listed = [...names.slice(0, 5).map((name) => html("mark", {}, name)), ...leaders.map((name) => html("bdi", {}, name))];
  const conductance = view.conductances[community];
  return html(
    "tr",
    { onpointerenter: point(community), onpointerleave: point(null), onclick: () => openCommunity([[state.selected, community]], true) },
    html("td", {}, swatch(data.edges ? view.styles[community] : view.styles[community] % COLOURS.length || 0), html("button", { "aria-label": `Members of community ${community}` }, String(community))),
    html("td", { class: "number" }, whole(sizes[community])),
    html("td", { class: "number" }, conductance === undefined ? "–" : (conductance / 1000).toFixed(3)),
    html("td", {}, ...listed.flatMap((name, index) => (index ? [", ", name] : [name]))),
  );
}

async function drawTable() {
  const [id, query, turn] = [state.selected, $("search").value.trim().toLowerCase(), ++latestSearch];
  const [view, total] = [data.views[id], data.solutions[id].communities];
  const listing = () => ({
    rows: range(view.sizes.length).map((community) => ({ community })),
    sizes: view.sizes,
    note: Math.min(shownRows, view.sizes.length) < total ? `The largest ${Math.min(shownRows, view.sizes.length)} of ${communities(total)}.` : "",
  });
  const { rows, sizes, note } = query ? await search(id, query) : listing();
  if (turn !== latestSearch) return;
  $("communities").tBodies[0].replaceChildren(...rows.slice(0, shownRows).map((row) => communityRow(view, sizes, row)));
  $("table-note").textContent = note;
  $("more").hidden = rows.length <= shownRows;
  state.found = new Set(data.edges ? rows.flatMap((row) => row.nodes ?? []) : []);
  drawNetwork();
}

function drawIslands() {
  const columns = {
    Children: (island) => whole(island.children),
    "Migrants out": (island) => whole(island.migrants_sent),
    "Migrants in": (island) => whole(island.migrants_received),
    Kept: (island) => whole(island.migrants_accepted),
    Working: (island) => `${island.seconds_computing.toFixed(2)}\u00a0s`,
    Waiting: (island) => `${island.seconds_waiting.toFixed(2)}\u00a0s`,
  };
  const row = (tag, first, host, cells) =>
    html("tr", {}, html(tag, {}, ...first), html(tag, {}, host), ...cells.map((cell) => html(tag, { class: "number" }, cell)));
  const rows = data.islands.map((island, index) =>
    row("td", [swatch(index), String(index)], island.host, Object.values(columns).map((cell) => cell(island))),
  );
  $("islands").append(html("thead", {}, row("th", ["Island"], "Host", Object.keys(columns))), html("tbody", {}, ...rows));
}
