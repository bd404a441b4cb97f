"""One series of many: how it is set up, and the little that is kept of its result."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tocsin.arrays import Flags, Floats, Ints, Singles
from tocsin.baseline.series import Series
from tocsin.baseline.terms import BORROWED_SEASON
from tocsin.distribution import deviance_residual
from tocsin.errors import InputError
from tocsin.monitoring.episodes import LINGER_DAYS, Episode
from tocsin.monitoring.result import Result
from tocsin.monitoring.run import run_stages
from tocsin.monitoring.schedule import expected_counts, prepare_stages, stage_rows
from tocsin.monitoring.scope import Scope, scope_of
from tocsin.monitoring.settings import Settings
from tocsin.monitoring.stage import Stage
from tocsin.monitoring.status import Status
from tocsin.progress import silently
from tocsin.wording import counted, number

_THIN_CASES = 300  # in the baseline; with fewer, a season of its own is mostly noise
_CLEARLY = 2.0  # in log likelihood
_LARGEST_RISE = 1000


@dataclass(frozen=True, eq=False)
class Task:
    series: Series  # from the baseline's first period to the last monitored one
    settings: Settings
    error: float | None  # of its ARL₀; None for the full search that one series gets
    season: Floats | None  # the logarithm of the total's expected rate, to borrow
    kept: tuple[Stage, ...] = ()  # fits made before


@dataclass(frozen=True, eq=False)
class Outcome:
    """Enough for an overview, and to rebuild the whole result at once."""

    stages: tuple[Stage, ...]  # without their series
    notes: tuple[str, ...]
    status: Status
    episodes: tuple[Episode, ...]
    arl0: float  # attained by the lead chart, as it stands
    recent: tuple[int, float]  # observed and expected, over the last week's known periods
    expected: Singles
    surprise: Singles  # deviance residuals
    level: Singles  # the lead chart over its threshold
    alarms: Flags
    onsets: Ints


def scope_for(task: Task) -> tuple[Scope, list[str]]:
    scope, notes = scope_of(task.series, task.settings), []
    settings, unit = scope.settings, task.series.frequency.unit
    past = scope.series[: scope.first_monitored]
    cases = float(np.nansum(past.counts))
    mean = max(cases, 0.5) / max(int(past.known.sum()), 1)
    # Rogerson's half a standard deviation: no chart can see much less.
    visible = min(math.ceil(50 / math.sqrt(mean)), _LARGEST_RISE)
    if task.error is not None and visible > settings.rise:
        settings = settings.model_copy(update={"rise": float(visible)})
        notes.append(
            f"With {number(mean)} cases a {unit}, a rise of {number(task.settings.rise)}% cannot "
            f"be seen in good time, so the charts look for one of {visible:,}%."
        )
    series = scope.series
    own_terms = settings.recipe().fixed or settings.holidays or settings.covariates
    thin = cases < _THIN_CASES and settings.model == "auto" and not own_terms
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
    return replace(scope, series=series, settings=settings, lean_error=task.error), notes


def _follows(past: Series, season: Floats) -> bool:
    """Unless a flat level fits clearly better, as it may when the groups are different diseases."""
    counts, season = past.counts[past.known], season[: len(past)][past.known]
    if past.population is not None:
        season = season + np.log(past.population[past.known])
    gain = counts @ season - counts.sum() * np.log(np.exp(season).sum() / max(len(season), 1) or 1)
    return bool(gain > -_CLEARLY)


def monitor_members(tasks: list[Task]) -> list[Outcome | str]:
    """An outcome for each, or the reason why it has none."""
    return [_monitor(task) for task in tasks]


def rebuild(task: Task, outcome: Outcome) -> Result:
    scope = scope_for(task)[0]
    return run_stages(scope, tuple(each.on(scope.series) for each in outcome.stages), outcome.notes)


def _monitor(task: Task) -> Outcome | str:
    try:
        scope, notes = scope_for(task)
        stages, more = prepare_stages(scope, silently, task.kept)
        result = run_stages(scope, stages)
    except InputError as error:
        return " ".join(error.problems)
    except (ArithmeticError, np.linalg.LinAlgError):
        return "The model has no finite fit on these counts."
    monitored, lead = scope.series[scope.first_monitored :], result.lead
    expected = expected_counts(stages, monitored)
    recent = np.flatnonzero(monitored.known)[-monitored.frequency.periods_in(LINGER_DAYS) :]
    surprise = [
        deviance_residual(monitored.counts[rows], expected[rows], stage.baseline.fit.phi)
        for stage, rows in stage_rows(stages)
    ]
    return Outcome(
        tuple(stage.on(None) for stage in stages),
        (*notes, *more),
        result.status,
        result.episodes,
        lead.designs[-1].arl0,
        (int(monitored.counts[recent].sum()), float(expected[recent].sum())),
        expected.astype(np.float32),
        np.concatenate(surprise).astype(np.float32),
        np.minimum(lead.values / np.maximum(lead.thresholds, 1e-9), 1e6).astype(np.float32),
        lead.alarms,
        lead.onsets,
    )
