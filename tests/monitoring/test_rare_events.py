"""Rogerson's chart and its logit baseline."""

import json

import numpy as np
import pandas as pd
import pytest

import tocsin
from scripts.simulate_rare_events import TARGET, simulate
from tests.simulated import draw, frame_of, plain_cusum, seasonal_frame
from tests.support import CHECKOUT
from tocsin.charts.scores import Scoring, reference_value
from tocsin.monitoring.result import workings
from tocsin.thresholds.formulas import normal_arl0
from tocsin.thresholds.weights import rogerson_weights
from tocsin.thresholds.year import DesignYear

BASELINE = ("1996-01-01", "1998-12-31")


def test_the_sources_reference_values():
    assert reference_value(np.array(4.0), np.array(6.0), np.inf) == pytest.approx(4.932607)
    score = tocsin.ALL_CHARTS["RE"].score(np.zeros(1), np.array([0.1031]), Scoring(np.inf, 2))
    assert round(-score[0], 2) == 0.17
    assert [round(normal_arl0(h), 1) for h in (2.5, 4)] == [68.9, 338.1]


def test_the_weights_shrink_as_the_standard_deviation_grows():
    year = DesignYear(np.array([1.0, 4.0, 7.0]), np.inf)
    weights = rogerson_weights(year, tocsin.ALL_CHARTS["RE"], Scoring(np.inf, 2), 300)
    # For counts this large, h is nearly in proportion to the standard deviation.
    assert weights.at(year.means) == pytest.approx(2 / np.sqrt(year.means), rel=0.1)


def test_the_logit_fit_equals_rs():
    reference = json.loads((CHECKOUT / "tests" / "reference" / "logit.json").read_text())
    assert pd.read_csv(TARGET)["count"].equals(simulate()["count"])
    result = tocsin.monitor(tocsin.read(TARGET), baseline=BASELINE, **tocsin.RARE_EVENTS_PRESET)
    terms = result.baseline.terms
    assert [term.name for term in terms[1:]] == reference["terms"]
    assert [term.estimate for term in terms] == pytest.approx(reference["estimate"], abs=1e-5)
    assert [term.se for term in terms] == pytest.approx(reference["se"], rel=1e-4)
    assert [result.baseline.overdispersion] == pytest.approx(reference["overdispersion"])


def test_a_lag_is_selected_where_cases_breed_cases_and_gives_tomorrows_expected_count():
    rng, counts = np.random.default_rng(1), [0]
    for _ in range(1500):
        counts.append(rng.poisson(0.3 + 0.5 * counts[-1]))
    options = {"baseline": ("2018-01-01", "2020-12-31"), "model": "logit", "charts": "RE"}
    today, tomorrow = (
        tocsin.monitor(frame_of([*counts, 3, *more]), **options) for more in ([], [0])
    )
    assert "Cases one day before" in [term.name for term in today.baseline.terms]
    assert today.lead.needed_next == tomorrow.lead.needed[-1]


@pytest.mark.parametrize(
    ("code", "scale", "phi"), [("RE", 0.01, np.inf), ("RE", 0.03, 1), ("RY", 1, 70)]
)
def test_a_fresh_simulation_confirms_the_stated_arl0(code, scale, phi):
    options = {"model": "paper", "calibration": "independent", "ry_weights": True, "arl0": 300}
    result = tocsin.monitor(seasonal_frame(scale=scale, phi=phi), charts=code, **options)
    (fit,), means = workings(result).fits, np.tile(result.periods["expected"], 6)[:, None]
    counts = draw(np.random.default_rng(1), means, fit.scoring.phi, (len(means), 2000))
    alarms = plain_cusum(fit.steps(code, counts, means), result.lead.design.h)[0][365:]
    assert 1 / alarms.mean() == pytest.approx(result.lead.design.arl0, rel=0.05)
    assert np.ptp((fit.scoring.ry_weights if code == "RY" else fit.scoring.rare_weights).values) > 0


def test_the_logit_model_expects_as_many_as_its_baseline_had():
    frame = seasonal_frame(scale=0.01)
    expected = tocsin.monitor(frame, model="logit", charts="RE").periods["expected"]
    assert expected.mean() == pytest.approx(frame["count"][:730].mean(), rel=0.25)


def test_small_counts_bring_a_suggestion():
    result = tocsin.monitor(seasonal_frame(scale=0.01), charts="LR")
    assert any("rare-event chart (RE)" in note for note in result.notes)


@pytest.mark.parametrize(
    "counts", [[0] * 800 + [3], [0, 0, 1] * 30, [7] * 400, [10**8, 2 * 10**8] * 99]
)
def test_awkward_counts_give_a_whole_result(counts):
    result = tocsin.monitor(frame_of(counts), model="logit", charts=["RE", "GLR"])
    assert json.dumps(result.to_dict(), allow_nan=False)
    assert (
        (result.periods["observed"] >= result.charts["GLR"].needed) == result.charts["GLR"].alarms
    ).all()
