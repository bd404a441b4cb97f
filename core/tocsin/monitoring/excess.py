"""An episode's excess as it built up, with an interval.

The counts are known. What is uncertain is how many there would have been anyway: the sum of
ordinary errors, which come in runs. Their correlations are the baseline's own.
"""

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.baseline.model import Baseline
from tocsin.distribution import variance
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.result import Result

_Z95 = 1.959964


def cumulative_excess(result: Result, episode: Episode) -> pd.DataFrame:
    """For each known period from the onset to the end: date, excess, and 95% lower and upper."""
    periods = pd.concat([result.history, result.periods], ignore_index=True)
    during = periods["date"].between(pd.Timestamp(episode.onset), pd.Timestamp(episode.end))
    periods = periods[during].dropna(subset="observed")
    baseline = result.baselines[sum(day <= episode.first_alarm for day in result.refits)]
    expected = periods["expected"].to_numpy()
    spreads = np.sqrt(variance(expected, baseline.glm.phi_at(expected)))
    with_earlier = np.convolve(spreads, np.append(0, _correlations(baseline)))[: len(spreads)]
    variances = np.cumsum(spreads * (spreads + 2 * with_earlier))
    # The expected counts rest on a limited number of periods, whose errors were alike.
    variances *= 1 + len(baseline.names) * np.arange(1, len(spreads) + 1) / baseline.fitted.sum()
    excess, reach = np.cumsum(periods["observed"].to_numpy() - expected), _Z95 * variances**0.5
    upper = np.minimum(excess + reach, periods["observed"].cumsum())
    columns = {"date": periods["date"], "excess": excess, "lower": excess - reach, "upper": upper}
    return pd.DataFrame(columns).reset_index(drop=True)


def _correlations(baseline: Baseline) -> Floats:
    """From lag 1, for as long as the sums of pairs stay positive (Geyer 1992)."""
    series, expected = baseline.series, baseline.expected(baseline.series)
    errors = (series.counts - expected) / np.sqrt(variance(expected, baseline.glm.phi_at(expected)))
    errors = np.where(baseline.fitted, errors, 0)
    lags = 2 * (len(errors) // 8)
    products = np.correlate(errors, errors, "full")[len(errors) - 1 :][:lags]
    pairs = np.append(products.reshape(-1, 2).sum(axis=1), 0)
    return np.asarray(products[1 : 2 * int((pairs <= 0).argmax())] / max(products[0], 1e-12))
