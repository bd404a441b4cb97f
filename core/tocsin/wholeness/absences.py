"""Parts of a table's sum that were due and had no row, with the share that each usually holds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tocsin.arrays import Flags, Floats, Ints, trailing_sums
from tocsin.counts.facts import NO_ROW, Facts, Parts
from tocsin.counts.periods import Frequency
from tocsin.wholeness.doubt import Doubt, Periods
from tocsin.wording import listed, quoted

_USUAL_DAYS, _FEWEST_USUAL = 56, 8  # what a part usually does is taken from so far back
_DUE = 0.75  # of those periods had its row
_NO_ZERO = 10  # cases expected, for the lack of a row not to be a zero
_LEAST_SHARE, _PLAIN_SHARE = 0.01, 0.05  # between them, it depends on how often parts are missing
_MOST_LOST = 0.99


@dataclass(frozen=True, eq=False)
class Absence:
    group: str
    value: str
    first: int  # the period in which the part was first due
    periods: Ints  # in which it is proven to be missing
    share: float  # of its group's count, or of the series' once it is in `Absences`


@dataclass(frozen=True, eq=False)
class Absences:
    """Those of one series, by one column."""

    column: str
    periods: Periods
    found: tuple[Absence, ...]
    recorded: Flags  # the periods of which anything is known

    def lost(self, since: int | None = None) -> Floats:
        """The share that each period lacks, through breaks that began on that day or later."""
        lost = np.zeros(len(self.periods))
        for each in self.found:
            if since is None or self.periods.days[each.first] >= since:
                lost[each.periods] += each.share
        return lost.clip(max=_MOST_LOST)

    def doubt(self, day: int, settled: int) -> Doubt | None:
        """After a year without it, a part is no longer one that is normally summed."""
        periods, year = self.periods, self.periods.frequency.per_year
        if not len(recorded := np.flatnonzero(self.recorded[: periods.through(day)])):
            return None
        last = recorded[-1]
        missing = [
            each
            for each in self.found
            if last - year < each.first <= last <= each.periods[-1]
            and periods.days[each.first] > settled
            and last in each.periods
        ]
        if not missing:
            return None
        missing.sort(key=lambda each: -each.share)
        share, first = sum(each.share for each in missing), missing[0].first
        habit = 2 * np.quantile(self.lost()[:first][-year:], 0.9)
        if share < np.clip(habit, _LEAST_SHARE, _PLAIN_SHARE):
            return None
        names = part_names(missing)
        has, holds = (
            ("has", "It usually holds") if len(names) == 1 else ("have", "They usually hold")
        )
        first = max(each.first for each in missing)
        return Doubt(
            f"{listed(names, 2)} {has} not reported",
            f"In {quoted(self.column)}, {listed(names, 5)} {has} had no row since "
            f"{periods.name(first)}. {holds} {min(share, 1):.0%} of the count, so the counts are "
            "not whole. Send those dates again with all their rows, or if these will not come, "
            f"{periods.accepting(first)}.",
        )


def part_names(absences: Sequence[Absence]) -> list[str]:
    """A part that is missing from several groups is named once."""
    groups = defaultdict(set)
    for each in absences:
        groups[each.value].add(each.group)
    return [
        f"{quoted(value)} of {quoted(min(own))}" if len(own) == 1 and min(own) else quoted(value)
        for value, own in groups.items()
    ]


@dataclass(frozen=True, eq=False)
class Attendance:
    """The absences of all groups, by one column."""

    parts: Parts
    rows: dict[str, int]  # of each group, in the arrays below
    members: list[Ints]  # each group's parts
    whole: Floats  # each group's counts, made up for its missing parts; NaN if not recorded
    found: dict[str, list[Absence]]

    @classmethod
    def of(cls, parts: Parts, facts: Facts) -> Self:
        present, codes = parts.counts != NO_ROW, parts.group_codes
        sums = np.where(parts.by_group(present) > 0, parts.by_group(parts.counts.clip(0)), np.nan)
        order = np.argsort(codes, kind="stable")
        members = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
        rows = {name: row for row, name in enumerate(dict.fromkeys(parts.groups))}
        zeros = (parts.counts == 0) & (not facts.absent_is_zero)
        first_zeros = np.where(zeros.any(axis=1), zeros.argmax(axis=1), len(parts.days))
        found: dict[str, list[Absence]] = defaultdict(list)
        lost = np.zeros(sums.shape)
        for part, first, stop in _gaps(parts, ~np.isnan(sums)[codes], int(first_zeros.min())):
            row = codes[part]
            gap = _Gap(parts, part, first, stop, members[row], sums[row], lost[row])
            if absence := gap.proven(int(first_zeros[part]), int(first_zeros.min())):
                found[absence.group].append(absence)
                lost[row, absence.periods] += absence.share
        return cls(parts, rows, members, sums / (1 - lost.clip(max=_MOST_LOST)), dict(found))

    def of_groups(self, groups: Sequence[str]) -> Absences | None:
        if not (found := [each for name in groups for each in self.found.get(name, ())]):
            return None
        periods = Periods(self.parts.days, self.parts.frequency)
        whole = self.whole[[self.rows[name] for name in groups if name in self.rows]]
        total, reach = np.nansum(whole, axis=0), periods.spanning(_USUAL_DAYS, _FEWEST_USUAL)

        def in_series(each: Absence) -> Absence:
            usual = slice(max(each.first - reach, 0), each.first)
            weight = np.nansum(self.whole[self.rows[each.group], usual]) / total[usual].sum()
            group = each.group if len(groups) > 1 else ""
            return replace(each, group=group, share=float(each.share * weight))

        recorded = np.asarray(~np.isnan(whole).all(axis=0))
        return Absences(self.parts.column, periods, tuple(map(in_series, found)), recorded)


def _gaps(parts: Parts, recorded: Flags, first_zero: int) -> Iterator[tuple[int, int, int]]:
    """Each run without a row that may be an absence, the earliest first: part, first and stop."""
    present, length = parts.counts != NO_ROW, len(parts.days)
    if not (lacking := recorded & ~present).any():
        return
    edges = np.diff(present.astype(np.int8), axis=1, prepend=1, append=1)
    (rows, firsts), stops = np.nonzero(edges < 0), np.nonzero(edges > 0)[1]
    reach = Periods(parts.days, parts.frequency).spanning(_USUAL_DAYS, _FEWEST_USUAL)

    def within(cells: Flags | Ints, start: Ints, stop: Ints) -> Ints:
        sums = np.zeros((len(cells), length + 1), np.int64)
        np.cumsum(cells, axis=1, out=sums[:, 1:])
        return np.asarray(sums[rows, stop] - sums[rows, start])

    back = (firsts - reach).clip(0)
    seen, missed = within(present, back, firsts), within(lacking, firsts, stops)
    expected = missed * within(parts.counts.clip(0).astype(np.int64), back, firsts) / seen.clip(1)
    kept = (seen >= 3) & (missed > 0) & ((first_zero < firsts) | (expected >= _NO_ZERO))
    for at in np.flatnonzero(kept)[np.argsort(firsts[kept], kind="stable")].tolist():
        yield int(rows[at]), int(firsts[at]), int(stops[at])


@dataclass(frozen=True, eq=False)
class _Gap:
    parts: Parts
    part: int
    first: int
    stop: int
    members: Ints  # the parts of its group
    sums: Floats  # of its group
    lost: Floats  # by its group, to the absences that began before

    def proven(self, own_zero: int, any_zero: int) -> Absence | None:
        """The two are the periods in which the part, and the table, first wrote a zero."""
        parts, frequency = self.parts, self.parts.frequency
        own, recorded = parts.counts[self.part], np.flatnonzero(~np.isnan(self.sums[: self.stop]))
        earlier, gap = recorded[recorded < self.first], recorded[recorded >= self.first]
        earlier = earlier[int((own[earlier] != NO_ROW).argmax()) :]
        usual = earlier[-max(frequency.periods_in(_USUAL_DAYS), _FEWEST_USUAL) :]
        present, cycle = own[usual] != NO_ROW, 7 if frequency is Frequency.DAILY else 1
        # A clinic that is shut on Sundays is not due then.
        came = np.bincount(usual % cycle, present, cycle)
        due = (came > 0) & (came >= _DUE * np.bincount(usual % cycle, minlength=cycle))
        gap, had = gap[due[gap % cycle]], usual[present]
        if not (len(gap) and own[had].any()):
            return None
        whole = self.sums[had] / (1 - self.lost[had].clip(max=_MOST_LOST))
        share, mean = own[had].sum() / whole.sum(), own[had].mean()
        year = earlier[-frequency.per_year :]
        never_missed = (own[year[due[year % cycle]]] != NO_ROW).all()
        rest = self.sums[gap] / max(1 - share - self.lost[gap[0]], 1 - _MOST_LOST)
        proven = np.ones(len(gap), dtype=bool)
        if not (own_zero < self.first or (any_zero < self.first and never_missed)):
            # The table may leave its zeros out, so the part must be too large to have had none.
            lately = own[had[-cycle - 2 :]].mean()
            if lately < mean / 2 or not (never_missed or own[had].min() > _NO_ZERO / 4):
                return None
            proven = np.cumsum(np.minimum(share * rest, min(mean, lately))) >= _NO_ZERO
        proven &= ~self._replaced(usual, gap, share * self.sums[gap])
        if not proven.any():
            return None
        names = parts.groups[self.part], parts.values[self.part]
        return Absence(*names, int(gap[0]), gap[proven], float(share))

    def _replaced(self, usual: Ints, gap: Ints, expected: Floats) -> Flags:
        """Whether parts that were hardly there before now hold its cases, as after a renaming."""
        counts = self.parts.counts
        seen = (counts[np.ix_(self.members, usual)] != NO_ROW).mean(axis=1)
        heirs = counts[np.ix_(self.members[seen < 0.1], gap)]
        came = np.logical_or.accumulate((heirs != NO_ROW).any(axis=0))
        held, due = (trailing_sums(each, 7) for each in (heirs.clip(0).sum(axis=0), expected))
        for_good = np.logical_or.accumulate((held >= due / 2) & (due >= 2 * _NO_ZERO))
        return np.asarray(came & (for_good | (held >= due / 2 - np.sqrt(due))))
