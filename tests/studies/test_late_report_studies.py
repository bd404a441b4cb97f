"""The profile of delays, and the record of earlier nowcasts."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated_reports import as_counts, report
from tests.support import shared_file
from tocsin.delays.lateness import Lateness
from tocsin.studies.delay_profile import delay_profile
from tocsin.studies.past_nowcasts import past_nowcasts

DAYS = pd.date_range("2023-01-02", periods=240)
CHANCES = np.array([0.3, 0.4, 0.2, 0.1])


def profile_of(cells):
    return delay_profile(Lateness.of(as_counts(cells, DAYS)))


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
    profile = delay_profile(stopped)
    assert profile.lately.shares == pytest.approx(CHANCES.cumsum(), abs=0.025)
    assert "too few reports" in profile.change


def test_the_slow_weekday_is_the_right_one():
    cells = np.where((DAYS.day_of_week == 5)[:, None], steady(CHANCES[::-1]), steady())
    same_day = [curve.shares[0] for curve in profile_of(cells).weekdays]
    assert same_day == pytest.approx([0.3] * 5 + [0.1, 0.3], abs=0.03)


def summed_list(last_day, delay, frequency):
    """Ten cases a day, each reported `delay` days later."""
    days = pd.date_range("2021-01-01", last_day).repeat(10)
    cases = pd.DataFrame({"date": days, "reported": days + pd.Timedelta(days=delay)})
    cases = cases[cases["reported"] <= last_day]
    return tocsin.read(cases, date="date", reported="reported", frequency=frequency)


@pytest.mark.parametrize("last_day", ["2023-04-30", "2023-05-01", "2023-05-10", "2023-05-27"])
@pytest.mark.parametrize(
    ("frequency", "delay", "share"),
    [("weekly", 2, 5 / 7), ("monthly", 6, 1 - 6 / 30.2)],
)
def test_the_share_of_the_same_period_does_not_depend_on_the_day_that_the_file_ends(
    last_day, frequency, delay, share
):
    profile = delay_profile(Lateness.of(summed_list(last_day, delay, frequency)))
    assert profile.lately.shares[0] == pytest.approx(share, abs=0.005)


def test_prompt_reports_that_end_in_the_middle_of_a_week_are_not_called_late():
    profile = delay_profile(Lateness.of(summed_list("2023-05-10", 0, "weekly")))
    assert "100% of cases came the same week." in profile.headline


@pytest.mark.parametrize(
    ("frequency", "same_period", "of_the_latest"),
    [("weekly", "62% of cases came the same week", 62), ("monthly", "83% of cases", 95)],
)
def test_german_admissions_summed_from_days(frequency, same_period, of_the_latest):
    file = shared_file("data/late/germany_covid_hospitalisations_daily.csv")
    late = Lateness.of(tocsin.read(file, reported="reported", frequency=frequency))
    assert same_period in delay_profile(late).headline
    said = re.search(r"of the latest, about (\d+)% is in", next(late.notes()))
    assert int(said[1]) == pytest.approx(of_the_latest, abs=4)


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
