"""What the Monitor page leads with, and its views of the counts."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

import tocsin
from tests.dashboard import series
from tests.simulated import AS_IN_THE_PAPER, frame_of, influenza_means
from tocsin_app.dashboard import pages
from tocsin_app.dashboard.analysis.result import Analysis, Dataset
from tocsin_app.dashboard.figures import counts, timeline
from tocsin_app.dashboard.pages.monitor import seasons

PLAIN = AS_IN_THE_PAPER | {"charts": ["LR"], "arl0": 50_000}
DAYS = 1096


def monitored(changes, end="2020-12-31"):
    values = series.usual(DAYS)
    for rows, factor in changes:
        values[rows] = np.round(values[rows] * factor)
    start = pd.Timestamp(end) - pd.Timedelta(days=DAYS - 1)
    return tocsin.monitor(frame_of(values, start), **PLAIN)


@pytest.mark.parametrize(
    ("changes", "end", "headline", "mark"),
    [
        ([], "2020-12-31", "No episode, 2 January", "stale"),
        ([(slice(800, 810), 2)], "2020-12-31", "One episode, March 2020", "found"),
        (
            [(slice(800, 810), 2), (slice(900, 990), 2)],
            "2020-12-31",
            "2 episodes, the largest from June 2020",
            "found",
        ),
        ([(slice(-5, None), 3)], "2020-12-31", "In alarm as of 31 December 2020", "alarm"),
        ([(slice(-20, None), 0)], "2020-12-31", "Counts too low as of", "too-low"),
        ([(slice(800, 810), 2)], date.today(), "No alarm as of", "usual"),
    ],
)
def test_old_counts_lead_with_what_was_found(changes, end, headline, mark):
    analysis = Analysis(Dataset("Ward", is_live=True), result=monitored(changes, end))
    banner = pages.render(pages.find("/"), analysis)[2]
    assert banner.className == f"status status-{mark}"
    assert banner.children[1].children[0].children.startswith(headline)


def test_a_collapse_at_the_end_is_said_beside_an_old_episode():
    result = monitored([(slice(800, 810), 2), (slice(-20, None), 0)])
    banner = pages.render(pages.find("/"), Analysis(Dataset("Ward"), result=result))[2]
    assert "Check that reports are arriving" in to_json_plotly(banner)


def test_the_recent_view_holds_a_long_open_episode_and_the_seven_day_mean():
    result = monitored([(slice(-200, None), 2)])
    window = timeline.recent_window(result)
    assert "2020-05" < window[0] < str(result.episodes[-1].onset)
    traces = {
        each.get("name"): each
        for each in counts.observed_and_expected(result, None, window)["data"]
    }
    last_week = result.periods["observed"][-7:].mean()
    assert traces["7-day mean"]["y"][-1] == pytest.approx(last_week, abs=1e-4)


def test_a_winter_season_is_not_cut_at_new_year():
    weeks = pd.date_range("2016-01-04", periods=260, freq="7D")
    frame = frame_of(np.random.default_rng(0).poisson(influenza_means(weeks)), weeks[0], "7D")
    found, first_month = seasons.by_season(tocsin.monitor(frame, **PLAIN))
    assert first_month == 7
    winter = found[found["date"].between("2018-12-01", "2019-03-01")]
    assert set(winter["season"]) == {2018}
    assert winter["day"].is_monotonic_increasing
