"""One series of many, set up for its size: a thin one cannot be treated like the total."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.series import Series
from tocsin.baseline.terms import BORROWED_SEASON
from tocsin.errors import InputError
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.phases import Phases, phases_of
from tocsin.monitoring.settings import Settings
from tocsin.periods import Frequency
from tocsin.wording import counted, number

NEWCOMERS_BASELINE = {Frequency.DAILY: 56, Frequency.WEEKLY: 12, Frequency.MONTHLY: 12}
_THIN_CASES = 300  # in the baseline; with fewer, a season of its own is mostly noise
_CLEARLY = 2.0  # in log likelihood
_LARGEST_RISE = 1000


@dataclass(frozen=True, eq=False)
class Task:
    series: Series  # from the baseline's first period to the last monitored one
    settings: Settings
    error: float | None  # of its ARL₀; None for the full search that one series gets
    season: Floats | None  # the logarithm of the total's expected rate, to borrow
    kept: tuple[CalibratedFit, ...] = ()  # fits made before
    late: int = 0  # the system's monitored periods that came before its own; -1 if all so far


@dataclass(frozen=True, eq=False)
class Adapted:
    phases: Phases
    larger_rise: bool  # it looks for more than was asked
    borrows_season: bool
    notes: tuple[str, ...]


def adapt(task: Task) -> Adapted:
    if task.late < 0:
        raise InputError(
            "It is new, and is monitored once it has "
            f"{counted(NEWCOMERS_BASELINE[task.series.frequency], task.series.frequency.unit)} of "
            "counts. Send its past to have it monitored now."
        )
    phases, notes = phases_of(task.series, task.settings), []
    settings, unit = phases.settings, task.series.frequency.unit
    past = phases.series[: phases.first_monitored]
    cases = float(np.nansum(past.counts))
    mean = max(cases, 0.5) / max(int(past.known.sum()), 1)
    # Rogerson's half a standard deviation: no chart can see much less.
    visible = min(math.ceil(50 / math.sqrt(mean)), _LARGEST_RISE)
    larger_rise = task.error is not None and visible > settings.rise
    if larger_rise:
        settings = settings.model_copy(update={"rise": float(visible)})
        notes.append(
            f"With {number(mean)} cases a {unit}, a rise of {number(task.settings.rise)}% cannot "
            f"be seen in good time, so the charts look for one of {visible:,}%."
        )
    series = phases.series
    own_terms = settings.recipe().fixed or settings.holidays or settings.covariates
    thin = cases < _THIN_CASES and settings.model in ("auto", "static") and not own_terms
    borrows = thin and task.season is not None and _follows(past, task.season)
    if task.kept:  # revised counts must not change the model under its coefficients
        borrows = BORROWED_SEASON in task.kept[0].baseline.series.covariates
    if borrows and task.season is not None:
        series = replace(series, covariates={BORROWED_SEASON: task.season})
        settings = settings.model_copy(update={"harmonics": 0, "weekdays": "none", "trend": False})
        notes.append(
            f"The baseline holds only {counted(cases, 'case')}, so this series has a level of its "
            "own and borrows the rest of its model from the total."
        )
    phases = replace(phases, series=series, settings=settings, lean_error=task.error)
    return Adapted(phases, larger_rise, BORROWED_SEASON in series.covariates, tuple(notes))


def _follows(past: Series, season: Floats) -> bool:
    """Unless a flat level fits clearly better, as it may when the groups are different diseases."""
    counts, season = past.counts[past.known], season[: len(past)][past.known]
    if past.population is not None:
        season = season + np.log(past.population[past.known])
    gain = counts @ season - counts.sum() * np.log(np.exp(season).sum() / max(len(season), 1) or 1)
    return bool(gain > -_CLEARLY)
