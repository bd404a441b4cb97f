"""A lasting step is offered as a new level, and an epidemic is not."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import draw, frame_of
from tocsin.monitoring.replay import replay

STEP = date(2022, 3, 7)
SIZES = {"D": (30, 70), "7D": (200, 200)}  # the mean and φ
EACH_FREQUENCY = pytest.mark.parametrize("every", SIZES)
EACH_SEED = pytest.mark.parametrize("seed", range(4))


def after(weeks):
    return STEP + timedelta(weeks=weeks, days=-1)


def simulate(every, seed, factor, weeks):
    """`factor` is a function of the weeks since `STEP`."""
    dates, (mean, phi) = pd.date_range("2018-01-01", after(weeks), freq=every), SIZES[every]
    means = mean * np.exp(0.2 * np.cos(2 * np.pi * dates.day_of_year.to_numpy() / 365))
    since = (dates - pd.Timestamp(STEP)).days.to_numpy() / 7
    means *= np.where(since >= 0, factor(since), 1)
    return frame_of(draw(np.random.default_rng(seed), means, phi), freq=every)


def monitor(frame, **options):
    return tocsin.monitor(frame, charts=["LR"], baseline=("2018-01-01", "2021-12-31"), **options)


def offers(result, weeks):
    return [replay(result, after(week)).status.new_level_from for week in weeks]


@EACH_FREQUENCY
@EACH_SEED
def test_a_rise_of_half_is_offered_within_ten_weeks_and_ends_once_accepted(every, seed):
    frame = simulate(every, seed, lambda weeks: 1.5, 16)
    result = monitor(frame)
    assert not any(offers(result, range(1, 6)))
    since = next(filter(None, offers(result, (8, 9, 10))))
    assert abs((since - STEP).days) <= 7
    assert result.status.assessment == "alarm"
    assert result.to_dict()["status"]["new_level_from"] == str(result.status.new_level_from)
    assert "only if you know the cause" in " ".join(result.summary().split())

    accepted = monitor(frame, new_levels=[since]).status
    assert (accepted.state, accepted.new_level_from) == ("quiet", None)


@EACH_FREQUENCY
@EACH_SEED
@pytest.mark.parametrize("accepted", [False, True], ids=["offered", "accepted"])
def test_a_further_rise_alarms_and_is_not_offered(every, seed, accepted):
    frame = simulate(every, seed, lambda weeks: np.where(weeks < 14, 1.5, 1.5 * 1.75), 16)
    result = monitor(frame, new_levels=[STEP] if accepted else [])
    level = monitor(
        simulate(every, seed, lambda weeks: 1.5 + 0 * weeks, 16),
        new_levels=[STEP] if accepted else [],
    )
    later = result.periods["date"].dt.date > after(14)
    assert result.lead.alarms[later].sum() > level.lead.alarms[later].sum()
    assert (result.status.assessment, result.status.new_level_from) == ("alarm", None)


@EACH_FREQUENCY
@EACH_SEED
@pytest.mark.parametrize(
    "factor",
    [
        lambda weeks: 1.08**weeks,
        lambda weeks: 1 + 2 * np.exp(-weeks / 6),
        lambda weeks: 1 + 2 * np.exp(-(((weeks - 9) / 5) ** 2)),
    ],
    ids=["growing", "passing", "a wave"],
)
def test_an_epidemic_is_not_offered(every, seed, factor):
    result = monitor(simulate(every, seed, factor, 20))
    assert result.episodes
    assert not any(offers(result, range(6, 21)))


def test_a_stuck_feed_is_not_offered():
    frame = simulate("D", 0, lambda weeks: 1.5, 12)
    frame.loc[frame.index[-14:], "count"] = 42
    status = monitor(frame).status
    assert (status.state, status.new_level_from) == ("alarm", None)


def test_a_model_that_cannot_take_a_new_level_is_offered_none():
    status = monitor(simulate("D", 0, lambda weeks: 1.5, 12), model="static").status
    assert (status.state, status.new_level_from) == ("alarm", None)
