// How nodes flow from the communities of one scale to those of the next.

// Each column's blocks, ordered so that a block lies near those that feed it.
function alluvialColumns() {
  const columns = [];
  data.stages.forEach((id, stage) => {
    const inflow = data.flows[stage - 1];
    const sizes = inflow ? inflow[0].map((_, b) => sum(inflow.map((row) => row[b]))) : data.flows[0].map(sum);
    const hasRest = data.solutions[id].communities > sizes.length;
    const blocks = sizes.map((size, index) => {
      const isRest = hasRest && index === sizes.length - 1;
      const pull = inflow ? sum(inflow.map((row, a) => row[index] * columns[stage - 1][a].rank)) / size : index;
      return { size, index, isRest, pull: isRest ? Infinity : pull, style: isRest ? undefined : data.views[id].styles[index] };
    });
    [...blocks].sort((a, b) => a.pull - b.pull).forEach((block, rank) => (block.rank = rank));
    columns.push(blocks);
  });
  return columns;
}

function drawAlluvial() {
  $("alluvial-section").hidden = !data.flows.length;
  if (!data.flows.length) return;
  const [height, top, bar] = [360, data.graph.components > 1 ? 58 : 42, 14];
  const [picture, width] = blank("alluvial", height);
  const columns = alluvialColumns();
  const gap = (block) => Math.min(3, (80 * block.size) / data.graph.nodes);
  const unit = (height - top - Math.max(...columns.map((blocks) => sum(blocks.map(gap))))) / data.graph.nodes;
  const left = (stage) => (stage * (width - bar)) / (columns.length - 1);
  const ranked = (blocks) => [...blocks].sort((a, b) => a.rank - b.rank);
  for (const blocks of columns) {
    let y = top;
    for (const block of ranked(blocks)) {
      block.y = block.leaving = block.entering = y;
      y += block.size * unit + gap(block);
    }
  }
  data.flows.forEach((flow, stage) => {
    const [from, to] = [left(stage) + bar, left(stage + 1)];
    const middle = (from + to) / 2;
    for (const a of ranked(columns[stage])) {
      for (const b of ranked(columns[stage + 1]).filter((block) => flow[a.index][block.index])) {
        const [y0, y1, thick] = [a.leaving, b.entering, flow[a.index][b.index] * unit];
        const d = `M${from} ${y0}C${middle} ${y0} ${middle} ${y1} ${to} ${y1}v${thick}C${middle} ${y1 + thick} ${middle} ${y0 + thick} ${from} ${y0 + thick}z`;
        picture.append(svg("path", { d, fill: colour(a.style), opacity: 0.35 }));
        a.leaving += thick;
        b.entering += thick;
      }
    }
  });
  columns.forEach((blocks, stage) => {
    const id = data.stages[stage];
    const anchor = stage === 0 ? "start" : stage === columns.length - 1 ? "end" : "middle";
    const x = left(stage) + { start: 0, middle: bar / 2, end: bar }[anchor];
    const text = { x, "text-anchor": anchor, class: id === state.selected ? "strong" : "" };
    const { communities: total, whole_components: apart } = data.solutions[id];
    const column = svg("g", { class: "pick", onclick: () => select(id) });
    column.append(svg("text", { ...text, y: 16 }, width / columns.length > 140 ? communities(total) : whole(total)));
    column.append(svg("text", { ...text, y: 32 }, remarks(id)[0]));
    if (apart) column.append(svg("text", { ...text, y: 48 }, `${whole(apart)} ${width / columns.length > 140 ? "whole components" : "apart"}`));
    for (const { y, size, style, index, isRest } of blocks) {
      const title = svg("title", {}, `${isRest ? "Smaller communities" : `Community ${index}`}: ${counted(size, "node")}`);
      column.append(svg("rect", { x: left(stage), y, width: bar, height: size * unit, fill: colour(style) }, title));
    }
    picture.append(column);
  });
}
