"""Files as agencies' portals wrote them, against their model-labelled readings."""

import json

import pandas as pd
import pytest
from epiweeks import Week

import tocsin
from tests.reading.files import refusal, totals
from tests.support import shared_file

NAMED = {
    "alberta_line_list.csv": {"group": "Alberta Health Services Zone"},
    "fluview_ILINet.csv": {},
    "nyc_hosp_by_day_wide.csv": {},
    "rki_influenza_isoweek.tsv": {},
    "scotland_wide_suppressed.csv": {},
    "survstat_Data.csv": {},
    "survstat_download.zip": {},
    "tabnet_sih_admissions_monthly.csv": {},
    "ukhsa_cases_by_day.csv": {},
    "wonder_monthly_totals.txt": {},
}


REFUSED = {
    "every_two_weeks.csv": "two weeks apart",
    "revisions_summed_over_delay.csv": "may be revisions",
    "week_53_under_the_calendar_year.csv": "2021 has no week 53",
    "text_in_shift_jis.csv": "it may be cp932",
}


def export(name):
    return shared_file(f"data/exports/{name}")


def label(day, frequency):
    if frequency.startswith("weekly"):
        week = Week.fromdate(day, "cdc" if "MMWR" in frequency else "iso")
        assert week.startdate() == day
        return f"{week.year}-W{week.week:02}"
    return str(day)[: 7 if frequency == "monthly" else 10]


@pytest.mark.parametrize("name", NAMED)
def test_each_export_gives_its_reading(name):
    expected = json.loads(export("expected.json").read_text("utf-8"))[name]
    counts = tocsin.read(export(name), **NAMED[name])
    ends = [label(day, expected["frequency"]) for day in (counts.start, counts.end)]
    assert ends == [expected["first_period"], expected["last_period"]]
    assert len(counts.dates) == expected["n_periods"] + expected.get("days_without_rows", 0)
    assert counts.total == expected["total_count"]
    assert counts.unknown == expected.get("suppressed_cells", 0)
    if counts.groups:
        assert len(counts.groups) == (expected.get("n_groups") or len(expected["group_column"]))
    for group, total in expected.get("group_totals", {}).items():
        assert totals(counts)[group or "(blank)"] == total


def test_the_states_of_the_rki_file_leave_out_the_national_total():
    counts = tocsin.read(export("rki_influenza_isoweek.tsv"), group="Region")
    assert (len(counts.groups), counts.total, counts.unknown) == (16, 1368191, 0)


def test_the_boroughs_can_be_named_as_columns():
    boroughs = [f"{code}_HOSPITALIZED_COUNT" for code in ("BX", "BK", "MN", "QN", "SI")]
    assert tocsin.read(export("nyc_hosp_by_day_wide.csv"), count=boroughs).total == 227748


@pytest.mark.parametrize("sheet", [None, "Tabell 1"])
def test_the_swedish_workbook_has_its_years_in_columns(sheet):
    counts = tocsin.read(export("scb_daily_deaths_title_rows.xlsx"), sheet=sheet)
    assert (str(counts.start), str(counts.end)) == ("2015-01-01", "2020-04-24")
    assert (counts.total, counts.unknown, counts.groups) == (475596, 0, ())


@pytest.mark.parametrize(
    ("name", "whole", "groups"),
    [
        ("sao_paulo_respiratory_admissions_daily", "all", 2),
        ("chile_puerto_montt_ed_daily", "all visits", 7),
    ],
)
def test_overlapping_groups_are_kept_and_not_added_up(name, whole, groups):
    counts = tocsin.read(shared_file(f"data/series/{name}.csv"))
    assert (len(counts.groups), counts.total) == (groups, totals(counts)[whole])


def test_each_small_input_gives_its_right_reading():
    wrong = {}
    for name, case in json.loads(shared_file("inputs/expected.json").read_text("utf-8")).items():
        flags, right = case["options"], case["right"].get("or", case["right"])
        options = {
            flag[2:].replace("-", "_"): value
            for flag, value in zip(flags[::2], flags[1::2], strict=True)
        }
        if name in REFUSED:
            assert REFUSED[name] in refusal(shared_file(f"inputs/{name}"), **options)
            continue
        counts = tocsin.read(shared_file(f"inputs/{name}"), **options)
        found = {
            "total": counts.total,
            "periods": len(counts.dates),
            "groups": len(counts.groups) or 1,
            "first": str(counts.start),
        }
        if name.endswith((".dta", ".dbf")):  # as pandas reads the first
            right = {"total": pd.read_stata(shared_file("inputs/stata_file.dta"))["deaths"].sum()}
        if any(found[key] != right[key] for key in ("total", *(found.keys() & right.keys()))):
            wrong[name] = found
    assert wrong == {}


def test_the_rolling_mean_is_refused():
    assert "rolling mean" in refusal(export("ukhsa_rolling_mean_not_counts.csv"))
