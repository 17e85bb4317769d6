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
  const { names, memberships } = await members(id);
  const times = is("time") ? data.times.map((time) => `,${csvField(time)}`) : [""];
  const row = (start, [community, strength]) => `${start},${community}${is("overlap") ? `,${strength}` : ""}\n`;
  const rows = names.map(csvField).map((name, node) => times.flatMap((time, slice) => memberships(copyOf(node, slice)).map((own) => row(name + time, own))).join(""));
  const header = `node${is("time") ? ",time" : ""},community${is("overlap") ? ",strength" : ""}\n`;
  download(`${titleOf(id).replace(" ", "-")}.csv`, new Blob([header, rows.join("")], { type: "text/csv" }));
}

// A figure as a file of its own, with the styles that the page gave it.
function standalone(figure) {
  const [copy, { width, height }] = [figure.cloneNode(true), figure.viewBox.baseVal];
  const texts = [...figure.querySelectorAll("text")];
  copy.querySelectorAll("text").forEach((text, index) => {
    const style = getComputedStyle(texts[index]);
    for (const name of ["fill", "stroke", "stroke-width", "paint-order", "font-weight"]) text.setAttribute(name, style.getPropertyValue(name));
  });
  copy.prepend(svg("rect", { width, height, fill: "#fff" }));
  return new XMLSerializer().serializeToString(fill(copy, { width, height, "font-size": 12, "font-family": "sans-serif" }, []));
}

async function rasterised(figure) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(standalone(figure))}` });
  await image.decode();
  const canvas = html("canvas", { width: 3 * image.width, height: 3 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

function offerFigures() {
  for (const place of document.querySelectorAll("[data-figure]")) {
    const figure = $(place.dataset.figure);
    const isCanvas = figure instanceof HTMLCanvasElement;
    const savers = {
      SVG: () => download(`${figure.id}.svg`, new Blob([standalone(figure)], { type: "image/svg+xml" })),
      PNG: async () => (isCanvas ? figure : await rasterised(figure)).toBlob((png) => download(`${figure.id}.png`, png)),
    };
    for (const kind of isCanvas ? ["PNG"] : ["SVG", "PNG"]) place.append(html("button", { onclick: savers[kind] }, `Save as ${kind}`));
  }
}
