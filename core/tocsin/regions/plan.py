"""Which series are monitored, and each one's share of the false alarms."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from tocsin.arrays import Flags, Floats
from tocsin.baseline.fitting import SHORTEST_BASELINE
from tocsin.baseline.series import Series, as_days
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.amendments import Amendments
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.phases import Phases, batches_of, phases_of, series_of
from tocsin.monitoring.run import TOTAL
from tocsin.monitoring.settings import Settings
from tocsin.options import Options
from tocsin.regions.geography import Geography
from tocsin.regions.joint import share_of_signals, shared_dispersion
from tocsin.regions.layers import side_by_side
from tocsin.regions.matrix import Matrix, Subtotal
from tocsin.regions.neighbourhoods import Neighbourhoods
from tocsin.regions.pattern import Pattern
from tocsin.regions.pipeline.member import NEWCOMERS_BASELINE, Member, has_borrowed
from tocsin.thresholds.simulation import TARGET_ERROR
from tocsin.wholeness import Wholeness

Kind = Literal["total", "group", "subtotal", "neighbourhood"]

_ROUGHEST_ERROR = 0.2
_RAREST = 1e9
_FEWEST_PLACES = 3


GroupKind = Literal["alike", "unlike"]


class GroupOptions(Options):
    """`monitor_groups` settles what it can, so that a saved monitor does not guess again."""

    # None: one rate for each of the unlike things in a matrix.
    false_alarms: Literal["system", "series"] | None = None
    neighbours: int = Field(0, ge=0, le=50)
    group_kind: GroupKind | dict[str, GroupKind] | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    counts: Counts
    asked: Settings
    options: GroupOptions
    geography: Geography
    kept: Mapping[str, tuple[CalibratedFit, ...]] = field(default_factory=dict)
    matrix: Matrix | None = None
    amendments: Amendments = field(default_factory=Amendments)

    @cached_property
    def whole(self) -> Phases:
        """The total, over the periods that all series share."""
        counts = replace(self.counts, apart=self._apart)
        amendments = self.amendments.of_series(None, common_rules=False)
        settings = amendments.in_force(self.asked).model_copy(update={"alert_at": None})
        phases = phases_of(series_of(counts, settings), settings, amendments)
        rules = {"alert_at": self.asked.alert_at}
        return replace(phases, settings=phases.settings.model_copy(update=rules))

    @property
    def unlike(self) -> bool:
        """The groups of its one column are different things, such as diseases."""
        return self.options.group_kind == "unlike" and self.matrix is None

    @cached_property
    def listed(self) -> list[str]:
        """The names of the series that are shown."""
        return list(self.members)[self.hides_total :]

    @cached_property
    def _feed(self) -> Series:
        """The sum of whichever groups are known."""
        grid, whole = self.grids["count"], self.whole.series
        counts = np.where(np.isnan(grid).all(axis=0), np.nan, np.nansum(grid, axis=0))
        return Series(whole.dates, counts, whole.frequency, late=whole.late)

    @cached_property
    def _apart(self) -> tuple[str, ...]:
        """The groups that are no part of the total."""
        return (*self.counts.apart, *(self.matrix.repeated() if self.matrix else ()))

    @cached_property
    def hides_total(self) -> bool:
        """A sum of unlike things still sets the periods, but is not shown."""
        if self.matrix:
            return bool(self.matrix.mixed_columns())
        return self.unlike and not self.whole_group

    @cached_property
    def added(self) -> tuple[int, ...]:
        """The rows of the groups that make the total."""
        apart = set(self._apart)
        return tuple(row for row, name in enumerate(self.counts.groups) if name not in apart)

    @cached_property
    def subtotals(self) -> list[Subtotal]:
        """The margins that are neither one group nor the total over again."""
        margins = self.matrix.margins(self.counts.groups) if self.matrix else []
        return [each for each in margins if len(each.rows) > 1 and each.rows != self.added]

    @cached_property
    def members(self) -> Mapping[str, tuple[Kind, int]]:
        """By name: its kind, and its row among those of that kind."""
        found: dict[str, tuple[Kind, int]] = {
            name: ("group", row) for row, name in enumerate(self.counts.groups)
        }

        def unused(name: str) -> str:
            return unused(f"{name}*") if name in found else name

        for row, margin in enumerate(self.subtotals):
            found[unused(margin.name)] = ("subtotal", row)
        for row, centre in enumerate(self.located if self.neighbourhoods else ()):
            found[unused(f"Around {self.counts.groups[centre]}")] = ("neighbourhood", row)
        if whole := self.whole_group:
            return {
                whole: ("total", 0),
                **{name: own for name, own in found.items() if name != whole},
            }
        return {unused(TOTAL): ("total", 0), **found}

    @cached_property
    def whole_group(self) -> str | None:
        """The one that holds all the others, and so is the total itself."""
        return self.counts.groups[self.added[0]] if len(self.added) == 1 and self._apart else None

    @cached_property
    def grids(self) -> dict[str, Floats]:
        first = int(np.searchsorted(as_days(self.counts.dates), self.whole.series.dates[0]))
        rows = slice(first, first + len(self.whole.series))
        return {name: grid[:, rows] for name, grid in self.counts.grids().items()}

    @cached_property
    def eligible(self) -> Flags:
        return self._have_baseline(self.grids["count"])

    def _have_baseline(self, counts: Floats) -> Flags:
        known = ~np.isnan(counts[..., : self.whole.first_monitored])
        return np.asarray(known.sum(axis=-1) >= SHORTEST_BASELINE[self.counts.frequency])

    @cached_property
    def _layers(self) -> list[list[int]]:
        """The rows of groups that may be pooled: in a matrix, those of one syndrome or age."""
        places, layers = self.geography.coordinates, defaultdict(list)
        side = self.matrix.place_side(places) if self.matrix else None
        for row, name in enumerate(self.counts.groups):
            if name not in places or not self.eligible[row]:
                continue
            if self.matrix is None or side is None:
                layers[""].append(row)
            elif name in self.matrix.labels:
                layers[self.matrix.labels[name][1 - side]].append(row)
        return list(layers.values())

    @cached_property
    def located(self) -> list[int]:
        return [row for layer in self._layers if len(layer) >= _FEWEST_PLACES for row in layer]

    @cached_property
    def neighbourhoods(self) -> Neighbourhoods | None:
        if not self.options.neighbours:
            return None
        if not self.located:
            raise InputError(
                f"Neighbourhoods need at least {_FEWEST_PLACES} groups with a place, and "
                f"{max(map(len, self._layers), default=0)} have one. Add latitude and longitude "
                "columns or a GeoJSON map, or use no neighbours."
            )
        layers = [self._around(rows) for rows in self._layers if len(rows) >= _FEWEST_PLACES]
        return side_by_side(layers)

    def _around(self, rows: list[int]) -> Neighbourhoods:
        places = [self.geography.coordinates[self.counts.groups[row]] for row in rows]
        usual = np.nanmean(self.grids["count"][rows, : self.whole.first_monitored], axis=1)
        return Neighbourhoods.around(np.array(places), usual, self.options.neighbours)

    @cached_property
    def separate(self) -> int:
        """The groups and subtotals that can be monitored, and the total."""
        sums = (self.counts_of("subtotal", row) for row in range(len(self.subtotals)))
        subtotals = sum(bool(self._have_baseline(each)) for each in sums)
        total = self.whole_group is None and not self.hides_total
        return max(int(self.eligible.sum()) + subtotals + total, 1)

    @cached_property
    def signal_share(self) -> float:
        """Of the neighbourhoods' false alarms, those that do not echo another."""
        if self.neighbourhoods is None:
            return 1.0
        charts = 2 * len(self.located) / self.rates if self.options.false_alarms != "series" else 1
        past = self.whole.series[: self.whole.first_monitored]
        dispersion = shared_dispersion(past.counts, past.frequency)
        return share_of_signals(self.neighbourhoods, self.whole.arl0 * charts, dispersion)

    @cached_property
    def rates(self) -> int:
        """How many times the false-alarm rate is given out, unless each series has it."""
        return self.matrix.unlike_things() if self.matrix and not self.options.false_alarms else 1

    def divisor(self, kind: Kind) -> float:
        """Among how many the system's false alarms are shared. Neighbourhoods get half."""
        if kind == "neighbourhood":
            return 2 * max(len(self.located) * self.signal_share, 1)
        return self.separate * (2 if self.neighbourhoods else 1)

    def member(self, name: str, patterns: Mapping[str, Pattern]) -> Member:
        """`patterns` are those of the wholes, by name, for a part to borrow."""
        kind, row = self.members[name]
        sharing = self.options.false_alarms != "series"
        shared = max(self.divisor(kind) / self.rates, 1) if sharing else 1
        rule, amendments = self.first_rule_and_amendments(name)
        settings = amendments.in_force(
            self.whole.settings.model_copy(update={"arl0": self.whole.arl0 * shared}), shared
        )
        arl0 = float(f"{min(settings.arl0 or _RAREST, _RAREST):.3g}")
        settings = settings.model_copy(update={"arl0": arl0, "alert_at": rule})
        member = Member(
            self.whole.series, settings, None, None, self.kept.get(name, ()),
            own_arl0=self.whole.arl0 if sharing else None, earlier=self.whole.earlier,
            feed=self._feed,
            amendments=amendments,
        )  # fmt: skip
        if kind == "total":
            return member
        member = replace(member, series=self._series(kind, row), earlier=self._earlier(kind, row))
        if not self.unlike:  # otherwise it is fitted and calibrated as it would be alone
            # Independent errors average out in the system's rate.
            error = min(TARGET_ERROR * math.sqrt(shared), _ROUGHEST_ERROR)
            member = replace(
                member, error=error, pattern=self._pattern(member, kind, row, patterns)
            )
        return self._of_newcomer(member, row) if name in self.counts.apart else member

    def first_rule_and_amendments(self, name: str) -> tuple[int | None, Amendments]:
        """Of one series. A rule for every group is no rule for their sums."""
        is_group = self.members[name][0] == "group" or name == self.whole_group
        rules = self.asked.alert_at
        rule = rules.get(name) if isinstance(rules, dict) else rules if is_group else None
        return rule, self.amendments.of_series(name, common_rules=is_group)

    def _pattern(
        self, member: Member, kind: Kind, row: int, patterns: Mapping[str, Pattern]
    ) -> Pattern | None:
        """A sum of unlike things lends only to such sums, and to fits that already rest on it."""
        whole = self._whole_of(kind, row)
        mixed = (
            kind == "subtotal" and self.matrix and not self.matrix.unlike[self.subtotals[row].side]
        )
        lends = not self.hides_total or whole != next(iter(self.members)) or mixed
        return patterns.get(whole) if lends or has_borrowed(member.kept) else None

    def _earlier(self, kind: Kind, row: int) -> Series | None:
        """Its counts from before the baseline, for past seasons and peaks."""
        if kind == "neighbourhood" or not (earlier := self.whole.earlier):
            return None
        counts = self._all_counts[self._parts(kind, row)[0], : len(earlier)].sum(axis=0)
        return Series(earlier.dates, counts, earlier.frequency)

    @cached_property
    def _all_counts(self) -> Floats:
        return self.counts.grids()["count"]

    @cached_property
    def lenders(self) -> dict[int, str]:
        """By a group's row, the subtotal of its own syndrome, whose season is not the total's."""
        unlike = self.matrix.unlike if self.matrix else ()
        return {
            part: name
            for name, (kind, row) in self.members.items()
            if kind == "subtotal" and unlike[self.subtotals[row].side]
            for part in self.subtotals[row].rows
        }

    def _whole_of(self, kind: Kind, row: int) -> str:
        total = next(iter(self.members))
        if kind == "subtotal":
            return total
        return self.lenders.get(self.located[row] if kind == "neighbourhood" else row, total)

    def _of_newcomer(self, member: Member, row: int) -> Member:
        """A group that came after the baseline takes its first periods as its own."""
        series = member.series
        if not self.eligible[row]:
            known, needed = np.flatnonzero(series.known), NEWCOMERS_BASELINE[series.frequency]
            if len(known) <= needed:
                return replace(member, late=-1)
            first, split = int(known[0]), int(known[needed - 1]) + 1
            baseline = series.day(first), series.frequency.last_day(series.day(split - 1))
            member = replace(
                member,
                series=series[first:],
                settings=member.settings.model_copy(update={"baseline": baseline}),
                pattern=member.pattern and member.pattern[first:],
                late=split - self.whole.first_monitored,
            )
        start = self.whole.first_monitored + member.late - (len(series) - len(member.series))
        # Its past may have been sent since it was fitted.
        return (
            member if not member.kept or member.kept[0].first == start else replace(member, kept=())
        )

    def counts_of(self, kind: Kind, row: int) -> Floats:
        if kind == "total":
            return self.whole.series.counts
        parts = self.grids["count"][self._parts(kind, row)[0]]
        if kind == "neighbourhood" and self.neighbourhoods:
            return self.neighbourhoods.counts(row, parts)
        return np.asarray(parts.sum(axis=0))

    def _parts(self, kind: Kind, row: int) -> tuple[list[int], Floats]:
        """The rows of the groups that a series adds up, and their weights."""
        if kind == "neighbourhood" and (local := self.neighbourhoods):
            return [self.located[part] for part in local.members[row]], local.weights[row]
        rows = list(self.subtotals[row].rows) if kind == "subtotal" else [row]
        return rows, np.ones(len(rows))

    def _series(self, kind: Kind, row: int) -> Series:
        whole, columns = self.whole.series, {}
        (rows, weights), counts = self._parts(kind, row), self.counts_of(kind, row)
        for name in {"population", *whole.covariates} & set(self.grids):
            # The last known figure, as for one series.
            filled = pd.DataFrame(self.grids[name][rows].T).ffill().bfill().to_numpy()
            if not np.isnan(filled).any():
                columns[name] = filled @ weights / (1 if name == "population" else weights.sum())
        covariates = {name: columns.get(name, values) for name, values in whole.covariates.items()}
        batch = batches_of(self.grids, rows)
        if whole.batch is not None:  # a thin group's counts cannot show the feed's batches
            batch = whole.batch if batch is None else np.maximum(batch, whole.batch)
        own = replace(
            whole, population=columns.get("population"), covariates=covariates, lags=None,
            batch=batch, exposure=None, wholeness=Wholeness.of(self.counts, rows),
        )  # fmt: skip
        if whole.late and self.counts.arrivals:
            late = whole.late.of_part(
                self.counts.arrivals.of_rows(rows), whole.dates.astype(np.int64), ~np.isnan(counts)
            )
            own = replace(own, late=late)
        return own.with_counts(counts)
