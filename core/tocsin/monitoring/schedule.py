"""Refit the baseline on a schedule, each time from the past alone."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.baseline.series import Series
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
    plan = list(planned_fits(scope))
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
    longest = max(split, series.frequency.periods_in(DEFAULT_BASELINE_YEARS * DAYS_PER_YEAR))
    settling, due = series.frequency.periods_in(_SETTLING_DAYS), months
    while months:
        day = pd.Timestamp(series.day(split)) + pd.DateOffset(months=due)
        stop = int(np.searchsorted(series.dates, np.datetime64(day.date())))
        if stop + settling > len(series):
            return
        yield slice(max(0, stop - longest), stop), stop + settling
        due += months


def stage_rows(stages: Sequence[Stage]) -> Iterator[tuple[Stage, slice]]:
    """Each stage with its rows among the monitored periods."""
    starts = [stage.first - stages[0].first for stage in stages]
    return zip(stages, map(slice, starts, [*starts[1:], None]), strict=True)


def expected_counts(stages: Sequence[Stage], monitored: Series) -> Floats:
    return np.concatenate(
        [stage.baseline.expected(monitored[rows]) for stage, rows in stage_rows(stages)]
    )
