"""Whether a filter has begun to leave out cases that it used to keep."""

from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Flags, Floats, trailing_sums
from tocsin.counts.facts import BLANK
from tocsin.wholeness.doubt import Doubt, Periods
from tocsin.wholeness.rises import rise_in
from tocsin.wording import counted, quoted

SETTLING_DAYS = 28  # a value that a file has from so early on is not new

_USUAL_DAYS = 56
_LEAST_SHARE = 0.1
_ENOUGH_DUE, _FEWEST_TAKEN = 40, 5  # cases
_EVIDENCE = 7  # the log likelihood ratio of a fall
_NEW_VALUE = "the filter leaves out a new value"


@dataclass(frozen=True, eq=False)
class Rival:
    """A value that the filter leaves out, and that may have taken its cases from `first` on."""

    column: str
    value: str
    first: int
    periods: Periods
    cases: Floats
    kept: Floats  # NaN where unknown
    is_alike: bool = False  # new, and named like the filter's value

    def doubt(self, day: int, settled: int) -> Doubt | None:
        periods, first, stop = self.periods, self.first, self.periods.through(day)
        if stop <= first or periods.days[first] <= settled:
            return None
        if not (self._matters(stop) and (self.is_alike or self.took_over(stop))):
            return None
        value = "a blank" if self.value == BLANK else quoted(self.value)
        cases, kept = self.cases[first:stop].sum(), np.nansum(self.kept[first:stop])
        why = "It is new, and resembles" if self.is_alike else "It came as cases fell under"
        return Doubt(
            _NEW_VALUE,
            f"Since {periods.name(first)}, the filter on {quoted(self.column)} has left out "
            f"{counted(cases, 'case')} with {value}, and kept {kept:,.0f}. {why} the filter's "
            "value. If it means the same, write it as before or add it to the filter. If not, "
            f"{periods.accepting(first)}.",
        )

    def _matters(self, stop: int) -> bool:
        """Whether it still takes a good share of the cases. After a year, it must take most."""
        year = self.periods.frequency.per_year
        cases, kept = (own[self.first : stop][-year:] for own in (self.cases, self.kept))
        is_old = stop - self.first > year
        if np.isnan(kept).all():
            return bool(self.is_alike or not is_old)
        since = np.cumsum(np.nan_to_num(kept)[::-1])
        lately = max(int(np.searchsorted(since, _ENOUGH_DUE)) + 1, self.periods.spanning(7))
        left_out, kept_lately = cases[-lately:].sum(), since[:lately][-1]
        if not self.is_alike and (is_old or self.cases[: self.first].any()):
            return bool(left_out and not kept_lately)
        return bool(left_out and left_out >= (1 if is_old else _LEAST_SHARE) * kept_lately)

    def took_over(self, stop: int) -> bool:
        """Whether the kept cases fell at once, by about as many as this value gained."""
        first, cycle = self.first, self.periods.spanning(7)
        if self.cases[first:stop].sum() < _FEWEST_TAKEN:
            return False
        if not (rate := _steady_rate(self.kept[:first], self.periods)):
            return False
        earlier = self.cases[:first][-self.periods.spanning(_USUAL_DAYS, 4) :]
        # The more cases the value had of its own, the longer it takes to see what it gained.
        enough = _ENOUGH_DUE * np.clip(2 * earlier.mean() / rate, 1, 4)
        length = max(cycle * int(np.ceil(enough / rate / cycle)), self.periods.spanning(28))
        length = min(length, stop - first)
        since, due, had = slice(first, first + length), rate * length, earlier.mean() * length
        now, cases = np.nansum(self.kept[since]), self.cases[since].sum()
        gain, fall = cases - had, due - now
        if now > 0.7 * due or gain < max(_FEWEST_TAKEN, 0.4 * fall, 3 * np.sqrt(had)):
            return False
        if self.cases[:first].any():  # it must plainly hold the kept cases on top of its own
            sums = trailing_sums(self.cases[:first], length)[-self.periods.frequency.per_year :]
            matches = abs(gain - fall) <= 0.2 * fall + 2 * np.sqrt(cases + had)
            return bool(not now and due >= 3 * _EVIDENCE and cases > sums.max() and matches)
        if not now:  # an outbreak may have begun under the new name
            return bool(due >= _EVIDENCE)
        return bool(fall + now * np.log(now / due) >= _EVIDENCE and 0.6 * fall <= gain <= 3 * fall)


def _steady_rate(kept: Floats, periods: Periods) -> float:
    """The cases a period at its end. An outbreak just before must not make the rest look few."""
    earlier = np.cumsum(np.nan_to_num(kept)[::-1])
    back = max(int(np.searchsorted(earlier, _ENOUGH_DUE)) + 1, periods.spanning(_USUAL_DAYS, 4))
    if len(usual := kept[-back:][~np.isnan(kept[-back:])]) < 2:
        return 0.0
    rates = [each.mean() for each in np.array_split(usual, min(4, len(usual)))]
    return float(min(np.median(rates), 1.3 * np.mean(rates[-2:])))


@dataclass(frozen=True, eq=False)
class Blanks:
    """The rows of the whole feed that have nothing in the filter's column, and the others."""

    column: str
    periods: Periods
    blank: Floats
    filled: Floats

    def doubt(self, day: int, settled: int) -> Doubt | None:
        periods, stop = self.periods, self.periods.through(day)
        if not (rise := rise_in(self.blank[:stop], self.filled[:stop], periods, settled)):
            return None
        return Doubt(
            "the filter leaves out more blanks",
            f"Since {periods.name(rise.first)}, {quoted(self.column)} has been blank for "
            f"{rise.share:.0%} of the cases, against {rise.usual:.0%} before. The filter leaves "
            f"those {counted(round(rise.lost), 'case')} out. Fill in the column, or if that share "
            f"is to stay, {periods.accepting(rise.first)}.",
        )


def still_coming(cases: Floats, periods: Periods) -> Flags:
    """For each period, whether the wait since the last case is one that is usual by then."""
    came = np.flatnonzero(cases)
    if not len(came):
        return np.zeros(len(cases), dtype=bool)
    seen = np.cumsum(cases > 0)
    latest = (seen - 1).clip(0)
    earlier = (latest - 20).clip(0)
    pace = (came[latest] - came[earlier]) / (latest - earlier).clip(1)
    waited = np.arange(len(cases)) - came[latest]
    return np.asarray((seen > 0) & (waited <= np.minimum(3 * (pace - 1), periods.spanning(28))))
