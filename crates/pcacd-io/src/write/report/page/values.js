// Lists of values with their counts: those of the open community, and the known groups of each.

const VALUES = 8;
let shownKnown = PAGE;

// The facets whose lists have been unfolded.
const unfolded = new Set();

const sizeOf = (id, community) => (data.views[id].allSizes ?? data.views[id].sizes)[community] ?? data.views.flatMap((view, outer) => (finerLevel(outer) === id ? view.parts : [])).find((part) => part[1] === community)?.[2];
const lackingText = (id) => `To stay small, this page lacks them here; ${levelOf(id) ? "summary.csv has what tells each community apart, and " : ""}“pcacd export --wide” gives every node's.`;

function valueList(facet, id, community) {
  const [{ known, distinct, counts, means }, size] = [tallyOf(facet, id, community), sizeOf(id, community)];
  const ordered = facet.is_ordered ? [...counts].sort((a, b) => a[0] - b[0]) : counts;
  const shown = unfolded.has(facet) ? ordered : ordered.slice(0, VALUES);
  const styleOfValue = facet === shownFacet() && valueStyles(facet);
  const row = ([value, nodes]) =>
    html(
      "tr",
      { style: `--share: ${(100 * nodes) / known}%` },
      html("td", { class: "wide" }, styleOfValue ? swatch(styleOfValue(value)) : "", html("bdi", {}, valueName(facet, value))),
      html("td", { class: "number" }, averaged(nodes)),
      html("td", { class: "number" }, percent(nodes / known)),
    );
  const mean = means && known && `mean ${rounded(means[0], 4)}${means[1] === null ? "" : `, against ${rounded(means[1], 4)} elsewhere`}`;
  const facts = [mean, !means && known && `${whole(distinct)} different`, known < size && `none for ${averageNodes(size - known)}`];
  const unfold = () => keepingFocus(() => (unfolded.add(facet), drawValues()), () => $("values").querySelectorAll("h3")[data.facets.indexOf(facet)]);
  const rest = distinct - counts.length;
  const foot = shown.length < counts.length ? html("button", { onclick: unfold }, rest ? `Show the commonest ${whole(counts.length)}` : `Show all ${whole(distinct)}`) : rest ? `To stay small, this page lacks the other ${whole(rest)}.` : "";
  return html(
    "div",
    {},
    html("h3", { tabindex: -1 }, html("bdi", {}, facetName(facet)), html("span", { class: "quiet" }, ` · ${facts.filter(Boolean).join("; ")}`)),
    html("table", { class: "values" }, ...shown.map(row)),
    html("p", { class: "quiet" }, foot),
  );
}

function drawValues() {
  const opened = state.trail.at(-1);
  $("values").hidden = !opened || !data.facets.length;
  if ($("values").hidden) return;
  if (!tallyOf(data.facets[0], ...opened)) return $("values").replaceChildren(html("p", { class: "quiet" }, `Its values: ${lackingText(opened[0])}`));
  const how = [`Shares are of the members that have a value`, is("time") && "on average over time", is("overlap") && "each in its main community"];
  const description = descriptionOf(...opened);
  const lead = is("described") ? html("p", {}, description ? html("bdi", {}, description) : "No attribute tells it apart.") : "";
  $("values").replaceChildren(lead, ...data.facets.map((facet) => valueList(facet, ...opened)), html("p", { class: "quiet" }, `${how.filter(Boolean).join(", ")}.`));
}

function knownRow(id, community) {
  const { known, distinct, counts } = tallyOf(knownFacet, id, community);
  const first = counts.slice(0, 5);
  const entry = ([group, nodes]) => html("span", { class: "share", style: `--share: ${(100 * nodes) / known}%` }, html("bdi", {}, valueName(knownFacet, group)), `: ${averaged(nodes)} (${percent(nodes / known)})`);
  const more = distinct > first.length ? [html("span", {}, `${whole(distinct - first.length)} more`)] : [];
  return html(
    "tr",
    { onclick: () => openCommunity([[id, community]], true) },
    html("td", {}, html("button", { "aria-label": `Groups of community ${community}` }, named(id, community, 20))),
    html("td", { class: "number" }, averaged(known)),
    html("td", { class: "number" }, whole(distinct)),
    html("td", { class: "wide" }, ...separated([...first.map(entry), ...more])),
  );
}

function drawKnown() {
  $("known-section").hidden = !knownFacet;
  if (!knownFacet) return;
  const [id, solution] = [state.selected, entryOf(state.selected)];
  const { ami, overlapping_nmi: nmi, average_f1: f1 } = solution;
  const held = data.views[id].unpackedProfile?.descriptions.length ?? 0;
  const isNumber = (value) => typeof value === "number";
  $("known-note").textContent = [
    isNumber(nmi) && `The overlapping normalised mutual information (NMI) is ${nmi.toFixed(3)}: 1 means that communities and groups are the same, and 0 that they are unrelated.`,
    isNumber(f1) && `The average F1, which scores each one's best match on the other side from 0 to 1, is ${f1.toFixed(3)}.`,
    isNumber(ami) &&
      `The adjusted mutual information (AMI)${is("overlap") ? " of the main communities" : ""} is ${ami.toFixed(3)}: 1 means that communities and groups are the same, and 0 that they agree no more than by chance.`,
    `Each row counts the nodes of a community that have a known group${is("time") ? ", on average over time" : ""}. Choose one for all its groups.`,
    knownFacet.overlaps && "A node of several groups counts in each.",
    is("overlap") && "A shared node counts in its main community.",
    held < solution.communities && `To stay small, this page has rows for ${held ? `only the largest ${whole(held)}` : "none"} of these ${communities(solution.communities)}.`,
  ].filter(Boolean).join(" ");
  $("known").tBodies[0].replaceChildren(...range(Math.min(held, shownKnown)).map((community) => knownRow(id, community)));
  $("more-known").hidden = held <= shownKnown;
}
