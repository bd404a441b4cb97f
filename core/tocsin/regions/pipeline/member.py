"""One series of many, set up for its size: a thin one cannot be treated like the total."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tocsin.baseline.series import Series
from tocsin.counts.periods import Frequency
from tocsin.errors import InputError
from tocsin.monitoring.amendments import Amendments
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.phases import Phases, phases_of
from tocsin.monitoring.settings import Settings
from tocsin.regions.pattern import Pattern
from tocsin.wording import counted, number

NEWCOMERS_BASELINE = {Frequency.DAILY: 56, Frequency.WEEKLY: 12, Frequency.MONTHLY: 12}
_THIN_CASES = 300  # in the baseline; with fewer, a season of its own is mostly noise
_SMALL_PART = 0.1  # a larger one would largely be borrowing its own past
_LARGEST_RISE = 1000


@dataclass(frozen=True, eq=False)
class Member:
    series: Series  # from the baseline's first period to the last monitored one
    settings: Settings
    error: float | None  # of its ARL₀; None for the full search that one series gets
    pattern: Pattern | None  # of the whole that it is a part of
    kept: tuple[CalibratedFit, ...] = ()  # fits made before
    late: int = 0  # the system's monitored periods that came before its own; -1 if all so far
    own_arl0: float | None = None  # as asked, if that is shared among many series
    earlier: Series | None = None  # these two are as in `Phases`
    feed: Series | None = None
    amendments: Amendments | None = None


@dataclass(frozen=True, eq=False)
class Adapted:
    phases: Phases
    larger_rise: bool  # it looks for more than was asked
    borrows_season: bool
    notes: tuple[str, ...]


def adapt(member: Member) -> Adapted:
    frequency = member.series.frequency
    if member.late < 0:
        raise InputError(
            "It is new, and is monitored once it has "
            f"{counted(NEWCOMERS_BASELINE[frequency], frequency.unit)} of counts. "
            "Send its past to have it monitored now."
        )
    phases, notes = phases_of(member.series, member.settings, member.amendments), []
    settings, unit = phases.settings, frequency.unit
    past = phases.series[: phases.first_monitored]
    cases = float(np.nansum(past.counts))
    mean = max(cases, 0.5) / max(int(past.known.sum()), 1)
    rise = _rise(member, mean)
    larger_rise = rise > settings.rise
    if larger_rise:
        settings = settings.model_copy(update={"rise": rise})
        notes.append(
            f"With {number(mean)} cases a {unit}, varying as they do, a rise of "
            f"{number(member.settings.rise)}% cannot be seen in good time, so the charts look for "
            f"one of {number(rise)}%."
        )
    series = phases.series
    borrows = _borrows(member, phases, mean)
    if borrows and member.pattern:
        series = replace(
            series,
            covariates={},
            season=member.pattern.season,
            lender_follows=settings.method.follows,
        )
        level_alone = {"harmonics": 0, "weekdays": "none", "trend": False, "holidays": None}
        settings = settings.model_copy(update=level_alone)
        reason = (
            f"The baseline holds only {counted(cases, 'case')}"
            if cases < _THIN_CASES
            else "Its share of the cases was the same all year round"
        )
        notes.append(
            f"{reason}, so this series has a level of its own and borrows the rest of its model "
            f"from {member.pattern.name}."
        )
        if settings.method.pools and any(map(any, member.pattern.eras.values())):
            notes.append(
                f"Its past outbreaks and dips include those found in {member.pattern.name}, which "
                "its own counts need not show."
            )
    phases = replace(
        phases, series=series, settings=settings, lean_error=member.error, own_arl0=member.own_arl0,
        earlier=member.earlier, feed=member.feed,
    )  # fmt: skip
    return Adapted(phases, larger_rise, series.season is not None, tuple(notes))


def visible_rise(mean: float, variance: float, deviations: float) -> float:
    """Per cent. No chart can see much less in good time."""
    return float(min(math.ceil(100 * deviations * math.sqrt(variance) / mean), _LARGEST_RISE))


def pools(member: Member) -> bool:
    """Only the default model's series share what they know. The total has no peer."""
    return member.error is not None and member.settings.method.pools


def _rise(member: Member, mean: float) -> float:
    """A pooled series' comes from each fit, which knows how its counts vary."""
    if pools(member) and member.kept and member.settings.shift is None:
        return round(100 * (member.kept[-1].scoring.shift - 1), 6)
    return 0.0 if pools(member) or member.error is None else visible_rise(mean, mean, 0.5)


def has_borrowed(kept: Sequence[CalibratedFit]) -> bool:
    return bool(kept) and kept[0].baseline.series.season is not None


def _borrows(member: Member, phases: Phases, mean: float) -> bool:
    if member.kept:  # revised counts must not change the model under its coefficients
        return has_borrowed(member.kept)
    settings, past = phases.settings, phases.series[: phases.first_monitored]
    if member.pattern is None or settings.recipe().fixed or settings.covariates:
        return False
    if np.nansum(past.counts) < _THIN_CASES:
        may = settings.method.pools or (settings.method.adapts and not settings.holidays)
        return may and member.pattern.beats_a_flat_level(past)
    small = settings.method.pools and mean < _SMALL_PART * member.pattern.mean
    return small and member.pattern.has_the_season_of(past)
