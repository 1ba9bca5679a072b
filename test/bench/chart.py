"""Draws each contender's time on each case."""

import importlib
from pathlib import Path

from report import GROUPS, gain_over
from results import Run

STYLES = {
    "floor": ("Floor", "|", "#555555"),
    "materialised": ("InFine on the materialised view", "D", "#56b4e9"),
    "peer": ("Export, load and HyFD", "s", "#d55e00"),
    "infine": ("InFine", "o", "#0060a0"),
}


def draw(run: Run, path: Path) -> None:
    # Imported by name, so that the types can be checked where it is not installed.
    importlib.import_module("matplotlib").rcParams.update(
        {"svg.fonttype": "none", "svg.hashsalt": "infine", "font.size": 9}
    )
    groups = {title: run.group(group) for group, title in GROUPS.items() if run.group(group)}
    heights = [len(results) + 1 for results in groups.values()]
    figure = importlib.import_module("matplotlib.figure").Figure(
        figsize=(9, 1.6 + 0.23 * sum(heights)), layout="constrained"
    )
    panels = figure.subplots(len(groups), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (title, results) in zip(panels, groups.items(), strict=True):
        results.sort(key=lambda result: result.seconds("peer") or 0)
        rows = range(len(results))
        for contender, (label, marker, colour) in STYLES.items():
            times = [result.seconds(contender) or float("nan") for result in results]
            axes.plot(times, rows, marker, color=colour, label=label, linestyle="none")
        axes.set(xscale="log", ylim=(len(results) - 0.3, -0.7))
        axes.set_title(title, loc="left", fontweight="bold")
        axes.set_title("Peer / InFine", loc="right", x=1.07, fontsize=9)
        axes.set_yticks(rows, [result.name for result in results])
        gains = [gain_over(result, "peer") for result in results]
        axes.secondary_yaxis("right").set_yticks(rows, gains)
        axes.grid(color="#e6e6e6")
    panels[-1].set_xlabel("Seconds")
    panels[-1].xaxis.set_major_formatter("{x:g}")
    legend = panels[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside upper center", ncols=len(STYLES), frameon=False)
    figure.savefig(path, metadata={"Date": None})
