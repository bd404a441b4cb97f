"""No chart shows late reports as a fall."""

from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

import tocsin
from tests.simulated import AS_IN_THE_PAPER
from tests.simulated_reports import as_counts, report
from tocsin.monitoring.replay import replay
from tocsin.system.curve import curve_of, nowcast_of
from tocsin_app.dashboard import pages
from tocsin_app.dashboard.analysis.result import Analysis, Dataset
from tocsin_app.dashboard.figures import counts, timeline
from tocsin_app.dashboard.pages.monitor import seasons
from tocsin_app.report import html_report

PLAIN = AS_IN_THE_PAPER | {"charts": ["LR"], "arl0": 50_000}
DAYS, LEVEL = pd.date_range("2022-01-01", periods=600), 200


def steady(days=DAYS, groups=("",)):
    rng = np.random.default_rng(0)
    cells = [report(rng, rng.poisson(LEVEL, len(days)), days) for _ in groups]
    return as_counts(cells, days, groups)


def drawn(result):
    figure = counts.observed_and_expected(result, None, timeline.recent_window(result))
    go.Figure(figure)  # refuses what Plotly would ignore
    return {each.get("name"): each for each in figure["data"]}


def page(path, **found):
    return to_json_plotly(pages.render(pages.find(path), Analysis(Dataset("Ward"), **found)))


@pytest.fixture(scope="module")
def result():
    return tocsin.monitor(steady(), **PLAIN)


@pytest.mark.parametrize("back", [0, 60])
def test_steady_counts_are_drawn_steady_today_and_in_a_replay(result, back):
    day = DAYS[-1 - back].date()
    shown = replay(result, day)
    traces, then = drawn(shown), tocsin.nowcast(steady(), day).to_frame()
    assert traces["Reported so far"]["y"][-1] == then["observed"].iloc[-1] < LEVEL / 2
    assert traces["Estimate"]["y"][-7:] == then["estimate"][-7:].tolist()
    assert traces["Expected by now"]["y"][-7:] == pytest.approx(
        shown.periods["expected"][-7:].tolist(), abs=1e-3
    )
    last_season = seasons.by_season(shown)[0].iloc[-1]
    ends = [traces[name]["y"][-1] for name in ("Expected", "Estimated mean", "7-day mean")]
    assert [*ends, *last_season[["observed", "expected"]]] == pytest.approx([LEVEL] * 5, rel=0.15)
    assert traces["95% band"]["customdata"][-1] > 0.8 * LEVEL


def test_the_report_draws_and_explains_the_estimate(result):
    text = html_report(result, "Ward")
    for part in ('class="so-far"', 'class="estimate"', 'class="interval"', "still coming"):
        assert part in text


def test_a_group_gets_its_own_nowcast():
    grouped = steady(DAYS[:200], ["North", "South"])
    regions = tocsin.monitor_groups(grouped, **PLAIN)
    every = tocsin.nowcast(grouped).to_frame()
    own = every[every["group"] == "South"]["estimate"]
    assert nowcast_of(regions["South"])["estimate"][-7:].tolist() == own[-7:].tolist()
    assert "past-nowcasts" in page("/data", counts=grouped)


def test_with_too_little_history_the_mean_stops_and_the_pages_say_why():
    known = steady()
    known = replace(known, arrivals=replace(known.arrivals, since=known.arrivals.as_of - 5))
    result = tocsin.monitor(known, **PLAIN)
    traces = drawn(result)
    assert "Estimate" not in traces
    assert traces["7-day mean"]["x"][-1] < traces["Reported so far"]["x"][0]
    assert curve_of(result)[0]["best"][-7:].isna().all()
    assert "too little history to say by how much" in page("/", result=result)
    assert "too little history to say how late" in page("/data", counts=known)
    assert 'class="estimate"' not in html_report(result, "Ward")


def test_counts_too_short_to_monitor_still_have_their_delays_shown():
    short = steady(DAYS[:20])
    with pytest.raises(tocsin.InputError) as refusal:
        tocsin.monitor(short)
    text = page("/data", counts=short, problems=refusal.value.problems)
    assert "Share reported" in text
    assert "Nowcast (CSV)" in text
