"""LR's second sum, against a plain recursion on the density."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from benchmarks.scenarios import SCENARIOS
from tests.simulated import AS_IN_THE_PAPER, draw, frame_of, lr_alarms, seasonal_frame
from tocsin.charts.recursion import run_cusum

DAYS = pd.date_range("2006-01-01", "2011-12-31")


def lr(frame, **options):
    return tocsin.monitor(frame, charts=["LR"], **options)


@pytest.mark.parametrize("scale", [0.03, 1, 20])
def test_the_two_sums_together_keep_the_stated_rate(scale):
    frame = seasonal_frame(days=1095, scale=scale)
    result = lr(frame, arl0=100, calibration="independent", surge=True, model="paper")
    means = np.tile(result.periods["expected"], 2)[:, None]
    counts = draw(np.random.default_rng(1), means, result.baseline.phi or np.inf, (730, 3000))
    assert result.lead.design.surge is not None
    assert 1 / lr_alarms(counts, result)[365:].mean() == pytest.approx(100, rel=0.08)


def test_short_outbreaks_are_caught_far_more_often_at_a_small_cost_in_delay():
    scenario, rng = SCENARIOS["A, mean 2"], np.random.default_rng(2)
    counts = scenario.history(rng, DAYS)[0]
    frame = frame_of(counts, DAYS[0])
    both, plain = (lr(frame, model="static", surge=surge) for surge in (None, False))
    assert both.lead.alarms.tolist() == lr_alarms(counts[-365:, None], both)[:, 0].tolist()

    futures = scenario.counts(rng, np.tile(scenario.means(DAYS[-365:])[:, None], 1000))
    futures[100:102] += 4
    caught, by_one_sum = (lr_alarms(futures, each)[100:102].any(axis=0) for each in (both, plain))
    assert caught.mean() > 1.5 * by_one_sum.mean()
    assert both.lead.design.delay < 1.5 * plain.lead.design.delay


def test_the_needed_count_alarms_and_one_fewer_does_not():
    result = lr(seasonal_frame(scale=0.2), model="static")
    days = np.arange(365)
    for fewer, alarmed in ((0, True), (1, False)):
        counts = np.tile(result.periods["observed"].to_numpy()[:, None], 365)
        counts[days, days] = result.lead.needed - fewer
        assert (lr_alarms(counts, result)[days, days] == alarmed).all()


@pytest.mark.parametrize(
    ("options", "watches", "note"),
    [
        ({"k": {"LR": 0.1}}, True, None),
        (AS_IN_THE_PAPER, False, None),
        ({"h": {"LR": 4}}, False, "only if you turn that on"),
        ({"h": {"LR": 4}, "surge": True}, True, None),
        ({"arl0": 20_000}, True, None),
        ({"arl0": 20_000, "model": "static"}, False, "no second sum"),
    ],
)
def test_when_it_watches(options, watches, note):
    result = lr(seasonal_frame(), **options)
    assert (result.lead.design.surge is not None) == watches
    assert [note in each for each in result.notes if "surges" in each] == [True] * bool(note)


def test_the_chart_shows_the_higher_sum():
    steps = np.array([[0.5, 0.5, -2, 0], [3, -1e300, -1e300, -1e300]])
    assert run_cusum(steps, np.full(4, 5)).values.tolist() == [3, 1, 0, 0]
