"""The facts of some counts, laid on their periods once for all their series."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tocsin.arrays import Floats, Ints
from tocsin.counts import Counts
from tocsin.counts.facts import BLANK, UNDATED, Reason
from tocsin.counts.margins import OTHER, Cube
from tocsin.counts.periods import periods_later
from tocsin.wholeness.absences import Absences, Attendance
from tocsin.wholeness.doubt import Periods
from tocsin.wholeness.filtered import SETTLING_DAYS, Blanks, Rival, still_coming
from tocsin.wholeness.undated import Undated
from tocsin.wholeness.vanishing import ByValue

_MOST_VALUES = 60
_LARGE_GROUP = 0.05  # of the total, for a value that leaves it to cast doubt on the total
_BEYOND_DAYS = 366  # after the last count; a later row has a mistyped year

Key = tuple[str, ...]


class Ledger:
    """Its `periods` run on past the counts, as far as rows that were not counted do."""

    def __init__(self, counts: Counts) -> None:
        facts, grid = counts.facts, counts.grids()["count"]
        days = counts.dates.to_numpy("datetime64[D]").astype(np.int64)
        table = facts.uncounted[facts.uncounted["day"].between(days[0], days[-1] + _BEYOND_DAYS)]
        steps = np.arange(1, _BEYOND_DAYS + 1)
        later = periods_later(np.datetime64(int(days[-1]), "D"), steps, counts.frequency)
        beyond = later.astype(np.int64)
        beyond = beyond[beyond <= table["day"].to_numpy().max(initial=days[-1])]
        self.counted = Periods(days, counts.frequency)
        self.periods = Periods(np.append(days, beyond), counts.frequency)
        self.groups, self.apart, self.grid = counts.groups or ("",), counts.apart, grid
        self.added = np.flatnonzero(~pd.Index(self.groups).isin(self.apart))
        self.is_list = counts.reading.layout == "cases"
        self.attendances = [Attendance.of(parts, facts) for parts in facts.parts]
        recorded = {parts.column for parts in facts.parts}
        margins = counts.margins or facts.margins
        self.margins = [margin for margin in margins if margin.column not in recorded]

        self._period = np.searchsorted(self.periods.days, table["day"], side="right") - 1
        self._cases = table["cases"].to_numpy()
        # By reason, column and value, and then by group: the rows of the table.
        self._entries: dict[Key, dict[str, Ints]] = defaultdict(dict)
        for key, rows in table.groupby(["reason", "column", "value", "group"]).indices.items():
            *kind, group = map(str, key)  # type: ignore[call-overload]
            self._entries[tuple(kind)][group] = np.asarray(rows)
        self._filtered = {
            key: self._summed(key, None) for key in self._entries if key[0] not in UNDATED
        }
        self._total = self._kept(self.added)
        self.alive = still_coming(sum(self._filtered.values(), self._zeros()), self.periods)
        self._firsts = {key: self._first(key) for key in self._filtered if key[2] != OTHER}
        self._of_feed: list[Rival | Blanks] = [*self._blanks(), *self._recoded()]

    def absences(self, rows: Ints) -> list[Absences]:
        groups = self._names(rows)
        found = (each.of_groups(groups or list(each.rows)) for each in self.attendances)
        return [each for each in found if each]

    def splits(self, rows: Ints) -> Iterator[ByValue]:
        for split in self._splits(rows):
            if (counts := split.counts).shape[0] > _MOST_VALUES + 1:
                order = np.argsort(-counts.sum(axis=1), kind="stable")
                named, rest = order[:_MOST_VALUES], counts[order[_MOST_VALUES:]]
                counts = np.vstack([counts[named], rest.sum(axis=0, dtype=np.int32)])
                values = (*(split.values[at] for at in named), OTHER)
                split = replace(split, values=values, counts=counts)
            if len(counts) > 1:
                yield split

    def undated(self, rows: Ints) -> Iterator[Undated]:
        groups = None if self._is_total(rows) else self._names(rows)
        placed, unplaced = (self._summed((reason, "", ""), groups) for reason in UNDATED)
        if placed.any() or unplaced.any():
            dated = np.nansum(self.grid[rows], axis=0)
            dated = np.pad(dated, (0, len(self.periods) - len(dated)))
            yield Undated(
                self.periods, dated, placed + unplaced, unplaced if unplaced.any() else None
            )

    def filtered(self, rows: Ints) -> Iterator[Rival | Blanks]:
        """What is wrong with the whole feed holds for each of its series."""
        yield from self._of_feed
        is_total = self._is_total(rows)
        groups = None if is_total else self._names(rows)
        new = [(key, first) for key, first in self._firsts.items() if self._is_new(first)]
        kept = self._kept(rows) if new else self._total
        for key, first in new:
            if key[0] == Reason.ALIKE:
                if (own := self._first(key, groups)) is not None:
                    cases = self._summed(key, groups)
                    yield Rival(key[1], key[2], own, self.periods, cases, kept, is_alike=True)
            elif not is_total and first is not None:
                rival = Rival(key[1], key[2], first, self.periods, self._filtered[key], kept)
                # Other groups' cases are among the value's, so only a fall to none is telling.
                if not np.nansum(kept[first:][:28]) and rival.took_over(len(self.periods)):
                    yield rival

    def _splits(self, rows: Ints) -> Iterator[ByValue]:
        is_total = self._is_total(rows)
        for each in self.attendances:
            names = self._names(rows) or each.rows
            if members := [each.members[each.rows[name]] for name in names if name in each.rows]:
                parts, own = each.parts, np.concatenate(members)
                codes, values = pd.factorize(np.array([parts.values[at] for at in own], object))
                counts: Cube = np.zeros((len(values), len(parts.days)), np.int32)
                np.add.at(counts, codes, parts.counts[own].clip(0))
                periods = Periods(parts.days, parts.frequency)
                yield ByValue(parts.column, tuple(values), periods, counts, of_table=True)
        for margin in self.margins:
            if is_total or not margin.of_total:
                cube = margin.counts if margin.of_total else margin.counts[rows]
                counts = cube.sum(axis=0, dtype=np.int32)
                yield ByValue(margin.column, margin.values, self.counted, counts)
            if is_total and not margin.of_total and len(rows) > 1:
                sizes = np.nansum(self.grid[rows], axis=1)
                for row in rows[sizes > _LARGE_GROUP * sizes.sum()].tolist():
                    cases, group = margin.counts[row], self.groups[row]
                    yield ByValue(margin.column, margin.values, self.counted, cases, group)
        if is_total and self.is_list and len(rows) > 1:
            counts = np.nan_to_num(self.grid[rows]).astype(np.int32)
            yield ByValue("", tuple(self._names(rows)), self.counted, counts)

    def _blanks(self) -> Iterator[Blanks]:
        for (_, column, value), blank in self._filtered.items():
            if value == BLANK:
                every = sum(own for key, own in self._filtered.items() if key[1] == column)
                yield Blanks(
                    column, self.periods, blank, every - blank + np.nan_to_num(self._total)
                )

    def _recoded(self) -> Iterator[Rival]:
        """Values that took over when they first came, or when the kept cases stopped."""
        kept, length = self._total, len(self.periods)
        cases = np.flatnonzero(kept > 0)
        stops = cases[np.diff(cases, append=length + 7) > self.periods.spanning(7)] + 1
        rates = np.array(
            [np.nansum(kept[:stop][-self.periods.spanning(14, 2) :]) for stop in stops]
        )
        stops = stops[(rates >= 10) & (stops < length)]
        for key, first in self._firsts.items():
            own = [first] if first is not None and self._is_new(first) else []
            if key[0] == Reason.ALIKE and own:
                continue
            for start in sorted({*own, *stops[stops > (first or 0)].tolist()}):
                rival = Rival(key[1], key[2], start, self.periods, self._filtered[key], kept)
                if rival.took_over(length):
                    yield rival

    def _is_new(self, first: int | None) -> bool:
        return first is not None and first >= self.periods.spanning(SETTLING_DAYS, 2)

    def _is_total(self, rows: Ints) -> bool:
        return len(rows) == len(self.added) and bool((np.sort(rows) == self.added).all())

    def _names(self, rows: Ints) -> list[str]:
        """None for counts that are one series, whose facts may still name their groups."""
        return [self.groups[row] for row in rows.tolist() if self.groups[row]]

    def _kept(self, rows: Ints) -> Floats:
        own = self.grid[rows]
        sums = np.where(np.isnan(own).all(axis=0), np.nan, np.nansum(own, axis=0))
        return np.pad(sums, (0, len(self.periods) - len(sums)), constant_values=np.nan)

    def _rows(self, key: Key, groups: Sequence[str] | None) -> Ints:
        own = self._entries.get(key, {})
        names = own.keys() - set(self.apart) if groups is None else groups
        return np.concatenate(
            [np.zeros(0, np.int64), *(own[name] for name in names if name in own)]
        )

    def _first(self, key: Key, groups: Sequence[str] | None = None) -> int | None:
        rows = self._rows(key, groups)
        return int(self._period[rows].min()) if len(rows) else None

    def _summed(self, key: Key, groups: Sequence[str] | None) -> Floats:
        rows = self._rows(key, groups)
        return self._zeros() + np.bincount(self._period[rows], self._cases[rows], len(self.periods))

    def _zeros(self) -> Floats:
        return np.zeros(len(self.periods))
