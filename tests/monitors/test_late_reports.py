"""Saved monitors whose counts come late, with dates of report or without."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.reading.test_report_dates import entries, expected, listed, snapshots, triangle
from tocsin_app.monitors.monitors import HeldError

DAYS = pd.date_range("2023-01-02", periods=190)
SETTINGS = {"baseline": ("2023-01-02", "2023-04-30"), "charts": "LR", "calibration": "independent"}
NEW = triangle(40, days=DAYS)
FORMS = [pd.DataFrame.copy, snapshots, listed]


def save(monitors, file, settings=None, **options):
    options = tocsin.ReadOptions.of(**options)
    counts = tocsin.read(file, options=options)
    analyse = tocsin.monitor_groups if counts.groups else tocsin.monitor
    result = analyse(counts, **SETTINGS | (settings or {}))
    monitors.save("Late", counts, result, by="tester", read_options=options)


def send(monitors, file, **options):
    return monitors.update("Late", file.to_csv(index=False).encode(), by="tester", **options)


def until(file, day):
    return file[file["reported"] <= day]


def on(file, day):
    return file[file["reported"] == day]


def as_it_stood(day, new=NEW):
    """With no dates of report."""
    totals = until(new, day).groupby("date")["count"].sum()
    return totals.reindex(DAYS[day >= DAYS].rename("date"), fill_value=0).reset_index()


def assert_alike(counts, whole):
    pd.testing.assert_frame_equal(counts.frame, whole.frame)
    assert (entries(counts), counts.arrivals.as_of) == (entries(whole), whole.arrivals.as_of)
    pd.testing.assert_frame_equal(*(tocsin.nowcast(each).to_frame() for each in (counts, whole)))


@pytest.mark.parametrize(
    ("form", "frequency"), [*((form, None) for form in FORMS), (snapshots, "weekly")]
)
def test_pieces_end_as_one_upload(empty, form, frequency):
    file, options = form(NEW), {"reported": "reported", "frequency": frequency}
    save(empty, until(file, DAYS[-12]), **options)
    for piece in (
        on(file, DAYS[-11]),
        on(file, DAYS[-9]),  # the day before it comes late
        on(file, DAYS[-10]),
        until(file, DAYS[-5]),
        file[file["reported"] > DAYS[-7]],
    ):
        send(empty, piece)
    version = empty.summary("Late").version
    for again in (file, on(file, DAYS[-1]), file[file["date"] > DAYS[-20]]):
        assert send(empty, again).summary.version == version
    assert_alike(empty.open("Late").counts, tocsin.read(file, **options))


def test_undo_export_and_a_day_without_reports(empty):
    save(empty, until(NEW, DAYS[-3]), reported="reported")
    send(empty, on(NEW, DAYS[-2]))
    send(empty, NEW[:0], covers=str(DAYS[-1].date()))
    assert np.datetime64(empty.open("Late").counts.arrivals.as_of, "D") == DAYS[-1]
    empty.undo("Late", by="tester")
    empty.import_(empty.export("Late"), "Copy")
    assert_alike(empty.open("Copy").counts, tocsin.read(until(NEW, DAYS[-2]), reported="reported"))


def test_one_report_of_each_date_leaves_the_kind_to_the_first_update(empty):
    file = snapshots(NEW)
    save(empty, on(file, DAYS[-2]), reported="reported")
    send(empty, on(file, DAYS[-1]))
    assert empty.open("Late").counts.total == NEW["count"].sum()


def test_what_would_lose_or_double_cases_is_held(empty):
    save(empty, until(NEW, DAYS[-2]), reported="reported")
    with pytest.raises(HeldError, match="replaces the reports"):
        send(empty, on(NEW, DAYS[-5]).assign(count=1))
    with pytest.raises(HeldError, match="Their sum would go"):
        send(empty, on(snapshots(NEW), DAYS[-1]))


def test_a_case_entered_after_its_date_of_report_is_added_once(empty):
    cases = listed(NEW).assign(
        sex=lambda rows: np.random.default_rng(0).choice(["F", "M"], len(rows))
    )
    save(empty, until(cases, DAYS[-3]), reported="reported")
    file = pd.concat([on(cases, DAYS[-2]), on(cases, DAYS[-9])[:1]])
    for _ in range(2):
        send(empty, file)
        counts = empty.open("Late").counts
        assert counts.total == len(until(cases, DAYS[-2])) + 1
    assert counts.margins[0].counts[0, :, -20:-1].sum() == counts.frame["count"][-20:-1].sum()


@pytest.mark.parametrize("form", FORMS)
def test_a_renamed_group_is_joined_with_its_reports(empty, form):
    parts = {"North": NEW, "South": triangle(15, 2, DAYS)}
    file = pd.concat(form(each).assign(area=name) for name, each in parts.items())
    renamed = file.replace({"area": {"South": "Sud"}})
    save(empty, until(file, DAYS[-4]), reported="reported", group="area")
    send(empty, on(renamed, DAYS[-3]))
    empty.take_in("Late", "Sud", "South", by="tester")
    send(empty, renamed[renamed["reported"] > DAYS[-3]])
    assert_alike(empty.open("Late").counts, tocsin.read(file, reported="reported", group="area"))


def test_a_new_group_is_taken_in_with_its_reports(empty):
    parts = {"North": NEW, "South": triangle(15, 2, DAYS), "East": triangle(9, 3, DAYS)}
    file = pd.concat(each.assign(area=name) for name, each in parts.items())
    save(empty, until(file[file["area"] != "East"], DAYS[-2]), reported="reported", group="area")
    send(empty, file)
    empty.take_in("Late", "East", None, by="tester")
    assert entries(empty.open("Late").counts) == expected(file)


def test_an_alarm_stays_on_record_when_a_correction_withdraws_it(empty):
    save(empty, until(NEW, DAYS[-3]), reported="reported")
    wrong = pd.DataFrame({"date": DAYS[[-5]], "reported": DAYS[-2], "count": 150})
    both = pd.concat([on(NEW, DAYS[-2]), wrong]).groupby(["date", "reported"], as_index=False).sum()
    assert send(empty, both).new_episodes == 1
    raised = empty.history("Late").alarms
    both = pd.concat([on(NEW, DAYS[-1]), wrong.assign(reported=DAYS[-1], count=-150)])
    done = send(empty, both.groupby(["date", "reported"], as_index=False).sum())
    history = empty.history("Late")
    assert (done.summary.state, history.episodes["withdrawn"].iloc[0]) == ("quiet", True)
    assert DAYS[-5].date() in set(raised["date"])
    pd.testing.assert_frame_equal(history.alarms, raised)


def test_delays_are_learnt_from_revisions(empty):
    save(empty, as_it_stood(DAYS[-36]))
    assessments = [send(empty, as_it_stood(day)).summary.assessment for day in DAYS[-35:]]
    counts = empty.open("Late").counts
    assert entries(counts) == expected(NEW.assign(reported=NEW["reported"].clip(DAYS[-36])))
    assert np.datetime64(counts.arrivals.since, "D") == DAYS[-36]
    assert "too-low" not in assessments[-7:]
    last = tocsin.nowcast(counts).to_frame().iloc[-1]
    assert last["observed"] < 10 < last["estimate"]

    empty.import_(empty.export("Late"), "Copy")
    assert entries(empty.open("Copy").counts) == entries(counts)
    stood = as_it_stood(DAYS[-1])
    send(empty, stood.assign(count=stood["count"] + 3))  # a restating, which is not held
    restated = empty.open("Late").counts.arrivals
    assert restated.counts[restated.reported == restated.as_of].sum() == (
        on(NEW, DAYS[-1])["count"].sum() + 3
    )
    send(empty, stood.assign(count=stood["count"] * 9), force=True)
    assert empty.open("Late").counts.arrivals is None
    for _ in range(2):
        empty.undo("Late", by="tester")
    assert entries(empty.open("Late").counts) == entries(counts)


def test_neither_a_static_monitor_nor_a_correction_learns_delays(empty):
    save(empty, as_it_stood(DAYS[-6]), {"model": "static"})
    for day in DAYS[-5:]:
        send(empty, as_it_stood(day))
    assert empty.open("Late").counts.arrivals is None
    empty.delete("Late")
    whole = as_it_stood(DAYS[-1])[:-20]
    save(empty, whole[:-5])
    for stop in range(-4, 0):
        send(empty, whole[:stop])
    send(empty, whole.assign(count=whole["count"] + 30 * (whole["date"] == DAYS[-24])))
    assert empty.open("Late").counts.arrivals is None


@pytest.mark.parametrize("reported", ["reported", None])
def test_incomplete_days_send_no_notice_of_a_collapse(empty, reported):
    slow = triangle(200, days=DAYS)
    slow = slow.assign(reported=slow["reported"].where(slow["date"] > DAYS[-25], slow["date"]))
    slow = slow.groupby(["date", "reported"], as_index=False).sum()
    files = [until(slow, day) if reported else as_it_stood(day, slow) for day in DAYS[-21:-10]]
    save(empty, files[0], reported=reported)
    for at, file in enumerate(files[1:]):
        send(empty, file)
        with empty.database.reading() as connection:
            kinds = connection.exec_driver_sql("select kind from conditions").scalars().all()
        assert at < 2 or "collapsed" not in kinds
