"""Counts that are high, short of an alarm."""

from typing import NamedTuple

import numpy as np

from tocsin.status.evidence import MONTH, WEEK, Comparison, Evidence
from tocsin.wording import number

_HIGH_Z, _HIGH_SHARE, _HIGH_EXTRA = 2.6, 0.1, 3
_GROSS_RATIO, _GROSS_EXTRA = 2.0, 15  # is elevated however much the series usually varies
_LOWER_LEVEL = (0.2, 0.85)  # of the expected count, in each of four weeks; less is an outage
_FROM_LOWER_LEVEL = 1.5


class Elevation(NamedTuple):
    comparison: Comparison  # of the periods that show it
    remark: str = ""


def is_high(window: Comparison) -> bool:
    clearly = window.z > _HIGH_Z and window.excess >= max(
        _HIGH_SHARE * window.expected, _HIGH_EXTRA
    )
    return clearly or is_gross(window)


def is_gross(window: Comparison) -> bool:
    return window.observed >= _GROSS_RATIO * window.expected and window.excess >= _GROSS_EXTRA


def elevation_of(evidence: Evidence) -> Elevation | None:
    if not len(evidence.known) or evidence.learning[evidence.known[-1]]:
        return None
    week, period, month = (
        evidence.compare(evidence.last(days, evidence.judged)) for days in (WEEK, 1, MONTH)
    )
    # A month that was high, but whose last week is not, is over.
    for window in (week, period, month) if week.z > 1 else (week, period):
        if is_high(window):
            return Elevation(window)
    if evidence.warned:
        return Elevation(week)
    if len(evidence.climb) and month.z > 1 and week.excess > 0:  # a sum outlasts its rise
        climb = evidence.compare(evidence.climb)
        if climb.excess >= _HIGH_SHARE * climb.expected:
            return Elevation(climb, "Monitored alone, it would probably be in alarm.")
    return _from_a_lower_level(evidence, week)


def _from_a_lower_level(evidence: Evidence, week: Comparison) -> Elevation | None:
    """Expected counts follow a lasting fall only slowly, and would hide a rise from it."""
    frequency, rows = evidence.frequency, evidence.judged
    ages = (rows[-1] - rows) // frequency.periods_in(WEEK)
    recent = ages <= 8
    seen, wanted = (
        np.bincount(ages[recent], each[rows[recent]], 9)
        for each in (evidence.counts, evidence.expected)
    )
    ratios, (least, most) = seen / np.maximum(wanted, 1e-9), _LOWER_LEVEL
    for age in range(1, 6):
        if not ((ratios[age : age + 4] > least) & (ratios[age : age + 4] < most)).all():
            continue
        before = evidence.compare(rows[(ages >= age) & (ages < age + 4)])
        level = before.observed / before.expected
        risen = evidence.compare(week.rows, level=level)
        if (
            before.z < -_HIGH_Z
            and is_high(risen)
            and risen.observed >= _FROM_LOWER_LEVEL * risen.expected
        ):
            return Elevation(
                risen,
                f"That is expected at the lower level of the weeks before. The model, which has "
                f"yet to follow that fall, expects {number(week.expected)}.",
            )
    return None
