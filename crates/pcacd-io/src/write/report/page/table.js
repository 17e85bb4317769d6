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
    for (const [community, strength] of own()) {
      if (!hits.has(community)) hits.set(community, { community, found: [], nodes: [], isExact: false });
      const hit = hits.get(community);
      hit.found[lower === query ? "unshift" : "push"]({ name, strength });
      hit.nodes.push(node);
      hit.isExact ||= lower === query;
    }
  };
  const everIn = (node) => (SLICES > 1 ? [...new Set(all.labels.subarray(copyOf(node, 0), copyOf(node + 1, 0)))].map((one) => [one, 1]) : all.memberships(node));
  if (all) all.names.forEach((name, node) => consider(node, name, () => everIn(node)));
  else view.leaders.forEach((leaders, community) => leaders.forEach((node) => consider(node, data.names[node], () => [[community, 1]])));
  const sizes = [];
  all?.labels.forEach((label) => (sizes[label] = (sizes[label] ?? 0) + 1));
  const rows = [...hits.values()].sort((a, b) => b.isExact - a.isExact || a.community - b.community);
  const held = Object.keys(data.directory?.labels ?? {}).map(Number).map(titleOf).join(", ");
  const limit = ` To keep this page small, only leading members are searched${held && `, except in ${held}`}; partitions.csv and levels.csv have every node.`;
  const strengths = rows.some((row) => row.found.some(({ strength }) => strength < 1)) ? " A shared node is listed in each of its communities, with its strength there." : "";
  const note = `Found in ${communities(rows.length)}.${strengths}${all ? "" : limit}${lacksCover(id) ? ` ${COVER_LEFT_OUT}` : ""}`;
  return { rows, sizes: all ? sizes : view.sizes, shared: all && is("overlap") && !lacksCover(id) ? (view.allShared ??= sharedCounts(all, sizes)) : view.shared, note };
}

// By community: its shared nodes whose main community it is, and its other shared nodes. A view's `shared` has this only for the listed ones.
function sharedCounts(all, sizes) {
  const counts = sizes.map(() => [0, 0]);
  for (let node = 0; node < all.names.length; node++) {
    const own = all.memberships(node);
    if (own.length > 1) own.forEach(([community], place) => counts[community][Math.min(place, 1)]++);
  }
  return counts;
}

// The columns that count nodes: each a heading, and its count or counts for a community if the page has them.
function sizeColumns(view, sizes, shared) {
  const now = sizesNow(state.selected);
  const ever = (side) => (community) => view.members[community]?.[side];
  const side = (_, index) => [[`Side\u00a0${index + 1}${is("time") ? ", ever" : ""}`], ever(index)];
  const size = (community) => (shared[community]?.[1] ? [sizes[community], shared[community][1]] : sizes[community]);
  const first = is("time") ? [["At this time"], (community) => (now ? (now.get(community) ?? 0) : undefined)] : [["Size"], size];
  const sharing = is("overlap") ? [[["Shared"], (community) => shared[community] && sum(shared[community])]] : [];
  return [first, ...sharing, ...(is("bipartite") ? SIDES.map(side) : is("time") ? [[["Ever"], ever(0)]] : [])];
}

function communityRow(view, columns, { community, found = [] }) {
  const names = found.slice(0, 5).map(({ name }) => name);
  const point = (at) => () => ((state.pointed = at), drawNetwork());
  const leaders = (view.leaders[community] ?? []).filter((node) => !names.includes(data.names[node]));
  const leader = (node, index) => {
    const startsSide = is("bipartite") && (index === 0 || sideOf(node) !== sideOf(leaders[index - 1]));
    return startsSide ? [html("div"), sideSwatch(sideOf(node)), html("bdi", {}, data.names[node])] : [index || names.length ? ", " : "", html("bdi", {}, data.names[node])];
  };
  const hit = ({ name, strength }, index) => [index ? ", " : "", html("mark", {}, name), strength < 1 ? ` (${percent(strength)})` : ""];
  const listed = [...found.slice(0, 5).flatMap(hit), ...leaders.flatMap(leader)];
  const style = data.links && !is("bipartite") ? styleOf(state.selected, community) : view.styles[community] % COLOURS.length || 0;
  const conductance = view.conductances[community];
  return html(
    "tr",
    { onpointerenter: point(community), onpointerleave: point(null), onclick: () => openCommunity([[state.selected, community]], true) },
    html("td", {}, swatch(style), html("button", { "aria-label": `Members of community ${community}` }, String(community))),
    ...(labelsOf(state.selected) ? [html("td", { class: "label" }, html("bdi", {}, shortened(labelsOf(state.selected)[community], 80)))] : []),
    ...columns.map(([, count]) => html("td", { class: "number" }, count(community) === undefined ? "–" : [count(community)].flat().map(whole).join("\u00a0+\u00a0"))),
    html("td", { class: "number" }, conductance === undefined ? "–" : (conductance / 1000).toFixed(3)),
    html("td", {}, ...listed),
  );
}

async function drawTable() {
  const [id, query, turn] = [state.selected, $("search").value.trim().toLowerCase(), ++latestSearch];
  const [view, total] = [data.views[id], entryOf(id).communities];
  const listing = () => ({
    rows: range(view.sizes.length).map((community) => ({ community })),
    sizes: view.sizes,
    shared: view.shared,
    note: Math.min(shownRows, view.sizes.length) < total ? `The largest ${Math.min(shownRows, view.sizes.length)} of ${communities(total)}.` : "",
  });
  const { rows, sizes, shared, note } = query ? await search(id, query) : listing();
  if (turn !== latestSearch) return;
  const columns = sizeColumns(view, sizes, shared);
  const headings = [...columns.map(([heading]) => heading), ["Conductance"]].map((heading) => html("th", { class: "number" }, ...heading));
  $("communities").tHead.replaceChildren(html("tr", {}, html("th", {}, "Community"), labelsOf(id) ? html("th", {}, "Label") : "", ...headings, html("th", {}, "Leading members")));
  $("communities").tBodies[0].replaceChildren(...rows.slice(0, shownRows).map((row) => communityRow(view, columns, row)));
  $("table-note").textContent = note;
  $("more").hidden = rows.length <= shownRows;
  state.found = new Set(data.links ? rows.flatMap((row) => row.nodes ?? []) : []);
  drawNetwork();
}
