"""The simulated run lengths, against the Markov chain and against each other."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from benchmarks.false_alarms import one_baseline
from benchmarks.scenarios import SCENARIOS
from tests.simulated import PAPER_PHI, draw, frame_of, paper_means
from tocsin.baseline.dependence import no_dependence
from tocsin.charts.detector import Detector
from tocsin.charts.recursion import WarningRule
from tocsin.charts.scores import Scoring
from tocsin.monitoring.calibration import Calibrator
from tocsin.monitoring.phases import series_of
from tocsin.thresholds.chain import Chain
from tocsin.thresholds.futures import Futures
from tocsin.thresholds.search import natural_k
from tocsin.thresholds.simulation import Simulation
from tocsin.thresholds.year import DesignYear

YEAR = DesignYear(paper_means(pd.date_range("2011-01-01", periods=365)), PAPER_PHI)
SCORING = Scoring(PAPER_PHI, 1.25)
INDEPENDENT = Futures(YEAR, no_dependence(tocsin.Frequency.DAILY))
FIVE_YEARS = pd.date_range("2006-01-01", "2010-12-31")
THREE_ERRORS = 0.09


def calibrator_of(scenario):
    counts = SCENARIOS[scenario].history(np.random.default_rng(3), FIVE_YEARS)[0]
    settings = tocsin.Settings()
    return Calibrator.fit(
        series_of(tocsin.read(frame_of(counts, "2006-01-01")), settings), settings
    )


@pytest.mark.parametrize("code", tocsin.CHARTS)
@pytest.mark.parametrize("target", [500, 3e6])
def test_on_independent_days_the_simulation_agrees_with_the_chain(code, target):
    chain = Chain(YEAR, tocsin.CHARTS[code], SCORING)
    simulation = Simulation(INDEPENDENT, Detector(tocsin.CHARTS[code], SCORING))
    k = natural_k(chain, 1.25)
    h = simulation.threshold(k, target)
    assert chain.arl0(k, h) == pytest.approx(target, rel=THREE_ERRORS)
    assert simulation.delay(k, h, 1.25) == pytest.approx(chain.delay(k, h, 1.25), rel=0.04)


def test_under_dependence_rare_alarms_are_as_frequent_as_counting_finds():
    engine = calibrator_of("Scenario A").engine("LR", 1.25)
    h = engine.threshold(0.0, 6000)
    counted = engine.counted(0.0, h, blocks=40)
    assert 1 / counted.by_period.mean() == pytest.approx(6000, rel=0.11)


@pytest.mark.parametrize("target", [500, 2e6])
def test_the_monte_carlo_error_is_at_most_three_per_cent(target):
    design = calibrator_of("Scenario A").design("LR", target)[0]
    assert 0 < design.arl0_error <= 0.03
    assert design.arl0 == pytest.approx(target, rel=0.03)
    assert design.if_independent.arl0 < target / 3


def test_warning_limits_and_h_are_calibrated_together():
    detector = Detector(tocsin.CHARTS["JG"], SCORING, WarningRule(0.6, 3))
    h = Simulation(INDEPENDENT, detector).threshold(0.5, 300)
    means = np.tile(YEAR.means, 4)[:, None]
    counts = draw(np.random.default_rng(1), means, PAPER_PHI, (len(means), 1000))
    value, streak, alarms = np.zeros(1000), np.zeros(1000), 0
    for step in (counts - means) / np.sqrt(means + means**2 / PAPER_PHI) - 0.5:
        value = np.maximum(value + step, 0)
        streak = np.where(value > 0.6 * h, streak + 1, 0)
        alarmed = (value > h) | (streak >= 3)
        value[alarmed], streak[alarmed], alarms = 0, 0, alarms + alarmed.sum()
    assert counts.size / alarms == pytest.approx(300, rel=0.1)


def test_on_correlated_counts_the_promise_is_kept_where_the_papers_method_breaks_it():
    default, paper = (
        1 / np.mean([one_baseline("Scenario A", method, number)[0] for number in range(12)])
        for method in ("default", "paper")
    )
    assert 330 < default < 760  # three standard errors, on this few baselines
    assert paper < 130


def test_with_no_threshold_the_rate_is_worked_out_as_counting_would_find_it():
    engine = calibrator_of("Scenario A").engine("JG", 1.25)
    counted = engine.alarm_rates(3.0, 0.0).mean()
    assert engine._at_zero(3.0).by_period.mean() == pytest.approx(counted, rel=0.08)


def test_a_disease_that_has_died_out_needs_no_sampling(monkeypatch):
    monkeypatch.setattr("tocsin.thresholds.simulation.RareAlarms", None)
    counts = np.random.default_rng(1).poisson(40 * 0.87 ** np.arange(208))
    result = tocsin.monitor(frame_of(counts, freq="W-MON"), charts=["LR"], model="static")
    assert (result.lead.design.h, result.lead.needed_next) == (0, 1)
