import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import tocsin
from tests.simulated import AS_IN_THE_PAPER, draw, seasonal_frame
from tests.support import shared_file
from tocsin.baseline.glm import fit_glm
from tocsin.distribution import tabulate


@pytest.mark.parametrize("index", range(3))
def test_real_series_fit_as_in_mass_glm_nb(index):
    r = json.loads(shared_file("reference/glm_nb.json").read_text())[index]
    counts = tocsin.read(shared_file(f"data/series/{r['file']}"))
    result = tocsin.monitor(counts, baseline=r["baseline"], charts=["LR"], **AS_IN_THE_PAPER)
    fit = result.baseline
    assert [term.estimate for term in fit.terms] == pytest.approx(r["coefficients"], abs=1e-6)
    assert [term.se for term in fit.terms] == pytest.approx(r["standard_errors"], abs=1e-6)
    assert [fit.phi, fit.phi_se, fit.deviance, fit.df] == pytest.approx(
        [r["phi"], r["phi_se"], r["deviance"], r["df"]], abs=1e-4
    )
    expected = result.periods.set_index("date")["expected"]
    assert {day: expected[day] for day in r["expected"]} == pytest.approx(r["expected"], abs=1e-4)


@settings(max_examples=25)
@given(st.integers(0, 1000), st.sampled_from([0.5, 5, 5000]), st.sampled_from([0.3, 3, 30]))
def test_a_general_optimiser_cannot_improve_on_the_fit(seed, level, phi):
    rng = np.random.default_rng(seed)
    design = np.column_stack([np.ones(300), rng.normal(size=300)])
    counts = draw(rng, level * np.exp(0.4 * design[:, 1]), phi).astype(float)
    fit = fit_glm(design, counts, np.zeros(300))

    def loss(theta):
        size, mean = np.exp(min(theta[2], 14)), np.exp(design @ theta[:2])
        return -stats.nbinom.logpmf(counts, size, size / (size + mean)).sum()

    ours = np.append(fit.coefficients, min(np.log(fit.phi), 14))
    best = optimize.minimize(loss, [np.log(level), 0.4, np.log(phi)], method="Nelder-Mead")
    assert loss(ours) <= best.fun + 1e-4


@pytest.mark.parametrize("phi", [0.2, 3, 70, np.inf])
@pytest.mark.parametrize("mean", [0.01, 2, 300, 100_000])
def test_tabulated_counts_have_the_right_moments_and_band(mean, phi):
    cells = tabulate(np.array([mean], dtype=float), phi)
    law = stats.poisson(mean) if np.isinf(phi) else stats.nbinom(phi, phi / (phi + mean))
    assert (cells.counts * cells.probabilities).sum() == pytest.approx(mean, rel=1e-3)
    spread = ((cells.counts - mean) ** 2 * cells.probabilities).sum()
    assert spread == pytest.approx(law.var(), rel=2e-3)
    assert cells.quantile(0.975)[0] == pytest.approx(law.ppf(0.975), abs=0.08 * law.std())


def test_diagnostics_find_the_correlation_that_was_put_in():
    frame = seasonal_frame(days=2191)
    frame["count"] = np.repeat(frame["count"][::2], 2).to_numpy()[: len(frame)]
    diagnostics = tocsin.monitor(frame, **AS_IN_THE_PAPER).diagnostics()
    residuals = diagnostics.residuals["residual"]
    lag_one = diagnostics.autocorrelation["correlation"][0]
    assert lag_one == pytest.approx(pd.Series.autocorr(residuals), abs=0.005)
    assert lag_one == pytest.approx(0.5, abs=0.06)
    normality = diagnostics.normality.set_index("chart")
    assert list(normality.index) == list(tocsin.CHARTS)
    assert normality["p"]["DR"] == pytest.approx(stats.shapiro(residuals).pvalue)
    assert diagnostics.qq["observed"].tolist() == sorted(residuals)
