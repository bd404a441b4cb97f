"""The time axis: the stretches of time worth looking at, and the shading behind the data."""

import datetime as dt
from typing import Any

import pandas as pd

import tocsin
from tocsin import Frequency
from tocsin_app.dashboard.figures.style import ALARM_MARKER, Trace, axis, line, numbers, points
from tocsin_app.theme import COLOURS

Window = tuple[str, str]

LEAST_CONTEXT = 21  # periods shown around something short
_RECENT = {Frequency.DAILY: 120, Frequency.WEEKLY: 39, Frequency.MONTHLY: 24}
_HOVER_DATES = {
    Frequency.DAILY: "%a %-d %b %Y",
    Frequency.WEEKLY: "Week of %-d %b %Y",
    Frequency.MONTHLY: "%B %Y",
}


def days(dates: "pd.Series[Any]") -> list[str]:
    return list(dates.to_numpy("datetime64[D]").astype(str).tolist())


def marked(
    name: str, frame: pd.DataFrame, marker: dict[str, Any] = ALARM_MARKER, column: str = "observed"
) -> Trace:
    """A mark on each of the frame's periods."""
    return points(name, days(frame["date"]), frame[column], marker)


def expected_line(periods: pd.DataFrame, colour: str) -> Trace:
    return line(colour, 1.2) | {
        "name": "Expected",
        "x": days(periods["date"]),
        "y": numbers(periods["expected"]),
        "hovertemplate": "%{y:,.1f}",
    }


def isolated(values: "pd.Series[float]") -> "pd.Series[bool]":
    """The values that a line cannot show, since those on either side are unknown."""
    known = values.notna()
    return known & ~known.shift(1, fill_value=False) & ~known.shift(-1, fill_value=False)


def whole_window(result: tocsin.Result) -> Window:
    return _window(result, result.history["date"].iloc[0], _last(result), 1, 1)


def baseline_window(result: tocsin.Result, fit: int = 0) -> Window:
    return _window(result, result.baselines[fit].start, result.baselines[fit].end, 1, 1)


def monitored_window(result: tocsin.Result) -> Window:
    """The monitored periods, after enough of the baseline to show what usual looks like."""
    length = len(result.periods)
    before = max(LEAST_CONTEXT, length / 5)
    return _window(result, result.periods["date"].iloc[0], _last(result), before, 1 + length / 100)


def last_window(result: tocsin.Result, periods: int) -> Window:
    return _window(result, _last(result), _last(result), periods, 1)


def recent_window(result: tocsin.Result, periods: int | None = None) -> Window:
    """The last months or `periods`, and the whole of an open episode."""
    start, end = last_window(result, periods or _RECENT[result.frequency])
    onsets = [episode_window(result, each)[0] for each in result.episodes if each.current]
    return max(min([start, *onsets]), whole_window(result)[0]), end


def episode_window(result: tocsin.Result, episode: tocsin.Episode) -> Window:
    after = min(LEAST_CONTEXT, (_last(result) - pd.Timestamp(episode.end)) / _step(result))
    return _window(result, episode.onset, episode.end, LEAST_CONTEXT, after + 1)


def time_axis(window: Window, frequency: Frequency) -> dict[str, Any]:
    return axis(
        type="date",
        range=list(window),
        fixedrange=False,
        automargin=False,  # equal margins keep stacked figures in line
        showgrid=False,
        showline=True,
        ticks="outside",
        ticklen=4,
        tickcolor=COLOURS["line"],
        tickangle=0,
        hoverformat=_HOVER_DATES[frequency],
        tickformatstops=[
            {"dtickrange": [None, 28 * 86_400_000], "value": "%-d %b<br>%Y"},
            {"dtickrange": [28 * 86_400_000, "M11"], "value": "%b<br>%Y"},
            {"dtickrange": ["M11", None], "value": "%Y"},
        ],
        spikecolor=COLOURS["muted"],
        spikethickness=1,
        spikedash="dot",
    )


def axis_around(dates: "pd.Series[Any]", frequency: Frequency) -> dict[str, Any]:
    """A time axis with one period to spare at each end."""
    room = pd.Timedelta(days=frequency.days)
    window = str((dates.min() - room).date()), str((dates.max() + room).date())
    return time_axis(window, frequency) | {"automargin": True}


def shading(result: tocsin.Result) -> list[dict[str, Any]]:
    """Grey behind the baseline, and a wash of the alarm colour behind each episode."""
    spans = [(result.baseline.start, result.baseline.end, "canvas")]
    spans += [(episode.onset, episode.end, "alarm-wash") for episode in result.episodes]
    return [shade(result, start, end, COLOURS[colour]) for start, end, colour in spans]


def shade(result: tocsin.Result, start: dt.date, end: dt.date, colour: str) -> dict[str, Any]:
    # A period is drawn at its first day, so the shade ends half a step after that of the last.
    last = end
    if result.frequency is Frequency.WEEKLY:
        last -= dt.timedelta((end - result.baseline.start).days % 7)
    elif result.frequency is Frequency.MONTHLY:
        last = end.replace(day=1)
    left, right = _window(result, start, last, 0.5, 0.5)
    place = {"type": "rect", "x0": left, "x1": right, "yref": "paper", "y0": 0, "y1": 1}
    return place | {"fillcolor": colour, "line": {"width": 0}, "layer": "below"}


def _last(result: tocsin.Result) -> pd.Timestamp:
    last: pd.Timestamp = result.periods["date"].iloc[-1]
    return last


def _step(result: tocsin.Result) -> pd.Timedelta:
    return pd.Timedelta(days=result.frequency.days)


def _window(
    result: tocsin.Result, start: dt.date, end: dt.date, before: float, after: float
) -> Window:
    step = _step(result)
    left, right = pd.Timestamp(start) - before * step, pd.Timestamp(end) + after * step
    return f"{left:%Y-%m-%d %H:%M}", f"{right:%Y-%m-%d %H:%M}"
