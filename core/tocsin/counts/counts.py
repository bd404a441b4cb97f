"""Counts on a regular calendar: what reading produces and monitoring takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from tocsin.arrays import Flags, Floats
from tocsin.counts.arrivals import Arrivals
from tocsin.counts.batch_sums import added_up
from tocsin.counts.facts import Facts
from tocsin.counts.margins import Margin
from tocsin.counts.periods import Frequency

BATCH = "batch_periods"  # the column that says how many periods each count covers

Layout = Literal["periods", "cases", "group-columns", "period-columns"]
LAYOUTS: Mapping[Layout, str] = {
    "periods": "A row for each period",
    "cases": "A row for each case",
    "group-columns": "A column for each group",
    "period-columns": "A column for each period",
}


@dataclass(frozen=True)
class Reading:
    """What a file offers, and what was taken from it."""

    sheets: tuple[str, ...] = ()  # of a workbook, or the files of an archive
    columns: tuple[str, ...] = ()
    values: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # to filter or group by
    sheet: str | None = None
    layout: Layout | None = None
    date: tuple[str, ...] = ()
    reported: str | None = None
    count: tuple[str, ...] = ()
    group: tuple[str, ...] = ()
    population: str | None = None
    covariates: tuple[str, ...] = ()
    date_order: str | None = None  # these two are set only if the dates needed them
    weeks: str | None = None
    settled: Mapping[str, Any] = field(default_factory=dict, repr=False)  # see `Journal.settle`
    future: str = field(default="", repr=False)  # names the lines that are dated after today


@dataclass(frozen=True, eq=False)
class Counts:
    """`frame` has date, group, count and perhaps population, covariates and `BATCH`.

    It has a row for every group and period, group after group. An unknown count is NaN.
    Counts that are not grouped have the one group "".
    """

    frame: pd.DataFrame
    frequency: Frequency
    notes: tuple[str, ...] = ()
    reading: Reading = field(default_factory=Reading)
    coordinates: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # north, east
    apart: tuple[str, ...] = ()  # groups that are no part of the total
    unadjusted: "Counts | None" = field(default=None, repr=False)  # running totals, or days
    margins: tuple[Margin, ...] = field(default=(), repr=False)  # by the file's other columns
    arrivals: Arrivals | None = field(default=None, repr=False)  # if dates of report are known
    facts: Facts = field(default_factory=Facts, repr=False)  # on whether the counts are whole

    @classmethod
    def from_grids(
        cls,
        dates: pd.DatetimeIndex,
        frequency: Frequency,
        groups: list[str],
        grids: Mapping[str, Floats],
    ) -> Self:
        """Each grid has a row a group and a column a period."""
        codes = np.repeat(np.arange(len(groups), dtype=np.int32), len(dates))
        columns = {
            "date": np.tile(dates.to_numpy(), len(groups)),
            "group": pd.Categorical.from_codes(codes, pd.Index(groups)),
            **{name: grid.ravel() for name, grid in grids.items()},
        }
        return cls(pd.DataFrame(columns, copy=False), frequency)

    @cached_property
    def groups(self) -> tuple[str, ...]:
        """The groups' names; none if the counts are one series."""
        return tuple(name for name in map(str, self.frame["group"].unique()) if name)

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.frame["date"][: len(self.frame) // max(len(self.groups), 1)])

    @property
    def start(self) -> date:
        return self.dates[0].date()

    @property
    def end(self) -> date:
        return self.dates[-1].date()

    @property
    def total(self) -> int:
        return int(np.nansum(self.grids()["count"][self._added]))

    @property
    def unknown(self) -> int:
        return int(self.frame["count"].isna().sum())

    @property
    def _added(self) -> Flags | slice:
        return ~np.isin(self.groups, self.apart) if self.apart else slice(None)

    def grids(self) -> dict[str, Floats]:
        """The numeric columns, each with a row a group and a column a period."""
        return {
            str(name): self.frame[name].to_numpy(np.float64).reshape(-1, len(self.dates))
            for name in self.frame.columns.drop(["date", "group"])
        }

    def described_by(self, margin: Margin) -> Floats:
        """The counts that a margin splits up, with a row for each of its series."""
        grid = self.grids()["count"]
        return grid[self._added].sum(axis=0, keepdims=True) if margin.of_total else grid

    def combined(self) -> Self:
        """All groups as one series, which is unknown wherever one of them is.

        Where one group's count is a batch, the others' counts of those periods join it.
        """
        if not self.groups:
            return self
        grids, added = {}, {name: grid[self._added] for name, grid in self.grids().items()}
        for name, grid in added.items():
            if name == "count":
                grids[name] = grid.sum(axis=0)
            elif name == "population":
                filled = pd.DataFrame(grid.T).ffill().bfill()
                grids[name] = filled.sum(axis=1, min_count=1).to_numpy()
            else:
                grids[name] = pd.DataFrame(grid).mean().to_numpy()
        if BATCH in added:
            grids["count"], grids[BATCH] = added_up(added["count"], added[BATCH])
        whole = self.from_grids(self.dates, self.frequency, [""], grids)
        margins, kept = (
            tuple(map(self._of_all, own)) for own in (self.margins, self.facts.margins)
        )
        arrivals = self.arrivals and self.arrivals.of_rows(np.arange(len(self.groups))[self._added])
        return replace(
            self, frame=whole.frame, coordinates={}, apart=(), unadjusted=None, margins=margins,
            arrivals=arrivals, facts=replace(self.facts.without(self.apart), margins=kept),
        )  # fmt: skip

    def _of_all(self, margin: Margin) -> Margin:
        cube = margin.counts if margin.of_total else margin.counts[self._added]
        summed = cube.sum(axis=0, keepdims=True, dtype=np.int32)
        return replace(margin, counts=summed, of_total=False)

    def known_on(self, day: date) -> Self:
        """Without later periods and later reports. The other columns' counts have no dates of
        report, and stay only among the facts."""
        number = int(np.datetime64(day, "D").astype(np.int64))
        if self.arrivals is None or not self.arrivals.first_day <= number < self.arrivals.as_of:
            return self
        dates, names = self.dates[self.dates <= pd.Timestamp(day)], list(self.groups) or [""]
        grids = {name: grid[:, : len(dates)] for name, grid in self.grids().items()}
        periods = dates.to_numpy("datetime64[D]").astype(np.int64)
        grids["count"] = (grids["count"] - self.arrivals.after(number, len(names), periods)).clip(0)
        frame, arrivals = (
            self.from_grids(dates, self.frequency, names, grids).frame,
            self.arrivals.until(number),
        )
        margins = tuple(
            replace(each, counts=each.counts[:, :, : len(dates)])
            for each in self.margins or self.facts.margins
        )
        facts = replace(self.facts.until(number), margins=margins)
        return replace(
            self, frame=frame, unadjusted=None, margins=(), arrivals=arrivals, facts=facts
        )
