"""LR's watch for departures, against the likelihood ratio worked out in full and by counting."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from benchmarks.rerunning import Fitted
from benchmarks.scenarios import SCENARIOS
from tests.simulated import frame_of
from tocsin.charts.departure import Departure
from tocsin.charts.recursion import Watch, run_cusum
from tocsin.constants import FITTING
from tocsin.counts.periods import Frequency
from tocsin.thresholds.departure_rate import chance_of_alarm


def model(frequency, coefficients):
    memories, windows = FITTING.memories[frequency], FITTING.windows[frequency]
    return Departure(50, memories, coefficients, 0, 0.05, windows, 10**6)


DAILY, WEEKLY = model(Frequency.DAILY, (0.2, 0.2, 0.1, 0.1)), model(Frequency.WEEKLY, (0.4, 0, 0))


@pytest.mark.parametrize("length", [3, 8, 21])
def test_the_filters_give_generalised_least_squares_z_for_a_step_and_a_ramp(length):
    errors = 0.05 * np.random.default_rng(1).normal(size=60)
    # The errors' covariance follows from the prediction's own recursion, one impulse at a time.
    counts = DAILY.count_at(DAILY.scale(np.array(100.0)) + 0.05 * np.eye(60))
    whitening = np.array([DAILY.innovations(each, np.full(60, 100.0)) for each in counts]).T
    precision = whitening.T @ whitening
    ages = np.arange(60) - (59 - length)
    wanted = [
        shape @ precision @ errors / np.sqrt(shape @ precision @ shape)
        for shape in (1.0 * (ages > 0), np.maximum(ages, 0))
    ]
    filters = DAILY.filters[(DAILY.filters > 0).sum(axis=1) == length]
    assert filters @ (whitening @ errors)[::-1][:21] == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("departure", [DAILY, WEEKLY], ids=["daily", "weekly"])
def test_the_bound_on_false_alarms_is_above_the_counted_rate_and_near_it(departure):
    size, z = 1_000_000, 3.7
    noise = np.random.default_rng(1).normal(size=size)
    watch = Watch(noise, departure.filters[None], np.zeros(size, np.int64), np.ones(size, bool))
    counted = run_cusum(np.full(size, -1.0), np.full(size, z**2), watch=watch).alarms.mean()
    assert counted < chance_of_alarm(departure, z) < 2.5 * counted


def test_on_a_swinging_level_a_step_is_caught_far_more_often_than_by_the_sums_alone():
    rng = np.random.default_rng(1)
    swings = lfilter([0.02], [1, -0.99], rng.normal(size=(1900, 60)), axis=0)
    swings[1826:] += (swings[1825, 0] - swings[1825]) * 0.99 ** np.arange(1, 75)[:, None]
    risen = np.where(np.arange(1900) >= 1890, 1.4, 1)[:, None]
    counts = rng.poisson(200 * np.exp(swings) * risen)
    frame, baseline = frame_of(counts[:, 0]), ("2018-01-01", "2022-12-31")
    default, static = (
        np.mean([fitted.run(future)[1].alarms[-10:].any() for future in counts[1826:].T])
        for name in ("auto", "static")
        for fitted in [Fitted(frame, baseline=baseline, model=name)]
    )
    assert default > 0.85
    assert default > static + 0.3


def test_the_needed_count_alarms_and_one_fewer_does_not():
    days = pd.date_range("2018-01-01", periods=1100)
    counts = SCENARIOS["Scenario A"].history(np.random.default_rng(2), days)[0]
    fitted = Fitted(frame_of(counts), baseline=("2018-01-01", "2019-12-31"))
    assert fitted.result.lead.design.departure
    for day in range(0, 370, 7):
        for fewer, alarmed in ((0, True), (1, False)):
            future = counts[730:].copy()
            future[day] = fitted.result.lead.needed[day] - fewer
            assert fitted.run(future)[1].alarms[day] == alarmed
