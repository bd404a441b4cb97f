"""How each notable series stands: what the worklist and notices need, so that they open nothing."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from tocsin import Episode, Result, Status
from tocsin.arrays import Floats
from tocsin.monitoring.replay import replay
from tocsin.status.check import OF_THE_FEED
from tocsin.system import AnyResult, present, system_of
from tocsin.system.curve import every_period
from tocsin_app.assessments import failures

_SPARK_PERIODS = 60


class Gravity(NamedTuple):
    """Of an episode."""

    severity: str | None
    rule: bool  # it has reached one
    pace: float  # the mean count in its last week; 0 once it is over


@dataclass(frozen=True)
class Standing:
    assessment: str
    severity: str | None
    stands_out: bool  # from what chance gives among many
    failed: dict[str, str]  # the detail of each failed check
    collapsed: bool  # before any provisional period
    excused: bool  # silence or provisional counts explain why counts fail to be arriving
    season: dict[str, str] | None  # if it is high: its onset, highest intensity and detail
    observed: int  # these two of the periods that explain the assessment
    expected: float
    rule: bool  # these two of its current episode: see `Gravity`
    pace: float
    counts: list[float | None]  # these two of the latest periods
    means: list[float | None]
    direction: str
    growth: float | None

    @property
    def gravity(self) -> Gravity:
        return Gravity(self.severity, self.rule, self.pace)


def standings_of(result: AnyResult, provisional: int) -> dict[str, Standing]:
    system = system_of(result)
    counting, episodes = system.standing_out, system.episodes
    shown_from = system.phases.series[-_SPARK_PERIODS:].day(0)
    return {
        name: _standing(system.result(name), provisional, stands_out=name in counting)
        for name, status in system.statuses.items()
        if name in counting
        or _is_notable(status)
        or any(episode.end >= shown_from for episode in episodes[name])
    }


def past_gravity(result: AnyResult, series: str, episode: Episode) -> Gravity:
    """Of an episode that was over before an update showed it: as it stood at its height."""
    own = system_of(result).result(series)
    periods = own.periods[own.periods["date"].dt.date.between(episode.first_alarm, episode.end)]
    excess = (periods["observed"] - periods["expected"]).to_numpy(np.float64)
    height = periods["date"].iloc[int(np.nanargmax(excess))].date()
    rule = present.has_reached_rule(replay(own, episode.end))
    return Gravity(replay(own, height).status.severity or "minor", rule, 0)


def latest_of(result: Result, column: Literal["observed", "expected"]) -> list[float | None]:
    """For a sparkline."""
    return latest_counts(every_period(result)[column].to_numpy(np.float64))


def latest_counts(values: Floats) -> list[float | None]:
    return [
        None if math.isnan(each) else round(each, 2) for each in values[-_SPARK_PERIODS:].tolist()
    ]


def _is_notable(status: Status) -> bool:
    broken = status.assessment == "too-low" or failures(status).keys() & OF_THE_FEED
    return bool(broken or _high_season(status))


def _standing(result: Result, provisional: int, *, stands_out: bool) -> Standing:
    status, (observed, expected) = result.status, present.observed_and_expected(result)
    return Standing(
        assessment=status.assessment,
        severity=status.severity,
        stands_out=stands_out,
        failed=dict(failures(status)),
        collapsed=present.has_collapsed(result, but_for=provisional),
        excused="arriving" in failures(status) and _is_excused(result, provisional),
        season=_high_season(status),
        observed=observed,
        expected=expected,
        rule=present.has_reached_rule(result),
        pace=present.pace(result),
        counts=latest_of(result, "observed"),
        means=latest_of(result, "expected"),
        direction=status.direction,
        growth=status.growth,
    )


def _is_excused(result: Result, provisional: int) -> bool:
    if present.is_silent(result):
        return True  # it is told of as silent
    if provisional >= len(result.periods):
        return True
    settled = replay(result, result.periods["date"].iloc[-1 - provisional].date())
    return "arriving" not in failures(settled.status)


def _high_season(status: Status) -> dict[str, str] | None:
    if (season := status.season) is None or not season.is_high:
        return None
    intensity = str(season.peak_intensity)
    return {"onset": str(season.onset), "intensity": intensity, "detail": season.detail}
