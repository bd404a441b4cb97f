import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import tocsin
from tests.monitors.conftest import BASELINE, FRAME, days
from tests.simulated import seasonal_frame
from tests.simulated_regions import as_counts, region_means
from tocsin.updates.feed import Feed
from tocsin_app.cli import app


def without_notes(result):
    return result.to_dict() | {"notes": None}


@pytest.mark.parametrize(
    "options",
    [
        {"charts": ["LR", "JG"], "refit_months": 2, "warning_run": 3},
        {"charts": ["RE", "GLR"], "model": "logit"},
        {"charts": ["RY"], "ry_weights": True, "covariates": ["heat"], "holidays": "BR"},
    ],
)
def test_days_one_at_a_time_equal_all_at_once(empty, options):
    frame = seasonal_frame(days=803, scale=0.2).assign(heat=np.arange(803) % 11, population=9e4)
    frame.loc[796:, "count"] += 12
    read = tocsin.ReadOptions.of(covariates=options.get("covariates"))
    first = tocsin.read(frame[:793], options=read)
    analysis = tocsin.monitor(first, baseline=BASELINE, **options)
    empty.save("Ward", first, analysis, by="tester", read_options=read)
    for day in range(793, 803):  # across a refit
        empty.update("Ward", frame[day : day + 1].to_csv(index=False), by="tester")
    at_once = tocsin.monitor(frame, baseline=BASELINE, **options)
    assert without_notes(empty.open("Ward").result) == without_notes(at_once)
    recorded = empty.history("Ward").episodes["first_alarm"].tolist()
    assert recorded[::-1] == [episode.first_alarm for episode in at_once.episodes]


def test_so_do_regions_with_a_thin_one_and_neighbourhoods(empty):
    dates = pd.date_range("2018-01-01", periods=760)
    grid = np.random.default_rng(1).poisson(region_means([30, 9, 0.1, 5], dates))
    first, whole = as_counts(grid[:, :757], dates[:757]), as_counts(grid, dates)
    options = {"baseline": BASELINE, "charts": "LR", "neighbours": 2}
    empty.save("Area", first, tocsin.monitor_groups(first, **options), by="tester")
    for day in dates[757:]:
        empty.update("Area", whole.frame[whole.frame["date"] == day], by="tester")
    saved, at_once = empty.open("Area").result, tocsin.monitor_groups(whole, **options)
    pd.testing.assert_frame_equal(saved.to_frame(), at_once.to_frame())


def test_sending_a_file_twice_changes_nothing(monitors):
    first, second = (monitors.update("Ward", days(11, 20, 25), by="tester") for _ in range(2))
    assert (first.added, second.added, second.summary) == (2, 0, first.summary)
    assert len(monitors.history("Ward").updates) == 2


def test_incomplete_days_are_marked_and_their_revision_shows_what_changed(monitors):
    monitors.update("Ward", days(11, 21, 12, 3), by="tester", provisional=3)
    assert "from 11 March 2020 on are provisional" in monitors.open("Ward").result.notes[0]
    done = monitors.update("Ward", days(11, 30, 30, 30, ""), by="later")
    assert (done.added, done.revised, done.summary.provisional_from) == (0, 3, date(2020, 3, 11))
    changes = monitors.history("Ward").revisions[["old", "new", "by"]].to_numpy().tolist()
    assert changes == [[3, 30, "later"], [12, 30, "later"], [21, 30, "later"]]


def test_an_alarm_stays_on_record_when_its_count_is_revised(monitors):
    assert monitors.update("Ward", days(11, 200), by="tester").new_episodes == 1
    assert monitors.update("Ward", days(12, 200), by="tester").new_episodes == 0
    assert monitors.update("Ward", days(11, 20, 20), by="tester").summary.state == "quiet"
    history = monitors.history("Ward")
    assert history.episodes["withdrawn"].tolist() == [True]
    assert history.alarms["date"].tolist() == [date(2020, 3, 12), date(2020, 3, 11)]


@pytest.mark.parametrize("model", ["auto", "static"])
def test_a_revised_baseline_count_moves_no_threshold(empty, model):
    counts = tocsin.read(FRAME)
    before = tocsin.monitor(counts, baseline=BASELINE, charts="LR", model=model)
    empty.save("Ward", counts, before, by="tester")
    empty.update("Ward", b"date,count\n2019-05-05,90", by="tester")
    after = empty.open("Ward").result
    assert (after.lead.designs, after.baseline.terms) == (
        before.lead.designs,
        before.baseline.terms,
    )
    if model == "static":  # the auto model's level follows the counts as they stand
        assert after.to_frame().equals(before.to_frame())


def test_a_file_of_one_day_is_read_as_the_first_was(empty):
    counts = tocsin.read(FRAME.to_csv(index=False, date_format="%d/%m/%Y"))
    empty.save("Ward", counts, tocsin.monitor(counts, charts="LR"), by="tester")
    done = empty.update("Ward", "date,count\n11/03/2020,20", by="tester")
    assert done.summary.as_of == date(2020, 3, 11)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"date,count\n2099-01-01,3", "in the future"),
        (b"date,count\n2020-W12,3", "the file's are weekly"),
        (days(11, "many"), "is not a count"),
    ],
)
def test_a_bad_update_changes_nothing(monitors, content, message):
    with pytest.raises(tocsin.InputError, match=message):
        monitors.update("Ward", content, by="tester")
    assert monitors.summary("Ward").version == 1


def test_an_old_record_is_stale(monitors):
    assert "stale: the last count is of 10 March 2020" in monitors.summary("Ward").stale


def test_an_export_brings_back_the_monitor_and_its_record(monitors):
    monitors.update("Ward", days(10, 23, 200), by="tester")
    episode = monitors.history("Ward").episodes["id"][0]
    monitors.decide("Ward", episode, "acknowledged", "=1+1 seen", by="tester")
    content, before = monitors.export("Ward"), monitors.open("Ward").result.to_dict()
    with pytest.raises(tocsin.InputError, match="already a monitor"):
        monitors.import_(content)
    with pytest.raises(tocsin.InputError, match="not a whole export"):
        monitors.import_(content[:-200], "Cut")
    monitors.delete("Ward")
    assert (monitors.overview(), monitors.import_(content).open_episodes) == ([], 0)
    assert monitors.open("Ward").result.to_dict() == before
    history = monitors.history("Ward")
    assert (history.decisions["comment"].tolist(), len(history.revisions)) == (["=1+1 seen"], 1)


def test_the_command_line_saves_updates_and_restores(tmp_path, monkeypatch):
    monkeypatch.setenv("TOCSIN_DATA_DIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    FRAME.to_csv("all.csv", index=False)

    def run(line, status=0, **more):
        result = CliRunner().invoke(app, line.split(), **more)
        assert result.exit_code == status, result.output
        return result.output

    assert "stale" in run("monitor all.csv --charts LR")
    run("save Ward all.csv --charts LR")
    run("backup copy.sqlite")
    assert "1 new episode" in run("update Ward - --fail-on-alarm", 1, input=days(11, 200))
    run("export Ward ward.zip")
    run("restore all.csv --yes", 2)
    run("restore copy.sqlite --yes")
    run("import ward.zip --name Later")
    assert [re.split(" as of|: no count", line)[0] for line in run("monitors").splitlines()] == [
        "Later: In alarm",
        "Ward: Cannot tell",
    ]


def test_a_new_group_joins_a_list_of_cases_and_can_be_joined_to_another():
    feed = Feed.of(*read_as("date,ward\n2020-01-01,A", group="ward", layout="cases"))
    feed = fed(feed, "date,ward\n2020-01-02,B\n2020-01-02,A")
    assert feed.counts.grids()["count"].tolist() == [[1, 1], [0, 1]]
    feed = fed(feed.with_joined("A", "B"), "date,ward\n2020-01-03,B")
    assert feed.counts.grids()["count"].tolist() == [[1, 2, 1]]


def test_one_week_is_added_to_weekly_counts_unless_it_is_out_of_step():
    weeks = Feed.of(*read_as("week,count\n2020-W01,3\n2020-W02,4"))
    assert fed(weeks, "week,count\n2020-01-13,5").counts.total == 12
    with pytest.raises(tocsin.InputError, match="does not start one of the monitor's weeks"):
        fed(weeks, "week,count\n2020-01-14,5")


@pytest.mark.parametrize(
    ("options", "later", "last"),
    [({"cumulative": True}, (5000, 5007), 7), ({"frequency": "weekly"}, [2] * 12, 14)],
)
def test_a_monitor_of_format_1_takes_running_totals_and_days(options, later, last):
    """It kept neither what its first file settled, nor the numbers as they came."""
    frame = FRAME.assign(count=FRAME["count"].cumsum()) if "cumulative" in options else FRAME
    feed = replace(Feed.of(*read_as(frame, **options)), received=None, settled={})
    before = feed.counts.total
    for first, count in enumerate(later, 11):
        feed = fed(feed, days(first, count))
    assert (feed.counts.frame["count"].iloc[-1], feed.counts.total) == (last, before + last)


def read_as(source, **choices):
    options = tocsin.ReadOptions.of(**choices)
    return tocsin.read(source, options=options), options


def fed(feed, source):
    return feed.with_update(feed.read(source, lambda *_: None), None, learn=False).feed
