// How nodes flow from the communities of one column to those of the next: of scales, or of slices of time.

// Ranks each column's blocks so that a block lies near those that feed it.
function rankBlocks(columns, flows) {
  columns.forEach(({ blocks }, at) => {
    blocks.forEach((block, index) => {
      const pull = at ? sum(flows[at - 1].map((row, a) => row[index] * columns[at - 1].blocks[a].rank)) / block.size : index;
      Object.assign(block, { index, pull: block.community === undefined ? Infinity : pull });
    });
    [...blocks].sort((a, b) => a.pull - b.pull).forEach((block, rank) => (block.rank = rank));
  });
}

// A column has the `id` of its solution and `blocks` {community, size, style}. A block without a community stands for all the smaller ones.
// `flows[column][a][b]` counts the nodes that go from block `a` of that column to block `b` of the next.
function drawAlluvial(figure, { height, top, bar }, columns, flows, sizeText) {
  const [picture, width] = blank(figure, height);
  rankBlocks(columns, flows);
  const total = sum(columns[0].blocks.map((block) => block.size));
  const gap = (block) => Math.min(3, (80 * block.size) / total);
  const unit = (height - top - Math.max(...columns.map(({ blocks }) => sum(blocks.map(gap))))) / total;
  const left = (at) => (at * (width - bar)) / Math.max(1, columns.length - 1);
  const ranked = ({ blocks }) => [...blocks].sort((a, b) => a.rank - b.rank);
  for (const column of columns) {
    let y = top;
    for (const block of ranked(column)) {
      block.y = block.leaving = block.entering = y;
      y += block.size * unit + gap(block);
    }
  }
  const figures = [];
  const addFigure = (text, x, y, attributes) => figures.push(svg("text", { x, y: y + 4, "pointer-events": "none", ...attributes }, text));
  const room = left(1) - bar;
  flows.forEach((flow, at) => {
    const [from, to] = [left(at) + bar, left(at + 1)];
    const middle = (from + to) / 2;
    for (const a of ranked(columns[at])) {
      for (const b of ranked(columns[at + 1]).filter((block) => flow[a.index][block.index])) {
        const [y0, y1, thick] = [a.leaving, b.entering, flow[a.index][b.index] * unit];
        const d = `M${from} ${y0}C${middle} ${y0} ${middle} ${y1} ${to} ${y1}v${thick}C${middle} ${y1 + thick} ${middle} ${y0 + thick} ${from} ${y0 + thick}z`;
        const [nodes, [before, after]] = [flow[a.index][b.index], [a, b].map((block) => block.community ?? "the smaller ones")];
        picture.append(svg("path", { d, fill: colour(a.style), opacity: 0.35 }, svg("title", {}, `From ${before} to ${after}: ${sizeText(nodes)}`)));
        const text = sizeText(nodes).split(" ")[0];
        if (thick >= 12 && room > 7 * text.length + 44) addFigure(text, middle, (y0 + y1 + thick) / 2, { "text-anchor": "middle", class: "flow" });
        a.leaving += thick;
        b.entering += thick;
      }
    }
  });
  columns.forEach(({ id, blocks, captions, isSelected, isMarked, onclick }, at) => {
    const anchor = at === 0 ? "start" : at === columns.length - 1 ? "end" : "middle";
    const x = left(at) + { start: 0, middle: bar / 2, end: bar }[anchor];
    const text = (caption, line) => svg("text", { x, "text-anchor": anchor, class: isSelected ? "strong" : "", y: 16 * (line + 1) }, caption);
    const column = svg("g", { class: "pick", onclick }, ...captions.map(text));
    for (const { y, size, style, community } of blocks) {
      const title = svg("title", {}, `${community === undefined ? "Smaller communities" : `Community ${named(id, community)}`}: ${sizeText(size)}`);
      column.append(svg("rect", { x: left(at), y, width: bar, height: size * unit, fill: colour(style) }, title));
      const isLast = at > 0 && at === columns.length - 1;
      const place = { class: "strong number", "text-anchor": isLast ? "end" : "start" };
      if (community !== undefined && size * unit >= 11 && (room > 44 || !isLast)) addFigure(String(community), left(at) + (isLast ? -2 : bar + 2), y + (size * unit) / 2, place);
    }
    if (isMarked) column.append(svg("path", { d: `M${left(at)} ${top - 7}h${bar}l${-bar / 2} 6z`, fill: INK }));
    picture.append(column);
  });
  picture.append(...figures);
}

function drawStages() {
  $("alluvial-section").hidden = !data.flows.length || isCoupled;
  if ($("alluvial-section").hidden) return;
  const isWide = $("alluvial").parentNode.clientWidth / data.stages.length > 140;
  const columns = data.stages.map((id, stage) => {
    const inflow = data.flows[stage - 1];
    const sizes = inflow ? inflow[0].map((_, b) => sum(inflow.map((row) => row[b]))) : data.flows[0].map(sum);
    const { communities: total, whole_components: apart } = entryOf(id);
    const isRest = (index) => total > sizes.length && index === sizes.length - 1;
    const blocks = sizes.map((size, community) => (isRest(community) ? { size } : { size, community, style: styleOf(id, community) }));
    const captions = [isWide ? communities(total) : whole(total), remarks(id)[0] ?? `level ${levelOf(id).level}`];
    if (apart) captions.push(isWide ? counted(apart, "whole component") : `${whole(apart)} apart`);
    return { id, blocks, captions, isSelected: id === state.selected, onclick: () => select(id) };
  });
  drawAlluvial("alluvial", { height: 360, top: data.graph.components > 1 ? 58 : 42, bar: 14 }, columns, data.flows, averageNodes);
}
