"""Step 1: each series' baselines. Their thresholds wait for what alike series know."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from tocsin.baseline.dependence import Periodogram
from tocsin.baseline.fitting import SHORTEST_BASELINE
from tocsin.baseline.following import fit_following, fit_steady
from tocsin.baseline.model import Baseline
from tocsin.charts.departure import Departure
from tocsin.charts.departure_fit import fit_departure
from tocsin.counts.periods import Frequency
from tocsin.distribution import variance
from tocsin.errors import InputError
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.schedule import fits_in_force
from tocsin.monitoring.settings import Settings
from tocsin.regions.pattern import Pattern
from tocsin.regions.pipeline.member import Member, adapt, pools, visible_rise
from tocsin.thresholds.search import Design
from tocsin.thresholds.year import DesignYear

# The least rise to look for, in standard deviations of a period: Rogerson's half for days. Each
# takes some months to alarm, and the level would take up a smaller one first.
_VISIBLE = {Frequency.DAILY: 0.5, Frequency.WEEKLY: 1.25, Frequency.MONTHLY: 2.0}


@dataclass(frozen=True, eq=False)
class Draft:
    rows: slice
    first: int
    baseline: Baseline  # without its series
    periodogram: Periodogram | None
    departure: Departure | None
    arl0: float
    rise: float
    mean: float  # of the design year
    seasonality: float  # the standard deviation of that year's log means
    excess: float  # 1/φ, which chance may put below zero
    squares: float  # the sum of the baseline's squared means
    design: Design | None = None  # of LR, made for an alike series


def drafts_due(member: Member) -> tuple[Draft, ...]:
    """A fit that fails here is tried again alone, which says why."""
    if not pools(member):
        return ()
    drafts = []
    with suppress(InputError, ArithmeticError, np.linalg.LinAlgError):
        adapted = adapt(member)
        lender = member.pattern if adapted.borrows_season else None
        for rows, first, made in fits_in_force(adapted.phases, member.kept):
            if made is None:
                with suppress(InputError):
                    baseline = _baseline(adapted.phases, rows, lender)
                    drafts.append(_draft(baseline, member.settings, rows, first))
    return tuple(drafts)


def _baseline(phases: Phases, rows: slice, lender: Pattern | None) -> Baseline:
    past, recipe = phases.series[rows].completed(), phases.settings.recipe()
    usable = past.known & ~past.within(phases.settings.exclude)
    if lender is None:
        return fit_following(past, recipe, usable)
    # A few cases cannot show a pandemic, but the whole's can.
    outbreaks, dips = lender.eras.get(past.frequency.last_day(past.day(-1)), ((), ()))
    ordinary = usable & ~past.within((*outbreaks, *dips))
    if ordinary.sum() < SHORTEST_BASELINE[past.frequency]:
        ordinary, outbreaks, dips = usable, (), ()
    if lender[rows].keeps_step_with(past) and not recipe.new_levels:
        own = fit_steady(past, recipe.terms, ordinary)
    else:
        own = fit_following(past, recipe, ordinary)
    return replace(
        own,
        outbreaks=tuple(sorted({*own.outbreaks, *outbreaks})),
        dips=tuple(sorted({*own.dips, *dips})),
    )


def _draft(baseline: Baseline, settings: Settings, rows: slice, first: int) -> Draft:
    assert settings.arl0 is not None
    used, year = baseline.series[baseline.fitted], DesignYear.of(baseline)
    means, mean = baseline.expected(used), float(year.means.mean())
    squares = float(means @ means)
    excess = float(((used.counts - means) ** 2 - used.counts).sum()) / squares
    spread = float(np.mean(np.sqrt(variance(year.means, year.phi))))
    visible = visible_rise(mean, spread**2, _VISIBLE[used.frequency])
    return Draft(
        rows=rows,
        first=first,
        baseline=baseline.on(None),
        periodogram=Periodogram.of(baseline),
        departure=fit_departure(baseline),
        arl0=settings.arl0,
        rise=max(settings.rise, visible),
        mean=mean,
        seasonality=float(np.log(year.means).std()),
        excess=1 / baseline.phi if baseline.phi else min(excess, 0),
        squares=squares,
    )
