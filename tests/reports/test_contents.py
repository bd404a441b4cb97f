import io
import zipfile

import numpy as np
import pytest

import tocsin
from tests.reports.cases import ODD_NAMES, Page, rising, sheets, wards, with_gaps
from tests.simulated import AS_IN_THE_PAPER, frame_of, seasonal_frame
from tocsin_app.report import html_report, workbook
from tocsin_app.reports import spreadsheet
from tocsin_app.reports.formatting import cases, short_date


def test_the_workbook_has_the_results_numbers(result):
    book = sheets(workbook(result, "Ward"))
    values, frame = book["Chart values"], result.to_frame()
    assert list(values["Date"]) == list(frame["date"].dt.date)
    for heading, column in [("Observed", "observed"), ("Expected", "expected"), ("JG h", "JG_h")]:
        assert list(values[heading]) == pytest.approx(list(frame[column]), rel=1e-14)
    assert list(values["LR"]) == pytest.approx(result.lead.values, rel=1e-14)
    assert list(values["Alarm"]) == list(result.lead.alarms)
    assert list(book["Counts"]["count"]) == list(rising()["count"])

    latest_first = result.episodes[::-1]
    assert list(book["Episodes"]["First alarm"]) == [each.first_alarm for each in latest_first]
    assert list(book["Episodes"]["Observed"]) == [each.observed for each in latest_first]
    lead = book["Thresholds"].query("Chart == 'LR'")
    assert list(lead["h"]) == [design.h for design in result.lead.designs]
    assert tuple(lead["Applies from"][1:]) == result.refits != ()
    estimates = [term.estimate for fit in result.baselines for term in fit.terms]
    assert list(book["Baseline"]["Estimate"]) == pytest.approx(estimates, rel=1e-14)
    assert list(book["Baseline"]["Fitted to"].unique()) == [fit.end for fit in result.baselines]


def test_the_page_has_the_results_numbers(result):
    page, episode = Page(html_report(result, "Ward")), result.episodes[-1]
    assert result.status.headline in page.text
    assert all(note in page.text for note in result.notes)
    assert episode.current
    days = [short_date(episode.onset), short_date(episode.first_alarm), "Still open"]
    assert page.rows[1][:5] == [*days, f"{episode.observed:,}", cases(episode.expected)]
    marks = [path.count("M") for path in page.paths("alarm")]
    assert marks[1:4] == [result.lead.alarms.sum()] * 2 + [result.charts["JG"].alarms.sum()]


def test_the_methods_follow_the_settings(result):
    plain = Page(html_report(result, "Ward")).by_id["methods"]
    options = {"charts": ["JG"], "rise": 40, "restart": False, "min_cases": 3, "h": {"JG": 4}}
    other = tocsin.monitor(rising(), exclude=["2018-02-01:2018-02-10"], **options)
    changed = Page(html_report(other, "Ward")).by_id["methods"]
    for words in ("assuming independent", "every 6 months", "restarted", "every 500 days"):
        assert (words in plain, words in changed) == (True, False)
    for words in ("by simulation", "40%", "at least 3", "h = 4 for JG", "10 February 2018"):
        assert (words in plain, words in changed) == (False, True)


@pytest.mark.parametrize("simulated", [True, False])
def test_only_simulated_data_is_called_so(result, simulated):
    page = Page(html_report(result, "Ward", simulated=simulated))
    summary = sheets(workbook(result, "Ward", simulated=simulated))["Summary"]
    for text in (page.text, page.download()[0], " ".join(summary["Value"])):
        assert ("simulated" in text) == simulated


def test_names_stay_text_and_nothing_is_fetched(regions):
    title = "</title><script>1</script>"
    page = Page(html_report(regions, title))
    assert page.text.count(title) == 2
    assert {"=1+1", "<a href=x>"} <= {row[0] for row in page.rows if row}
    links = [v for _, own in page.elements for k, v in own.items() if k in ("href", "src")]
    assert [link[:5] for link in links] == ["data:"]
    assert not page.find("script")
    assert b'"\'=1+1"' in page.download()[1]

    content = workbook(regions, "http://example.org")
    book = sheets(content)
    assert {name.strip() for name in book["Series"]["Series"]} == {"Total", *ODD_NAMES}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        markup = b"".join(archive.read(name) for name in archive.namelist() if "sheets/" in name)
    assert b"<f" not in markup
    assert b"<hyperlink" not in markup
    assert markup.count(b'state="frozen"') == len(book)


def test_each_region_has_its_own_numbers(regions):
    book = sheets(workbook(regions, "Wards"))
    for name in ("Total", "=1+1"):
        own = {
            sheet: rows[rows["Series"] == name] for sheet, rows in book.items() if "Series" in rows
        }
        assert list(own["Chart values"]["LR"]) == pytest.approx(regions[name].lead.values)
        assert list(own["Thresholds"]["h"]) == [regions[name].lead.design.h]
        assert len(own["Episodes"]) == len(regions[name].episodes) > 0


def test_many_regions_stay_within_the_limits(regions, monkeypatch):
    monkeypatch.setattr(spreadsheet, "MOST_PERIOD_ROWS", 2 * 1095)
    monkeypatch.setattr(spreadsheet, "SHEET_ROWS", 2000)
    book = sheets(workbook(regions, "Wards"))
    assert (len(book["Counts"]), len(book["Counts 2"])) == (2000, 190)
    assert set(book["Counts"]["group"]) == set(ODD_NAMES[:2])
    assert book["Chart values"]["Series"][0] == "Total"
    assert "holds the 2 of 4 groups" in " ".join(book["Summary"]["Value"])


AWKWARD = {
    "one monitored day": (seasonal_frame(days=400), {"baseline": "2018-01-01:2019-02-03"}),
    "all zeros": (frame_of(np.zeros(400)), {}),
    "no alarm": (frame_of(np.tile([9, 10, 11], 140)), {}),
    "unknown days": (with_gaps(), {}),
    "nothing known": (frame_of([*np.tile([9, 10, 11], 20), *[np.nan] * 20]), {}),
    "huge counts": (seasonal_frame(days=400, scale=1e6), {}),
    "weekly": (frame_of(rising()["count"][-200:], freq="7D"), {}),
    "monthly": (frame_of(rising()["count"][-60:], freq="MS"), {}),
    "GLR with warnings": (rising(), {"charts": ["GLR"], "warning_run": 3, "arl0": 50}),
}


@pytest.mark.parametrize(("frame", "options"), AWKWARD.values(), ids=AWKWARD)
def test_awkward_results(frame, options):
    result = tocsin.monitor(frame, **AS_IN_THE_PAPER | {"charts": ["LR"]} | options)
    page = Page(html_report(result, "Ward"))
    assert result.status.headline in page.text
    assert ("raised no alarm" in page.text) == (not result.episodes)
    assert not {"nan", "inf", "None", "NaT"} & set(page.text.split())
    assert not any("n" in path["d"] for path in page.find("path"))  # nan or inf
    assert page.paths("statistic") or page.paths("lone")
    book = sheets(workbook(result, "Ward"))
    observed = [np.nan if cell == "" else cell for cell in book["Chart values"]["Observed"]]
    np.testing.assert_array_equal(observed, result.periods["observed"])
    assert len(book["Episodes"]) == len(result.episodes)


def test_an_unknown_day_is_a_gap():
    page = Page(html_report(tocsin.monitor(with_gaps(), charts=["LR"], **AS_IN_THE_PAPER), "Ward"))
    assert page.paths("observed")[1].count("M") == 2
    assert page.paths("lone")[0].count("M") == 1


def test_regions_whose_total_is_skipped():
    frame = wards(["A", "B", "New"])
    frame["count"] = frame["count"].mask((frame["group"] == "New") & (frame["date"] < "2020-11-01"))
    regions = tocsin.monitor_groups(frame, charts=["LR"], workers=1, **AS_IN_THE_PAPER)
    assert set(regions.skipped) == {"Total", "New"}
    page = Page(html_report(regions, "Wards"))
    assert ["Total", regions.skipped["Total"]] in page.rows
    assert len(page.paths("statistic")) == len(regions.in_alarm) == 2
    series = sheets(workbook(regions, "Wards"))["Series"]
    assert set(series.query("State == 'skipped'")["Series"]) == {"Total", "New"}
