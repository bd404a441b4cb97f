"""How often the classic chart alarms when the counts follow Tocsin's own baseline."""

from dataclasses import dataclass

import numpy as np

from tocsin.arrays import Floats
from tocsin.baseline.dependence import no_dependence
from tocsin.charts.catalogue import Chart
from tocsin.charts.detector import Detector
from tocsin.classic.chart import ClassicChart
from tocsin.monitoring.calibration import Calibrator
from tocsin.thresholds.futures import Futures
from tocsin.thresholds.simulation import Simulation

_TIE = 1e-5  # the engine alarms at >, in single precision


@dataclass(frozen=True)
class FalseAlarms:
    arl0: float  # periods per false alarm, restarting after each
    error: float  # its relative standard error
    model: str  # what the simulated counts follow
    mean_ratio: float  # the classic chart's mean over that model's, across the year


def false_alarms(calibrator: Calibrator, chart: ClassicChart, means: Floats) -> FalseAlarms:
    """`means` are the classic chart's, from the baseline's end on. There may be too few."""
    year_means = _over_design_year(calibrator, means)[:, None]
    scored = Chart("classic", "Classic", "", lambda x, *_: chart.scores(x, year_means))
    independent = calibrator.settings.calibration == "independent"
    frequency = calibrator.baseline.series.frequency
    dependence = no_dependence(frequency) if independent else calibrator.dependence
    detector = Detector(scored, calibrator.scoring(1.0))
    engine = Simulation(Futures(calibrator.year, dependence), detector)
    limit = chart.h * (1 - _TIE)
    arl0, error = engine.arl0(chart.k, limit), engine.arl0_error(chart.k, limit)
    ratio = float(year_means.sum() / calibrator.year.means.sum())
    return FalseAlarms(arl0, error, calibrator.baseline.description, ratio)


def _over_design_year(calibrator: Calibrator, means: Floats) -> Floats:
    """Where no mean is given, it keeps its overall ratio to the one that Tocsin expects."""
    baseline = calibrator.baseline
    past, per_year = baseline.series, baseline.series.frequency.per_year
    ahead = past.extended(max(per_year, len(means)))[len(past) :]
    own = baseline.expected(ahead)
    means = np.pad(means, (0, len(own) - len(means)), constant_values=np.nan)
    known = ~np.isnan(means)
    filled = np.where(known, means, own * means[known].sum() / own[known].sum())
    return filled[:per_year][baseline.covers(ahead[:per_year])]
