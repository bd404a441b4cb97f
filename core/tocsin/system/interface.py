"""What can be asked of one series and of many alike."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, NamedTuple

import pandas as pd

from tocsin.arrays import Floats
from tocsin.baseline.model import Baseline
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.result import Result
from tocsin.regions.matrix import Matrix
from tocsin.status.assessment import Assessment
from tocsin.status.check import Check
from tocsin.status.severity import Severity
from tocsin.status.status import State, Status
from tocsin.thresholds.search import Design

ONLY_SERIES = ""  # the name of a series that is not one of many


class LastCount(NamedTuple):
    as_of: date
    late_after: int  # days


@dataclass(frozen=True)
class DatedFit:
    series: str
    applies_from: date
    start: date
    end: date
    baseline: Baseline
    designs: Mapping[str, Design]


class System(ABC):
    """Mappings are by the name of a series. Only `result` rebuilds one, which is too slow to do
    for thousands."""

    grouped: ClassVar[bool]

    # How things stand

    @property
    @abstractmethod
    def statuses(self) -> Mapping[str, Status]: ...

    @property
    def state(self) -> State:
        states = {status.state for status in self.statuses.values()}
        return "alarm" if "alarm" in states else "warning" if "warning" in states else "quiet"

    @property
    @abstractmethod
    def assessment(self) -> Assessment: ...

    @property
    @abstractmethod
    def severity(self) -> Severity | None: ...

    @property
    @abstractmethod
    def headline(self) -> str: ...

    @property
    @abstractmethod
    def checks(self) -> tuple[Check, ...]: ...

    @property
    @abstractmethod
    def standing_out(self) -> set[str]:
        """The series whose status counts for the whole. Chance explains that of the others."""

    @property
    @abstractmethod
    def levels_offered(self) -> Mapping[str, date]:
        """The first day of each new level that is worth offering."""

    @property
    @abstractmethod
    def last_counts(self) -> Mapping[str, LastCount]:
        """Of each series that is sent, rather than summed."""

    # Its series

    @abstractmethod
    def result(self, name: str) -> Result: ...

    @property
    @abstractmethod
    def total(self) -> str | None:
        """The name of the series that holds all the counts. Unlike things have none."""

    @property
    @abstractmethod
    def by_urgency(self) -> list[str]:
        """The names of them all. Those that could not be monitored come last."""

    @property
    @abstractmethod
    def known_sum(self) -> Floats:
        """Each period's sum of the counts that are known, with a batch spread as its mean."""

    @property
    @abstractmethod
    def matrix(self) -> Matrix | None:
        """Of groups that two columns name."""

    # What was found

    @property
    @abstractmethod
    def episodes(self) -> Mapping[str, tuple[Episode, ...]]: ...

    def distinct_episodes(self) -> Iterator[tuple[str, Episode]]:
        """Without those that only echo another."""
        return ((name, each) for name, own in self.episodes.items() for each in own)

    @abstractmethod
    def alarms(self) -> Iterator[tuple[str, date, float]]:
        """Each alarm of a lead chart, with the count expected."""

    # What was done

    @property
    @abstractmethod
    def phases(self) -> Phases:
        """Of the one series, or of the total. All series share its periods."""

    @property
    @abstractmethod
    def fits(self) -> Mapping[str, tuple[CalibratedFit, ...]]: ...

    @property
    def fits_to_keep(self) -> Mapping[str, tuple[CalibratedFit, ...]]:
        """With those that are not shown, but that others rest on."""
        return self.fits

    def dated_fits(self) -> Iterator[DatedFit]:
        ahead = self.phases.series.extended(1)
        ends: dict[int, date] = {}
        for name, own in self.fits.items():
            for fit in own:
                start, stop = fit.rows.start, fit.rows.stop
                if stop not in ends:
                    ends[stop] = ahead.frequency.last_day(ahead.day(stop - 1))
                days = ahead.day(fit.first), ahead.day(start), ends[stop]
                yield DatedFit(name, *days, fit.baseline, fit.designs)

    @property
    def upgraded_from(self) -> date | None:
        """When a saved monitor that began with the static model took up the auto model."""
        every = list(self.dated_fits())
        if not self.phases.settings.method.follows or all(fit.baseline.level for fit in every):
            return None
        return min((fit.applies_from for fit in every if fit.baseline.level), default=None)

    @property
    @abstractmethod
    def amended_from(self) -> list[date]:
        """The days from which a saved monitor's rules or thresholds were changed."""

    @property
    @abstractmethod
    def rules(self) -> int | dict[str, int] | None:
        """Those in force, as `alert_at` would give them."""

    @property
    @abstractmethod
    def group_settings(self) -> dict[str, Any]:
        """The arguments of `monitor_groups` that change its numbers, with guesses settled."""

    @property
    @abstractmethod
    def grouping_to_keep(self) -> dict[str, Any]:
        """As plain values, what a saved monitor needs to form the same series again."""

    # What went in

    @property
    @abstractmethod
    def is_self_contained(self) -> bool:
        """False for a series taken out of many, whose thresholds depend on the others."""

    @property
    def needs_more_than_counts(self) -> bool:
        """Whether a count is a batch or lacks a part, or the file's other rows cast doubt on it."""
        exposure = self.phases.series.exposure
        if exposure is not None and (exposure != 1).any():
            return True
        return any(each.name == "whole" and not each.passed for each in self.checks)

    @abstractmethod
    def counts(self) -> pd.DataFrame:
        """Date, group if there are any, count, and whatever else the model was given."""

    @abstractmethod
    def counts_by_report(self, column: str) -> pd.DataFrame | None:
        """The `counts`, if their dates of report are known, as the new cases of each of those."""
