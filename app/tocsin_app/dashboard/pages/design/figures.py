"""Delays and false alarms of the designs in a study."""

from typing import Any

import numpy as np

import tocsin
from tocsin.nouns import per_period
from tocsin.studies.design_result import CONVENTIONS
from tocsin.wording import MONTHS, number
from tocsin_app.dashboard.figures import timeline
from tocsin_app.dashboard.figures.style import Figure, axis, bar, figure, label, line, numbers
from tocsin_app.dashboard.figures.timeline import expected_line
from tocsin_app.theme import COLOURS

_SYMBOLS = ("circle", "square", "diamond", "cross", "x")
_MOST_POINTS = 400
_CONTEXT = 14  # periods shown on either side of an outbreak


def chosen(study: tocsin.DesignStudy) -> dict[Any, Any]:
    """The lead chart's best design for the rise to catch."""
    best, settings = study.best, study.settings
    rows = best[(best["chart"] == settings.lead) & (best["rise"] == settings.rise)]
    return rows.to_dict("records")[0]


def delay_by_chart(study: tocsin.DesignStudy) -> Figure:
    column = CONVENTIONS[study.convention].column
    traces = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": f"+{rise:g}%",
            "x": numbers(rows[column]),
            "y": list(rows["chart"]),
            "marker": {"symbol": symbol, "size": 8, "color": COLOURS["accent"]},
            "hovertemplate": "%{y}: %{x:.2f}",
        }
        for symbol, (rise, rows) in zip(_SYMBOLS, study.best.groupby("rise"), strict=False)
    ]
    return figure(
        traces,
        height=100 + 22 * len(study.settings.charts),
        showlegend=True,
        xaxis=axis(f"Delay in {study.frequency.units}", rangemode="tozero"),
        yaxis=axis(autorange="reversed", ticklabelstandoff=8, dtick=1),
    )


def delay_over_k(study: tocsin.DesignStudy) -> Figure:
    table = study.over_k
    looks = {
        "delay_any_day": ("Rise at any time", line("accent", 2)),
        "delay_first_day": ("Rise at the start", line("observed", 1.5, dash="5px,4px")),
    }
    traces = [
        look
        | {
            "name": name,
            "mode": "lines+markers",
            "x": numbers(table["k"]),
            "y": numbers(table[column]),
            "hovertemplate": "k = %{x}<br>%{y:.2f}",
        }
        for column, (name, look) in looks.items()
    ]
    return figure(
        traces,
        height=260,
        showlegend=True,
        xaxis=axis("Allowance k"),
        yaxis=axis(f"Delay in {study.frequency.units}", rangemode="tozero"),
    )


def run_lengths(study: tocsin.DesignStudy) -> Figure:
    units, median = study.frequency.units, chosen(study)["median_run_length"]
    table = study.run_lengths.iloc[:: len(study.run_lengths) // _MOST_POINTS + 1]
    curve = line("accent", 2) | {
        "x": numbers(table["periods"]),
        "y": table["chance"].tolist(),
        "fill": "tozeroy",
        "fillcolor": COLOURS["band"],
        "hovertemplate": f"%{{y:.2~%}} within %{{x}} {units}<extra></extra>",
    }
    half = label(f"Half by {number(median)} {units}", median, 0.5, showarrow=True, ax=-36, ay=-36)
    return figure(
        [curve],
        height=260,
        xaxis=axis(f"{units.capitalize()} monitored", rangemode="tozero"),
        yaxis=axis("Chance of a false alarm", tickformat=".3~%", rangemode="tozero"),
        annotations=[half] if median <= len(study.run_lengths) else [],
    )


def by_month(study: tocsin.DesignStudy) -> Figure:
    table = study.by_month
    months = [MONTHS[month - 1][:3] for month in table["month"]]
    bars = {
        "type": "bar",
        "x": months,
        "y": numbers(table["share"]),
        "marker": {"color": COLOURS["accent"], "opacity": 0.45},
        "hovertemplate": "%{x}: %{y:.1%}<extra></extra>",
    }
    even = line("ink", 1.2, dash="5px,4px", shape="hvh") | {
        "x": months,
        "y": numbers(table["even_share"]),
        "hovertemplate": "If spread evenly: %{y:.1%}<extra></extra>",
    }
    return figure(
        [bars, even],
        height=260,
        bargap=0.4,
        xaxis=axis(showgrid=False),
        yaxis=axis("Share of false alarms", tickformat=".0%"),
    )


def outbreak(trial: tocsin.WhatIf) -> Figure:
    result = trial.result
    periods = result.periods.assign(added=trial.added, alarm=result.lead.alarms)
    during = np.flatnonzero(periods["date"].dt.date.between(trial.start, trial.end))
    shown = periods.iloc[max(during[0] - _CONTEXT, 0) : during[-1] + _CONTEXT + 1]
    x = timeline.days(shown["date"])
    bars = [
        bar("Your counts", "#c3ccd5", shown["observed"] - shown["added"]) | {"x": x},
        bar("Added", COLOURS["accent"], shown["added"]) | {"x": x},
    ]
    alarms = timeline.marked(f"{result.lead.chart.code} alarm", shown[shown["alarm"]])
    return figure(
        [*bars, expected_line(shown, "ink"), alarms],
        height=290,
        showlegend=True,
        barmode="stack",
        hovermode="x unified",
        xaxis=timeline.axis_around(shown["date"], result.frequency),
        yaxis=axis(per_period(result.settings.counted, result.frequency.unit)),
    )
