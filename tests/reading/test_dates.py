from datetime import date

import pandas as pd
import pytest

import tocsin
from tests.reading.files import assert_clean, csv, noted, refusal, values


def column(name, *cells):
    return f"{name};count\n" + "".join(f"{cell};{n % 3}\n" for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    "cell",
    [
        "5 de março de 2024", "5 de marzo de 2024", "mardi 5 mars 2024", "5. März 2024",
        "5 marzo 2024", "March 5th, 2024", "mar. 05/03/2024", "45356", "2024-03-05 23:59",
    ],
)  # fmt: skip
def test_a_day_in_each_language_and_as_an_excel_serial(cell):
    assert tocsin.read(column("date", cell), date_order="day-first").start == date(2024, 3, 5)


@pytest.mark.parametrize(
    "cell", ["2024-02", "02/2024", "2024/Fev", "févr. 2024", "Feb-24", "2024M02", "202402"]
)
def test_months(cell):
    counts = tocsin.read(column("Month", cell))
    assert (counts.start, counts.frequency) == (date(2024, 2, 1), "monthly")


@pytest.mark.parametrize(
    ("name", "cell", "start"),
    [
        ("week", "2024-W02", date(2024, 1, 8)),
        ("Meldewoche", "KW 2/2024", date(2024, 1, 8)),
        ("semaine", "2024-S02", date(2024, 1, 8)),
        ("year_week", "2024-02", date(2024, 1, 8)),
        ("epiweek", "202402", date(2024, 1, 7)),
        ("Semana epidemiológica", "SE 02/2024", date(2024, 1, 7)),
    ],
)
def test_weeks(name, cell, start):
    counts = tocsin.read(column(name, cell))
    assert (counts.start, counts.frequency) == (start, "weekly")


def test_week_53_settles_the_kind_of_week():
    for year, start in [(2014, date(2014, 12, 21)), (2015, date(2015, 12, 21))]:
        text = column("year;week", f"{year};52", f"{year};53", f"{year + 1};1")
        assert tocsin.read(text).start == start
    text = column("week", "2024-W52", "2024-W53")
    assert "Line 3: “2024-W53” is not a date" in refusal(text)


def test_year_month_and_day_columns():
    assert_clean(tocsin.read(csv("Tag,Monat,Jahr,Anzahl", "{day:%d,%m,%Y},{n}")))


def test_weeks_named_by_their_last_day_are_moved_to_their_first():
    counts = tocsin.read(column("Week ending", "2024-01-06", "2024-01-13", "2024-01-20"))
    assert counts.start == date(2023, 12, 31)


def test_an_order_that_the_column_cannot_settle_is_asked_for():
    text = column("date", "01/02/2024", "02/02/2024", "03/02/2024")
    assert "may be day-first or month-first" in refusal(text)
    assert tocsin.read(text, date_order="month-first").end == date(2024, 3, 2)


def test_years_of_first_days_settle_the_order():
    months = pd.date_range("2022-01-01", periods=24, freq="MS").strftime("%d/%m/%Y")
    assert tocsin.read(column("date", *months)).frequency == "monthly"


def test_mixed_orders_are_refused():
    text = csv(row="{day:%d/%m/%Y},{n}", after="02/14/2024,3")
    assert "Line 22: “02/14/2024” is not a date such as 31/12/2024" in refusal(text)


@pytest.mark.parametrize(
    ("first", "weeks"),
    [
        ("2024-12-23", [(2024, 52), (2025, 1), (2025, 2)]),
        ("2020-12-21", [(2020, 52), (2020, 53), (2021, 1)]),
    ],
)
def test_days_summed_to_weeks_across_a_new_year(first, weeks):
    days = pd.DataFrame({"date": pd.date_range(first, periods=24), "count": 2})
    counts = tocsin.read(days, frequency="weekly")
    assert [day.isocalendar()[:2] for day in counts.dates] == weeks
    assert values(counts) == [14, 14, 14]
    assert noted(counts, "Left out as incomplete")


def test_a_week_with_an_unknown_day_is_unknown():
    days = pd.DataFrame({"date": pd.date_range("2024-01-07", periods=14), "count": 2})
    assert values(tocsin.read(days.drop(3), frequency="weekly", weeks="mmwr")) == [None, 14]


def test_a_stray_date_does_not_turn_weeks_into_days():
    weeks = pd.date_range("2024-01-01", periods=12, freq="7D").strftime("%Y-%m-%d")
    assert "Line 14: 2024-03-26 is out of step" in refusal(column("date", *weeks, "2024-03-26"))


@pytest.mark.parametrize("header", ["date", "quarter"])
@pytest.mark.parametrize("form", ["%Y-%m-01", "%Y-Q%q", "%YQ%q", "Q%q %Y", "%qT%Y"])
def test_quarters_are_refused(header, form):
    quarters = pd.period_range("2020-01-01", periods=8, freq="Q").strftime(form)
    assert "by quarter or year" in refusal(column(header, *quarters))


def test_a_stray_quarter_among_days_is_a_problem_of_its_line():
    cells = ("2024-01-01", "2024-01-02", "2024-Q1", "2024-01-04")
    assert "Line 4: “2024-Q1” is not a date" in refusal(column("date", *cells))


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (column("period", "2024SunW1", "2024SunW2", "2024SunW3"), "2023-12-31"),
        (column("period", "2024WedW1", "2024WedW2", "2024WedW3"), "2024-01-03"),
        (column("Data;Period", "Fever;202201", "Fever;202202"), "2022-01-01"),
        (column("data_obito", "3012024", "14012024"), "2024-01-03"),
        (column("Season;ISO week", "2022-23;51", "2022-23;52", "2022-23;1"), "2022-12-19"),
        ("Cases in 2023, run on 05/01/2024\n" + column("ISO week", 5, 6, 7), "2023-01-30"),
        ("Período:2023\nÁrea;Jan;Fev;Mar;Total\nNorte;1;2;3;6\nSul;2;2;4;8\n", "2023-01-01"),
        ("Week ended;2024-01-05;2024-01-12;2024-01-19\nNorth;1;2;3\n", "2023-12-30"),
        ("KW;2021;2022;2023\n" + "".join(f"{n};4;5;{n % 7}\n" for n in range(1, 53)), "2021-01-04"),
        ("Year;Jan;Feb;Mar\n2021;4;5;6\n2020;1;2;3\n", "2020-01-01"),
    ],
    ids=range(10),
)
def test_dates_in_codes_and_in_pieces(text, start):
    assert str(tocsin.read(text).start) == start


def test_years_in_columns_end_where_the_counts_do():
    days = pd.date_range("2020-01-01", "2020-12-31")
    rows = [f"{d.day} {d:%B};{50 * (d.day_of_year != 60)};{70 * (d.month < 4)};60.5" for d in days]
    counts = tocsin.read("\n".join(["Day;2019;2020;Mean", *rows, "Unknown day;9;9;9"]))
    assert (counts.end, counts.total) == (date(2020, 3, 31), 365 * 50 + 91 * 70)
    assert noted(counts, "though they have counts")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            column("date", *pd.date_range("2024-01-01", periods=9, freq="14D").date),
            "two weeks apart",
        ),
        (
            column("date", *pd.date_range("2024-01-01", periods=12, freq="SMS").date),
            "part of a month",
        ),
        (column("period", "2024BiW1", "2024BiW2"), "two weeks"),
        (column("year;week", "2020;53", "2021;53", "2021;1"), "2021 has no week 53"),
        ("Flu in 2023\n" + column("week", 51, 52, 1, 2), "past the end of a year"),
        ("2022 and 2023\nArea;Jan;Feb;Mar\nNorth;1;2;3\n", "the title names 2022 and 2023"),
        (column("season;week", *(f"2022/23;{n}" for n in range(1, 53))), "where the season"),
        (csv(after="2084-01-01,5"), "in the future: 1 January 2084 (line 22)"),
    ],
    ids=range(8),
)
def test_dates_that_cannot_be_placed_are_refused_with_the_cause(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("stray", "total"), [("2084-01-20", 500), ("2025-01-20", 501), ("2014-01-20", 501)]
)
def test_a_mistyped_year_in_a_list_brings_no_zeros(stray, total):
    days = [*pd.date_range("2024-01-01", periods=100).repeat(5).date, stray]
    counts = tocsin.read(pd.DataFrame({"date": days}))
    assert (counts.total, 0 in values(counts), noted(counts, "(row 501)")) == (total, False, True)


def test_a_complete_date_is_preferred_to_a_patchy_one_and_rare_cases_are_a_list():
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta([0, 4, 17, 25, 30, 46, 49, 70, 72, 99], "D")
    counts = tocsin.read(
        pd.DataFrame({"date 1": days.where(days.day % 2 == 0), "date 2": days, "town": "A"})
    )
    assert (counts.reading.date, counts.total, counts.unknown) == (("date 2",), 10, 0)
