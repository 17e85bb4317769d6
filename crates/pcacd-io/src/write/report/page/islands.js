// What each island did, and where its migrants went.

// A solution that has no known birth is grey.
const birthplace = (id) => data.solutions[id].born?.island;

function drawIslands() {
  const columns = {
    Children: (island) => whole(island.children),
    "Migrants out": (island) => whole(island.migrants_sent),
    "Migrants in": (island) => whole(island.migrants_received),
    Kept: (island) => whole(island.migrants_accepted),
    Working: (island) => `${island.seconds_computing.toFixed(2)}\u00a0s`,
    Waiting: (island) => `${island.seconds_waiting.toFixed(2)}\u00a0s`,
  };
  const row = (tag, first, host, cells) =>
    html("tr", {}, html(tag, {}, ...first), html(tag, {}, host), ...cells.map((cell) => html(tag, { class: "number" }, cell)));
  const rows = data.islands.map((island, index) =>
    row("td", [swatch(index), String(index)], island.host, Object.values(columns).map((cell) => cell(island))),
  );
  $("islands").append(html("thead", {}, row("th", ["Island"], "Host", Object.keys(columns))), html("tbody", {}, ...rows));
}

// Islands send along the rows and receive down the columns. Very many are drawn in consecutive groups.
function drawMigration() {
  const count = data.islands.length;
  const hasAny = data.islands.some((island) => sum(island.sent_to ?? []) > 0);
  $("migration-section").hidden = !hasAny;
  if (!hasAny || !$("specialists").open) return;
  const step = Math.ceil(count / 32);
  const groups = range(Math.ceil(count / step));
  const members = (list, group) => list.slice(group * step, (group + 1) * step);
  const flows = groups.map((from) => groups.map((to) => sum(members(data.islands, from).map((island) => sum(members(island.sent_to, to))))));
  const label = (group) => [...new Set([group * step, Math.min(count, (group + 1) * step) - 1])].join("\u2013");
  const [left, above] = [step > 1 ? 76 : 44, 40];
  const side = Math.min(44, ($("migration").parentNode.clientWidth - left) / groups.length);
  const [picture] = blank("migration", above + side * groups.length + 2);
  const middle = (side * groups.length) / 2;
  picture.append(svg("text", { x: left, y: 14 }, "To island"));
  picture.append(svg("text", { transform: `translate(12 ${above + middle}) rotate(-90)`, "text-anchor": "middle" }, "From island"));
  const most = Math.max(...flows.flat());
  for (const from of groups) {
    const [across, down] = [left + side * from, above + side * from];
    if (from % Math.ceil((step > 1 ? 60 : 20) / side) === 0) {
      picture.append(svg("text", { x: across + side / 2, y: above - 6, "text-anchor": "middle" }, label(from)));
      picture.append(svg("text", { x: left - 6, y: down + side / 2 + 4, "text-anchor": "end" }, label(from)));
    }
    flows[from].forEach((migrants, to) => {
      const box = { x: left + side * to, y: down, width: side, height: side, stroke: "#e6eaef", "data-migrants": migrants };
      const tip = svg("title", {}, `${counted(migrants, "migrant")} from island ${label(from)} to island ${label(to)}`);
      picture.append(svg("rect", { ...box, fill: COLOURS[2], "fill-opacity": migrants && 0.12 + (0.88 * migrants) / most }, tip));
      if (migrants && side > 8 * String(migrants).length + 4) {
        picture.append(svg("text", { x: box.x + side / 2, y: down + side / 2 + 4, "text-anchor": "middle", class: "strong", "pointer-events": "none" }, String(migrants)));
      }
    });
  }
}
