"""A variance proportional to the mean, against statsmodels' quasi-Poisson fit and simulation."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import tocsin
from benchmarks.rerunning import Fitted
from tests.simulated import draw, frame_of
from tocsin.baseline.glm import fit_glm, with_likelier_variance

DAYS = pd.date_range("2018-01-01", periods=4 * 365)
WEEK = np.array([1, 1, 1, 1, 1, 0.1, 0.1])[DAYS.day_of_week]
MEANS = 40 * WEEK * np.exp(np.cos(2 * np.pi * np.arange(len(DAYS)) / 365))


def proportional(seed, means=MEANS, size=None):
    return stats.nbinom.rvs(means / 3, 1 / 4, size=size, random_state=seed)


def test_the_fit_is_the_quasi_poisson_one():
    design, counts = np.column_stack([np.ones(len(DAYS)), np.log(MEANS)]), proportional(1)
    given = design, counts.astype(float), np.zeros(len(DAYS))
    fit = with_likelier_variance(fit_glm(*given), *given)
    peer = sm.GLM(counts, design, sm.families.Poisson()).fit(scale="X2")
    assert fit.coefficients == pytest.approx(peer.params, rel=1e-6)
    assert fit.variance_ratio == pytest.approx(peer.scale, rel=1e-6)
    assert np.sqrt(np.diag(fit.covariance)) == pytest.approx(peer.bse, rel=1e-4)


def test_it_is_chosen_only_where_it_is_true_and_only_by_the_automatic_model():
    def ratio(counts, **options):
        frame, quick = frame_of(counts), {"charts": ["LR"], "calibration": "independent"}
        return tocsin.monitor(frame, **quick, **options).baseline.variance_ratio

    assert ratio(proportional(2)) == pytest.approx(4, rel=0.15)
    assert ratio(proportional(2), model="paper") is None
    assert ratio(draw(np.random.default_rng(2), MEANS, 10)) is None


def test_quiet_days_do_not_cry_wolf():
    fitted = Fitted(frame_of(proportional(4)), arl0=100, charts=list(tocsin.ALL_CHARTS))
    result, counts = fitted.result, proportional(5, MEANS[-365:, None], (365, 200))
    assert 70 < 1 / np.mean([fitted.run(future)[1].alarms for future in counts.T]) < 150
    above_band = (counts > result.periods[["upper"]].to_numpy()).mean(axis=1)
    assert above_band[MEANS[-365:] < 5].mean() < 0.04
    assert all(np.isfinite(run.values).all() for run in result.charts.values())
    assert "times the mean" in result.summary().replace("\n", " ")
