"""A picture of a front."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure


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
