"""Refit the baseline on a schedule, each time from the past alone."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from tocsin.errors import InputError
from tocsin.monitoring.scope import DEFAULT_BASELINE_YEARS, Scope
from tocsin.monitoring.stage import Bench, Stage
from tocsin.periods import DAYS_PER_YEAR
from tocsin.progress import Progress
from tocsin.wording import long_date

_SETTLING_DAYS = 7  # the latest counts are often revised, so a fit takes over a week after its data


def prepare_stages(
    scope: Scope, progress: Progress, kept: Sequence[Stage] = ()
) -> tuple[tuple[Stage, ...], list[str]]:
    """A stage for each fit, with a note for each refit that could not be made.

    Those `kept` from before are not made again, even if their counts have been revised since.
    """
    made = {stage.first: stage for stage in kept}
    rows_by_first = {first: rows for rows, first in planned_fits(scope)}
    rows_by_first |= {stage.first: stage.rows for stage in kept if stage.first <= len(scope.series)}
    if kept and scope.settings.model == "auto" and kept[-1].baseline.level is None:
        # A monitor that has just been moved from a static model: its past stays as it was.
        tomorrow = len(scope.series)
        stop = max(
            tomorrow - scope.series.frequency.periods_in(_SETTLING_DAYS), scope.first_monitored
        )
        rows_by_first[tomorrow] = _rows_before(stop, scope)
        made.pop(tomorrow, None)
    plan = [(rows_by_first[first], first) for first in sorted(rows_by_first)]
    stages: list[Stage] = []
    notes = []
    for number, (rows, first) in enumerate(plan):
        if first in made:
            stages.append(made[first].on(scope.series))
            continue

        def report(done: float, message: str, number: int = number) -> None:
            which = f" (fit {number + 1} of {len(plan)})" if len(plan) > 1 else ""
            progress((number + done) / len(plan), message + which)

        report(0, "Fitting the baseline")
        try:
            bench = Bench.fit(scope.series[rows], scope.settings, scope.lean_error)
        except InputError:
            if not stages:
                raise
            day = long_date(scope.series.extended(1).day(first))
            notes.append(f"The refit due on {day} had too few counts, so the earlier fit stayed.")
            continue
        stages.append(bench.stage(rows, first, scope.arl0, report))
    return tuple(stages), notes


def planned_fits(scope: Scope) -> Iterator[tuple[slice, int]]:
    """The rows that each fit uses, and the row from which it applies: at the latest, tomorrow's."""
    series, split, months = scope.series, scope.first_monitored, scope.settings.months_per_refit()
    yield slice(0, split), split
    settling, due = series.frequency.periods_in(_SETTLING_DAYS), months
    while months:
        day = pd.Timestamp(series.day(split)) + pd.DateOffset(months=due)
        stop = int(np.searchsorted(series.dates, np.datetime64(day.date())))
        if stop + settling > len(series):
            return
        yield _rows_before(stop, scope), stop + settling
        due += months


def _rows_before(stop: int, scope: Scope) -> slice:
    years = scope.series.frequency.periods_in(DEFAULT_BASELINE_YEARS * DAYS_PER_YEAR)
    return slice(max(0, stop - max(scope.first_monitored, years)), stop)


def stage_rows(stages: Sequence[Stage]) -> Iterator[tuple[Stage, slice]]:
    """Each stage with its rows among the monitored periods."""
    starts = [stage.first - stages[0].first for stage in stages]
    return zip(stages, map(slice, starts, [*starts[1:], None]), strict=True)
