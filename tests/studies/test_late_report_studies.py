"""The profile of delays, and the record of earlier nowcasts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated_reports import as_counts, report
from tocsin.delays.lateness import Lateness
from tocsin.studies.delay_profile import delay_profile
from tocsin.studies.past_nowcasts import past_nowcasts

DAYS = pd.date_range("2023-01-02", periods=240)
CHANCES = np.array([0.3, 0.4, 0.2, 0.1])


def profile_of(cells):
    return delay_profile(Lateness.of(as_counts(cells, DAYS)).triangle)


def steady(chances=CHANCES):
    return np.random.default_rng(0).multinomial(100, chances, len(DAYS))


def test_steady_delays_are_recovered_with_no_change_or_weekday_claimed():
    profile = profile_of(steady())
    assert profile.lately.shares == pytest.approx(CHANCES.cumsum(), abs=0.025)
    assert "no clear change" in profile.change
    assert not profile.weekdays


def test_reports_that_slow_down_are_said_to():
    cells = np.vstack([steady()[:-35], steady(CHANCES[::-1])[-35:]])
    assert "slower" in profile_of(cells).change


def test_a_feed_that_stopped_is_not_taken_for_a_quick_one():
    late = Lateness.of(as_counts(steady(), DAYS))
    stopped = replace(late, known=np.arange(len(DAYS)) < len(DAYS) - 29)
    profile = delay_profile(stopped.triangle)
    assert profile.lately.shares == pytest.approx(CHANCES.cumsum(), abs=0.025)
    assert "too few reports" in profile.change


def test_the_slow_weekday_is_the_right_one():
    cells = np.where((DAYS.day_of_week == 5)[:, None], steady(CHANCES[::-1]), steady())
    same_day = [curve.shares[0] for curve in profile_of(cells).weekdays]
    assert same_day == pytest.approx([0.3] * 5 + [0.1, 0.3], abs=0.03)


def test_an_earlier_nowcast_is_the_one_that_a_file_ending_then_gave():
    cells = report(np.random.default_rng(1), np.full(len(DAYS), 80), DAYS)
    past = past_nowcasts(as_counts(cells, DAYS))
    frame = past.frame
    assert (len(frame), past.overlapping) == (20, False)
    assert frame["date"].dt.day_of_week.nunique() == 7
    assert frame["now"].between(0.97 * 560, 560).all()
    size = DAYS.get_loc(frame["date"][10]) + 1
    then = tocsin.nowcast(as_counts(cells[:size], DAYS[:size]), window=7).to_frame().iloc[-1]
    assert frame.iloc[10].drop("now").tolist() == then.tolist()


def test_a_short_history_has_no_record():
    counts = as_counts(steady()[:20], DAYS[:20])
    assert Lateness.of(counts).estimate is not None
    assert past_nowcasts(counts) is None
