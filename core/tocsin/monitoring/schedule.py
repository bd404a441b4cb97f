"""Refit the baseline on a schedule, each time from the past alone."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from tocsin.counts.periods import DAYS_PER_YEAR
from tocsin.errors import InputError
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.calibration import Calibrator
from tocsin.monitoring.phases import DEFAULT_BASELINE_YEARS, Phases
from tocsin.progress import Progress
from tocsin.wording import long_date

_SETTLING_DAYS = 7  # the latest counts are often revised, so a fit takes over a week after its data


def prepare_fits(
    phases: Phases, progress: Progress, kept: Sequence[CalibratedFit] = ()
) -> tuple[tuple[CalibratedFit, ...], list[str]]:
    """The fits, with a note for each refit that could not be made.

    Those `kept` from before are not made again, even if their counts have been revised since.
    """
    plan = fits_in_force(phases, kept)
    fits: list[CalibratedFit] = []
    notes = []
    for number, (rows, first, made) in enumerate(plan):
        if made:
            fits.append(made.on(phases.series))
            continue

        def report(done: float, message: str, number: int = number) -> None:
            which = f" (fit {number + 1} of {len(plan)})" if len(plan) > 1 else ""
            progress((number + done) / len(plan), message + which)

        report(0, "Fitting the baseline")
        try:
            calibrator = Calibrator.fit(phases.series[rows], phases.settings, phases.lean_error)
        except InputError:
            if not fits:
                raise
            day = long_date(phases.series.extended(1).day(first))
            notes.append(f"The refit due on {day} had too few counts, so the earlier fit stayed.")
            continue
        fits.append(calibrator.calibrate(rows, first, phases.arl0, report))
    return tuple(fits), notes


def fits_in_force(
    phases: Phases, kept: Sequence[CalibratedFit]
) -> list[tuple[slice, int, CalibratedFit | None]]:
    """As `planned_fits`, with those that were kept and need not be made."""
    made = {fit.first: fit for fit in kept}
    rows_by_first = {first: rows for rows, first in planned_fits(phases)}
    rows_by_first |= {fit.first: fit.rows for fit in kept if fit.first <= len(phases.series)}
    dates = phases.series.extended(1).dates
    for first in np.searchsorted(dates, np.array(phases.new_thresholds, dates.dtype)).tolist():
        if phases.first_monitored < first < len(dates):  # on the baseline then in force
            rows = rows_by_first[max(row for row in rows_by_first if row <= first)]
            rows_by_first.setdefault(first, rows)
    if kept and phases.settings.method.follows and kept[-1].baseline.level is None:
        # A monitor that has just been moved from a static model: its past stays as it was.
        tomorrow = len(phases.series)
        stop = max(
            tomorrow - phases.series.frequency.periods_in(_SETTLING_DAYS), phases.first_monitored
        )
        rows_by_first[tomorrow] = _rows_before(stop, phases)
        made.pop(tomorrow, None)
    return [(rows_by_first[first], first, made.get(first)) for first in sorted(rows_by_first)]


def planned_fits(phases: Phases) -> Iterator[tuple[slice, int]]:
    """The rows that each fit uses, and the row from which it applies: at the latest, tomorrow's."""
    series, split, months = (
        phases.series,
        phases.first_monitored,
        phases.settings.months_per_refit(),
    )
    yield slice(0, split), split
    settling, due = series.frequency.periods_in(_SETTLING_DAYS), months
    while months:
        day = pd.Timestamp(series.day(split)) + pd.DateOffset(months=due)
        stop = int(np.searchsorted(series.dates, np.datetime64(day.date())))
        if stop + settling > len(series):
            return
        yield _rows_before(stop, phases), stop + settling
        due += months


def _rows_before(stop: int, phases: Phases) -> slice:
    years = phases.series.frequency.periods_in(DEFAULT_BASELINE_YEARS * DAYS_PER_YEAR)
    return slice(max(0, stop - max(phases.first_monitored, years)), stop)


def rows_by_fit(fits: Sequence[CalibratedFit]) -> Iterator[tuple[CalibratedFit, slice]]:
    """Each fit with its rows among the monitored periods."""
    starts = [fit.first - fits[0].first for fit in fits]
    return zip(fits, map(slice, starts, [*starts[1:], None]), strict=True)
