"""The detection benchmark measures what it says."""

import numpy as np
import pytest

import tocsin
from benchmarks.detection import methods, noufaily, scoring
from tests.support import rscript


def test_the_test_bed_has_the_published_moments():
    trial, signal = noufaily.trial(1, 7, 0, False, 300), noufaily.SIGNALS[7]
    means, ordinary = signal.means()[-343:], slice(230, 330)  # no holiday falls here
    assert signal.means()[5] == pytest.approx(np.exp(6 + 2 * 0.8))  # u = 7: every sine is 0
    quiet = trial.futures[0][:, ordinary]
    assert ((quiet - means[ordinary]) ** 2 / means[ordinary]).mean() == pytest.approx(4, rel=0.05)
    cases = (trial.futures[4] - trial.futures[0]).sum(axis=1).mean()
    weekends_doubled = 9 / 7
    assert cases == pytest.approx(70 * np.sqrt(4 * means).mean() * weekends_doubled, rel=0.1)


def test_correlated_counts_have_the_stated_correlation():
    trial = noufaily.trial(1, 2, 0, True, 100)
    means = noufaily.SIGNALS[2].means()[-343:]
    scores = ((trial.futures[0] - means) / np.sqrt(means))[:, 230:330]
    assert (scores[:, 1:] * scores[:, :-1]).mean() == pytest.approx(0.4, abs=0.06)


def test_a_method_that_guesses_detects_only_by_chance():
    trials, rng = [noufaily.trial(1, 3, 0, False, 600)], np.random.default_rng(1)
    found = scoring.record(trials, [methods.Watch(rng.random(trials[0].futures.shape), 0)])
    assert 1 - scoring.matched_threshold(found.quiet, 500) == pytest.approx(1 / 500, rel=0.15)
    within_eight_weeks = 1 - (1 - 1 / 500) ** 56
    assert scoring.scores(found)[0, 4:].mean() == pytest.approx(within_eight_weeks, abs=0.025)


def test_our_statistic_is_the_monitors_and_rs_cusum_is_the_classic_chart():
    rscript()
    trial = noufaily.trial(1, 3, 0, False, 1)
    [watches] = methods.watch_all([trial], slow_too=0)
    frame, options = methods.arguments(trial, trial.futures[4, 0])
    chart = tocsin.monitor(frame, restart=False, **options).lead
    before = slice(chart.alarms.argmax() + 1)  # after an alarm the monitor holds its level
    assert chart.alarms.any()
    assert watches["Tocsin"].statistics[4, 0, before] == pytest.approx(
        chart.values[before] / chart.design.h
    )

    classic = tocsin.classic_cusum(
        trial.futures[0, 0], noufaily.SIGNALS[3].means()[-343:], transform="rossi"
    )
    ours, theirs = classic["statistic"][230:330], watches["`algo.cusum`"].statistics[0, 0, 230:330]
    assert np.corrcoef(ours, theirs)[0, 1] > 0.95  # R's means are fitted, and ours are true
