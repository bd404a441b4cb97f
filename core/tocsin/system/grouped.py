"""`Regions` as a system, with the little more that only many series have."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.counts import Counts
from tocsin.counts.batch_sums import as_means
from tocsin.errors import InputError
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.result import Result
from tocsin.monitoring.settings import Settings
from tocsin.regions.cells import Cell, parts_of, series_by_cell
from tocsin.regions.geography import Geography
from tocsin.regions.kinds import settle_kinds
from tocsin.regions.matrix import Matrix
from tocsin.regions.plan import GroupOptions, Plan
from tocsin.regions.recent import monitored_counts
from tocsin.regions.result import Regions, levels_offered, system_workings
from tocsin.regions.verdict import checks_of, standing_out
from tocsin.status.assessment import Assessment
from tocsin.status.check import Check
from tocsin.status.overdue import default_late_after
from tocsin.status.severity import Severity
from tocsin.status.status import Status
from tocsin.system import inputs
from tocsin.system.interface import LastCount, System


@dataclass(frozen=True, eq=False)
class GroupedSystem(System):
    _regions: Regions

    grouped = True

    @property
    def _plan(self) -> Plan:
        return system_workings(self._regions).plan

    @property
    def statuses(self) -> Mapping[str, Status]:
        return {name: each.status for name, each in system_workings(self._regions).outcomes.items()}

    @property
    def assessment(self) -> Assessment:
        return self._regions.assessment

    @property
    def severity(self) -> Severity | None:
        return self._regions.severity

    @property
    def headline(self) -> str:
        return self._regions.headline

    @property
    def checks(self) -> tuple[Check, ...]:
        return tuple(checks_of(self.statuses, self._regions.skipped, self.standing_out))

    @property
    def standing_out(self) -> set[str]:
        return set(standing_out(self._regions))

    @property
    def levels_offered(self) -> Mapping[str, date]:
        return levels_offered(self._regions)

    @property
    def last_counts(self) -> Mapping[str, LastCount]:
        """A group that is not monitored has no status, but can stop like any other."""
        plan, statuses, regions = self._plan, self.statuses, self._regions
        usual = regions.settings.late_after or default_late_after(regions.frequency)
        found = {}
        for name, counts in zip(plan.counts.groups, plan.grids["count"], strict=True):
            if name in statuses:
                found[name] = LastCount(statuses[name].as_of, statuses[name].late_after)
            elif len(known := np.flatnonzero(~np.isnan(counts))):
                found[name] = LastCount(plan.whole.series.day(int(known[-1])), usual)
        return found

    def result(self, name: str) -> Result:
        return self._regions[name]

    @property
    def total(self) -> str | None:
        return None if self._plan.hides_total else next(iter(self._plan.members))

    @property
    def by_urgency(self) -> list[str]:
        return list(self._regions.to_frame()["group"])

    @property
    def known_sum(self) -> Floats:
        plan = self._plan
        added = plan.grids["count"][~np.isin(plan.counts.groups, plan.counts.apart)]
        known = np.where(np.isnan(added).all(axis=0), np.nan, np.nansum(added, axis=0))
        return as_means(known, plan.whole.series.batch)

    @property
    def matrix(self) -> Matrix | None:
        return self._plan.matrix

    @property
    def episodes(self) -> Mapping[str, tuple[Episode, ...]]:
        return self._regions.episodes

    def distinct_episodes(self) -> Iterator[tuple[str, Episode]]:
        local, clusters = set(self._regions.neighbourhoods.values()), self._regions.clusters
        for name, episode in super().distinct_episodes():
            if name not in local or any(
                each.name == name and episode.first_alarm <= each.date <= episode.last_alarm
                for each in clusters
            ):
                yield name, episode

    def alarms(self) -> Iterator[tuple[str, date, float]]:
        for name, outcome in system_workings(self._regions).outcomes.items():
            for period in np.flatnonzero(outcome.alarms).tolist():
                yield name, self._regions.dates[period].date(), float(outcome.expected[period])

    @property
    def phases(self) -> Phases:
        return self._plan.whole

    @property
    def fits(self) -> Mapping[str, tuple[CalibratedFit, ...]]:
        return {name: each.fits for name, each in system_workings(self._regions).outcomes.items()}

    @property
    def fits_to_keep(self) -> Mapping[str, tuple[CalibratedFit, ...]]:
        unlisted = system_workings(self._regions).unlisted
        return {**self.fits, **{name: each.fits for name, each in unlisted.items()}}

    @property
    def amended_from(self) -> list[date]:
        changed = self._plan.amendments
        return sorted({*changed.new_thresholds, *(day for day, _ in changed.rules)})

    @property
    def rules(self) -> int | dict[str, int] | None:
        plan, found = self._plan, {}
        for name in plan.listed:
            first, amendments = plan.first_rule_and_amendments(name)
            later = amendments.rules
            if count := later[-1][1] if later else first:
                found[name] = count
        if found.keys() == set(plan.counts.groups) and len(set(found.values())) == 1:
            return next(iter(found.values()))
        return found or None

    @property
    def group_settings(self) -> dict[str, Any]:
        plan = self._plan
        kind: str | dict[str, str] = "unlike" if plan.unlike else "alike"
        if plan.matrix is not None:
            sides = zip(plan.matrix.columns, plan.matrix.unlike, strict=True)
            kind = {column: "unlike" if unlike else "alike" for column, unlike in sides}
        return plan.options.model_dump() | {"group_kind": kind}

    @property
    def grouping_to_keep(self) -> dict[str, Any]:
        plan = self._plan
        kept: dict[str, Any] = {
            "groups": plan.options.model_dump(),
            "coordinates": dict(plan.geography.coordinates),
            "outlines": dict(plan.geography.outlines),
        }
        if plan.matrix:
            kept["matrix"] = plan.matrix.plain()
        return kept

    @property
    def is_self_contained(self) -> bool:
        return True

    def counts(self) -> pd.DataFrame:
        return inputs.of_groups(self._plan)

    def counts_by_report(self, column: str) -> pd.DataFrame | None:
        if (arrivals := self._plan.counts.arrivals) is None:
            return None
        return inputs.by_report(self.counts(), arrivals, column)

    # Of many series alone

    @property
    def false_alarms_a_year(self) -> float:
        """In all, whether the rate is for the system, each series or each unlike thing."""
        plan, rates = self._plan, self._regions.false_alarms_a_year
        scope = plan.options.false_alarms
        return rates[scope] if scope else plan.rates * rates["system"]

    @property
    def borrowers(self) -> list[str]:
        """The series that take all but their level from a whole that they are a part of."""
        outcomes = system_workings(self._regions).outcomes
        return [name for name, each in outcomes.items() if each.borrows_season]

    @property
    def pools(self) -> bool:
        """Whether alike series share what they know of dispersion and serial correlation."""
        return self._regions.settings.method.follows and not self._plan.unlike

    @property
    def looking_for_more(self) -> list[str]:
        """The series that are too thin to show the rise that was asked for."""
        outcomes = system_workings(self._regions).outcomes
        return [name for name, each in outcomes.items() if each.larger_rise]

    @property
    def cells(self) -> dict[Cell, str]:
        return series_by_cell(self._plan)

    def parts_of(self, name: str) -> list[str]:
        return parts_of(self._plan, name)

    def latest(self, periods: int) -> Floats:
        """By series, its last counts and its last expected counts, with a batch as its mean."""
        plan, outcomes, _ = system_workings(self._regions)
        lines = [
            (monitored_counts(plan, name)[-periods:], outcome.expected[-periods:])
            for name, outcome in outcomes.items()
        ]
        return as_means(np.array(lines), plan.whole.series.batch)


def lacks_total(counts: Counts, group_kind: object) -> bool:
    """Whether grouped counts, once they are monitored, will be unlike things with no total."""
    try:
        options, matrix = settle_kinds(counts, GroupOptions.of(group_kind=group_kind), [])
    except InputError:  # monitoring them says what is wrong
        return False
    return Plan(counts, Settings(), options, Geography({}), matrix=matrix).hides_total
