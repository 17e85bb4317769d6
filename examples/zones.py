"""Draws the zones of grid.csv beside their front, as zones.png. Needs pandas and matplotlib."""

from pathlib import Path

import pandas as pd
from matplotlib import pyplot
from matplotlib.collections import LineCollection

import pcacd

COLOURS = "#332288", "#CC6677", "#44AA99", "#DDCC77"

here = Path(__file__).parent
lines, stations = (pd.read_csv(here / name, comment="#") for name in ("grid.csv", "stations.csv"))
result = pcacd.solve(lines, nodes=stations, node_weights="load", communities=4, balance=(0.01, 0.3))
stations = stations.set_index("id").loc[result.nodes].assign(zone=result.labels)

figure, (plan, front) = pyplot.subplots(1, 2, figsize=(10, 3.8), width_ratios=(2, 1), layout="constrained")
for edges, colour, width in [(lines, "0.8", 1), (result.cut_edges(), "black", 2.2)]:
    ends = [stations.loc[[a, b], ["x", "y"]] for a, b in zip(edges.source, edges.target, strict=True)]
    plan.add_collection(LineCollection(ends, colors=colour, linewidths=width, zorder=0))
for zone, own in stations.groupby("zone"):
    plan.scatter(own.x, own.y, s=1.4 * own.load + 8, c=COLOURS[zone], label=f"{own.load.sum()} MW")
plan.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False)
plan.set_axis_off()
result.plot(front)
figure.savefig("zones.png", dpi=90)
