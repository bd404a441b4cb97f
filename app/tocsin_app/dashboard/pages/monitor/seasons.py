"""This season over the earlier ones."""

import numpy as np
import pandas as pd
from dash.development.base_component import Component

import tocsin
from tocsin.nouns import per_period
from tocsin.system.curve import curve_of
from tocsin.wording import MONTHS
from tocsin_app.dashboard.analysis.result import Dataset
from tocsin_app.dashboard.figures import counts, incomplete
from tocsin_app.dashboard.figures.style import Figure, Trace, axis, figure, line, numbers
from tocsin_app.dashboard.widgets import components as ui

_EARLIER = 5
_DASHES = ("solid", "6px,3px", "2px,2px")  # with the fading, they tell the years apart
_PEAKS_AROUND_NEW_YEAR = (11, 12, 1, 2, 3)
_CLEAR_PEAK = 1.1


def card(result: tocsin.Result, dataset: Dataset) -> Component | None:
    frame, first_month = by_season(result)
    if frame["season"].nunique() < 2:
        return None
    what = "Seven-day means" if result.frequency is tocsin.Frequency.DAILY else "Counts"
    return ui.card(
        "This season and earlier ones",
        f"{what}, from {MONTHS[first_month - 1]} to {MONTHS[first_month - 2]}.",
        ui.graph(_figure(result, frame, first_month), dataset, "seasons", "Season over season"),
    )


def by_season(result: tocsin.Result) -> tuple[pd.DataFrame, int]:
    """Each period's season and day in it, and the month that starts one: no peak is cut in two."""
    frame, tail = curve_of(result)
    frame = frame.assign(observed=frame["best"], estimated=frame.index.isin(tail.index))
    frame = frame[frame["date"] <= pd.Timestamp(result.status.as_of)]
    usual = result.history.groupby(result.history["date"].dt.month)["expected"].mean()
    straddles = usual.idxmax() in _PEAKS_AROUND_NEW_YEAR and usual.max() > _CLEAR_PEAK * usual.min()
    first_month = 7 if straddles else 1
    dates = frame["date"].dt
    frame["season"] = dates.year - (dates.month < first_month)
    starts = pd.to_datetime(pd.DataFrame({"year": frame["season"], "month": first_month, "day": 1}))
    frame["day"] = (frame["date"] - starts).dt.days
    if result.frequency is tocsin.Frequency.DAILY:
        for column in ("observed", "expected"):
            frame[column] = counts.seven_day_mean(frame[column])
    return frame[frame["season"] >= frame["season"].max() - _EARLIER], first_month


def _figure(result: tocsin.Result, frame: pd.DataFrame, first_month: int) -> Figure:
    latest = int(frame["season"].max())

    def trace(season: int, column: str, look: Trace, among: pd.DataFrame = frame) -> Trace:
        rows = among[among["season"] == season]
        name = str(season) if first_month == 1 else f"{season}/{(season + 1) % 100:02}"
        hover = {"hovertemplate": "%{y:,.3~r}", "legendrank": latest - season + 1}
        return {"name": name, "x": rows["day"].tolist(), "y": numbers(rows[column])} | hover | look

    earlier = [
        trace(
            season,
            "observed",
            line("observed", 1, dash=_DASHES[(latest - season - 1) % len(_DASHES)])
            | {"opacity": 0.9 - 0.1 * (latest - season)},
        )
        for season in sorted(set(frame["season"].tolist()) - {latest})
    ]
    expected = trace(latest, "expected", line("accent", 1.5) | {"name": "Expected"})
    now = trace(
        latest, "observed", line("ink", 2.5) | {"legendrank": 0}, frame[~frame["estimated"]]
    )
    dashed = line("ink", 2, dash=incomplete.DASH) | {"name": "Estimate", "legendrank": 0}
    # With the period before, so that the two lines meet.
    joined = frame[frame["estimated"].shift(-1, fill_value=frame["estimated"].iloc[-1])]
    latest_lines = [now, trace(latest, "observed", dashed, joined)] if len(joined) else [now]
    for each in latest_lines:
        if len(each["x"]) < 3:
            each["mode"] = "lines+markers"
    months = [MONTHS[(first_month - 1 + step) % 12][:3] for step in range(0, 12, 2)]
    ticks = {"tickvals": (np.arange(0, 12, 2) * 365.25 / 12).tolist(), "ticktext": months}
    return figure(
        [*earlier, expected, *latest_lines],
        height=290,
        xaxis=axis(range=[-5, 370], showgrid=False, showline=True, **ticks),
        yaxis=axis(per_period(result.settings.counted, result.frequency.unit), rangemode="tozero"),
        showlegend=True,
        hovermode="closest",
    )
