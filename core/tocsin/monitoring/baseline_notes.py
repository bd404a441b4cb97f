"""Notes on how the baseline was made, and on whether it still fits."""

from collections.abc import Iterator, Sequence

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.series import Series
from tocsin.distribution import variance
from tocsin.monitoring.schedule import stage_rows
from tocsin.monitoring.stage import Stage
from tocsin.wording import counted, date_range, listed, long_date

_STALE_DAYS = 548  # a year and a half
_DRIFT_DAYS = 91
_DRIFT_SHARE = 0.1
_DRIFT_Z = 4.0  # as if periods were independent; real ones make this about 2.5


def baseline_notes(stages: Sequence[Stage], monitored: Series) -> Iterator[str]:
    """About the fit in force."""
    baseline, unit = stages[-1].baseline, monitored.frequency.unit
    if len(stages) > 1:
        yield (
            f"The baseline had {counted(len(stages) - 1, 'refit')}, from past counts alone. "
            f"The fit in force is on {date_range(baseline.start, baseline.end)}."
        )
    if baseline.choice:
        yield f"The model has {baseline.columns.terms.describe()}. {baseline.choice}"
    if baseline.outbreaks:
        ranges = listed([date_range(*days) for days in baseline.outbreaks], most=5)
        yield f"Left out of the fit as past outbreaks: {ranges}."
    yield from baseline.notes
    unseen = sum(
        int((monitored[rows].known & ~stage.baseline.covers(monitored[rows])).sum())
        for stage, rows in stage_rows(stages)
    )
    if unseen:
        yield (
            "The baseline has no counts from the time of year of "
            f"{counted(unseen, 'monitored ' + unit)}. "
            "Expected counts there are extrapolated: treat their alarms with care."
        )


def drift_notes(stage: Stage, monitored: Series, expected: Floats) -> Iterator[str]:
    baseline, frequency = stage.baseline, monitored.frequency
    if (monitored.day(-1) - baseline.end).days > _STALE_DAYS:
        yield (
            f"The baseline is stale: it ends on {long_date(baseline.end)}, and thresholds are set "
            "for the year after that. Choose a later baseline, or refit every 12 months."
        )
    recent = np.flatnonzero(monitored.known)[-frequency.periods_in(_DRIFT_DAYS) :]
    shortfall = float((expected[recent] - monitored.counts[recent]).sum())
    noise = float(variance(expected, baseline.fit.phi_at(expected))[recent].sum()) ** 0.5
    if shortfall > max(_DRIFT_Z * noise, _DRIFT_SHARE * expected[recent].sum()):
        yield (
            f"The counts have drifted below the baseline: {shortfall / expected[recent].sum():.0%} "
            f"over the last {counted(len(recent), frequency.unit)}. A rise from that level will be "
            "caught late. Check that reporting is complete, or choose a later baseline."
        )
