"""Which cells are counted, and that none is counted twice."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.reading.files import (
    CASES,
    CLEAN,
    DAYS,
    assert_clean,
    csv,
    noted,
    refusal,
    totals,
    values,
)

SUM = sum(CASES)
WIDE = pd.DataFrame({"date": DAYS, "North": CASES, "South": CASES[::-1], "East": 3})
LONG = WIDE.melt("date", var_name="region", value_name="cases")
BY_REGION = {"North": SUM, "South": SUM, "East": 60}
LINE_LIST = """,Name,Born,Admitted,Age,Ward
1,Ana,1950-01-02,2024-03-01 10:00,74,A
2,Bo,1961-05-06,2024-03-01 11:00,62,A
3,Cy,1972-07-08,2024-03-03 09:00,51,B
4,Di,1983-09-10,2024-03-05 23:00,40,
5,Ed,1994-11-12,2024-03-05 01:00,29,A
6,Flo,1995-11-12,,28,A
"""


def test_a_list_of_admissions_is_counted_and_an_absent_day_is_zero():
    counts = tocsin.read(LINE_LIST)
    assert (counts.reading.date, values(counts)) == (("Admitted",), [2, 0, 1, 0, 2])
    assert noted(counts, "they have no date: 1 row (line 7)")
    assert "Ana" not in repr(counts)
    assert values(tocsin.read(LINE_LIST, absent="unknown")) == [2, None, 1, None, 2]


def test_in_a_list_each_group_spans_the_whole_file_and_a_blank_is_a_group():
    counts = tocsin.read(LINE_LIST, group="ward")
    assert totals(counts) == {"A": 3, "B": 1, "(blank)": 1}
    assert counts.grids()["count"][counts.groups.index("B")].tolist() == [0, 0, 1, 0, 0]
    assert values(counts.combined()) == values(tocsin.read(LINE_LIST))


def test_a_number_that_may_or_may_not_be_a_count_is_asked_about():
    days = np.random.default_rng(1).choice(DAYS, 200)
    frame = pd.DataFrame({"date": days, "DIAS_PERM": np.arange(200) % 9})
    assert "may or may not be a count" in refusal(frame)
    assert tocsin.read(frame, layout="cases").total == 200


@pytest.mark.parametrize("total", [None, "Total", "Country"])
def test_a_column_for_each_region(total):
    frame = WIDE.assign(**{total: WIDE.sum(axis=1, numeric_only=True)} if total else {})
    assert totals(tocsin.read(frame.to_csv(index=False))) == BY_REGION


def test_a_column_for_each_period_with_totals_subtotals_and_dashes():
    text = """Admissions by state
Region;2024/Jan;2024/Fev;2024/Mar;Total
North;30;1.200;5;1.235
.. Acre;10;900;-;910
.. Pará;20;300;5;325
South;7;8;9;24
.. Paraná;7;8;9;24
Total;37;1.208;14;1.259
Source: the ministry
"""
    assert totals(tocsin.read(text)) == {"Acre": 910, "Pará": 325, "Paraná": 24}
    assert values(tocsin.read(text, where={"Region": "acre"})) == [10, 900, 0]


def test_a_cross_tabulation_with_two_header_rows_and_no_zeros():
    header = "Disease\tWeek\n\t2024-KW01\t2024-KW02\t2024-KW03\n"
    counts = tocsin.read(header + "Measles\t1\t\t1\nMumps\t\t1\t2\nPolio\t\t\t\n")
    assert (counts.reading.group, counts.unknown) == (("Disease",), 0)
    assert totals(counts) == {"Measles": 2, "Mumps": 3, "Polio": 0}


def test_rows_are_filtered_grouped_or_summed():
    assert_clean(tocsin.read(LONG, where={"REGION": "north"}))
    assert tocsin.read(LONG, where={"region": ["North", "East"]}).total == SUM + 60
    assert totals(tocsin.read(LONG, group="region")) == BY_REGION
    assert noted(tocsin.read(LONG), "summed over “region”")
    assert "It has “North”, “South” and “East”" in refusal(LONG, where={"region": "West"})


@pytest.mark.parametrize("name", ["Total", "Ruritania"])
def test_national_and_all_age_rows_are_not_counted_twice(name):
    whole = LONG.groupby("date", as_index=False)["cases"].sum().assign(region=name)
    rows = pd.concat([whole, LONG])
    ages = [
        rows.assign(age=age, cases=rows["cases"] * n)
        for age, n in [("0-59", 1), ("60+", 2), ("00+", 3)]
    ]
    assert tocsin.read(pd.concat(ages)).total == 3 * (2 * SUM + 60)
    assert totals(tocsin.read(pd.concat(ages), group="region"))["East"] == 180
    assert name not in tocsin.read(rows, group="region").groups
    assert name in tocsin.read(rows, group="region", totals="keep").groups


def test_a_procedure_called_total_is_no_total():
    assert tocsin.read(LONG.replace({"East": "Total hip replacement"})).total == 2 * SUM + 60


def test_total_rows_and_a_repeated_header_among_the_dates_are_left_out():
    assert_clean(tocsin.read(csv(after="date,count\nTotal 2024,202\n")))


def test_different_measures_are_not_added_up():
    assert "different measures" in refusal(LONG.rename(columns={"region": "metric"}))


def test_a_repeated_date_is_refused_until_the_user_chooses():
    text = csv("date,count,note", "{day:%Y-%m-%d},{n},", after="2024-01-25,5,late\n")
    assert "Line 22: 2024-01-25 is repeated from line 2" in refusal(text)
    assert [values(tocsin.read(text, repeated=how))[0] for how in ("sum", "last")] == [17, 5]


def test_hours_are_summed_to_days():
    text = csv(row="{day:%Y-%m-%d} 06:00,{n}\n{day:%Y-%m-%d} 18:00,0")
    assert_clean(tocsin.read(text))


def test_of_several_possible_counts_one_is_proposed():
    frame = pd.DataFrame({"date": DAYS, "year": 2024, "rate": 2, "Admissions": CASES, "Deaths": 1})
    assert_clean(counts := tocsin.read(frame))
    assert noted(counts, "taken from “Admissions”. If they are in another column (“Deaths”)")


def test_population_as_a_column_a_constant_or_yearly_figures(tmp_path):
    (path := tmp_path / "people.csv").write_text("Ano;População\n2023;1.000.000\n2024;1.366.000\n")
    assert tocsin.read(CLEAN, population=path).frame["population"][0] == 1_000_000 + 1000 * 208
    assert set(tocsin.read(CLEAN, population=5000).frame["population"]) == {5000}
    people = LONG.assign(population=LONG["region"].str.len() * 100)
    assert set(tocsin.read(people).frame["population"]) == {1400}
    assert "population" not in tocsin.read(people, population=False).frame
    by_region = b"region,year,population\nNorth,2024,10\nSouth,2024,20\nEast,2024,30\n"
    grouped = tocsin.read(LONG, group="region", population=by_region)
    assert grouped.grids()["population"][:, 0].tolist() == [10, 20, 30]


def test_a_label_is_the_same_with_a_non_breaking_space():
    frame = CLEAN.assign(GROUP=["São Paulo", "São\xa0Paulo"] * 10)
    assert totals(tocsin.read(frame)) == {"São Paulo": SUM}


def test_a_table_that_has_lost_its_counts_is_not_taken_for_cases():
    assert "no date repeats" in refusal(CLEAN[["date"]])


def test_numbers_that_name_hospitals_are_not_counts():
    frame = LONG.replace({"North": 101, "South": 102, "East": 103}).set_axis(
        ["date", "site", "x"], axis=1
    )
    assert tocsin.read(frame).total == 2 * SUM + 60
    assert tocsin.read(
        WIDE.set_axis(["date", 10001, 10002, 10003], axis=1).to_csv(index=False)
    ).groups == ("10001", "10002", "10003")


def test_weeks_bounds_and_estimates_beside_a_count_are_not_regions():
    frame = CLEAN.set_axis(["date", "ili"], axis=1).assign(
        ili_low=1, ili_up=30, fit=np.array(CASES) + 0.5
    )
    assert_clean(tocsin.read(frame.assign(**{"MMWR Year": 2024})))


def test_months_indented_under_their_year_and_years_in_merged_cells():
    indented = "Mês;Casos\n2023;12\n..Nov/2023;5\n..Dez/2023;7\n2024;2\n..Jan/2024;2\n"
    merged = "Year,Month,Cases\n2023,November,5\n,December,7\n2024,January,2\n"
    assert values(tocsin.read(indented)) == values(tocsin.read(merged)) == [5, 7, 2]


@pytest.mark.parametrize("names", [["ID", "SE", "MA", "RJ", "SP"], ["Los Angeles", "Long Beach"]])
def test_regions_whose_names_look_like_other_columns_are_kept(names):
    columns = {name: np.roll(CASES, step) for step, name in enumerate(names)}
    assert tocsin.read(pd.DataFrame({"date": DAYS} | columns)).groups == tuple(names)


def test_of_two_regions_that_differ_only_by_an_outbreak_neither_is_a_total():
    frame = pd.DataFrame({"date": DAYS, "A": CASES, "B": [*CASES[:-1], 90]})
    assert tocsin.read(frame).groups == ("A", "B")


@pytest.mark.parametrize("slip", ["SURGERY", "Surgery.", "Surgéry", "Ｓｕｒｇｅｒｙ"])
def test_one_group_spelled_two_ways_is_pointed_out(slip):
    cases = csv("date,ward", "{day:%Y-%m-%d},Surgery", after=f"2024-01-26,{slip}\n")
    counts = tocsin.read(cases, group="ward")
    assert totals(counts) == {"Surgery": 20, slip: 1}
    assert any("“Surgery”" in note and f"“{slip}”" in note for note in counts.notes)


def test_names_that_differ_by_a_sign_or_a_decimal_point_raise_no_doubt():
    rows = "".join(f"2024-01-26,{name}\n" for name in ("A-", "1.5", "15"))
    counts = tocsin.read(csv("date,kind", "{day:%Y-%m-%d},A+", after=rows), group="kind")
    assert len(counts.groups) == 4
    assert not noted(counts, "how they are typed")
