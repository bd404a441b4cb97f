"""What monitoring found. `Result` adds the ways of giving it out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.baseline.diagnostics import Diagnostics, diagnose
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.counts.periods import Frequency
from tocsin.distribution import Phi, tabulate
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.schedule import rows_by_fit
from tocsin.monitoring.settings import Settings
from tocsin.status.assessment import Finding
from tocsin.status.status import Status

_NEARLY_POISSON = 1e7  # a larger finite φ loses digits


Range = tuple[date, date]


@dataclass(frozen=True)
class Lender:
    """The whole from which one series of many borrows its model."""

    name: str  # in words, such as "the total"
    eras: Mapping[date, tuple[Range, ...]]  # by the last day of a baseline

    def lent(self, baseline: Baseline, era: Range) -> bool:
        return era in self.eras.get(baseline.end, ())


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    settings: Settings  # with every default filled in
    charts: dict[str, ChartRun]
    episodes: tuple[Episode, ...]
    status: Status
    notes: tuple[str, ...]
    _fits: tuple[CalibratedFit, ...] = field(kw_only=True)
    _phases: Phases = field(kw_only=True)
    _finding: Finding = field(kw_only=True)
    _expectation: Expectation = field(kw_only=True)
    _lender: Lender | None = field(default=None, kw_only=True)

    @property
    def frequency(self) -> Frequency:
        return self._phases.series.frequency

    @property
    def baseline(self) -> Baseline:
        """The fit that monitoring started with."""
        return self._fits[0].baseline

    @property
    def baselines(self) -> tuple[Baseline, ...]:
        return tuple(fit.baseline for fit in self._fits)

    @property
    def refits(self) -> tuple[date, ...]:
        """The periods in which the later baselines took over."""
        ahead = self._phases.series.extended(1)
        return tuple(ahead.day(fit.first) for fit in self._fits[1:])

    @property
    def lead(self) -> ChartRun:
        """The chart that sets the status and the episodes."""
        return self.charts[str(self.settings.lead)]

    @cached_property
    def periods(self) -> pd.DataFrame:
        """The monitored periods: date, observed, expected, a 95% band from lower to upper, and
        how many periods the count covers, as `batch`."""
        monitored = self._phases.series[self._phases.first_monitored :]
        expected = self._expectation.expected[:-1]
        parts = [
            _with_band(monitored[rows], expected[rows], self._phi(fit.baseline, rows))
            for fit, rows in rows_by_fit(self._fits)
            if len(expected[rows])
        ]
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def history(self) -> pd.DataFrame:
        """The same for the baseline's periods, and whether each was `fitted`."""
        baseline, past = self.baseline, self.baseline.series
        expected = baseline.expected(past)
        return _with_band(past, expected, baseline.glm.phi_at(expected)).assign(
            fitted=baseline.fitted
        )

    def _phi(self, baseline: Baseline, rows: slice) -> Phi:
        expectation = self._expectation
        if (expectation.shares[:-1][rows] < 1).any():
            return np.minimum(expectation.phi[:-1][rows], _NEARLY_POISSON)
        return baseline.glm.phi_at(expectation.expected[:-1][rows])

    def diagnostics(self, fit: int = 0) -> Diagnostics:
        """Of `baselines[fit]`."""
        chosen = self._fits[fit]
        used = chosen.baseline.series[chosen.baseline.fitted]
        expected = chosen.baseline.expected(used)
        scores: dict[str, Floats] = {
            code: chosen.steps(code, used.counts, expected) for code in self.charts
        }
        return diagnose(chosen.baseline, scores)


def _with_band(series: Series, expected: Floats, phi: Phi) -> pd.DataFrame:
    cells = tabulate(expected, phi)
    return pd.DataFrame(
        {
            "date": series.dates.astype(np.dtype("datetime64[s]")),
            "observed": series.counts,
            "expected": expected,
            "lower": cells.quantile(0.025),
            "upper": cells.quantile(0.975),
            "batch": 1 if series.batch is None else series.batch,
        }
    )
