"""What is marked on a time axis: refits, dates left out, abnormal eras and kinds of alarm."""

from typing import Any

import tocsin
from tocsin.monitoring.episodes import KIND_WORDS
from tocsin.system.eras import own_eras
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.figures.style import Trace, line
from tocsin_app.theme import COLOURS

# Hollow and of another shape than an alarm, so that colour need not tell them apart.
WARNING_MARKER = {
    "symbol": "diamond",
    "size": 6,
    "color": "white",
    "line": {"color": COLOURS["alarm"], "width": 1.2},
}
_REFIT = line("muted", 1, dash="2px,3px")
# An era's bar is solid if its counts were high, and hollow if they were low.
_ERA_FILL = {True: COLOURS["ink"], False: "white"}
_ERA_EDGE = {"color": COLOURS["ink"], "width": 1}
_ERA_WASH = "rgba(22, 35, 47, 0.06)"
_EXCLUDED = "rgba(22, 35, 47, 0.13)"


def refits(result: tocsin.Result) -> list[dict[str, Any]]:
    upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": _REFIT["line"]}
    return [upright | {"x0": str(day), "x1": str(day), "layer": "below"} for day in result.refits]


def shapes(result: tocsin.Result) -> list[dict[str, Any]]:
    """Refits, a shade over the user's exclusions, and a bar above each abnormal era."""
    drawn = [
        *refits(result),
        *(timeline.shade(result, *days, _EXCLUDED) for days in result.settings.exclude),
    ]
    for era in own_eras(result):
        wash = timeline.shade(result, era.start, era.end, _ERA_WASH)
        bar = {"y0": 1, "y1": 1.018, "fillcolor": _ERA_FILL[era.high], "line": _ERA_EDGE}
        drawn += [wash, wash | bar]
    return drawn


def with_kinds(alarms: Trace, run: tocsin.ChartRun) -> Trace:
    """A trace of the run's alarms, whose hover text then says which kind each was."""
    kinds = [KIND_WORDS[run.kinds[row]] for row in run.alarms.nonzero()[0]]
    return alarms | {"customdata": kinds, "hovertemplate": "Alarm: %{customdata}<extra></extra>"}


def legend(result: tocsin.Result) -> list[Trace]:
    """Empty traces that stand in for `shapes` in the legend."""
    upright = {"symbol": "line-ns", "size": 11, "line": {"color": COLOURS["muted"], "width": 1}}
    square = {"symbol": "square", "size": 14, "color": _EXCLUDED}
    entries: list[tuple[str, object, Trace]] = [
        ("Refit", result.refits, {"mode": "markers", "marker": upright}),
        ("Left out", result.settings.exclude, {"mode": "markers", "marker": square}),
    ]
    for high, name in ((True, "High era"), (False, "Low era")):
        bar = {"symbol": "square", "size": 8, "color": _ERA_FILL[high], "line": _ERA_EDGE}
        present = any(era.high == high for era in own_eras(result))
        entries.append((name, present, {"mode": "markers", "marker": bar}))
    empty = {"type": "scatter", "x": [str(result.baseline.start)], "y": [None], "hoverinfo": "skip"}
    return [empty | look | {"name": name} for name, present, look in entries if present]
