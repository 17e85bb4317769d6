"""A picture of a front. Run as a program, it redraws docs/kinds with $PCACD and Chromium."""

import base64
import io
import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

ROOT = Path(__file__).parents[2]

# For each picture: the example with its flags, and for each panel what to do in the report.
KINDS = {
    "directed": ("mail.csv --directed", [""]),
    "bipartite": ("southern-women.csv --bipartite", [""]),
    "signed": ("villages.csv --signed", [""]),
    "cpm": ("les-miserables.edges --quality cpm", [""]),
    "layers": ("office.csv --layers layer", [f"$('layer').value = {layer}" for layer in (1, 0)]),
    "time": ("clubs.csv --time month", [f"selectSlice({month})" for month in (0, 3, 7)]),
}

# Sets the report's own figures side by side, below the timeline if it has one.
CUTTER = """
onload = async () => {
  await select(data.chosen);
  const [panels, side] = [[PANELS], 1000];
  const timeline = is("time") ? await rasterised($("timeline")) : null;
  const width = side * panels.length;
  const top = timeline ? (width * timeline.height) / timeline.width + 30 : 0;
  const sheet = html("canvas", { width, height: top + side });
  const pen = Object.assign(sheet.getContext("2d"), { fillStyle: "#fff", font: "bold 36px sans-serif" });
  pen.fillRect(0, 0, sheet.width, sheet.height);
  if (timeline) pen.drawImage(timeline, 0, 0, width, top - 30);
  panels.forEach((prepare, index) => {
    prepare(), drawNetwork();
    pen.drawImage($("network"), index * side, top, side, side);
    pen.fillStyle = INK;
    const name = data.layers[shownLayer()]?.name ?? data.times?.[state.slice] ?? "";
    pen.fillText(name, index * side + 10, top + 40);
  });
  document.title = sheet.toDataURL();
};
"""


def draw_front(result: dict[str, Any], title: str, path: Path) -> None:
    solutions = result["solutions"]
    figure = Figure((10, 3.6), layout="constrained")
    front, steps = figure.subplots(1, 2)
    front.plot([s["inter"] for s in solutions], [s["intra"] for s in solutions], ".-", color="0.55", lw=0.8)
    front.set(xscale="log", xlabel="inter: share expected by chance", ylabel="intra: share of edges inside")
    bounded = [s for s in solutions if s["resolution"] and all(s["resolution"])]
    steps.plot(
        [gamma for s in bounded for gamma in s["resolution"]],
        [s["communities"] for s in bounded for _ in range(2)],
        color="0.55",
    )
    steps.set(xscale="log", yscale="log", xlabel="resolution γ", ylabel="communities")
    for scale in result["scales"]:
        solution = solutions[scale["solution"]]
        point, count = (solution["inter"], solution["intra"]), solution["communities"]
        label = f"{count} communities" + (", chosen" if solution["id"] == result["chosen"] else "")
        front.plot(*point, "o", color="C0", ms=8)
        front.annotate(label, point, (-8, 6), textcoords="offset points", ha="right", color="C0")
        steps.plot(scale["resolution"], [count, count], color="C0", lw=4)
    front.set_title("The front")
    steps.set_title("Robust scales are the plateaus")
    figure.suptitle(title)
    figure.savefig(path, dpi=90)


def cut_from_report(words: str, panels: list[str], path: Path) -> None:
    with TemporaryDirectory() as folder:
        solve = [os.environ["PCACD"], "solve", *words.split(), "-q", "--out", folder]
        subprocess.run(solve, cwd=ROOT / "examples", check=True, stdout=subprocess.DEVNULL)
        report = Path(folder, "report.html")
        script = CUTTER.replace("PANELS", ", ".join(f"() => {{ {panel} }}" for panel in panels))
        report.write_text(report.read_text().replace("</body>", f"<script>{script}</script></body>"))
        flags = "--headless --no-sandbox --window-size=1000,900 --virtual-time-budget=60000 --dump-dom"
        page = subprocess.check_output(
            ["chromium", *flags.split(), report.as_uri()], stderr=subprocess.DEVNULL
        )
    (encoded,) = re.findall(rb"<title>data:image/png;base64,([^<]+)", page)
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    image.thumbnail((min(520 * len(panels), 1000), 1000), Image.Resampling.LANCZOS)
    image.quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


if __name__ == "__main__":
    (ROOT / "docs/kinds").mkdir(exist_ok=True)
    for kind, (words, panels) in KINDS.items():
        cut_from_report(words, panels, ROOT / f"docs/kinds/{kind}.png")
