// A large network's communities as discs, and the links between them.

const mapPlaces = new Map();

function layOutMap({ communities: count, links }, sizes) {
  const radius = (community) => Math.max(0.1, Math.sqrt(sizes[community] / sizes[0]));
  // The margin leaves room for the links.
  const discs = range(count).map((community) => ({ ...sunflower(community, 3), r: 1.25 * radius(community) + 0.45 }));
  const heaviest = Math.max(...links.map((link) => link[2]));
  const pulls = links.filter((link) => link[2] > 0).map(([a, b, weight]) => [a, b, weight / heaviest]);
  return packDiscs(discs, pulls, 300).map((disc, community) => ({ ...disc, part: radius(community) / disc.r }));
}

function mapDisc(id, community, { x, y, r }) {
  const size = data.views[id].sizes[community];
  const mix = shownFacet() ? mixOf(shownFacet(), id, community, size) : [[styleOf(id, community), 1]];
  let start = 0;
  // A dashed ring as thick as the disc is a slice of it.
  const slice = ([style, share]) => {
    const attributes = { r: r / 2, fill: "none", stroke: colour(style), "stroke-width": r, pathLength: 1, "stroke-dasharray": `${share} 1`, "stroke-dashoffset": -start, transform: "rotate(-90)" };
    start += share;
    return svg("circle", attributes);
  };
  const tip = tileTip({ id, community, size }, averageNodes);
  const choose = () => keepingFocus(() => openCommunity([[id, community]]), () => $("map").querySelector(`[data-community="${community}"]`));
  const onkeydown = (event) => ["Enter", " "].includes(event.key) && (event.preventDefault(), choose());
  const attributes = { class: "pick", transform: `translate(${x} ${y})`, tabindex: 0, role: "button", "aria-label": tip, "data-community": community, onclick: choose, onkeydown };
  const number = svg("text", { class: "strong", "text-anchor": "middle", y: 4 }, String(community));
  return svg("g", attributes, svg("title", {}, tip), svg("circle", { r: r + 0.5, fill: "#fff", stroke: GREY }), ...(mix ?? []).map(slice), number);
}

const linkText = ([, , friendly, hostile]) => [friendly && rounded(friendly), hostile && `${rounded(hostile)} hostile`].filter(Boolean).join(" and ");

function drawMap() {
  const id = state.selected;
  const { map, sizes } = data.views[id];
  $("map-section").hidden = Boolean(data.links);
  if (data.links) return;
  $("map-figure").hidden = !map;
  if (!map) {
    $("map-note").textContent = "To stay small, this page has no map of this solution. The chosen one and each level have theirs.";
    return;
  }
  if (!mapPlaces.has(id)) mapPlaces.set(id, layOutMap(map, sizes));
  const side = Math.min(620, $("map").parentNode.clientWidth);
  const [picture, width] = blank("map", side);
  const places = fitted(mapPlaces.get(id), side + 36).map(({ x, y, r }, community) => ({ x: x - 18 + (width - side) / 2, y: y - 18, r: r * mapPlaces.get(id)[community].part }));
  const opened = state.trail[0]?.[1];
  const isOwn = ([a, b]) => a === opened || b === opened;
  const own = map.links.filter(isOwn);
  const heaviest = Math.max(...map.links.flatMap((link) => link.slice(2)));
  for (const link of [...map.links.filter((link) => !isOwn(link)).reverse(), ...own]) {
    const [a, b] = link.slice(0, 2).map((end) => places[end]);
    link.slice(2).forEach((weight, isHostile) => {
      const stroke = isHostile ? HOSTILE : isOwn(link) ? INK : "#8892a0";
      const line = { d: `M${a.x} ${a.y}L${b.x} ${b.y}`, stroke, "stroke-width": 0.5 + (side / 70) * (weight / heaviest), opacity: isOwn(link) ? 0.8 : own.length ? 0.15 : 0.5, "stroke-dasharray": isHostile ? "6 4" : "none" };
      if (weight) picture.append(svg("path", { ...line, "data-link": `${link[0]} ${link[1]}` }, svg("title", {}, `Between ${link[0]} and ${link[1]}: ${linkText(link)}`)));
    });
  }
  picture.append(...places.map((place, community) => mapDisc(id, community, place)));
  const total = entryOf(id).communities;
  const share = sum(sizes.slice(0, map.communities)) / (data.graph.nodes * SLICES);
  $("map-note").textContent = [
    `Each disc is a community, sized by its nodes, and a line is as thick as the weight between two${is("directed") ? ", both ways together" : ""}${is("time") ? ", over all time" : ""}.`,
    map.communities < total && `These are the largest ${map.communities} of ${whole(total)}, with ${percent(share)} of the nodes.`,
    map.links.length < map.pairs && `The strongest ${whole(map.links.length)} of their ${whole(map.pairs)} links are drawn${levelOf(id) ? "; links.csv has all" : ""}.`,
    "Choose a disc to open it.",
  ].filter(Boolean).join(" ");
  const partner = (link) => `${link[0] + link[1] - opened} (${linkText(link)})`;
  $("map-links").textContent = own.length ? `Community ${opened} has lines to ${series(own.map(partner), 12)}.` : "";
  $("map-legend").replaceChildren(...(is("signed") ? linkLegend().slice(-2) : []), ...facetLegend());
}
