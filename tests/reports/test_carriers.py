"""What carries the excess, in the reports and at the command line."""

import pytest
from typer.testing import CliRunner

import tocsin
from tests.reports.cases import Page, sheets
from tests.simulated_cases import QUICK, admissions
from tocsin_app.cli import app
from tocsin_app.report import html_report, workbook

ODD = "=<b>Hill</b>"
LIST = admissions().replace("Hilltop", ODD)


@pytest.mark.parametrize("group", [(), "hospital"])
def test_both_reports_have_the_librarys_figures_and_names_stay_text(group):
    counts = tocsin.read(LIST, group=group)
    if group:
        subject = tocsin.monitor_groups(counts, workers=1, **QUICK)
        result = subject["Total"]
    else:
        subject = result = tocsin.monitor(counts, **QUICK)
    found, text = tocsin.breakdown(counts, result), html_report(subject, "Ward", counts=counts)
    assert ODD in found.headline
    assert found.headline in Page(text).text
    assert ODD not in text
    book = sheets(workbook(subject, "Ward", counts=counts))
    assert any(found.headline in each for each in book["Summary"]["Value"])
    by_onset = book["Breakdown"].groupby("Estimated onset")
    assert list(by_onset.groups) == [each.onset for each in result.episodes]
    latest, frame = by_onset.get_group(found.episode.onset), found.to_frame()
    assert list(latest["Value"]) == list(frame["value"])
    assert list(latest["Excess share"]) == pytest.approx(list(frame["excess_share"]))


def test_plain_counts_have_no_such_section():
    counts = tocsin.read(LIST[["date"]])
    result = tocsin.monitor(counts, **QUICK)
    assert result.episodes
    assert "What carries" not in html_report(result, "Ward", counts=counts)
    assert "Breakdown" not in sheets(workbook(result, "Ward", counts=counts))


def test_the_commands_say_it(tmp_path):
    LIST.to_csv(path := tmp_path / "list.csv", index=False)
    words = [str(path), "--baseline", "2022-01-01:2022-12-31", "--charts", "LR"]
    output = CliRunner().invoke(app, ["monitor", *words]).stdout
    assert "ges 65 to 79 carry" in " ".join(output.rpartition("The latest episode")[2].split())
    CliRunner().invoke(app, ["report", *words, "-o", str(tmp_path / "out.html")])
    assert "ges 65 to 79 carry" in (tmp_path / "out.html").read_text("utf-8")
