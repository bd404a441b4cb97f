"""A saved monitor's counts by other columns stay those that one whole file would give."""

import pandas as pd
import pytest

import tocsin
from tests.simulated_cases import DAYS, ELDERLY, QUICK, admissions, by_value, cases, usual

LIST = admissions()
FIRST, REST = LIST[LIST["date"] < ELDERLY[0]], LIST[LIST["date"] >= ELDERLY[0]]


def save(monitors, frame, **options):
    options = tocsin.ReadOptions.of(**options)
    counts = tocsin.read(frame, options=options)
    if counts.groups:
        result = tocsin.monitor_groups(counts, workers=1, **QUICK)
    else:
        result = tocsin.monitor(counts, **QUICK)
    monitors.save("Ward", counts, result, by="tester", read_options=options)


def update(monitors, frame, **keywords):
    return monitors.update("Ward", frame.to_csv(index=False).encode(), by="tester", **keywords)


def cells(counts):
    return {
        (margin.column, "" if margin.of_total else group, value): own.tolist()
        for margin in counts.margins
        for group, table in zip(counts.groups or [""], margin.counts, strict=False)
        for value, own in zip(margin.values, table, strict=True)
    }


def holds(monitors, frame, name="Ward", **options):
    expected = cells(tocsin.read(frame, **options))
    return bool(expected) and cells(monitors.open(name).counts) == expected


@pytest.mark.parametrize("options", [{}, {"group": "hospital"}, {"frequency": "weekly"}])
def test_updates_undo_export_and_import(empty, options):
    save(empty, FIRST, **options)
    for days in (ELDERLY[:2], ELDERLY[2:]):
        update(empty, REST[REST["date"].isin(days)])
    assert holds(empty, LIST, **options)
    empty.import_(empty.export("Ward"), "Copy")
    assert holds(empty, LIST, "Copy", **options)
    empty.undo("Ward", by="tester")
    assert holds(empty, LIST[LIST["date"] < ELDERLY[2]], **options)


def test_an_opened_monitor_is_broken_down_under_its_columns_names(empty):
    save(empty, FIRST, group=["sex", "hospital"])
    update(empty, REST)
    opened = empty.open("Ward")
    found = tocsin.breakdown(opened.counts, opened.result["Total"]).to_frame()
    named = found.loc[found["concentrated"], ["column", "value"]]
    assert named.to_numpy().tolist() == [["hospital", "Hilltop"], ["age", "65 to 79"]]


def test_a_revision_of_ages_alone_lands_and_a_stray_case_does_not(empty):
    save(empty, LIST)
    update(empty, pd.concat([REST.assign(age=3), cases(DAYS[[100]], 2)]))
    assert holds(empty, pd.concat([FIRST, REST.assign(age=3)]))


def test_a_missing_column_leaves_new_days_undescribed_and_unchanged_ones_as_they_were(empty):
    save(empty, FIRST)
    notes = update(empty, LIST[LIST["date"] >= DAYS[-10]].drop(columns="age")).notes
    assert any("lacks “age”" in note for note in notes)
    opened = empty.open("Ward")
    described = by_value(opened.counts, "age").sum(axis=1).tolist()
    assert described == [*opened.counts.frame["count"][:-7], *[0] * 7]
    found = tocsin.breakdown(opened.counts, opened.result)
    assert any(note.startswith("Too little is known of “age”") for note in found.notes)


def test_values_that_are_spelt_anew_are_warned_of(empty):
    save(empty, FIRST)
    notes = update(empty, REST.assign(sex=REST["sex"].str[0])).notes
    assert any("Most values of “sex”" in note for note in notes)


def test_a_renamed_group_takes_its_counts_along_when_joined(empty):
    save(empty, FIRST, group="hospital")
    update(empty, REST.replace("Hilltop", "Hill Top"))
    empty.take_in("Ward", "Hill Top", "Hilltop", by="tester")
    assert holds(empty, LIST, group="hospital")


def test_the_totals_counts_follow_updates_of_thin_groups(empty):
    thin = usual(6)
    save(empty, thin[thin["date"] < ELDERLY[0]], group="hospital")
    update(empty, thin[thin["date"] >= ELDERLY[0]])
    assert empty.open("Ward").counts.margins[0].of_total
    assert holds(empty, thin, group="hospital")


def test_a_tables_update(empty):
    table = LIST.groupby(["date", "sex", "hospital"]).size().rename("count").reset_index()
    totals = table.groupby(["date", "sex"])["count"].sum().reset_index().assign(hospital="Total")
    table = pd.concat([table, totals])
    save(empty, table[table["date"] < DAYS[-1]])
    update(empty, table[table["date"] == DAYS[-1]])
    assert holds(empty, LIST.drop(columns="age"))
