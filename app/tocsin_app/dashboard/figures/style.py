"""The look that all figures share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from tocsin_app.theme import COLOURS, FONT

Figure = dict[str, Any]
Trace = dict[str, Any]

HEADROOM = 1.12  # timeline.js leaves the same room above the highest point
SILENT = {"hoverinfo": "skip", "hovertemplate": ""}  # a trace with no hover text
ALARM_MARKER = {
    "symbol": "triangle-up",
    "size": 10,
    "color": COLOURS["alarm"],
    "line": {"color": "white", "width": 0.75},
}


def figure(traces: list[Trace], *, height: int, **layout: Any) -> Figure:
    defaults = {
        "height": height,
        "margin": {"l": 56, "r": 12, "t": 22, "b": 28},
        "font": {"family": FONT, "size": 12, "color": COLOURS["muted"]},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": False,
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0,
            "y": 1,
            "xref": "container",
            "yref": "container",  # so that it takes room of its own, however many rows it needs
            "yanchor": "top",
            "font": {"size": 11},
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "hoverlabel": {
            "bgcolor": "white",
            "bordercolor": COLOURS["line"],
            "font": {"family": FONT, "color": COLOURS["ink"]},
        },
    }
    return {"data": traces, "layout": defaults | layout}


def axis(title: str = "", **settings: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 8, "font": {"size": 12}},
        "gridcolor": COLOURS["grid"],
        "linecolor": COLOURS["line"],
        "zeroline": False,
        "fixedrange": True,
        "automargin": True,
    } | settings


def line(colour: str, width: float, **settings: Any) -> Trace:
    style = {"color": COLOURS[colour], "width": width} | settings
    return {"type": "scatter", "mode": "lines", "line": style}


def band(
    name: str, x: Sequence[object], lower: npt.ArrayLike, upper: npt.ArrayLike, colour: str
) -> list[Trace]:
    edge = line("band", 0) | {"x": x}
    return [
        edge | {"y": numbers(lower), "showlegend": False, "hoverinfo": "skip"},
        edge
        | {"name": name, "y": numbers(upper), "customdata": numbers(lower), "legendrank": 4}
        | {"fill": "tonexty", "fillcolor": colour}
        | {"hovertemplate": "%{customdata:,.0f} to %{y:,.0f}"},
    ]


def bar(name: str, colour: str, values: npt.ArrayLike) -> Trace:
    look = {"marker": {"color": colour}, "hovertemplate": "%{y:,.2~f}"}
    return {"type": "bar", "name": name, "y": numbers(values)} | look


def points(name: str, x: Sequence[object], y: npt.ArrayLike, marker: dict[str, Any]) -> Trace:
    """Marks whose hover text is their name."""
    look = {"type": "scatter", "mode": "markers", "marker": marker}
    return look | {"name": name, "x": x, "y": numbers(y), "hovertemplate": f"{name}<extra></extra>"}


def label(text: str, x: object, y: object, **settings: Any) -> dict[str, Any]:
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": {"size": 11}} | settings


def numbers(values: npt.ArrayLike) -> list[float | None]:
    """Short numbers for the browser. What is unknown becomes None, which Plotly draws as a gap."""
    rounded = np.asarray(values, dtype=float).round(4)
    return [value if math.isfinite(value) else None for value in rounded.tolist()]


def mark_simulated(original: Figure) -> Figure:
    """The label is part of the figure, so that it stays on a picture pasted into slides."""
    layout = original["layout"]
    mark = label(
        "Simulated data", 1, 1, xref="paper", yref="paper", xanchor="right", yanchor="bottom"
    )
    return original | {"layout": layout | {"annotations": [*layout.get("annotations", []), mark]}}
