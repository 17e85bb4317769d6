// The table of communities.

const PAGE = 100;
let shownRows = PAGE;
let latestSearch = 0;

// The hits that a row names. The list of its members has them all.
const HITS = 5;

// The columns that count nodes: each a heading, and its count or counts for a community if the page has them.
function sizeColumns(view, sizes, shared) {
  const now = sizesNow(state.selected);
  const ever = (side) => (community) => view.members[community]?.[side];
  const side = (_, index) => [[`Side\u00a0${index + 1}${is("time") ? ", ever" : ""}`], ever(index)];
  const size = (community) => (shared[community]?.[1] ? [sizes[community], shared[community][1]] : sizes[community]);
  const first = is("time") ? [["At this time"], (community) => (now ? (now.get(community) ?? 0) : undefined)] : [["Size"], size];
  const sharing = is("overlap") ? [[["Shared"], (community) => shared[community] && sum(shared[community])]] : [];
  const load = (community) => data.solutions[state.selected].loads[community];
  const ofMean = [["% of the mean"], (community) => Math.round((1000 * load(community)) / data.zones.mean) / 10];
  const loads = data.zones ? [...(data.zones.weights === null ? [] : [[["Load"], load]]), ofMean] : [];
  return [first, ...loads, ...sharing, ...(is("bipartite") ? SIDES.map(side) : is("time") ? [[["Ever"], ever(0)]] : [])];
}

function communityRow(view, columns, { community, found = [] }) {
  const first = found.slice(0, HITS);
  const point = (at) => (event) => event.pointerType === "mouse" && ((state.pointed = at), drawNetwork());
  const leaders = (view.leaders[community] ?? []).filter((node) => !first.some((hit) => hit.node === node));
  const hit = ({ node, name, strength, when }) => html("span", {}, nodeButton(node, html("mark", {}, name)), strength < 1 ? ` (${percent(strength)})` : "", when() ? ` (${when()})` : "");
  const more = found.length > HITS ? [html("button", {}, `${whole(found.length - HITS)} more found`)] : [];
  const hits = [...first.map(hit), ...more];
  const chips = (side) => leaders.filter((node) => sideOf(node) === side).map((node) => chip(data.names[node]));
  const bySide = SIDES.map((_, side) => (chips(side).length ? html("div", {}, sideSwatch(side), ...separated(chips(side))) : ""));
  const listed = is("bipartite") ? [...separated(hits), ...bySide] : separated([...hits, ...chips(0)]);
  const description = descriptionOf(state.selected, community);
  const style = data.links && !is("bipartite") ? styleOf(state.selected, community) : view.styles[community] % COLOURS.length || 0;
  const conductance = view.conductances[community];
  return html(
    "tr",
    { onpointerenter: point(community), onpointerleave: point(null), onclick: () => openCommunity([[state.selected, community]], true) },
    html("td", {}, swatch(style), html("button", { "aria-label": `Members of community ${community}` }, String(community))),
    ...(labelsOf(state.selected) ? [html("td", { class: "label" }, html("bdi", {}, shortened(labelsOf(state.selected)[community], 80)))] : []),
    ...columns.map(([, count]) => html("td", { class: "number" }, count(community) === undefined ? "–" : [count(community)].flat().map((own) => rounded(own, 6)).join("\u00a0+\u00a0"))),
    html("td", { class: "number" }, conductance === undefined ? "–" : (conductance / 1000).toFixed(3)),
    html("td", { class: "wide" }, description ? html("div", { class: "telling" }, html("bdi", {}, description)) : "", ...listed),
  );
}

async function drawTable() {
  const [id, query, turn] = [state.selected, folded($("search").value.trim()), ++latestSearch];
  const [view, total] = [data.views[id], entryOf(id).communities];
  const listing = () => ({
    rows: range(view.sizes.length).map((community) => ({ community })),
    sizes: view.sizes,
    shared: view.shared,
    note: Math.min(shownRows, view.sizes.length) < total ? `The largest ${Math.min(shownRows, view.sizes.length)} of ${communities(total)}.` : "",
  });
  const { rows, nodes, sizes, shared, note } = query ? await search(id, query) : listing();
  if (turn !== latestSearch) return;
  const columns = sizeColumns(view, sizes, shared);
  const headings = [...columns.map(([heading]) => heading), ["Conductance"]].map((heading) => html("th", { class: "number" }, ...heading));
  $("communities").tHead.replaceChildren(html("tr", {}, html("th", {}, "Community"), labelsOf(id) ? html("th", { class: "label" }, "Label") : "", ...headings, html("th", { class: "wide" }, is("described") ? "What tells it apart, and leading members" : "Leading members")));
  $("communities").tBodies[0].replaceChildren(...rows.slice(0, shownRows).map((row) => communityRow(view, columns, row)));
  $("table-note").textContent = note;
  $("more").hidden = rows.length <= shownRows;
  [state.found, state.foundIn] = [nodes ?? new Set(), new Set(nodes ? rows.map((row) => row.community) : [])];
  drawNetwork();
}
