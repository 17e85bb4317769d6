// Saves the shown solution and the figures as files.

function download(name, content) {
  const link = html("a", { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// As in the result's own CSV files, a name that a spreadsheet would run gets an apostrophe.
function csvField(name) {
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(name) && Number.isFinite(Number(name));
  const text = /^[=+\-@\t\r]/.test(name) && !isNumber ? data.guard + name : name;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

async function saveSolution() {
  const id = state.selected;
  const { ids, memberships } = await members(id);
  const times = is("time") ? data.times.map((time) => `,${csvField(time)}`) : [""];
  const row = (start, [community, strength]) => `${start},${community}${is("overlap") ? `,${strength}` : ""}\n`;
  const rows = ids.map(csvField).map((name, node) => times.flatMap((time, slice) => memberships(copyOf(node, slice)).map((own) => row(name + time, own))).join(""));
  const header = `node${is("time") ? ",time" : ""},community${is("overlap") ? ",strength" : ""}\n`;
  download(`${titleOf(id).replace(" ", "-")}.csv`, new Blob([header, rows.join("")], { type: "text/csv" }));
}

// The largest communities, which on the page the table explains.
function communityKey(hasShapes) {
  const [id, most] = [state.selected, Math.min(12, data.views[state.selected].sizes.length)];
  const entry = (community) => {
    const style = styleOf(id, community);
    return html("span", {}, swatch(hasShapes ? style : style % COLOURS.length), tileNames({ id, community }).find(Boolean));
  };
  const rest = entryOf(id).communities - most;
  return [...range(most).map(entry), ...(rest ? [html("span", {}, `and ${whole(rest)} smaller`)] : [])];
}

// What a figure needs to be understood away from the page, as entries of a legend.
function keyOf({ id }) {
  const colours = {
    network: () => (shownFacet() ? [] : communityKey(isDrawn() && !is("bipartite"))),
    map: () => (shownFacet() ? [] : communityKey(false)),
    timeline: () => communityKey(false),
    alluvial: () => communityKey(false),
  }[id];
  const caption = `${document.title}. ${capitalised(titleOf(state.selected))}: ${count(state.selected)}${is("time") && id === "network" ? `, at time ${timeName(state.slice)}` : ""}.`;
  return [...(colours ? [html("span", { class: "caption" }, caption), ...colours()] : []), ...($(`${id}-legend`)?.children ?? [])];
}

// Lays the entries out in lines of this width, and gives the group and its height.
function drawKey(entries, width) {
  const [pen, group] = [Object.assign(html("canvas").getContext("2d"), { font: "12px sans-serif" }), svg("g", { class: "key", fill: INK })];
  let [x, y] = [8, 18];
  for (const entry of entries) {
    const picture = entry.querySelector("svg")?.cloneNode(true);
    const [indent, full] = [picture ? 19 : 0, entry.textContent];
    let text = full;
    for (let most = Math.min(200, full.length); pen.measureText(text).width > width - 16 - indent && most > 2; most--) text = shortened(full, most);
    const length = indent + pen.measureText(text).width;
    if (x > 8 && (x + length > width - 8 || entry.className === "lead")) [x, y] = [8, y + 19];
    group.append(picture ? fill(picture, { x, y: y - 11, width: 14, height: 14 }, []) : "", svg("text", { x: x + indent, y }, text));
    x += entry.className === "caption" ? width : length + 14;
  }
  return [group, entries.length ? y + 10 : 0];
}

// A figure as a file of its own, with the styles that the page gave it and a legend below. The canvas leaves its place empty.
function standalone(figure) {
  const isCanvas = figure instanceof HTMLCanvasElement;
  const [copy, { width, height }] = isCanvas ? [svg("svg"), { width: figure.clientWidth, height: figure.clientWidth }] : [figure.cloneNode(true), figure.viewBox.baseVal];
  const texts = [...figure.querySelectorAll("text")];
  copy.querySelectorAll("text").forEach((text, index) => {
    const style = getComputedStyle(texts[index]);
    for (const name of ["fill", "stroke", "stroke-width", "paint-order", "font-weight"]) text.setAttribute(name, style.getPropertyValue(name));
  });
  const [key, more] = drawKey(keyOf(figure), width);
  copy.prepend(svg("rect", { width, height: height + more, fill: "#fff" }));
  const attributes = { width, height: height + more, viewBox: `0 0 ${width} ${height + more}`, "font-size": 12, "font-family": "sans-serif" };
  const text = new XMLSerializer().serializeToString(fill(copy, attributes, [fill(key, { transform: `translate(0 ${height})` }, [])]));
  // A name may hold control characters, which XML cannot.
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

async function rasterised(figure) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(standalone(figure))}` });
  await image.decode();
  const canvas = html("canvas", { width: 3 * image.width, height: 3 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  if (figure instanceof HTMLCanvasElement) canvas.getContext("2d").drawImage(figure, 0, 0, canvas.width, canvas.width);
  return canvas;
}

function offerFigures() {
  for (const place of document.querySelectorAll("[data-figure]")) {
    const figure = $(place.dataset.figure);
    const savers = {
      SVG: () => download(`${figure.id}.svg`, new Blob([standalone(figure)], { type: "image/svg+xml" })),
      PNG: async () => (await rasterised(figure)).toBlob((png) => download(`${figure.id}.png`, png)),
    };
    for (const kind of figure instanceof HTMLCanvasElement ? ["PNG"] : ["SVG", "PNG"]) place.append(html("button", { onclick: savers[kind] }, `Save as ${kind}`));
  }
}
