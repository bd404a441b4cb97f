"""An outbreak is not learnt as normal, and its episode lasts as long as it does."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import draw, frame_of

FOUR_YEARS = ("2018-01-01", "2021-12-31")


def simulate(step, factor, end, mean=100, phi=70):
    """With the means before `factor`, which is a function of the dates."""
    dates = pd.date_range("2018-01-01", end, freq=step)
    means = mean * np.exp(0.2 * np.cos(2 * np.pi * dates.day_of_year.to_numpy() / 365))
    counts = draw(np.random.default_rng(3), means * factor(dates), phi)
    return frame_of(counts, freq=step), means


def doubled_from(first):
    return lambda dates: np.where(dates >= first, 2, 1)


def lr(frame, **options):
    return tocsin.monitor(frame, **{"charts": ["LR"], "baseline": FOUR_YEARS} | options)


@pytest.mark.parametrize("step", ["D", "7D", "MS"])
@pytest.mark.parametrize("first", ["2022-03-01", "2022-09-01"], ids=["one fit", "over a refit"])
def test_six_doubled_months_stay_in_alarm_with_the_old_expected_counts(step, first):
    end = pd.Timestamp(first) + pd.DateOffset(months=6, days=-1)
    frame, means = simulate(step, doubled_from(first), end)
    result = lr(frame)
    episode = result.episodes[-1]
    assert (result.status.state, result.status.assessment) == ("alarm", "alarm")
    assert episode.current
    assert abs(episode.onset - date.fromisoformat(first)).days <= 31
    assert result.periods["expected"].iloc[-1] == pytest.approx(means[-1], rel=0.12)
    assert any("level has been held" in note for note in result.notes)


@pytest.mark.parametrize("step", ["D", "7D", "MS"])
def test_an_episode_closes_soon_after_the_counts_come_back(step):
    frame, _ = simulate(step, lambda d: 1 + ((d >= "2022-03") & (d < "2022-06")), "2022-08-31")
    [episode] = [each for each in lr(frame).episodes if each.excess_percent > 50]
    assert not episode.current
    assert date(2022, 5, 1) <= episode.end <= date(2022, 6, 14)


@pytest.mark.parametrize("until", ["2022-03-21", "2022-04-04", "2022-04-18", "2022-05-30"])
def test_a_weekly_epidemic_is_in_alarm_every_week_although_the_chart_restarts(until):
    # Years that differ much, as whooping cough's do, make a chart slow to alarm again.
    def factor(dates):
        swings = np.exp(0.5 * np.sin(np.arange(len(dates)) / 23))
        return swings * np.where(dates >= "2022-03-01", 12, 1)

    assert lr(simulate("7D", factor, until, phi=6)[0]).status.assessment == "alarm"


def test_an_accepted_level_ends_the_episode_and_changes_nothing_before_it():
    frame, means = simulate("D", doubled_from("2022-03-01"), "2022-08-31")
    held, accepted = lr(frame), lr(frame, new_levels=["2022-04-01"])
    pd.testing.assert_frame_equal(held.to_frame()[:90], accepted.to_frame()[:90])
    assert accepted.status.assessment == "usual"
    assert accepted.periods["expected"].iloc[-1] == pytest.approx(2 * means[-1], rel=0.06)
    learning = lr(frame, new_levels=["2022-08-25"])
    assert learning.status.assessment == "cannot-tell"


@pytest.mark.parametrize("refit_months", [0, 12])
def test_if_nobody_accepts_it_the_level_follows_after_a_year(refit_months):
    frame, means = simulate("D", doubled_from("2022-03-01"), "2024-06-30")
    result = lr(frame, refit_months=refit_months)
    assert result.periods["expected"].iloc[-1] == pytest.approx(2 * means[-1], rel=0.15)
    assert date(2023, 2, 1) < result.episodes[0].end < date(2023, 9, 1)


@pytest.mark.parametrize("step", ["D", "7D"])
def test_a_collapse_that_lasts_becomes_the_level_but_earns_no_tick(step):
    frame, means = simulate(step, lambda d: np.where(d >= "2022-03", 0.1, 1), "2022-08-31")
    result = lr(frame)
    assert result.periods["expected"].iloc[-1] == pytest.approx(0.1 * means[-1], rel=0.3)
    assert result.status.assessment == "cannot-tell"


@pytest.mark.parametrize("step", ["D", "7D"])
@pytest.mark.parametrize("after", [0, np.nan])
def test_a_feed_that_dwindles_to_nothing_does_not_become_the_level(step, after):
    frame, means = simulate(step, lambda d: np.where(d >= "2022-03", 0.1, 1), "2022-08-31")
    dead = (frame["date"] >= "2022-04-05") & (frame["date"] < "2022-08")
    frame["count"] = frame["count"].mask(dead, after)
    assert lr(frame).periods["expected"].iloc[-1] == pytest.approx(means[-1], rel=0.15)


@pytest.mark.parametrize("step", ["D", "7D"])
def test_with_no_baseline_an_epidemic_already_under_way_keeps_its_onset(step):
    def factor(dates):
        return np.where((dates >= "2022-10-01") & (dates < "2023-03-01"), 2.5, 1)

    result = lr(simulate(step, factor, "2023-12-31")[0], baseline=None)
    largest = max(result.episodes, key=lambda episode: episode.excess)
    assert abs(largest.onset - date(2022, 10, 1)).days <= 7
    assert largest.excess_percent == pytest.approx(150, abs=20)


def test_each_alarm_says_what_kind_it_was():
    def kind(factor, phi):
        return lr(simulate("D", factor, "2022-12-31", phi=phi)[0]).episodes[-1].kind

    assert kind(lambda dates: np.where(dates == "2022-12-20", 3, 1), 70) == "surge"
    assert kind(lambda dates: np.where(dates >= "2022-11-01", 1.2, 1), 70) in {"climb", "departure"}
