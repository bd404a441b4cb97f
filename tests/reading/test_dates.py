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
