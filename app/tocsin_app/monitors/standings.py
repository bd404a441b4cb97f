"""How each notable series stands: what the worklist and notices need, so that they open nothing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from tocsin import Result
from tocsin.any_result import ONLY_SERIES, AnyResult
from tocsin.arrays import Floats
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin.monitoring.result import expectation_of
from tocsin.monitoring.shortfall import collapsed, since_collapse
from tocsin.regions.result import system_workings

_SPARK_PERIODS = 60
_NOTABLE = ("alarm", "elevated", "too-low")


@dataclass(frozen=True)
class Standing:
    assessment: str
    observed: int  # these two in the last week's known periods, or since a collapse
    expected: float
    pace: float  # of its current episode: the mean count in the last week of it
    collapsed: bool  # before any provisional period
    counts: list[float | None]  # these two of the latest periods
    means: list[float | None]
    direction: str | None = None  # none if an earlier release stored it
    growth: float | None = None


def standings_of(result: AnyResult, provisional: int) -> dict[str, Standing]:
    return {name: _standing(each, provisional) for name, each in _notable(result)}


def _notable(result: AnyResult) -> Iterator[tuple[str, Result]]:
    if isinstance(result, Result):
        yield ONLY_SERIES, result
        return
    shown_from: date = result.dates[-_SPARK_PERIODS:][0].date()
    for name, outcome in system_workings(result).outcomes.items():
        recent = any(episode.end >= shown_from for episode in outcome.episodes)
        if recent or outcome.status.assessment in _NOTABLE:
            yield name, result[name]


def _standing(result: Result, provisional: int) -> Standing:
    expectation = expectation_of(result)
    series, means = expectation.ahead[:-1], expectation.expected[:-1]
    week = np.flatnonzero(series.known)[-result.frequency.periods_in(LINGER_DAYS) :]
    pace = 0.0
    if result.status.state == "alarm":
        within = week[series.dates[week] >= np.datetime64(result.episodes[-1].onset)]
        pace = float(series.counts[within].mean())
    fallen = collapsed(expectation)[:-1]
    if fallen[-1]:
        week = since_collapse(expectation)
    return Standing(
        result.status.assessment,
        int(series.counts[week].sum()),
        float(means[week].sum()),
        pace,
        bool(fallen[: max(len(series) - provisional, 0)][-1:].any()),
        _latest(series.counts),
        _latest(means),
        result.status.direction,
        result.status.growth,
    )


def _latest(values: Floats) -> list[float | None]:
    return [
        None if math.isnan(each) else round(each, 2) for each in values[-_SPARK_PERIODS:].tolist()
    ]
