// Nodes that belong to several communities, or to several known groups.

const PARTS = 10000;

// Gives a function from a node and its main community to all its memberships [community, strength], the main one first.
const unpackCover = (packed) =>
  once(packed, async () => {
    const counts = await unpackNumbers(packed.counts, data.graph.nodes * SLICES);
    const starts = new Uint32Array(counts.length + 1);
    counts.forEach((count, node) => (starts[node + 1] = starts[node] + count));
    const [others, parts] = await Promise.all([packed.communities, packed.strengths].map((text) => unpackNumbers(text, starts.at(-1))));
    return (node, main) => {
      const own = [[main, PARTS]];
      for (let at = starts[node]; at < starts[node + 1]; at++) own.push([others[at], parts[at] / PARTS]), (own[0][1] -= parts[at]);
      own[0][1] /= PARTS;
      return own;
    };
  });

const alone = (_, main) => [[main, 1]];
const packedCover = (id) => data.views[id].further ?? data.directory?.further[id];
const coverOf = (id) => (packedCover(id) ? unpackCover(packedCover(id)) : alone);

// Whether a solution's cover was left out to keep the page small.
const lacksCover = (id) => entryOf(id).shared_nodes > 0 && !packedCover(id);
const COVER_LEFT_OUT = "To keep this page small, it has each node of this solution in its main community only; the CSV export has every membership.";

const percent = (strength) => (strength < 0.005 ? "under 1%" : `${Math.min(strength < 1 ? 99 : 100, Math.round(100 * strength))}%`);

// The first few of some texts, as a phrase.
function series(texts, most = 6) {
  const shown = texts.length > most ? [...texts.slice(0, most - 1), `${whole(texts.length - most + 1)} more`] : texts;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown[0];
}

function membershipText(id, own) {
  if (own.length === 1) return `in community ${named(id, own[0][0])}`;
  return `shared by communities ${series(own.map(([community, strength]) => `${named(id, community)} (${percent(strength)})`))}`;
}

// Fills the `outline` of a mark at the origin with `slices` [style, share], clockwise from the top.
function drawPie(pen, outline, slices, isHollow) {
  pen.clip(outline);
  let angle = -Math.PI / 2;
  for (const [style, share] of slices) {
    // Two communities can have one colour, so a line parts the slices.
    Object.assign(pen, { fillStyle: colour(style), strokeStyle: "#fff", lineWidth: 0.1 });
    pen.beginPath(), pen.moveTo(0, 0), pen.arc(0, 0, 2, angle, (angle += 2 * Math.PI * share)), pen.closePath();
    pen.fill(), pen.stroke();
  }
  if (!isHollow) return;
  pen.fillStyle = "#fff";
  pen.scale(0.4, 0.4), pen.fill(outline);
}

// Hatches the foot of a block, in proportion to its nodes that are shared.
function drawHatching(pen, { id, community, size, x, y, w, h }) {
  const view = data.views[id];
  if (!view?.shared[community]?.[0]) return;
  const [height, foot] = [(h * view.shared[community][0]) / size, y + h];
  pen.save(), pen.beginPath(), pen.rect(x, foot - height, w, height), pen.clip(), pen.beginPath();
  for (let from = x - height; from < x + w; from += 5) pen.moveTo(from, foot), pen.lineTo(from + height, foot - height);
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 1.2 }).stroke();
  pen.restore();
}
