"""A series' baselines, fitted but without thresholds: those wait for what alike series know."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tocsin.baseline.fitting import SHORTEST_BASELINE
from tocsin.baseline.following import follow_baseline, steady_baseline
from tocsin.baseline.model import Baseline
from tocsin.charts.departure import Departure
from tocsin.counts.periods import Frequency
from tocsin.distribution import variance
from tocsin.errors import InputError
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.calibration import Calibrator, Residuals
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.schedule import fits_in_force
from tocsin.monitoring.settings import Settings
from tocsin.progress import silently
from tocsin.regions.pattern import Pattern
from tocsin.regions.task import Adapted, Task, pools, visible_rise
from tocsin.thresholds.innovations import with_rate_of
from tocsin.thresholds.search import Design

# The least rise to look for, in standard deviations of a period: Rogerson's half for days. Each
# takes some months to alarm, and the level would take up a smaller one first.
_VISIBLE = {Frequency.DAILY: 0.5, Frequency.WEEKLY: 1.25, Frequency.MONTHLY: 2.0}


@dataclass(frozen=True, eq=False)
class Draft:
    rows: slice
    first: int
    baseline: Baseline  # without its series
    residuals: Residuals
    departure: Departure | None
    arl0: float
    rise: float
    mean: float  # of the design year
    seasonality: float  # the standard deviation of that year's log means
    excess: float  # 1/φ, which chance may put below zero
    squares: float  # the sum of the baseline's squared means
    design: Design | None = None  # of LR, made for an alike series

    def calibrator(self, phases: Phases, error: float | None) -> Calibrator:
        baseline = self.baseline.on(phases.series[self.rows])
        settings = phases.settings.model_copy(update={"rise": self.rise})
        return Calibrator(baseline, settings, error, self.residuals)

    def calibrated(self, phases: Phases) -> CalibratedFit:
        design = self.design and replace(self.design, shift=1 + self.rise / 100)
        if design and design.departure and self.departure:
            design = replace(
                design, departure=with_rate_of(design.departure, self.departure, design.h)
            )
        calibrator = self.calibrator(phases, phases.lean_error)
        return calibrator.calibrate(self.rows, self.first, self.arl0, silently, design)


def draft_fits(task: Task, adapted: Adapted) -> tuple[Draft, ...]:
    """Of the fits that are due."""
    phases, drafts = adapted.phases, []
    if not pools(task):
        return ()
    for rows, first, made in fits_in_force(phases, task.kept):
        if made is None:
            with suppress(InputError):  # it is said when the fit is tried alone
                lender = task.pattern if adapted.borrows_season else None
                drafts.append(_draft(_baseline(phases, rows, lender), task.settings, rows, first))
    return tuple(drafts)


def _baseline(phases: Phases, rows: slice, lender: Pattern | None) -> Baseline:
    past, recipe = phases.series[rows].completed(), phases.settings.recipe()
    usable = past.known & ~past.within(phases.settings.exclude)
    if lender is None:
        return follow_baseline(past, recipe, usable)
    # A few cases cannot show a pandemic, but the whole's can.
    outbreaks, dips = lender.eras.get(past.frequency.last_day(past.day(-1)), ((), ()))
    ordinary = usable & ~past.within((*outbreaks, *dips))
    if ordinary.sum() < SHORTEST_BASELINE[past.frequency]:
        ordinary, outbreaks, dips = usable, (), ()
    if lender[rows].keeps_step_with(past) and not recipe.new_levels:
        own = steady_baseline(past, recipe.terms, ordinary)
    else:
        own = follow_baseline(past, recipe, ordinary)
    return replace(
        own,
        outbreaks=tuple(sorted({*own.outbreaks, *outbreaks})),
        dips=tuple(sorted({*own.dips, *dips})),
    )


def _draft(baseline: Baseline, settings: Settings, rows: slice, first: int) -> Draft:
    assert settings.arl0 is not None
    calibrator = Calibrator(baseline, settings)
    used, year = baseline.series[baseline.fitted], calibrator.year
    means, mean = baseline.expected(used), float(year.means.mean())
    squares = float(means @ means)
    excess = float(((used.counts - means) ** 2 - used.counts).sum()) / squares
    spread = float(np.mean(np.sqrt(variance(year.means, year.phi))))
    visible = visible_rise(mean, spread**2, _VISIBLE[used.frequency])
    return Draft(
        rows=rows,
        first=first,
        baseline=baseline.on(None),
        residuals=calibrator.residuals,
        departure=calibrator.departure,
        arl0=settings.arl0,
        rise=max(settings.rise, visible),
        mean=mean,
        seasonality=float(np.log(year.means).std()),
        excess=1 / baseline.phi if baseline.phi else min(excess, 0),
        squares=squares,
    )
