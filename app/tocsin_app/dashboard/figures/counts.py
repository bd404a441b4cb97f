"""Observed against expected counts."""

import datetime as dt

import numpy as np
import pandas as pd

import tocsin
from tocsin.nouns import per_period
from tocsin.system.curve import curve_of, spread
from tocsin.wording import counted, number
from tocsin_app.dashboard.figures import incomplete, marks, timeline
from tocsin_app.dashboard.figures.style import (
    HEADROOM,
    SILENT,
    Figure,
    Trace,
    axis,
    band,
    figure,
    label,
    line,
    numbers,
)
from tocsin_app.theme import COLOURS

LEAST_HEIGHT = 5  # cases; a shorter axis would be marked in fractions of a case
_CROWDED = 800  # periods, beyond which full lines would hide the band and each other


def seven_day_mean(values: "pd.Series[float]") -> "pd.Series[float]":
    """Of each day and the six before it, so that it reaches the last day. It needs five known."""
    return values.rolling(7, min_periods=5).mean()


def observed_and_expected(
    result: tocsin.Result, provisional_from: dt.date | None, window: timeline.Window
) -> Figure:
    """The baseline and the monitored periods, with the lead chart's alarms.

    Lines, bands and marks are of complete counts, estimated where reports are still coming.
    """
    both, tail = curve_of(result)
    reported = both.assign(observed=both["observed"].fillna(tail.get("observed", np.nan)))
    marked = both.assign(observed=both["best"].fillna(reported["observed"]))
    periods = marked[len(result.history) :]
    alarmed = periods[result.lead.alarms]
    needed = line("alarm", 0) | {
        "name": "Would alarm at",
        "x": timeline.days(periods["date"]),
        "y": numbers(periods["expected"]),
        "customdata": ["–" if n is None else f"{n:,.0f}" for n in numbers(result.lead.needed)],
        "hovertemplate": "%{customdata}",
        "showlegend": False,
    }
    alarms = marks.with_kinds(timeline.marked("Alarm", alarmed), result.lead)
    warnings = timeline.marked("Warning", periods[result.lead.warnings], marks.WARNING_MARKER)
    # Shapes have no place in the legend, so an empty trace stands in for the episodes' shading.
    swatch = {"symbol": "square", "size": 14, "color": COLOURS["alarm"], "opacity": 0.14}
    episode = timeline.marked("Episode", alarmed[:1], swatch) | {"y": [None], **SILENT}
    extras = [needed, warnings, alarms, episode]
    if is_daily := result.frequency is tocsin.Frequency.DAILY:
        extras = [*_mean(both, len(tail)), *extras]
    if provisional_from is not None:
        ring = {"symbol": "circle-open", "size": 13, "color": COLOURS["ink"]}
        provisional = reported[reported["date"] >= str(provisional_from)]
        extras.append(timeline.marked("Provisional", provisional, ring))
    edge = {"yref": "paper", "yanchor": "top"}  # in the headroom, which no count reaches
    shapes = timeline.shading(result)
    start = shapes[0]["x1"]  # where the baseline's shading ends
    roomy = 5 * (len(periods) - 2 * len(tail)) >= int(both["date"].between(*window).sum())
    labels = [
        label("Baseline", start, 1, xanchor="right", xshift=-1, **edge),
        label("Monitored", start, 1, xanchor="left", xshift=4, **edge) | {"visible": roomy},
    ]
    if len(tail):
        estimate = incomplete.estimate(tail, both[: -len(tail)], 1 if is_daily else 1.75)
        so_far = incomplete.so_far(tail, result.frequency)
        extras = [so_far, *incomplete.due(tail), *estimate, *extras]
        rule, name = incomplete.edge(tail, result.frequency)
        shapes, labels = [*shapes, rule], [*labels, name]
        both["highest"] = tail[["observed", "upper"]].max(axis=1)
    shapes += marks.shapes(result)
    return _counts_figure(
        result, both, extras, window, faint=is_daily, shapes=shapes, annotations=labels
    )


def _mean(both: pd.DataFrame, estimated: int) -> list[Trace]:
    """Dashed over the last days, if their counts are estimated."""
    x, y = timeline.days(both["date"]), numbers(seven_day_mean(both["best"]))
    look = {"name": "7-day mean", "hovertemplate": "%{y:,.1f}", "legendrank": 2}
    split = len(x) - estimated
    traces = [line("ink", 2) | look | {"x": x[:split], "y": y[:split]}]
    if estimated:
        rest = {"x": x[max(split - 1, 0) :], "y": y[max(split - 1, 0) :], "showlegend": False}
        traces.append(
            line("ink", 2.25, dash=incomplete.DASH) | look | rest | {"name": "Estimated mean"}
        )
    return traces


def baseline_fit(result: tocsin.Result) -> Figure:
    """The baseline, with the periods left out of its fit crossed, and the years of any refits."""
    history = spread(result.history)
    left_out = history[~history["fitted"] & history["observed"].notna()]
    cross = {"symbol": "x-thin", "size": 4, "line": {"color": COLOURS["ink"], "width": 0.8}}
    crosses = timeline.marked("Left out of the fit", left_out, cross)
    frame, window, shapes = history, timeline.baseline_window(result), marks.shapes(result)
    if result.refits:
        frame = curve_of(result)[0]
        window, shapes = timeline.whole_window(result), [timeline.shading(result)[0], *shapes]
    return _counts_figure(result, frame, [crosses], window, shapes=shapes)


def _counts_figure(
    result: tocsin.Result,
    frame: pd.DataFrame,
    extras: list[Trace],
    window: timeline.Window,
    faint: bool = False,
    **layout: object,
) -> Figure:
    x = timeline.days(frame["date"])
    usual = band("95% band", x, frame["lower"], frame["upper"], COLOURS["band"])
    observed = line("observed", 1) | {
        "name": "Observed",
        "x": x,
        "y": numbers(frame["observed"]),
        "hovertemplate": "%{y:,.0f}",
        "legendrank": 1,
    }
    if (frame["batch"] > 1).any():
        observed |= {"customdata": _as_reported(frame, result), "hovertemplate": "%{customdata}"}
    expected = line("accent", 1.75) | {
        "name": "Expected",
        "x": x,
        "y": numbers(frame["expected"]),
        "hovertemplate": "%{y:,.1f}",
        "legendrank": 3,
    }
    alone = timeline.isolated(frame["observed"])
    dots = timeline.marked("Observed", frame[alone], {"size": 4, "color": COLOURS["observed"]})
    dots |= {"showlegend": False, **SILENT}

    shown = frame[frame["date"].between(*window)]
    if faint or len(shown) > _CROWDED:
        observed["opacity"] = 0.55
        expected |= line("accent", 1.1)
    else:
        observed |= line("ink", 1.5)
    top = max(shown.filter(["observed", "upper", "highest"]).max().max(), LEAST_HEIGHT) * HEADROOM
    return figure(
        [*usual, observed, dots, expected, *extras, *marks.legend(result)],
        height=350,
        margin={"l": 56, "r": 12, "t": 18, "b": 42},
        xaxis=timeline.time_axis(window, result.frequency),
        yaxis=axis(per_period(result.settings.counted, result.frequency.unit), range=[0, top]),
        showlegend=True,
        hovermode="x unified",
        hoverdistance=1,
        meta={"fitHeight": True, "leastHeight": LEAST_HEIGHT},
        **layout,
    )


def _as_reported(frame: pd.DataFrame, result: tocsin.Result) -> list[str]:
    def in_words(count: float, size: int) -> str:
        if np.isnan(count):
            return ""
        if size == 1:
            return f"{count:,.0f}"
        unit = result.frequency.unit
        return f"{count:,.0f} in {counted(size, unit)}, or {number(count / size)} a {unit}"

    return list(map(in_words, frame["reported"], frame["batch"]))
