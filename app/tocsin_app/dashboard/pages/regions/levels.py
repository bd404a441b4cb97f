"""How near each series was to an alarm, as the heat map and the map colour it."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

import tocsin
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin_app.assessments import statuses_of
from tocsin_app.reports.formatting import period_span
from tocsin_app.theme import COLOURS

# A code is the lead chart as a percentage of its threshold, up to 99, or one of these.
UNKNOWN, ALARM = -20, 120
_STOPS = [
    (UNKNOWN, "#c9c5bd"),
    (0, "#c9c5bd"),
    (0, "#f3f7fb"),
    (35, "#d3e2ef"),
    (101, COLOURS["accent"]),
    (101, COLOURS["alarm"]),
    (ALARM, COLOURS["alarm"]),
]


@dataclass(frozen=True)
class Levels:
    codes: npt.NDArray[np.int8]  # a row a series, and a column a step of periods
    starts: list[str]
    labels: list[str]
    step: int
    assessments: list[str]  # of each series, as things stand


def levels(regions: tocsin.Regions, names: Sequence[str], most_columns: int) -> Levels:
    """Where periods must be joined, each step shows its highest. The last step is a whole one."""
    level, alarms, surprise = (
        regions.by_period(value).loc[list(names)].to_numpy()
        for value in ("level", "alarms", "surprise")
    )
    # A chart restarts after an alarm, but its series stays in alarm, as in the table.
    alarms, raised = alarms.copy(), alarms
    for later in range(1, regions.frequency.periods_in(LINGER_DAYS)):
        alarms[:, later:] |= raised[:, :-later]
    episodes, days = regions.episodes, regions.dates.date
    for row, name in enumerate(names):
        for each in episodes[name]:
            alarms[row] |= (days >= each.first_alarm) & ((days <= each.end) | each.current)
    percent = np.clip(np.nan_to_num(level) * 100, 0, 99).round()
    codes = np.where(alarms, ALARM, np.where(np.isnan(surprise), UNKNOWN, percent)).astype(np.int8)
    found = statuses_of(regions)
    step = math.ceil(len(days) / most_columns)
    firsts = sorted({0, *range(len(days) - step, 0, -step)})
    ends = [*firsts[1:], len(days)]
    return Levels(
        np.maximum.reduceat(codes, firsts, axis=1),
        [str(days[first]) for first in firsts],
        [
            period_span(days[first], days[end - 1], regions.frequency)
            for first, end in zip(firsts, ends, strict=True)
        ],
        step,
        [found[name].assessment for name in names],
    )


def in_words(code: int) -> str:
    return {ALARM: "In alarm", UNKNOWN: "Count unknown"}.get(code, f"{code}% of the threshold")


def as_text(name: str) -> str:
    """Plotly would make links and styles of a name's markup."""
    return html.escape(name, quote=False)


def colour_axis() -> dict[str, Any]:
    ticks = {UNKNOWN / 2: "Unknown", 25: "25%", 50: "50%", 75: "75%", 110: "In alarm"}
    return {
        "cmin": UNKNOWN,
        "cmax": ALARM,
        # Just under each stop, so that a chart at zero is not drawn as unknown.
        "colorscale": [
            [(code - 0.5 * (code == 0) - UNKNOWN) / (ALARM - UNKNOWN), colour]
            for code, colour in _STOPS
        ],
        "colorbar": {
            "orientation": "h",
            "thickness": 10,
            "lenmode": "pixels",
            "len": 280,
            "yref": "container",
            "x": 1,
            "xanchor": "right",
            "y": 0,
            "yanchor": "bottom",
            "outlinewidth": 0,
            "tickangle": 0,
            "tickvals": list(ticks),
            "ticktext": list(ticks.values()),
        },
    }
