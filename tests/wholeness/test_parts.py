"""A part that is normally summed, and has not reported."""

import pickle
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from tests.wholeness.feeds import (
    DAYS,
    HOSPITALS,
    as_list,
    causes,
    doubtful_days,
    doubts,
    last,
    read,
    renamed,
    shares,
    table,
    without,
)  # fmt: skip
from tocsin.counts.facts import Facts
from tocsin.wholeness import Wholeness
from tocsin.wholeness.doubt import as_number
from tocsin_app.monitors import contents
from tocsin_app.monitors.monitors import HeldError

TABLE = table()
LIST = as_list(TABLE)
MISSING = ["“St Mary” has not reported"]
WINTER = 6 * np.cos(2 * np.pi * np.arange(len(DAYS)) / 365).clip(0) ** 2


@pytest.mark.parametrize("days", [1, 4, 90])
def test_a_hospital_without_rows_is_named_and_the_rest_have_their_share(days):
    counts = read(without(TABLE, "St Mary", days))
    (doubt,) = doubts(counts)
    assert [doubt.cause] == MISSING
    assert doubt.detail in counts.notes
    assert (shares(counts)[:-days] == 1).all()
    assert shares(counts)[-days:] == pytest.approx(0.75, abs=0.03)
    assert not doubts(counts, day=DAYS[-days - 1].date())


def test_later_rows_change_no_earlier_share():
    frame = without(without(TABLE, "St Mary", 40), "General", 20)
    whole = shares(read(frame))
    assert whole[-1] == pytest.approx(26 / 48, abs=0.03)
    assert (shares(read(frame[~last(frame, 15)])) == whole[:-15]).all()


def test_an_accepted_level_settles_only_the_breaks_before_it():
    counts = read(without(without(TABLE, "St Mary", 10), "General", 40))
    assert causes(counts, accepted=[DAYS[-40].date()]) == MISSING
    assert not doubts(counts, accepted=[DAYS[-10].date()])


def test_the_doubt_ends_when_the_hospital_is_back():
    counts = read(
        pd.concat([without(TABLE, "St Mary", 10)[lambda f: ~last(f, 2)], TABLE[last(TABLE, 2)]])
    )
    assert not doubts(counts)
    assert causes(counts, day=DAYS[-3].date()) == MISSING


def test_days_summed_to_weeks_lack_the_share_of_those_days():
    counts = read(without(TABLE, "St Mary", 5), frequency="weekly")  # to a Wednesday
    assert causes(counts) == MISSING
    assert shares(counts)[-2:] == pytest.approx([1, 1 - 0.25 * 2 / 7], abs=0.01)


def test_only_the_groups_concerned_and_their_total_are_in_doubt():
    east, west = (
        without(TABLE, "St Mary", 3).assign(region="East"),
        table(seed=1).assign(region="West"),
    )
    counts = read(pd.concat([east, west]), group="region")
    assert causes(counts, "East") == MISSING
    assert not doubts(counts, "West")
    assert causes(counts) == causes(counts.combined()) == ["“St Mary” of “East” has not reported"]
    assert shares(counts)[-1] == shares(counts.combined())[-1] == pytest.approx(0.875, abs=0.02)
    assert len(pickle.dumps(Wholeness.of(counts, [1]))) < 30_000


def test_a_table_by_hospital_and_age_counts_the_missing_share_once():
    frame = pd.concat([TABLE.assign(age="child"), table(seed=1).assign(age="adult")])
    counts = read(without(frame, "St Mary", 3))
    assert causes(counts) == MISSING
    assert shares(counts)[-1] == pytest.approx(0.75, abs=0.03)


HEALTHY = {
    "zeros left out": table(HOSPITALS | {"Tiny": 0.5, "Small": 2})[lambda f: f["count"] > 0],
    "fading": table(HOSPITALS | {"Ski": WINTER})[lambda f: f["count"] > 0],
    "shut on Sundays": TABLE[(TABLE["hospital"] != "Royal") | (TABLE["date"].dt.day_of_week < 6)],
    "renamed": renamed(TABLE, "St Mary", "Saint Mary's", 30),
    "joining": TABLE[(TABLE["hospital"] != "Royal") | last(TABLE, 30)],
}


@pytest.mark.parametrize("kind", HEALTHY)
def test_a_whole_table_raises_no_doubt(kind):
    counts = read(HEALTHY[kind])
    assert doubtful_days(counts) == 0
    assert (shares(counts) == 1).all()


def test_a_large_part_is_missed_in_a_table_that_leaves_its_zeros_out():
    assert causes(read(without(HEALTHY["zeros left out"], "St Mary", 2))) == MISSING


def test_a_hospital_that_sends_only_zeros_is_named():
    silent = last(TABLE, 5) & (TABLE["hospital"] == "St Mary")
    assert causes(read(TABLE.assign(count=TABLE["count"].mask(silent, 0)))) == MISSING


FALLING_SHORT = {
    "a trickle": np.random.default_rng(1).poisson(1, 30),
    "a stray case": np.append(np.zeros(29, dtype=int), 1),
    "one day in three": np.random.default_rng(1).poisson(np.resize([0, 0, 12], 30)),
}


@pytest.mark.parametrize("kind", FALLING_SHORT)
@pytest.mark.parametrize("layout", [pd.DataFrame, as_list])
def test_a_hospital_that_sends_a_fraction_of_its_cases_is_named(kind, layout):
    frame = TABLE.copy()
    frame.loc[last(TABLE, 30) & (TABLE["hospital"] == "St Mary"), "count"] = FALLING_SHORT[kind]
    (doubt,) = doubts(read(layout(frame)))
    assert doubt.cause == "“St Mary” has far fewer cases"
    assert f"only {FALLING_SHORT[kind].sum()} case" in doubt.detail


@pytest.mark.parametrize(("mean", "days_back"), [(12, 2), (2, 7)])
def test_its_doubt_ends_soon_after_its_cases_are_back(mean, days_back):
    means = np.full(len(DAYS), float(mean))
    means[-60:-days_back] /= 10
    counts = read(as_list(table(HOSPITALS | {"St Mary": means})))
    assert causes(counts, day=DAYS[-days_back - 1].date()) == ["“St Mary” has far fewer cases"]
    assert not doubts(counts)


@pytest.mark.parametrize("pattern", [[21], [21, 17, 25, 19, 22, 16, 24]])
def test_a_hospital_whose_counts_are_stuck_is_named(pattern):
    frame = TABLE.copy()
    frame.loc[last(TABLE, 21) & (TABLE["hospital"] == "St Mary"), "count"] = np.resize(pattern, 21)
    assert causes(read(frame)) == ["the counts of “St Mary” repeat themselves"]


@pytest.mark.parametrize("days", [3, 90])
@pytest.mark.parametrize("group", [(), "hospital"])
def test_a_hospital_that_leaves_a_list_is_named(days, group):
    counts = read(without(LIST, "St Mary", days), group=group)
    assert causes(counts) == MISSING
    assert (shares(counts) == 1).all()


def test_an_outbreak_among_the_rest_does_not_hide_it():
    rise = np.where(np.arange(len(DAYS)) < len(DAYS) - 10, 1, 1.4)
    frame = as_list(table({name: mean * rise for name, mean in HOSPITALS.items()}))
    assert causes(read(without(frame, "St Mary", 10))) == MISSING


def test_it_is_still_named_on_an_earlier_day_of_a_list_with_dates_of_report():
    frame = without(LIST, "St Mary", 20).assign(reported=lambda f: f["date"] + timedelta(1))
    counts = read(frame, reported="reported").known_on(DAYS[-10].date())
    assert causes(counts) == causes(counts.combined()) == MISSING


HEALTHY_LISTS = {
    "steady": LIST,
    "fading": as_list(HEALTHY["fading"]),
    "renamed": renamed(LIST, "St Mary", "Saint Mary's", 30),
    "merged": renamed(LIST, "St Mary", "General", 30),
    "filled in later": LIST.assign(hospital=LIST["hospital"].mask(last(LIST, 14))),
}


@pytest.mark.parametrize("kind", HEALTHY_LISTS)
def test_a_whole_list_raises_no_doubt(kind):
    assert doubtful_days(read(HEALTHY_LISTS[kind])) == 0


def test_an_update_names_the_hospital_until_its_rows_come(save):
    saved = save(TABLE[~last(TABLE, 3)])
    short = without(TABLE, "St Mary", 3)
    for day in DAYS[-3:]:
        assert "“St Mary” has had no row" in saved.update(short[short["date"] == day]).notes[-1]
    assert (shares(saved.counts) == shares(read(short))).all()
    copy = saved.monitors.import_(saved.monitors.export("Feed"), "Copy")
    assert causes(saved.monitors.open(copy.name).counts) == MISSING
    saved.update(TABLE[last(TABLE, 3)])
    assert not doubts(saved.counts)
    saved.monitors.undo("Feed", by="tester")
    assert causes(saved.counts) == MISSING


@pytest.mark.parametrize("force", [False, True])
def test_days_sent_again_without_a_hospital_keep_their_counts_and_their_alarm(save, force):
    surge = last(TABLE, 3) & (TABLE["hospital"] == "St Mary")
    frame = TABLE.assign(count=TABLE["count"] + 60 * surge)
    saved = save(frame[~last(frame, 3)])
    saved.update(frame[last(frame, 3)])
    update = saved.update(without(frame, "St Mary", 3)[lambda f: last(f, 3)], force=force)
    assert any("lacks the rows of “St Mary”" in note for note in update.notes)
    assert saved.counts.total == frame["count"].sum()
    assert saved.status.assessment == "alarm"


def test_days_sent_again_with_a_hospital_renamed_are_corrected(save):
    saved, again = save(TABLE), renamed(TABLE, "St Mary", "Saint Mary", 3)[last(TABLE, 3)]
    assert saved.update(again.assign(count=(again["count"] - 1).clip(0))).revised == 3
    assert not doubts(saved.counts)


def test_a_list_sent_again_without_a_hospital_is_held(save):
    saved = save(LIST)
    with pytest.raises(HeldError, match="no case of “Cottage”"):
        saved.update(without(LIST, "Cottage", 4)[lambda f: last(f, 4)])
    assert saved.counts.total == len(LIST)


def test_counts_stored_without_facts_learn_their_parts_from_their_margins(save, monkeypatch):
    frame = without(without(TABLE, "St Mary", 2), "General", 20)
    with monkeypatch.context() as patch:
        since = as_number(DAYS[-2].date())
        patch.setattr(contents, "_unpack_facts", lambda _: Facts(since=since))
        saved = save(frame[~last(frame, 2)])
        update = saved.update(frame[last(frame, 2)])
    assert any("“St Mary”" in note for note in update.notes)
    assert (shares(saved.counts)[:-2] == 1).all()
    assert shares(saved.counts)[-1] < 0.8


def test_counts_without_facts_have_no_wholeness():
    assert Wholeness.of(replace(read(TABLE), facts=Facts(), margins=())) is None
    assert Wholeness.of(read(TABLE, group="hospital")) is None


def test_a_hospital_that_leaves_one_group_of_a_list_casts_doubt_on_the_total():
    frame = pd.concat(
        [without(LIST, "St Mary", 6).assign(region="East"), LIST.assign(region="West")]
    )
    counts = read(frame.drop(columns="id"), group="region")
    assert causes(counts, "East") == MISSING
    assert causes(counts) == ["“St Mary” of “East” has not reported"]
    assert not doubts(counts, "West")
