// Force layouts. They use no random numbers, so a report always looks the same.

// The point at `index` of a sunflower whose seeds lie about `spacing` apart.
function sunflower(index, spacing, centre = { x: 0, y: 0 }) {
  const [radius, angle] = [spacing * 0.56 * Math.sqrt(index), index * 2.39996];
  return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
}

// Moves discs {x, y, r} so that links [a, b, strength] are short and no two discs overlap.
function packDiscs(discs, links, steps) {
  const pulls = discs.map(() => 1e-9);
  for (const [a, b, strength] of links) [pulls[a], pulls[b]] = [pulls[a] + strength, pulls[b] + strength];
  const shift = (a, b, length, want, rate) => {
    const [share, amount] = [b.r ** 2 / (a.r ** 2 + b.r ** 2), (rate * (length - want)) / length];
    const [dx, dy] = [(b.x - a.x) * amount, (b.y - a.y) * amount];
    [a.x, a.y, b.x, b.y] = [a.x + dx * share, a.y + dy * share, b.x - dx * (1 - share), b.y - dy * (1 - share)];
  };
  const distance = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2) || 1e-6;
  for (let step = 0; step < steps; step++) {
    const heat = Math.max(0, 1 - (1.2 * step) / steps);
    for (const [a, b, strength] of links) {
      const rate = (0.7 * heat * strength) / Math.min(pulls[a], pulls[b]);
      shift(discs[a], discs[b], distance(discs[a], discs[b]), discs[a].r + discs[b].r, rate);
    }
    discs.forEach((a, index) => {
      [a.x, a.y] = [a.x * (1 - 0.02 * heat), a.y * (1 - 0.02 * heat)];
      for (let other = 0; other < index; other++) {
        const [b, length] = [discs[other], distance(a, discs[other])];
        if (length < a.r + b.r) shift(a, b, length, a.r + b.r, 1 - 0.7 * heat);
      }
    });
  }
  return discs;
}

// One place for each node, the same for every solution: the chosen communities are packed as discs,
// and then their nodes settle under springs and short-range repulsion.
// Only friendly links pull. In time the discs are the bands of nodes that travel together.
function layOutNodes() {
  const [labels, sizes] = [bands(data.views[data.chosen].labels), []];
  labels.forEach((label) => (sizes[label] = (sizes[label] ?? 0) + 1));
  const edges = pickLinks(() => true).links.filter(([, , isHostile]) => !isHostile);
  const [between, degrees] = [new Map(), labels.map(() => 0)];
  for (const [a, b] of edges) {
    degrees[a]++, degrees[b]++;
    const key = Math.min(labels[a], labels[b]) * sizes.length + Math.max(labels[a], labels[b]);
    if (labels[a] !== labels[b]) between.set(key, (between.get(key) ?? 0) + 1);
  }
  const links = [...between].map(([key, count]) => [Math.floor(key / sizes.length), key % sizes.length, count ** 2]);
  const spacing = 3 * Math.sqrt(labels.length / sizes.length);
  const discs = sizes.map((size, index) => ({ ...sunflower(index, spacing), r: 0.72 * Math.sqrt(size) + 0.25 }));
  packDiscs(discs, links, sizes.length > 500 ? 60 : 300);
  // Between factions there is room for their hostile links to be seen.
  if (is("signed")) discs.forEach((disc) => ([disc.x, disc.y] = [1.25 * disc.x, 1.25 * disc.y]));

  const [x, y, placed] = [new Float64Array(labels.length), new Float64Array(labels.length), sizes.map(() => 0)];
  for (const node of range(labels.length).sort((a, b) => degrees[b] - degrees[a])) {
    ({ x: x[node], y: y[node] } = sunflower(placed[labels[node]]++, 1, discs[labels[node]]));
  }
  const steps = 220;
  for (let step = 0; step < steps; step++) {
    const heat = 1 - step / steps;
    for (const [a, b] of edges) {
      const [dx, dy] = [x[b] - x[a], y[b] - y[a]];
      const length = Math.sqrt(dx * dx + dy * dy) || 1;
      const pull = labels[a] === labels[b] ? 0.4 * Math.max(0, length - 1) : 0.12;
      const [first, second] = [a, b].map((node) => (heat * pull) / length / degrees[node]);
      x[a] += dx * first, y[a] += dy * first, x[b] -= dx * second, y[b] -= dy * second;
    }
    repel(x, y, 1.35, 0.12 + 0.2 * heat);
    labels.forEach((label, node) => {
      const disc = discs[label];
      const [dx, dy] = [disc.x - x[node], disc.y - y[node]];
      const back = 0.3 * Math.max(0, 1 - (0.8 * disc.r) / (Math.sqrt(dx * dx + dy * dy) || 1));
      x[node] += dx * back, y[node] += dy * back;
    });
  }
  const most = Math.max(...degrees, 1);
  return labels.map((_, node) => ({ x: x[node], y: y[node], r: 0.17 + 0.2 * Math.sqrt(degrees[node] / most), degree: degrees[node] }));
}

// Pushes apart the points within `reach` of each other, which a sweep from left to right finds.
function repel(x, y, reach, rate) {
  const order = Uint32Array.from(x.keys()).sort((a, b) => x[a] - x[b]);
  for (let i = 0; i < order.length; i++) {
    for (let j = i + 1; j < order.length && x[order[j]] - x[order[i]] < reach; j++) {
      const a = order[i], b = order[j], dx = x[b] - x[a], dy = y[b] - y[a];
      if (dx * dx + dy * dy >= reach * reach) continue;
      const length = Math.sqrt(dx * dx + dy * dy) || 1;
      const push = (rate * (reach - length)) / length;
      x[a] -= dx * push, y[a] -= dy * push, x[b] += dx * push, y[b] += dy * push;
    }
  }
}
