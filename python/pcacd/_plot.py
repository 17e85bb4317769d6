"""A result's front as a matplotlib picture."""

import math
from typing import TYPE_CHECKING, Any

from ._messages import needed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# The report's colours.
_LINE, _SCALE, _CHOSEN = "#332288", "#88CCEE", "#FFD84D"

# The room beyond the last step and the extreme counts, as factors.
_BESIDE, _ABOVE = 1.5, 1.2

# The share of the height that lies below the legend.
_DRAWN = 0.88


def front(record: dict[str, Any], ax: "Axes | None" = None) -> "Axes":
    """Draws the steps of a `result.json` on `ax`, or on a new figure of pyplot's."""
    needed("matplotlib", "plot")
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(6.4, 4), layout="constrained")[1]
    elif not isinstance(ax, Axes):
        raise TypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}")

    if "zones" in record:
        return _zones(record, ax)
    run, solutions = record["run"], record["solutions"]
    key = "coupling" if "change" in run["objectives"] else "resolution"
    searched = run.get("input" if key == "coupling" else "options", {}).get(key)
    chosen = solutions[record["chosen"]]
    # A solution that is the best in no interval has no place on this axis.
    steps = sorted((own for own in solutions if own.get(key)), key=lambda own: own[key][0])
    marked = [own[key] for own in (chosen, *record["scales"]) if own.get(key)]
    is_density = key == "resolution" and "cpm" in record["graph"].get("kind", ())
    usual = record["graph"]["density"] if is_density else 1
    left, right = _limits([[usual], *(own[key] for own in steps)], marked, searched)

    def shown(ends: list[Any]) -> list[float]:
        return [max(ends[0], left), right if ends[1] is None else min(ends[1], right)]

    steps = [own for own in steps if shown(own[key])[0] <= shown(own[key])[1]]
    counts = [own["communities"] for own in steps for _ in range(2)]
    ax.plot([end for own in steps for end in shown(own[key])], counts, color=_LINE, lw=1.6, zorder=3)
    count = chosen["communities"]
    bottom, top = min([count, *counts]) / _ABOVE, max([count, *counts]) * _ABOVE

    label = f"chosen: {_communities(count)}"
    if chosen.get(key):
        ax.plot(shown(chosen[key]), [count, count], color=_CHOSEN, lw=9, solid_capstyle="round", label=label)
    else:
        label = f"{label}, at no {key}"
        ax.plot([left, right], [count, count], color=_CHOSEN, lw=3, ls="--", label=label)
    if searched and searched[0] == searched[1]:
        ax.axvline(searched[0], ymax=_DRAWN, color="0.4", lw=1, ls=":", label="searched")
    kinds = ["distinct scale" if own.get("distinct") else "robust scale" for own in record["scales"]]
    for place, (scale, kind) in enumerate(zip(record["scales"], kinds, strict=True)):
        (low, high), count = shown(scale[key]), solutions[scale["solution"]]["communities"]
        label, alpha = "" if kind in kinds[:place] else kind, 0.5 if scale.get("distinct") else 0.22
        ax.axvspan(low, high, ymax=_DRAWN, fc=_SCALE, ec="white", alpha=alpha, label=label)
        # Upright labels cannot overlap. Each goes at the top or the bottom, away from the curve.
        is_low = count**2 < bottom * top
        ax.text(
            math.sqrt(low * high),
            _DRAWN - 0.02 if is_low else 0.02,
            _communities(count),
            transform=ax.get_xaxis_transform(),
            rotation=90,
            ha="center",
            va="top" if is_low else "bottom",
            size="small",
        )

    top = bottom * (top / bottom) ** (1 / _DRAWN)
    ax.set(xscale="log", yscale="log", xlim=(left, right), ylim=(bottom, top))
    ax.set(xlabel="resolution (CPM density)" if is_density else key, ylabel="communities")
    _plain_ticks(ax.xaxis, right / left, is_whole=False)
    _plain_ticks(ax.yaxis, top / bottom, is_whole=True)
    ax.legend(loc="upper left", ncols=3, fontsize="small", frameon=False, handlelength=1, columnspacing=1)
    return ax


def _zones(record: dict[str, Any], ax: "Axes") -> "Axes":
    points = [(100 * own["overload"], own["cut"]) for own in record["solutions"]]
    ax.plot(*points[record["chosen"]], "o", color=_CHOSEN, ms=14, label="chosen")
    ax.step(*zip(*points, strict=True), "o-", where="pre", color=_LINE, lw=1.6)
    ax.set(xlabel="overload (%)", ylabel="cut")
    ax.legend(frameon=False)
    return ax


def _communities(count: int) -> str:
    return "1 community" if count == 1 else f"{count:,} communities"


def _limits(
    steps: list[list[Any]], marked: list[list[Any]], searched: list[float] | None
) -> tuple[float, float]:
    """The ends of the axis, from the inner steps: the first starts at 0, and the last has no end."""
    ends = [end for step in steps for end in step if end]
    if searched:
        low, high = searched
        ends = [end for end in ends if low <= end <= high]
        # A signed network is searched from next to 0, which would leave all its steps in one corner.
        ends += [end for end in searched if end >= min(ends, default=high) / 100 and end > 0]
    # A mark may lie outside what was searched, and must be seen all the same.
    for start, stop in marked:
        if ends and start > max(ends):
            ends.append(start)
        if ends and stop and stop < min(ends):
            ends.append(stop)
    return min(ends, default=1) / _BESIDE, max(ends, default=1) * _BESIDE


def _plain_ticks(axis: "Axis", ratio: float, is_whole: bool) -> None:
    """Numbers such as 0.2 and 50, where matplotlib would write powers of ten or none at all."""
    from matplotlib import ticker

    if ratio < (16 if is_whole else 8):
        axis.set_major_locator(ticker.MaxNLocator(8, steps=[1, 2, 5], integer=is_whole, min_n_ticks=1))
    else:
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if ratio < 500 else (1,)))
    axis.set_major_formatter(lambda value, _: f"{value:,.0f}" if value >= 1000 else f"{value:g}")
    axis.set_minor_locator(ticker.NullLocator())
