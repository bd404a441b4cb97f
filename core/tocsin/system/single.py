"""A `Result`, as a system of one series."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.result import Result, lender_of, workings
from tocsin.status.assessment import Assessment
from tocsin.status.check import Check
from tocsin.status.severity import Severity
from tocsin.status.status import Status
from tocsin.system import inputs
from tocsin.system.curve import every_period
from tocsin.system.interface import ONLY_SERIES, LastCount, System


@dataclass(frozen=True, eq=False)
class SingleSystem(System):
    _result: Result

    grouped = False

    @property
    def statuses(self) -> Mapping[str, Status]:
        return {ONLY_SERIES: self._result.status}

    @property
    def assessment(self) -> Assessment:
        return self._result.status.assessment

    @property
    def severity(self) -> Severity | None:
        return self._result.status.severity

    @property
    def headline(self) -> str:
        return self._result.status.headline

    @property
    def checks(self) -> tuple[Check, ...]:
        return self._result.status.checks

    @property
    def standing_out(self) -> set[str]:
        return {ONLY_SERIES}

    @property
    def levels_offered(self) -> Mapping[str, date]:
        since = self._result.status.new_level_from
        return {ONLY_SERIES: since} if since else {}

    @property
    def last_counts(self) -> Mapping[str, LastCount]:
        return {ONLY_SERIES: LastCount(self._result.status.as_of, self._result.status.late_after)}

    def result(self, name: str) -> Result:
        return self._result

    @property
    def total(self) -> str:
        return ONLY_SERIES

    @property
    def by_urgency(self) -> list[str]:
        return [ONLY_SERIES]

    @property
    def known_sum(self) -> Floats:
        return every_period(self._result)["observed"].to_numpy(np.float64)

    @property
    def matrix(self) -> None:
        return None

    @property
    def episodes(self) -> Mapping[str, tuple[Episode, ...]]:
        return {ONLY_SERIES: self._result.episodes}

    def alarms(self) -> Iterator[tuple[str, date, float]]:
        alarmed = self._result.periods[self._result.lead.alarms]
        for day, expected in zip(alarmed["date"].dt.date, alarmed["expected"], strict=True):
            yield ONLY_SERIES, day, expected

    @property
    def phases(self) -> Phases:
        return workings(self._result).phases

    @property
    def fits(self) -> Mapping[str, tuple[CalibratedFit, ...]]:
        return {ONLY_SERIES: workings(self._result).fits}

    @property
    def amended_from(self) -> list[date]:
        phases = self.phases
        return sorted({*phases.new_thresholds, *(day for day, _ in phases.rules)} - {date.min})

    @property
    def rules(self) -> int | dict[str, int] | None:
        return self._result.settings.alert_at

    @property
    def group_settings(self) -> dict[str, Any]:
        return {}

    @property
    def grouping_to_keep(self) -> dict[str, Any]:
        return {}

    @property
    def is_self_contained(self) -> bool:
        return self.phases.lean_error is None

    def counts(self) -> pd.DataFrame:
        return inputs.of_series(self.phases)

    def counts_by_report(self, column: str) -> pd.DataFrame | None:
        if (late := self.phases.series.late) is None:
            return None
        return inputs.by_report(inputs.with_unmonitored(self.counts(), late), late.arrivals, column)

    # Of one series alone

    @property
    def lender(self) -> str | None:
        """In words, the whole from which it borrows its model, if it is one of many that does."""
        lender = lender_of(self._result)
        return lender.name if lender else None
