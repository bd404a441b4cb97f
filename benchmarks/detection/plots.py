"""The detection benchmark's plots."""

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from benchmarks.detection import scoring
from benchmarks.detection.methods import DEFAULT, OURS, PEERS, STATIC
from benchmarks.detection.tables import KINDS, Beds, days_to_false_alarm
from benchmarks.report import DOCS

RATES = (100, 150, 250, 350, 500, 700, 1000)
COLOURS = ("#e69f00", "#009e73", "#cc79a7", "#999999", "#555555", "#d55e00")  # Okabe and Ito
STYLES = {
    DEFAULT: {"color": "#0072b2", "marker": "o", "linewidth": 2.4, "zorder": 3},
    STATIC: {"color": "#0072b2", "marker": "o", "fillstyle": "none", "linestyle": ":"},
} | {
    name: {"color": colour, "marker": marker}
    for name, colour, marker in zip(PEERS, COLOURS, "s^vx+D", strict=True)
}
LOOK = {
    "font.size": 10,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
}


def draw(beds: Beds) -> None:
    with mpl.rc_context(LOOK):
        for name, plot in {"detection": detection, "promise": promise}.items():
            plot(beds).savefig(DOCS / "images" / f"{name}.png", dpi=110)


def detection(beds: Beds) -> Figure:
    figure = Figure((10, 7), layout="constrained")
    grid = figure.subplots(len(KINDS), len(beds), sharex=True, sharey="row")
    for column, (bed, signals) in zip(grid.T, beds.items(), strict=True):
        for name, style in STYLES.items():
            by_signal = [[scoring.scores(each[name], rate) for rate in RATES] for each in signals]
            detected = 100 * np.mean(by_signal, axis=0)[:, scoring.DETECTED]
            for axes, (kind, kinds) in zip(column, KINDS.items(), strict=True):
                axes.plot(RATES, detected[:, kinds].mean(axis=1), label=_plain(name), **style)
                axes.set_title(f"{bed}: simulated {kind}")
    for axes in grid.flat:
        _days_axis(axes, (100, 250, 500, 1000))
    for axes in grid[:, 0]:
        axes.set_ylabel("Detected, %")
    grid[-1, 1].set_xlabel("Measured days to a false alarm")
    handles = grid[0, 0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside lower center", ncols=4, frameon=False)
    return figure


def promise(beds: Beds) -> Figure:
    figure = Figure((10, 3.2), layout="constrained")
    row = figure.subplots(1, len(beds), sharex=True, sharey=True)
    names = [*OURS, *PEERS]
    for axes, (bed, signals) in zip(row, beds.items(), strict=True):
        axes.axvline(scoring.DAYS_PER_FALSE_ALARM, color="black", linewidth=0.8)
        for place, name in enumerate(names):
            days, low, high = days_to_false_alarm(signals, name)
            axes.hlines(place, low, high, color=STYLES[name]["color"])
            axes.plot(days, place, **STYLES[name] | {"markersize": 6})
        _days_axis(axes, (10, 30, 100, 500))
        axes.set_title(bed)
    row[0].set_yticks(range(len(names)), map(_plain, names))
    row[0].invert_yaxis()
    row[1].set_xlabel("Measured days to a false alarm at the method's own limit; the line is 500")
    return figure


def _days_axis(axes: "mpl.axes.Axes", ticks: tuple[int, ...]) -> None:
    axes.set_xscale("log")
    axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.minorticks_off()
    axes.grid(color="#eeeeee")
    axes.set_axisbelow(True)


def _plain(name: str) -> str:
    return name.replace("`", "")
