"""How late reports come: the share in by each delay, lately and before, and by weekday."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tocsin.arrays import Flags, Floats
from tocsin.counts.periods import Frequency
from tocsin.delays.lateness import Lateness
from tocsin.wording import counted, listed

_LATELY = {Frequency.DAILY: 28, Frequency.WEEKLY: 13, Frequency.MONTHLY: 6}
_MOSTLY = 0.9
_FEWEST_CASES = 30
_CLEAR_GAP, _CLEAR_ERRORS = 0.08, 4.0  # days of reports are uneven, so counting error is not all
_THURSDAY = 3  # 1 January 1970


class Curve(NamedTuple):
    shares: Floats  # by delay, 0 first
    cases: float  # that its least known delay rests on
    span: int  # periods of reports

    def delay_to(self, share: float) -> int:
        return int(np.argmax(self.shares >= share))

    def differs_from(self, other: "Curve") -> bool:
        gaps, mean = np.abs(self.shares - other.shares), (self.shares + other.shares) / 2
        errors = np.sqrt(mean * (1 - mean) * (1 / (self.cases + 1) + 1 / (other.cases + 1)))
        return bool(((gaps > _CLEAR_GAP) & (gaps > _CLEAR_ERRORS * errors)).any())


@dataclass(frozen=True, eq=False)
class DelayProfile:
    frequency: Frequency
    lately: Curve
    before: Curve | None  # none if the reports are too few to split
    weekdays: tuple[Curve, ...]  # of the case, from Monday; none if they do not clearly differ

    @property
    def headline(self) -> str:
        curve, unit = self.lately, self.frequency.unit
        half, most = curve.delay_to(0.5), curve.delay_to(_MOSTLY)
        steps = [f"{curve.shares[0]:.0%} of cases came {_within(0, unit)}"]
        steps += [
            f"{curve.shares[at]:.0%} {_within(at, unit)}" for at in sorted({half, most} - {0})
        ]
        return f"In the last {counted(curve.span, unit)} of reports, {listed(steps)}."

    @property
    def change(self) -> str:
        unit = self.frequency.unit
        if self.before is None:
            return "There are too few reports to say whether that has been changing."
        earlier = f"the {counted(self.before.span, unit)} before"
        if not self.lately.differs_from(self.before):
            return f"That is no clear change from {earlier}."
        gaps = self.lately.shares - self.before.shares
        at = int(np.abs(gaps).argmax())
        return (
            f"That is {'faster' if gaps[at] > 0 else 'slower'} than in {earlier}: "
            f"{self.lately.shares[at]:.0%} {_within(at, unit)}, against "
            f"{self.before.shares[at]:.0%}."
        )


def _within(delay: int, unit: str) -> str:
    return f"within {counted(delay, unit)}" if delay else f"the same {unit}"


def delay_profile(late: Lateness) -> DelayProfile:
    """By the chain ladder, so that periods still incomplete do not make reports look quick."""
    triangle = late.by_calendar
    came, totals = triangle.by_report()
    frequency, bins = triangle.frequency, np.arange(len(came))[:, None]

    def curve(cells: Flags, span: int) -> Curve:
        added, of = (came * cells).sum(axis=0), (totals * cells).sum(axis=0)
        kept = 1 - added / np.maximum(of, 1e-9)
        return Curve(np.append(np.cumprod(kept[::-1])[::-1], 1), float(of.min()), span)

    history = min(len(came) - triangle.timed, frequency.per_year + _LATELY[frequency])
    # Enough recent reports to hold the longest delay's cases, and as many again to compare with.
    span = _LATELY[frequency]
    splits = history >= 2 * span + triangle.longest
    recorded, recent = bins >= len(came) - history, bins >= len(came) - span
    lately, before = curve(recent, span), curve(recorded & ~recent, history - span)
    if not (splits := splits and min(lately.cases, before.cases) >= _FEWEST_CASES):
        lately = curve(recorded, history)
    weekdays: tuple[Curve, ...] = ()
    if frequency is Frequency.DAILY:
        of_case = (triangle.days[:, None] - np.arange(1, triangle.longest + 1) + _THURSDAY) % 7
        each = tuple(curve(recorded & (of_case == day), history) for day in range(7))
        if any(one.differs_from(other) for one in each for other in each):
            weekdays = each
    return DelayProfile(frequency, lately, before if splits else None, weekdays)
