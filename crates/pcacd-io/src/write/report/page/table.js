// The searchable table of communities, and the table of islands.

const PAGE = 100;
let shownRows = PAGE;
let latestSearch = 0;

// The communities with a member whose name holds the query, those with that very name first.
async function search(id, query) {
  const [view, all] = [data.views[id], await members(id)];
  const hits = new Map();
  const consider = (node, name, own) => {
    const lower = name.toLowerCase();
    if (!lower.includes(query)) return;
    for (const community of own()) {
      if (!hits.has(community)) hits.set(community, { community, names: [], nodes: [], isExact: false });
      const hit = hits.get(community);
      hit.names[lower === query ? "unshift" : "push"](name);
      hit.nodes.push(node);
      hit.isExact ||= lower === query;
    }
  };
  const everIn = (node) => (SLICES > 1 ? new Set(all.labels.subarray(copyOf(node, 0), copyOf(node + 1, 0))) : [all.labels[node]]);
  if (all) all.names.forEach((name, node) => consider(node, name, () => everIn(node)));
  else view.leaders.forEach((leaders, community) => leaders.forEach((node) => consider(node, data.names[node], () => [community])));
  const sizes = [];
  all?.labels.forEach((label) => (sizes[label] = (sizes[label] ?? 0) + 1));
  const rows = [...hits.values()].sort((a, b) => b.isExact - a.isExact || a.community - b.community);
  const held = Object.keys(data.directory?.labels ?? {}).join(", ");
  const limit = ` To keep this page small, only leading members are searched${held && `, except in solutions ${held}`}; partitions.csv has every node.`;
  return { rows, sizes: all ? sizes : view.sizes, note: `Found in ${communities(rows.length)}.${all ? "" : limit}` };
}

// The columns that count nodes: each a heading, and its count for a community if the page has it.
function sizeColumns(view, sizes) {
  const now = sizesNow(state.selected);
  const ever = (side) => (community) => view.members[community]?.[side];
  const side = (_, index) => [[`Side\u00a0${index + 1}${is("time") ? ", ever" : ""}`], ever(index)];
  const first = is("time") ? [["At this time"], (community) => (now ? (now.get(community) ?? 0) : undefined)] : [["Size"], (community) => sizes[community]];
  return [first, ...(is("bipartite") ? SIDES.map(side) : is("time") ? [[["Ever"], ever(0)]] : [])];
}

function communityRow(view, columns, { community, names = [] }) {
  const point = (at) => () => ((state.pointed = at), drawNetwork());
  const leaders = (view.leaders[community] ?? []).filter((node) => !names.slice(0, 5).includes(data.names[node]));
  const leader = (node, index) => {
    const startsSide = is("bipartite") && (index === 0 || sideOf(node) !== sideOf(leaders[index - 1]));
    return startsSide ? [html("div"), sideSwatch(sideOf(node)), html("bdi", {}, data.names[node])] : [index || names.length ? ", " : "", html("bdi", {}, data.names[node])];
  };
  const listed = [...names.slice(0, 5).flatMap((name, index) => [index ? ", " : "", html("mark", {}, name)]), ...leaders.flatMap(leader)];
  const style = data.links && !is("bipartite") ? styleOf(state.selected, community) : view.styles[community] % COLOURS.length || 0;
  const conductance = view.conductances[community];
  return html(
    "tr",
    { onpointerenter: point(community), onpointerleave: point(null), onclick: () => openCommunity([[state.selected, community]], true) },
    html("td", {}, swatch(style), html("button", { "aria-label": `Members of community ${community}` }, String(community))),
    ...columns.map(([, count]) => html("td", { class: "number" }, count(community) === undefined ? "–" : whole(count(community)))),
    html("td", { class: "number" }, conductance === undefined ? "–" : (conductance / 1000).toFixed(3)),
    html("td", {}, ...listed),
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
  const columns = sizeColumns(view, sizes);
  const headings = [...columns.map(([heading]) => heading), ["Conductance"]].map((heading) => html("th", { class: "number" }, ...heading));
  $("communities").tHead.replaceChildren(html("tr", {}, html("th", {}, "Community"), ...headings, html("th", {}, "Leading members")));
  $("communities").tBodies[0].replaceChildren(...rows.slice(0, shownRows).map((row) => communityRow(view, columns, row)));
  $("table-note").textContent = note;
  $("more").hidden = rows.length <= shownRows;
  state.found = new Set(data.links ? rows.flatMap((row) => row.nodes ?? []) : []);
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
