// The known groups: colours by group, and the cross-table.

const isByGroup = () => $("by-group").checked;
const groupName = (group) => (group >= data.known.names.length ? "a small group" : (data.known.names[group] ?? "no group"));

// The number of groups that get a look of their own. Blocks and bipartite nodes cannot use shapes for that, only colours.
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
  const [rows, solution] = [data.known.tables[state.selected], entryOf(state.selected)];
  const { ami, overlapping_nmi: nmi, average_f1: f1 } = solution;
  const isNumber = (value) => typeof value === "number";
  $("known-note").textContent = [
    isNumber(nmi) && `The overlapping normalised mutual information (NMI) is ${nmi.toFixed(3)}: 1 means that communities and groups are the same, and 0 that they are unrelated.`,
    isNumber(f1) && `The average F1, which scores each one's best match on the other side from 0 to 1, is ${f1.toFixed(3)}.`,
    isNumber(ami) &&
      `The adjusted mutual information (AMI)${is("overlap") ? " of the main communities" : ""} is ${ami.toFixed(3)}: 1 means that communities and groups are the same, and 0 that they agree no more than by chance.`,
    `Each cell counts the nodes of a community that are in a group${is("time") ? ", on average over time" : ""}.`,
    (data.known.overlaps || solution.shared_nodes) && "A node that is in several counts in each.",
  ].filter(Boolean).join(" ");
  const isRest = (index, shown, all) => index === shown - 1 && all > shown;
  const heading = (group) => (isRest(group, rows[0].length, data.known.count) ? "others" : groupName(group));
  const { sizes, shared } = data.views[state.selected];
  const row = (cells, community) => {
    const isOthers = isRest(community, rows.length, solution.communities);
    const size = isOthers || !sizes[community] ? sum(cells) : sizes[community] + (shared[community]?.[1] ?? 0);
    const cell = (nodes) => html("td", { class: "number", style: `background: rgb(136 204 238 / ${nodes / size})` }, nodes ? averaged(nodes) : "");
    return html("tr", {}, html("td", {}, isOthers ? "others" : named(state.selected, community, 20)), ...cells.map(cell));
  };
  const headings = rows[0].map((_, group) => html("th", { class: "number", title: heading(group) }, heading(group)));
  $("known").replaceChildren(html("thead", {}, html("tr", {}, html("th", {}, "Community"), ...headings)), html("tbody", {}, ...rows.map(row)));
}
