"""Replaying an earlier day, and an episode's cumulative excess."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import tocsin
from tests.simulated import frame_of, seasonal_frame
from tocsin.monitoring.excess import cumulative_excess
from tocsin.monitoring.replay import replay

OPTIONS = {"baseline": ("2018-01-01", "2019-12-31"), "charts": ["LR"]}


@pytest.fixture(scope="module")
def frame():
    frame = seasonal_frame(days=1250)
    frame.loc[frame["date"].between("2020-03-01", "2020-03-31"), "count"] *= 2
    return frame


@pytest.fixture(scope="module")
def result(frame):
    return tocsin.monitor(frame, **OPTIONS)


@pytest.mark.parametrize("day", [date(2020, 1, 1), date(2020, 3, 9), date(2021, 2, 1)])
def test_a_replay_is_what_a_user_saw_that_day(frame, result, day):
    then = tocsin.monitor(frame[frame["date"] <= str(day)], **OPTIONS)
    replayed = replay(result, day)
    assert (replayed.status, replayed.episodes) == (then.status, then.episodes)
    pd.testing.assert_frame_equal(replayed.to_frame(), then.to_frame())


def test_a_replay_stays_within_the_monitored_days(result):
    assert replay(result, date(2030, 1, 1)) is result
    assert replay(result, date(1990, 1, 1)).status.as_of == date(2020, 1, 1)


def test_the_excess_ends_at_the_episodes(result):
    episode = max(result.episodes, key=lambda each: each.excess)
    last = cumulative_excess(result, episode).iloc[-1]
    assert last["excess"] == pytest.approx(episode.excess)
    assert 0 < last["lower"] < episode.excess < last["upper"] <= episode.observed


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_the_interval_covers_zero_in_19_ordinary_months_of_20(result, correlation):
    covered = []
    for seed in range(6):
        rng = np.random.default_rng(seed)
        swings = lfilter([(1 - correlation**2) ** 0.5], [1, -correlation], rng.normal(size=3650))
        quiet = tocsin.monitor(
            frame_of(rng.poisson(50 * np.exp(0.15 * swings))),
            baseline=("2018-01-01", "2022-12-31"),
            charts=["LR"],
            model="paper",
            calibration="independent",
            refit_months=0,
        )
        for day in quiet.periods["date"].dt.date[:-30:45]:
            month = replace(result.episodes[0], onset=day, first_alarm=day, end=day + timedelta(29))
            last = cumulative_excess(quiet, month).iloc[-1]
            covered.append(last["lower"] < 0 < last["upper"])
    assert 0.91 < np.mean(covered) < 0.99
