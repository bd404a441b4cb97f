"""Which of a backtested year's alarms came in an outbreak that is plain with hindsight."""

from datetime import date

import numpy as np
import pandas as pd

from tocsin.arrays import Flags
from tocsin.baseline.following import fit_following
from tocsin.baseline.series import Series
from tocsin.errors import InputError
from tocsin.monitoring.result import Result
from tocsin.monitoring.settings import Settings

_YEARS_AROUND = 2
_PLAIN_ALARMS, _PLAIN_EXCESS = 3, 100  # per cent; hindsight can take a long epidemic for the level


def in_known_outbreaks(result: Result, series: Series) -> Flags:
    """By monitored period. Known are the dates that the user excluded, the stretches that a
    baseline around the year would leave out, and any episode that meets one or is plain by itself.
    """
    dates = result.periods["date"].dt.date
    known = list(result.settings.exclude)
    if any(run.alarms.any() for run in result.charts.values()):
        known += _found_with_hindsight(series, dates.iloc[0].year, result.settings)
    alarms = dates[result.lead.alarms]
    known += [
        (episode.onset, episode.end)
        for episode in result.episodes
        if any(first <= episode.end and episode.onset <= last for first, last in known)
        or (
            episode.excess_percent >= _PLAIN_EXCESS
            and alarms.between(episode.onset, episode.end).sum() >= _PLAIN_ALARMS
        )
    ]
    inside = pd.Series(False, index=dates.index)
    for first, last in known:
        inside |= dates.between(first, last)
    return np.asarray(inside)


def _found_with_hindsight(series: Series, year: int, given: Settings) -> list[tuple[date, date]]:
    last = min(year + _YEARS_AROUND, series.day(-1).year)
    around = series[series.within([(date(last - 2 * _YEARS_AROUND, 1, 1), date(last, 12, 31))])]
    settings = Settings.of(**given.model_dump(include={"holidays", "covariates", "include"}))
    try:
        baseline = fit_following(around, settings.recipe(), ~around.within(given.exclude))
    except InputError:  # too few counts to tell
        return []
    return list(baseline.outbreaks)
