"""A baseline with its charts' designs: all that is fixed before monitoring starts."""

from collections.abc import Callable
from dataclasses import dataclass

from tocsin.arrays import Floats
from tocsin.baseline.fitting import fit_baseline
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.baseline.terms import Terms
from tocsin.charts.catalogue import CHARTS
from tocsin.charts.scores import Scoring
from tocsin.monitoring.settings import Settings
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.search import Design, design_chart
from tocsin.thresholds.year import DesignYear

Progress = Callable[[float, str], None]


@dataclass(frozen=True, eq=False)
class Stage:
    baseline: Baseline
    scoring: Scoring
    designs: dict[str, Design]

    def steps(self, code: str, counts: Floats, expected: Floats) -> Floats:
        return CHARTS[code].score(counts, expected, self.scoring) - self.designs[code].k


def prepare_stage(past: Series, settings: Settings, arl0: float, progress: Progress) -> Stage:
    progress(0, "Fitting the baseline")
    baseline = fit_baseline(past, Terms(), ~past.within(settings.exclude))
    rise = 1 + settings.rise / 100
    scoring = Scoring(baseline.fit.phi, settings.shift or rise, settings.jk_offsets)
    year = DesignYear(baseline.expected(baseline.design_year()), baseline.fit.phi)
    designs = {}
    for done, code in enumerate(settings.charts, start=1):
        progress(done / (len(settings.charts) + 1), f"Setting the {CHARTS[code].name} threshold")
        chain = Chain(year, CHARTS[code], scoring)
        designs[code] = design_chart(chain, arl0, rise, settings.k.get(code), settings.h.get(code))
    return Stage(baseline, scoring, designs)
