// The attributes and the known groups, which are both facets: what the page knows of them, and their colours.

const knownFacet = data.facets.find((facet) => facet.name === null);
const facetName = (facet) => facet.name ?? "known group";
const valueName = (facet, value) => facet.values[value] ?? "a rare value";

// The facet that the drawing is coloured by, if any.
const shownFacet = () => data.facets[$("colouring").value];

async function unpackProfile(id) {
  const view = data.views[id];
  if (view?.profile) view.unpackedProfile ??= await inflate(view.profile).json();
}

async function unpackFacets() {
  for (const facet of data.facets.filter((facet) => facet.packed)) {
    facet.codes = await unpackLabels(facet.packed);
    facet.cover = facet.further ? await unpackCover(facet.further) : alone;
  }
}

// A node's values, each with its part of the node's mark.
const valuesOf = (facet, copy) => (facet.codes[copy] ? facet.cover(copy, facet.codes[copy] - 1) : []);

const descriptionOf = (id, community) => data.views[id].unpackedProfile?.descriptions[community];

// What the page holds of a facet in one community. `counts` are [value, nodes], the commonest first, and may stop short.
function tallyOf(facet, id, community) {
  const own = data.views[id].unpackedProfile?.tallies[data.facets.indexOf(facet)][community];
  return own && { known: own[0], distinct: own[1], counts: own[2], means: own[3] };
}

// The values that get a look of their own. Only colours can tell blocks apart, and so those go to the open community's values.
function palette(facet) {
  const opened = !facet.is_ordered && !isDrawn() && state.trail.length && tallyOf(facet, ...state.trail.at(-1));
  const looks = COLOURS.length * (isDrawn() && !is("bipartite") ? SHAPES.length : 1);
  return (opened ? opened.counts.map(([value]) => value) : range(facet.values.length)).slice(0, looks);
}

// Gives a function from a value to its style. A value without one is grey.
function valueStyles(facet) {
  const step = (RAMP.length - 2) / Math.max(1, facet.count - 1);
  const styles = new Map(palette(facet).map((value, place) => [value, facet.is_ordered ? RAMP_STYLE + Math.round(value * step) : place]));
  return (value) => styles.get(value);
}

// A community of this size as [style, share]: the values that have a colour, all others, and the nodes without any.
function mixOf(facet, id, community, size) {
  const tally = tallyOf(facet, id, community);
  if (!tally) return null;
  const [styleOfValue, counts] = [valueStyles(facet), new Map(tally.counts)];
  const coloured = palette(facet).map((value) => [styleOfValue(value), counts.get(value) ?? 0]);
  // Where groups overlap, the parts are those of all memberships.
  const all = Math.max(tally.known, sum([...counts.values()]));
  const parts = [...coloured, [undefined, all - sum(coloured.map((part) => part[1]))]].map(([style, nodes]) => [style, nodes && (nodes * tally.known) / all / size]);
  return [...parts, [NO_VALUE, 1 - tally.known / size]].filter((part) => part[1] > 0);
}

function facetLegend() {
  const facet = shownFacet();
  if (!facet) return [];
  const [styleOfValue, values] = [valueStyles(facet), palette(facet)];
  const entry = (style, text) => html("span", {}, swatch(style), text);
  return [
    html("span", { class: "lead" }, html("bdi", { class: "facet" }, facetName(facet)), ":"),
    ...values.map((value) => entry(styleOfValue(value), html("bdi", {}, valueName(facet, value)))),
    ...(facet.count > values.length ? [entry(undefined, `the other ${whole(facet.count - values.length)}`)] : []),
    entry(NO_VALUE, "none"),
  ];
}

// A facet in one community, in a few words.
function tallyText(facet, id, community) {
  const { known, distinct, counts, means } = tallyOf(facet, id, community) ?? {};
  if (!known) return "";
  if (means) return `mean ${facet.name} ${rounded(means[0], 4)}`;
  const first = counts.length ? `, the commonest “${shortened(valueName(facet, counts[0][0]), 60)}” with ${percent(counts[0][1] / known)}` : "";
  return `${facetName(facet)}: ${whole(distinct)} different${first}`;
}

function offerColourings() {
  $("colouring-label").hidden = !data.facets.length;
  $("colouring").append(...data.facets.map((facet, place) => html("option", { value: place }, shortened(facetName(facet), 60))));
  $("colouring").onchange = () => (drawNetwork(), drawMap(), drawValues());
  const names = series(data.unshown.map((own) => `“${shortened(own, 40)}”`));
  if (data.unshown.length) $("unshown").textContent = `To stay small, this page neither counts nor colours by ${names}.`;
}
