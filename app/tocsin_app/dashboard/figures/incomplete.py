"""The periods whose reports are still coming: bars for what is in, and above them the estimate."""

from typing import Any

import pandas as pd

from tocsin import Frequency
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.figures.style import SILENT, Trace, band, bar, label, line, numbers

ESTIMATE_BAND = "rgba(22, 35, 47, 0.14)"
SO_FAR = "rgba(85, 99, 111, 0.24)"
DASH = "4px,3px"


def so_far(tail: pd.DataFrame, frequency: Frequency) -> Trace:
    """Bars, since a line would read as a fall."""
    return bar("Reported so far", SO_FAR, tail["observed"]) | {
        "x": timeline.days(tail["date"]),
        "width": 0.75 * frequency.days * 86_400_000,
        "hovertemplate": "%{y:,.0f}",
        "legendrank": 5,
    }


def estimate(tail: pd.DataFrame, complete: pd.DataFrame, width: float = 1.5) -> list[Trace]:
    """With its band. Both set out from the last of the `complete` periods."""
    if tail["estimate"].isna().all():
        return []
    last = complete.tail(1).dropna(subset="observed")
    known = dict.fromkeys(["estimate", "lower", "upper"], last["observed"])
    joined = pd.concat([last[["date"]].assign(**known), tail])
    x, traces = timeline.days(joined["date"]), []
    # Plotly would fill across a gap, so each run of known periods has a band of its own.
    told = joined["estimate"].notna()
    for _, run in joined[told].groupby((~told).cumsum()[told]):
        edges = band("", timeline.days(run["date"]), run["lower"], run["upper"], ESTIMATE_BAND)
        traces += [edge | SILENT | line("observed", 0.6) | {"showlegend": False} for edge in edges]
    traces[-1] |= {"name": "95% interval", "showlegend": True, "legendrank": 7}
    path = line("ink", width, dash=DASH) | {"x": x, "y": numbers(joined["estimate"])}
    hover = line("ink", 0) | {
        "name": "Estimate",
        "x": timeline.days(tail["date"]),
        "y": numbers(tail["estimate"]),
        "customdata": list(zip(numbers(tail["lower"]), numbers(tail["upper"]), strict=True)),
        "hovertemplate": "%{y:,.0f} (%{customdata[0]:,.0f} to %{customdata[1]:,.0f})",
        "showlegend": False,
    }
    return [*traces, path | SILENT | {"name": "Estimate", "legendrank": 6}, hover]


def due(tail: pd.DataFrame) -> list[Trace]:
    if tail["estimate"].isna().all():
        return []
    values = {"x": timeline.days(tail["date"]), "y": numbers(tail["due"])}
    look = {"name": "Expected by now", "hovertemplate": "%{y:,.1f}", "legendrank": 8}
    return [line("accent", 1.75, dash="1.5px,2px", shape="hvh") | values | look]


def edge(tail: pd.DataFrame, frequency: Frequency) -> tuple[dict[str, Any], dict[str, Any]]:
    """A rule where they begin, and its label."""
    x = f"{tail['date'].iloc[0] - pd.Timedelta(days=frequency.days / 2):%Y-%m-%d %H:%M}"
    rule = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    place = {"yref": "paper", "yanchor": "top", "xanchor": "right", "xshift": -2}
    return rule | {"line": line("muted", 1)["line"]}, label("Incomplete →", x, 1, **place)
