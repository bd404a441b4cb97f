"""Users' own files: good, real, awkward and bad."""

import re
from collections.abc import Callable
from pathlib import Path

import pytest
from playwright.sync_api import expect

import tocsin
from tests.browser.driver import Dashboard
from tests.dashboard import series
from tests.support import shared_file


def test_an_upload_gives_the_fit_seven_charts_and_the_alarms(
    dashboard: Dashboard, outbreak_file: Path
) -> None:
    result = tocsin.monitor(tocsin.read(outbreak_file))
    dashboard.upload(outbreak_file)

    assert result.status.state == "alarm"
    assert dashboard.text(".status-alarm h2") == result.status.headline
    expected = dashboard.traces("counts")["Expected"]["y"][-len(result.periods) :]
    assert expected == pytest.approx(list(result.periods["expected"]), abs=1e-3)
    assert len(result.charts) == 7
    for code, run in result.charts.items():
        traces = dashboard.traces(f"chart-{code}")
        assert traces["Threshold"]["y"] == pytest.approx(list(run.thresholds), abs=1e-3)
        assert traces["Alarm"]["x"][-1] >= "2022-12-22"
    assert len(dashboard.download("Episodes")[1]) == len(result.episodes)


def test_real_series(dashboard: Dashboard) -> None:
    for name, last_day in [
        ("rio_respiratory_admissions", "30 September 2019"),
        ("nyc_ed_respiratory_65plus", "18 March 2020"),
        ("puerto_rico_deaths", "31 December 2022"),
    ]:
        dashboard.upload(shared_file(f"data/series/{name}.csv"))
        assert f"as of {last_day}" in dashboard.text(".status")
        assert dashboard.page.locator(".chart .js-plotly-plot").count() == 7

    dashboard.set_baseline("2012-01-01", "2016-12-31")
    alarms = dashboard.traces("counts")["Alarm"]["x"]
    assert any("2017-09-20" <= day <= "2017-09-24" for day in alarms)


def test_awkward_counts_work_on_every_page(dashboard: Dashboard, tmp_path: Path) -> None:
    headlines = {
        "all zeros monitored": "Counts too low",
        "no alarm": "No episode",
        "all-zero baseline": "In alarm",
        "one monitored day": "No episode",
    }
    for case, headline in headlines.items():
        dashboard.upload(series.write(tmp_path / f"{case}.csv", series.AWKWARD[case]))
        if case == "one monitored day":
            dashboard.set_baseline(*series.BASELINE)
            assert len(dashboard.traces("chart-LR")["Threshold"]["x"]) == 1
        assert dashboard.text(".status h2").startswith(headline)
        for downloads, following in [
            (["All results", "Episodes"], "Baseline"),
            (["Coefficients", "Fitted values"], "Monitor"),
        ]:
            assert not re.findall(r"\b(nan|NaN|inf|null|undefined)\b", dashboard.text("body"))
            for name in downloads:
                assert len(dashboard.download(name)[1].columns) > 3
            dashboard.go_to(following)


def test_a_bad_file_is_explained_and_columns_can_be_chosen(
    dashboard: Dashboard, tmp_path: Path
) -> None:
    bad = tmp_path / "<img src=x>.csv"
    bad.write_text(series.BAD_FILE)
    dashboard.upload(bad)
    assert dashboard.text("h1") == bad.name
    assert dashboard.page.locator(".failure li").count() == 3
    dashboard.go_to("Baseline")
    assert "could not be read" in dashboard.text()

    markup = "<a href=x>ward</a>"
    dashboard.upload(series.write(tmp_path / "two.csv", series.usual(800), **{markup: 2}))
    dashboard.go_to("Data")
    dashboard.choose("Count columns", markup)
    assert "1,600" in dashboard.text("#reading")
    expect(dashboard.page.locator("a[href=x]")).to_have_count(0)


def test_an_upload_is_never_visible_to_another_browser(
    visit: Callable[..., Dashboard], outbreak_file: Path
) -> None:
    sender, stranger = visit(), visit()
    sender.upload(outbreak_file)
    assert "São Paulo" in stranger.text("h1")

    # Even with everything that the sender's page holds, but not its cookie.
    stranger.page.evaluate(
        "s => sessionStorage.setItem('selection', JSON.stringify(s))", sender.selection()
    )
    stranger.open()
    for title in ["Baseline", "Monitor"]:
        stranger.go_to(title)
        sender.go_to(title)
        assert "This upload is not available" in stranger.text()
        assert stranger.page.locator(".graph, #reading p").count() == 0
        assert sender.page.locator(".graph").count() > 0
