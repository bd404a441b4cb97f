"""One series of many, monitored, and the little that is kept of its result."""

from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Flags, Ints, Singles
from tocsin.errors import InputError
from tocsin.monitoring.episodes import LINGER_DAYS, Episode
from tocsin.monitoring.result import Result, expectation_of
from tocsin.monitoring.run import run_stages
from tocsin.monitoring.schedule import prepare_stages
from tocsin.monitoring.stage import Stage
from tocsin.monitoring.status import Status
from tocsin.progress import silently
from tocsin.regions.task import Task, adapt


@dataclass(frozen=True, eq=False)
class Outcome:
    """Enough for an overview, and to rebuild the whole result at once."""

    stages: tuple[Stage, ...]  # without their series
    notes: tuple[str, ...]
    larger_rise: bool
    borrows_season: bool
    status: Status
    episodes: tuple[Episode, ...]
    arl0: float  # attained by the lead chart, as it stands
    recent: tuple[int, float]  # observed and expected, over the last week's known periods
    expected: Singles
    surprise: Singles  # deviance residuals
    level: Singles  # the lead chart over its threshold
    alarms: Flags
    onsets: Ints


def monitor_members(tasks: list[Task]) -> list[Outcome | str]:
    """An outcome for each, or the reason why it has none."""
    return [_monitor(task) for task in tasks]


def rebuild(task: Task, outcome: Outcome) -> Result:
    scope = adapt(task).scope
    return run_stages(scope, tuple(each.on(scope.series) for each in outcome.stages), outcome.notes)


def _monitor(task: Task) -> Outcome | str:
    try:
        adapted = adapt(task)
        scope = adapted.scope
        stages, notes = prepare_stages(scope, silently, task.kept)
        result = run_stages(scope, stages)
    except InputError as error:
        return " ".join(error.problems)
    except (ArithmeticError, np.linalg.LinAlgError):
        return "The model has no finite fit on these counts."
    monitored, lead = scope.series[scope.first_monitored :], result.lead
    expectation = expectation_of(result)
    expected = expectation.expected[:-1]
    recent = np.flatnonzero(monitored.known)[-monitored.frequency.periods_in(LINGER_DAYS) :]
    level = np.minimum(lead.values / np.maximum(lead.thresholds, 1e-9), 1e6)
    return Outcome(
        stages=tuple(stage.on(None) for stage in stages),
        notes=(*adapted.notes, *notes),
        larger_rise=adapted.larger_rise,
        borrows_season=adapted.borrows_season,
        status=result.status,
        episodes=result.episodes,
        arl0=lead.designs[-1].arl0,
        recent=(int(monitored.counts[recent].sum()), float(expected[recent].sum())),
        expected=expected.astype(np.float32),
        surprise=expectation.surprise[:-1].astype(np.float32),
        level=level.astype(np.float32),
        alarms=lead.alarms,
        onsets=lead.onsets,
    )
