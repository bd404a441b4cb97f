"""A baseline with its charts' designs: all that is fixed before its periods are monitored."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from tocsin.arrays import Floats
from tocsin.baseline.dependence import Dependence, estimate_dependence, no_dependence
from tocsin.baseline.model import Baseline
from tocsin.baseline.recipe import build_baseline
from tocsin.baseline.series import Series
from tocsin.charts.catalogue import CHARTS
from tocsin.charts.scores import Scoring
from tocsin.monitoring.settings import Settings
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.futures import Futures
from tocsin.thresholds.run_lengths import RunLengths
from tocsin.thresholds.search import Design, design_chart, honest_design
from tocsin.thresholds.simulation import Simulation
from tocsin.thresholds.year import DesignYear

Progress = Callable[[float, str], None]


@dataclass(frozen=True, eq=False)
class Stage:
    first: int  # the row of the series from which it applies
    baseline: Baseline
    scoring: Scoring
    designs: dict[str, Design]
    lag_one: float  # of the baseline's residuals

    def steps(self, code: str, counts: Floats, expected: Floats) -> Floats:
        return CHARTS[code].score(counts, expected, self.scoring) - self.designs[code].k


@dataclass(frozen=True, eq=False)
class Bench:
    """A fitted baseline, ready for any chart to be designed on it."""

    baseline: Baseline
    settings: Settings

    @classmethod
    def fit(cls, past: Series, settings: Settings) -> Self:
        return cls(
            build_baseline(past, settings.recipe(), ~past.within(settings.exclude)), settings
        )

    @cached_property
    def year(self) -> DesignYear:
        return DesignYear(
            self.baseline.expected(self.baseline.design_year()), self.baseline.fit.phi
        )

    @cached_property
    def dependence(self) -> Dependence:
        return estimate_dependence(self.baseline)

    def scoring(self, shift: float) -> Scoring:
        return Scoring(self.baseline.fit.phi, shift, self.settings.jk_offsets)

    def engine(self, code: str, shift: float) -> RunLengths:
        """Run lengths under the settings' calibration."""
        if self.settings.calibration == "independent":
            return self._independent_engine(code, shift)
        return Simulation(self._futures, CHARTS[code], self.scoring(shift), self.settings.warning())

    def design(self, code: str, arl0: float) -> Design:
        settings = self.settings
        shift = settings.shift or settings.factor()
        asked = arl0, settings.factor(), settings.k.get(code), settings.h.get(code)
        if settings.calibration == "independent":
            return design_chart(self.engine(code, shift), *asked)
        return honest_design(
            self.engine(code, shift), self._independent_engine(code, shift), *asked
        )

    def stage(self, first: int, arl0: float, progress: Progress) -> Stage:
        codes, designs = self.settings.charts, {}
        for done, code in enumerate(codes, start=1):
            progress(done / (len(codes) + 1), f"Setting the {CHARTS[code].name} threshold")
            designs[code] = self.design(code, arl0)
        scoring = self.scoring(self.settings.shift or self.settings.factor())
        return Stage(first, self.baseline, scoring, designs, self.dependence.lag_one)

    def _independent_engine(self, code: str, shift: float) -> RunLengths:
        if (warning := self.settings.warning()) is None:
            return Chain(self.year, CHARTS[code], self.scoring(shift))
        # The chain has no room for the length of a run of warnings.
        return Simulation(self._independent_futures, CHARTS[code], self.scoring(shift), warning)

    @cached_property
    def _futures(self) -> Futures:
        return Futures(self.year, self.dependence)

    @cached_property
    def _independent_futures(self) -> Futures:
        return Futures(self.year, no_dependence(self.baseline.series.frequency))
