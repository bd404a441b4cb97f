"""What happened to the baseline, marked on a time axis: refits, and dates left out."""

from typing import Any

import tocsin
from tocsin_app.figures import timeline
from tocsin_app.figures.style import Trace, line
from tocsin_app.theme import COLOURS

# Hollow and of another shape than an alarm, so that colour need not tell them apart.
WARNING_MARKER = {
    "symbol": "diamond",
    "size": 6,
    "color": "white",
    "line": {"color": COLOURS["alarm"], "width": 1.2},
}
_REFIT = line("muted", 1, dash="2px,3px")
_OUTBREAK = line("ink", 5)
_EXCLUDED = "rgba(22, 35, 47, 0.13)"


def refits(result: tocsin.Result) -> list[dict[str, Any]]:
    upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": _REFIT["line"]}
    return [upright | {"x0": str(day), "x1": str(day), "layer": "below"} for day in result.refits]


def shapes(result: tocsin.Result) -> list[dict[str, Any]]:
    """Refits, a shade over the user's exclusions, and a bar under each discounted outbreak."""
    outbreaks = sorted({days for baseline in result.baselines for days in baseline.outbreaks})
    return [
        *refits(result),
        *(timeline.shade(result, *days, _EXCLUDED) for days in result.settings.exclude),
        *(timeline.shade(result, *days, COLOURS["ink"]) | {"y1": 0.018} for days in outbreaks),
    ]


def legend(result: tocsin.Result) -> list[Trace]:
    """Empty traces that stand in for `shapes` in the legend."""
    upright = {"symbol": "line-ns", "size": 11, "line": {"color": COLOURS["muted"], "width": 1}}
    square = {"symbol": "square", "size": 14, "color": _EXCLUDED}
    entries: list[tuple[str, object, Trace]] = [
        ("Refit", result.refits, {"mode": "markers", "marker": upright}),
        ("Left out by you", result.settings.exclude, {"mode": "markers", "marker": square}),
        ("Discounted outbreak", any(fit.outbreaks for fit in result.baselines), _OUTBREAK),
    ]
    empty = {"type": "scatter", "x": [str(result.baseline.start)], "y": [None], "hoverinfo": "skip"}
    return [empty | look | {"name": name} for name, present, look in entries if present]
