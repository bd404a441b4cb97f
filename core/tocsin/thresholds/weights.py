"""Rogerson's weights cₜ = h / hₜ, which make a case count alike in high and low seasons."""

import numpy as np

from tocsin.charts.catalogue import Chart
from tocsin.charts.scores import Scoring, Weights
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.year import DesignYear

_MEANS = 9
_PERIODS = 60  # of a constant mean; the chain repeats them until it settles


def rogerson_weights(year: DesignYear, chart: Chart, scoring: Scoring, arl0: float) -> Weights:
    """hₜ is the threshold that a constant mean would need, and h that of the average mean."""

    def threshold(mean: float) -> float:
        means = np.full(_PERIODS, mean)
        chain = Chain(DesignYear(means, scoring.phi_at(means)), chart, scoring)
        # A threshold of zero would give an infinite weight.
        return max(chain.threshold(0.0, arl0, rough=True), 0.1)

    means = np.unique(np.geomspace(year.means.min(), year.means.max(), _MEANS))
    weights = threshold(float(year.means.mean())) / np.array([threshold(mean) for mean in means])
    return Weights(tuple(means.tolist()), tuple(weights.tolist()))
