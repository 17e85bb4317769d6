// Finds nodes by name or id, whatever their letter case and accents.

// Letters that Unicode does not take apart.
const PLAIN = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe", þ: "th", ς: "σ" };
const folded = (text) => text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replace(/[øłđðħıßæœþς]/g, (letter) => PLAIN[letter]);

// The communities with a member whose name or id holds the folded query, those with that very name first.
async function search(id, query) {
  const [view, all] = [data.views[id], await members(id)];
  const [hits, nodes] = [new Map(), new Set()];
  const consider = (node, name, texts, own) => {
    if (!texts.some((text) => text.includes(query))) return;
    const isExact = texts.includes(query);
    nodes.add(node);
    for (const [community, strength] of own()) {
      if (!hits.has(community)) hits.set(community, { community, found: [], isExact: false });
      const when = () => all && is("time") && (stayText(all.labels, node, community) || "always");
      hits.get(community).found[isExact ? "unshift" : "push"]({ node, name, strength, when });
      hits.get(community).isExact ||= isExact;
    }
  };
  const everIn = (node) => (SLICES > 1 ? [...new Set(all.labels.subarray(copyOf(node, 0), copyOf(node + 1, 0)))].map((one) => [one, 1]) : all.memberships(node));
  const [names, ids] = all ? [all.names, all.ids].map((list) => once(list, () => list.map(folded))) : [];
  const considerLeader = (node, community) => consider(node, data.names[node], [data.names[node], idOf(node)].map(folded), () => [[community, 1]]);
  if (all) all.names.forEach((name, node) => consider(node, name, [names[node], ids[node]], () => everIn(node)));
  else view.leaders.forEach((leaders, community) => leaders.forEach((node) => considerLeader(node, community)));
  const sizes = [];
  all?.labels.forEach((label) => (sizes[label] = (sizes[label] ?? 0) + 1));
  const rows = [...hits.values()].sort((a, b) => b.isExact - a.isExact || a.community - b.community);
  const held = Object.keys(data.directory?.labels ?? {}).map(Number).map(titleOf).join(", ");
  const limit = ` To keep this page small, only leading members are searched${held && `, except in ${held}`}; partitions.csv and levels.csv have every node.`;
  const strengths = rows.some((row) => row.found.some(({ strength }) => strength < 1)) ? " A shared node is listed in each of its communities, with its strength there." : "";
  const note = `Found ${counted(nodes.size, "node")}${nodes.size ? `, in ${communities(rows.length)}` : ""}.${strengths}${all ? "" : limit}${lacksCover(id) ? ` ${COVER_LEFT_OUT}` : ""}`;
  return { rows, nodes, sizes: all ? sizes : view.sizes, shared: all && is("overlap") && !lacksCover(id) ? (view.allShared ??= sharedCounts(all, sizes)) : view.shared, note };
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
