"""The CUSUM of a proportion, set by set."""

import numpy as np

from tocsin import ProportionChart
from tocsin_app.dashboard.figures.style import (
    ALARM_MARKER,
    HEADROOM,
    SILENT,
    Figure,
    axis,
    figure,
    label,
    line,
    numbers,
    points,
)

_MOST_MARKERS = 150


def cusum(chart: ProportionChart) -> Figure:
    h, sets = chart.design.h, np.arange(len(chart.values) + 1)
    values, last = np.append(chart.design.start, chart.values), max(len(chart.values), 1)
    about = (
        f"Up to case {case:,}<br>Negatives: {negatives:,}"
        for case, negatives in zip(chart.cases, chart.negatives, strict=True)
    )
    path = line("accent", 2) | {
        "name": "CUSUM",
        "mode": "lines+markers" if last <= _MOST_MARKERS else "lines",
        "marker": {"size": 5},
        "x": sets.tolist(),
        "y": numbers(values),
        "text": ["The start", *about],
        "hovertemplate": "Set %{x}: %{y:.2f}<br>%{text}<extra></extra>",
    }
    threshold = line("ink", 1.1, dash="5px,4px") | {
        "name": "Threshold",
        "x": [0, last],
        "y": [h, h],
        "hoverinfo": "skip",
    }
    alarmed = sets[1:][chart.alarms].tolist()
    alarms = points("Alarm", alarmed, chart.values[chart.alarms], ALARM_MARKER) | SILENT
    top = HEADROOM * max(h, values.max())
    return figure(
        [path, threshold, alarms],
        height=320,
        showlegend=True,
        xaxis=axis("Set", showgrid=False, **({"dtick": 1} if last <= 12 else {})),
        yaxis=axis(
            f"Evidence of a {'rise' if chart.settings.upward else 'fall'}", range=[-top / 50, top]
        ),
        annotations=[label(f"h = {h:,.2f}", 0, h, xanchor="left", yanchor="bottom")],
    )
