"""What `monitor` returns."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.baseline.diagnostics import Diagnostics, diagnose
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.distribution import tabulate
from tocsin.monitoring import export
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.schedule import stage_rows
from tocsin.monitoring.scope import Scope
from tocsin.monitoring.settings import Settings
from tocsin.monitoring.stage import Stage
from tocsin.monitoring.status import Status
from tocsin.periods import Frequency


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    settings: Settings  # with every default filled in
    charts: dict[str, ChartRun]
    episodes: tuple[Episode, ...]
    status: Status
    notes: tuple[str, ...]
    _stages: tuple[Stage, ...] = field(kw_only=True)
    _scope: Scope = field(kw_only=True)
    _expectation: Expectation = field(kw_only=True)

    def __repr__(self) -> str:
        return self.summary()

    @property
    def frequency(self) -> Frequency:
        return self._scope.series.frequency

    @property
    def baseline(self) -> Baseline:
        """The fit that monitoring started with."""
        return self._stages[0].baseline

    @property
    def baselines(self) -> tuple[Baseline, ...]:
        return tuple(stage.baseline for stage in self._stages)

    @property
    def refits(self) -> tuple[date, ...]:
        """The periods in which the later baselines took over."""
        ahead = self._scope.series.extended(1)
        return tuple(ahead.day(stage.first) for stage in self._stages[1:])

    @property
    def lead(self) -> ChartRun:
        """The chart that sets the status and the episodes."""
        return self.charts[str(self.settings.lead)]

    @cached_property
    def periods(self) -> pd.DataFrame:
        """The monitored periods: date, observed, expected, and a 95% band from lower to upper."""
        monitored = self._scope.series[self._scope.first_monitored :]
        expected = self._expectation.expected[:-1]
        parts = [
            _with_band(monitored[rows], expected[rows], stage.baseline)
            for stage, rows in stage_rows(self._stages)
            if len(expected[rows])
        ]
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def history(self) -> pd.DataFrame:
        """The same for the baseline's periods, and whether each was `fitted`."""
        baseline, past = self.baseline, self.baseline.series
        return _with_band(past, baseline.expected(past), baseline).assign(fitted=baseline.fitted)

    def diagnostics(self, fit: int = 0) -> Diagnostics:
        """Of `baselines[fit]`."""
        stage = self._stages[fit]
        used = stage.baseline.series[stage.baseline.fitted]
        expected = stage.baseline.expected(used)
        scores: dict[str, Floats] = {
            code: stage.steps(code, used.counts, expected) for code in self.charts
        }
        return diagnose(stage.baseline, scores)

    def summary(self) -> str:
        return export.summary(self)

    def to_frame(self) -> pd.DataFrame:
        """A row for each monitored period, with each chart's value, h, alarm and needed count."""
        return export.to_frame(self)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON. An unknown count is None."""
        return export.to_dict(self)


class Workings(NamedTuple):
    scope: Scope
    stages: tuple[Stage, ...]


def workings(result: Result) -> Workings:
    """For the rest of Tocsin. A function, so that it is no part of the public `Result`."""
    return Workings(result._scope, result._stages)


def expectation_of(result: Result) -> Expectation:
    return result._expectation


def _with_band(series: Series, expected: Floats, baseline: Baseline) -> pd.DataFrame:
    cells = tabulate(expected, baseline.fit.phi_at(expected))
    return pd.DataFrame(
        {
            "date": series.dates.astype(np.dtype("datetime64[s]")),
            "observed": series.counts,
            "expected": expected,
            "lower": cells.quantile(0.025),
            "upper": cells.quantile(0.975),
        }
    )
