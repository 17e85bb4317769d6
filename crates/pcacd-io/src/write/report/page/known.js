// The known groups: colours by group, and the cross-table.

const isByGroup = () => $("by-group").checked;
const groupName = (group) => (group >= data.known.names.length ? "a small group" : (data.known.names[group] ?? "no group"));

// Blocks, and nodes whose shape is their side, have no shapes to tell more groups apart than there are colours.
const styledGroups = () => COLOURS.length * (isDrawn() && !is("bipartite") ? SHAPES.length : 1);
const groupStyle = (group) => (group < styledGroups() && data.known.names[group] !== null ? group : undefined);

function groupLegend() {
  const groups = isByGroup() ? range(Math.min(data.known.count, styledGroups())) : [];
  const entries = groups.map((group) => html("span", {}, swatch(groupStyle(group)), html("bdi", {}, groupName(group))));
  if (isByGroup() && data.known.count > groups.length) entries.push(html("span", {}, swatch(undefined), "other groups"));
  return entries;
}

function drawKnown() {
  $("known-section").hidden = $("by-group-label").hidden = !data.known;
  if (!data.known) return;
  const [rows, solution] = [data.known.tables[state.selected], data.solutions[state.selected]];
  $("known-note").textContent =
    `The adjusted mutual information (AMI) is ${solution.ami?.toFixed(3)}: 1 means that communities and groups are the same, ` +
    `and 0 that they agree no more than by chance. Each cell counts the nodes of a community that are in a group${is("time") ? ", on average over time" : ""}.`;
  const isRest = (index, shown, all) => index === shown - 1 && all > shown;
  const heading = (group) => (isRest(group, rows[0].length, data.known.count) ? "others" : groupName(group));
  const cell = (nodes, _, row) => html("td", { class: "number", style: `background: rgb(136 204 238 / ${nodes / sum(row)})` }, nodes ? averaged(nodes) : "");
  const row = (cells, community) =>
    html("tr", {}, html("td", {}, isRest(community, rows.length, solution.communities) ? "others" : String(community)), ...cells.map(cell));
  const headings = rows[0].map((_, group) => html("th", { class: "number", title: heading(group) }, heading(group)));
  $("known").replaceChildren(html("thead", {}, html("tr", {}, html("th", {}, "Community"), ...headings)), html("tbody", {}, ...rows.map(row)));
}
