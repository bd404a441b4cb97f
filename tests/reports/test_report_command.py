from datetime import date

import pytest
from typer.testing import CliRunner

import tocsin
from tests.reports.cases import Page, rising, sheets, wards
from tests.simulated import AS_IN_THE_PAPER
from tocsin_app.cli import app
from tocsin_app.monitors import Monitors
from tocsin_app.store.database import Database

QUICK = ("--model", "paper", "--calibration", "independent", "--charts", "LR")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TOCSIN_DATA_DIR", str(tmp_path / "state"))
    rising().to_csv("ward.csv", index=False)


def run(*arguments):
    return CliRunner().invoke(app, ["report", *arguments], catch_exceptions=False)


def test_the_ending_chooses_the_kind(tmp_path):
    status = tocsin.monitor(rising(), charts=["LR"], **AS_IN_THE_PAPER).status
    assert run("ward.csv", *QUICK, "--output", "ward.html").exit_code == 0
    assert status.detail in Page((tmp_path / "ward.html").read_text("utf-8")).text
    assert run("ward.csv", *QUICK, "--output", "ward.XLSX", "--title", "Ward 4").exit_code == 0
    summary = dict(sheets((tmp_path / "ward.XLSX").read_bytes())["Summary"].to_numpy())
    assert (summary["Title"], summary["Status"]) == ("Ward 4", str(status))


def test_a_simulated_example_says_so(tmp_path):
    run("--example", "sao-paulo", *QUICK, "--title", "Admissions", "--output", "example.html")
    assert "Simulated data." in Page((tmp_path / "example.html").read_text("utf-8")).text


@pytest.mark.parametrize("grouped", [False, True])
def test_a_saved_monitor_comes_with_its_record(tmp_path, grouped):
    monitors, frame = Monitors(Database()), wards(["A", "B"]) if grouped else rising()
    counts, options = tocsin.read(frame), {"charts": ["LR"], **AS_IN_THE_PAPER}
    analyse = tocsin.monitor_groups if grouped else tocsin.monitor
    monitors.save("Ward", counts, analyse(counts, **options), by="ana", simulated=True)
    assert run("--monitor", "Ward", "--output", "new.xlsx").exit_code == 0  # nothing decided yet
    episode = monitors.history("Ward").episodes["id"][0]
    monitors.decide("Ward", episode, "acknowledged", "=1+1 <b>called</b>", by="ben")
    frame.iloc[-30, frame.columns.get_loc("count")] += 1
    monitors.update("Ward", frame, by="cron", provisional=2)
    new = frame["count"].iloc[-30]

    run("--monitor", "Ward", "--output", "ward.html")
    page = Page((tmp_path / "ward.html").read_text("utf-8"))
    assert ["ben", "acknowledged", "=1+1 <b>called</b>"] in [row[-3:] for row in page.rows]
    assert ["1 Dec 2020", f"{new - 1:g}", f"{new:g}"] in [row[-5:-2] for row in page.rows]
    assert all(
        words in page.text for words in ("Acknowledged", "provisional", "stale", "Simulated")
    )
    run("--monitor", "Ward", "--output", "ward.xlsx")
    book = sheets((tmp_path / "ward.xlsx").read_bytes())
    assert list(book["Decisions"]["Comment"]) == ["=1+1 <b>called</b>"]
    assert book["Revisions"][["Date", "New count"]].to_numpy().tolist() == [
        [date(2020, 12, 1), new]
    ]


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (("ward.csv", "-o", "ward.pdf"), "end it in .html or .xlsx"),
        (("ward.xlsx", "-o", "./ward.xlsx"), "would replace the counts"),
        (("ward.csv", *QUICK, "-o", "absent/ward.html"), "Cannot write"),
        (("-o", "ward.html"), "--monitor NAME"),
        (("--monitor", "Absent", "-o", "ward.html"), "Absent"),
        (("ward.csv", "--monitor", "A", "--no-trend", "-o", "a.html"), "the file and --trend"),
    ],
)
def test_bad_input_is_explained(arguments, problem, tmp_path):
    outcome = run(*arguments)
    assert outcome.exit_code == 2
    assert problem in outcome.stderr
    assert not list(tmp_path.glob("*.html"))
