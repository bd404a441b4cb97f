"""Checks on the baseline's residuals."""

from typing import Any

import tocsin
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.figures.style import Figure, axis, figure, line, numbers
from tocsin_app.theme import COLOURS

DOTS = {
    "type": "scatter",
    "mode": "markers",
    "marker": {"size": 4, "color": COLOURS["accent"], "opacity": 0.55},
}


def residuals(result: tocsin.Result, diagnostics: tocsin.Diagnostics, fit: int = 0) -> Figure:
    frame = diagnostics.residuals
    dots = DOTS | {
        "x": timeline.days(frame["date"]),
        "y": numbers(frame["residual"]),
        "hovertemplate": "%{x}<br>%{y:.2f}<extra></extra>",
    }
    return figure(
        [dots],
        height=250,
        margin={"l": 56, "r": 12, "t": 18, "b": 42},
        xaxis=timeline.time_axis(timeline.baseline_window(result, fit), result.frequency),
        yaxis=axis("Deviance residual", zeroline=True, zerolinecolor=COLOURS["muted"]),
        shapes=_limits(2),
    )


def quantiles(diagnostics: tocsin.Diagnostics) -> Figure:
    frame = diagnostics.qq
    ends = numbers([frame["theoretical"].min(), frame["theoretical"].max()])
    diagonal = line("ink", 1, dash="5px,4px") | {"x": ends, "y": ends, "hoverinfo": "skip"}
    dots = DOTS | {
        "x": numbers(frame["theoretical"]),
        "y": numbers(frame["observed"]),
        "hovertemplate": "Normal %{x:.2f}<br>Residual %{y:.2f}<extra></extra>",
    }
    return figure(
        [dots, diagonal], height=290, xaxis=axis("Normal quantile"), yaxis=axis("Deviance residual")
    )


def autocorrelation(result: tocsin.Result, diagnostics: tocsin.Diagnostics) -> Figure:
    frame, band = diagnostics.autocorrelation, diagnostics.autocorrelation_band
    bars = {
        "type": "bar",
        "x": numbers(frame["lag"]),
        "y": numbers(frame["correlation"]),
        "width": 0.55,
        "marker": {"color": COLOURS["accent"]},
        "hovertemplate": "Lag %{x}<br>%{y:.2f}<extra></extra>",
    }
    return figure(
        [bars],
        height=290,
        xaxis=axis(f"Lag in {result.frequency.units}", showgrid=False),
        yaxis=axis("Correlation", zeroline=True, zerolinecolor=COLOURS["muted"]),
        shapes=_limits(band),
    )


def _limits(size: float) -> list[dict[str, Any]]:
    style = {"color": COLOURS["ink"], "width": 1, "dash": "5px,4px"}
    return [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": style}
        for y in numbers([-size, size])
    ]
