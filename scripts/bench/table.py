"""A benchmark's rows: printed as Markdown as they come, saved as CSV, and plotted."""

import csv
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure


class Table:
    def __init__(self, path: Path, columns: dict[str, str]) -> None:
        """`columns` maps each heading to its format. `path` has no suffix."""
        self.path, self.columns = path, columns
        self.rows: list[Sequence[str | float]] = []
        print("\n| " + " | ".join(columns) + " |\n" + "| --- " * len(columns) + "|", flush=True)

    def add(self, *row: str | float) -> None:
        self.rows.append(row)
        cells = (format(value, spec) for value, spec in zip(row, self.columns.values(), strict=True))
        print("| " + " | ".join(cells) + " |", flush=True)
        with self.path.with_suffix(".csv").open("w", newline="") as file:
            csv.writer(file).writerows([list(self.columns), *map(guarded, self.rows)])

    def column(self, heading: str) -> list[float]:
        return [float(row[list(self.columns).index(heading)]) for row in self.rows]

    def plot(self, panels: dict[str, Sequence[str]]) -> None:
        """One panel of bars for each title, with the columns named."""
        figure = Figure((5 * len(panels), 1.5 + 0.4 * len(self.rows)), layout="constrained")
        all_axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for axes, (title, headings) in zip(all_axes, panels.items(), strict=True):
            height = 0.8 / len(headings)
            for offset, heading in enumerate(headings):
                places = [row - 0.4 + (offset + 0.5) * height for row in range(len(self.rows))]
                axes.barh(places, self.column(heading), height, label=heading)
            axes.set_title(title)
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, frameon=False)
        all_axes[0].set_yticks(range(len(self.rows)), [str(row[0]) for row in self.rows], parse_math=False)
        all_axes[0].invert_yaxis()
        figure.savefig(self.path.with_suffix(".png"), dpi=110)


def guarded(row: Sequence[str | float]) -> list[str | float]:
    """A file's name must not run as a formula in a spreadsheet."""
    return [f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@")) else cell for cell in row]
