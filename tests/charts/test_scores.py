import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tocsin import CHARTS
from tocsin.charts.scores import Scoring

X = np.arange(0.0, 80)
MEAN = np.full(len(X), 30.0)


def score(code, phi, x=X, mean=MEAN, **options):
    return CHARTS[code].score(x, mean, Scoring(phi, 1.5, **options))


def log_f(mean, phi=70):
    return stats.nbinom.logpmf(X, phi, phi / (phi + mean))


def test_lr_and_dr_follow_from_the_density():
    assert score("LR", 70) == pytest.approx(log_f(45) - log_f(30))
    assert score("DR", 70) == pytest.approx(np.sign(X - 30) * np.sqrt(2 * (log_f(X) - log_f(30))))


def test_ry_is_zero_where_both_means_are_equally_likely():
    ratio = log_f(45) - log_f(30)
    assert score("RY", 70) == pytest.approx(ratio / (ratio[1] - ratio[0]))


@pytest.mark.parametrize(
    ("code", "options", "value"),
    [
        ("RS", {}, 0.5 * 15 / 30**0.5 + 45**0.5 - 30**0.5),  # the paper's (Z* + Z**) / 2
        ("JG", {}, 15 / (70 * 0.3 / 0.7**2) ** 0.5),  # its equation 6, with π = 0.3
        ("GN", {}, 69.5**0.5 * ((45.385 / 69.25) ** 0.5 - (30.385 / 69.25) ** 0.5)),
        ("JK", {}, 70**0.5 * np.log((45**0.5 + 115**0.5) / (30**0.5 + 10))),  # asinh as a log
        (
            "JK",
            {"jk_offsets": True},
            69.5**0.5 * np.log((45.375**0.5 + 114.625**0.5) / (30.375**0.5 + 99.625**0.5)),
        ),
    ],
)
def test_transformations_at_45_cases_against_30(code, options, value):
    assert score(code, 70, **options)[45] == pytest.approx(value)


@pytest.mark.parametrize("code", CHARTS)
def test_poisson_is_the_limit(code):
    assert score(code, np.inf) == pytest.approx(score(code, 1e9), abs=1e-5)


@given(
    st.sampled_from(list(CHARTS)),
    st.floats(1e-6, 1e6),
    st.sampled_from([0.01, 0.5, 0.75, 0.76, 5, 1e6, np.inf]),
    st.booleans(),
)
def test_scores_are_finite_and_grow_with_the_count(code, mean, phi, offsets):
    x = np.unique(np.round(np.append(X, np.linspace(0, 5 * mean, 50))))
    scores = score(code, phi, x, np.full(len(x), mean), jk_offsets=offsets)
    assert np.isfinite(scores).all()
    assert (np.diff(scores) > 0).all()
