"""What is kept of a file's other columns, and what never is."""

import pickle

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated_cases import DAYS, HOSPITALS, by_value, cases, usual
from tocsin.reading import marginal_counts

LIST = usual(12)


def kept(counts):
    return [margin.column for margin in counts.margins]


def same(counts, column, frame, labels=None, group=0):
    expected = pd.crosstab(frame["date"], frame[column] if labels is None else labels)
    found = by_value(counts, column, group)
    expected = expected.reindex(index=found.index, columns=found.columns, fill_value=0)
    expected[expected.sum(axis=1) == 1] = 0
    return expected.to_numpy().sum() > 0 and (found.to_numpy() == expected.to_numpy()).all()


def as_table(*columns):
    return LIST.groupby(["date", *columns]).size().rename("count").reset_index()


def test_each_column_is_counted_on_its_own_and_ages_in_bands(monkeypatch):
    monkeypatch.setattr(marginal_counts, "_BATCH", 1000)
    counts = tocsin.read(LIST)
    assert kept(counts) == ["age", "hospital", "sex"]
    names = ["0 to 4", "5 to 14", "15 to 24", "25 to 44", "45 to 64", "65 to 79", "80 and over"]
    bands = pd.cut(LIST["age"], [0, 5, 15, 25, 45, 65, 80, 200], right=False, labels=names)
    assert same(counts, "age", LIST, bands.astype(str))
    assert same(counts, "hospital", LIST)
    assert any("“age” (in bands of years), “hospital” and “sex”" in note for note in counts.notes)


def test_nothing_that_points_to_a_person_is_kept():
    rng, size = np.random.default_rng(2), len(LIST)
    words = {
        "patient name": ["Ann Zyx", "Bob Zyx"],
        "Nome da mãe": ["Ana Zyx", "Eva Zyx"],
        "home address": ["1 Zyx Road", "2 Zyx Road"],
        "postcode": ["ZYX 1AB", "ZYX 2CD"],
        "comments": ["Zyx coughs", "Zyx fell"],
        "story": [f"Zyx came in with a {what} that had lasted some days" for what in "ab"],
        "who": [f"Zyx {n}" for n in range(3000)],
    }
    frame = LIST.assign(**{name: rng.choice(own, size) for name, own in words.items()})
    frame = frame.assign(record_id=np.arange(size) + 10**7, weight=rng.integers(50, 60, size))
    frame.loc[:8, "hospital"] = "Zyx Cottage"
    counts = tocsin.read(frame, layout="cases")
    assert kept(counts) == ["age", "hospital", "sex"]
    assert b"zyx" not in pickle.dumps(counts.margins).lower()
    assert by_value(counts, "hospital")["(other)"].sum() == 9


def test_a_periods_only_case_is_not_described():
    counts = tocsin.read(usual(2))
    totals = counts.frame["count"].to_numpy()
    assert (totals == 1).sum() > 50
    for column in kept(counts):
        assert list(by_value(counts, column).sum(axis=1)) == list(np.where(totals == 1, 0, totals))


def test_outcomes_and_what_follows_the_date_describe_nothing():
    status = np.random.default_rng(2).choice(["Active", "Recovered"], len(LIST))
    frame = LIST.assign(**{"Case status": status, "Wochentag": LIST["date"].dt.day_name()})
    frame["wave"] = np.where(LIST["date"] < "2023", "first", "second")
    assert kept(tocsin.read(frame)) == ["age", "hospital", "sex"]


def test_a_code_that_repeats_a_name_is_kept_once():
    coded = LIST.assign(hospital_code="H-" + LIST["hospital"].str[0])
    assert kept(tocsin.read(coded)) == ["age", "hospital", "sex"]


def test_columns_and_values_are_bounded():
    rng = np.random.default_rng(2)
    more = {f"sign {name}": rng.choice(["yes", "no"], len(LIST)) for name in "abcdefgh"}
    codes = np.char.add("J", (10 + rng.geometric(0.02, len(LIST))).astype(str))
    counts = tocsin.read(LIST.assign(**more, diagnosis=codes))
    assert kept(counts) == ["age", "hospital", "sex", "diagnosis", "sign a", "sign b"]
    found = by_value(counts, "diagnosis").sum()
    assert len(found) == 61
    assert found["(other)"] == pd.Series(codes).value_counts()[60:].sum()


@pytest.mark.parametrize(
    ("columns", "band"),
    [
        ({"age": "7 months"}, "0 to 4"),
        ({"age": "64.9"}, "45 to 64"),
        ({"age": "90+"}, "80 and over"),
        ({"age": "999"}, "(blank)"),
        ({"age": "60-69"}, "(blank)"),
    ],
)
def test_odd_ages(columns, band):
    extra = cases([DAYS[-1] + pd.Timedelta(days=1)], 5, **columns)
    counts = tocsin.read(pd.concat([LIST, extra]).to_csv(index=False))
    assert by_value(counts, "age").iloc[-1][band] == 5


def test_ages_that_are_not_years_are_not_banded_as_years():
    assert "age_months" not in kept(tocsin.read(LIST.rename(columns={"age": "age_months"})))
    codes = tocsin.read(LIST.assign(age=LIST["age"] // 20 + 1))
    assert list(by_value(codes, "age")) == ["1", "2", "3", "4", "5", "(other)"]
    sih = pd.DataFrame({"DT_INTER": LIST["date"], "IDADE": LIST["age"], "DIAG_PRINC": "J189"})
    sih["COD_IDADE"] = np.where(LIST["sex"] == "Male", 2, 4)  # days, years
    counts = tocsin.read(sih)
    assert kept(counts) == ["IDADE"]
    young = (LIST["sex"] == "Male") | (LIST["age"] < 5)
    assert by_value(counts, "IDADE")["0 to 4"].sum() == young.sum()


def test_filters_and_repeated_records_count_as_in_the_series():
    numbered = LIST.assign(record_id=np.arange(len(LIST)) + 10**7)
    counts = tocsin.read(pd.concat([numbered, numbered[:200]]), where={"sex": "Male"})
    assert kept(counts) == ["age", "hospital"]
    assert same(counts, "hospital", LIST[LIST["sex"] == "Male"])


def test_a_summed_table_gives_what_its_list_does():
    counts = tocsin.read(as_table("sex", "hospital"))
    assert same(counts, "sex", LIST)
    assert same(counts, "hospital", LIST)


def test_the_parts_of_a_total_that_is_used_alone_are_kept():
    sums = [as_table("sex").assign(hospital="Total"), as_table("hospital").assign(sex="Total")]
    whole = as_table().assign(sex="Total", hospital="Total")
    counts = tocsin.read(pd.concat([as_table("sex", "hospital"), *sums, whole]))
    assert any("alone was used" in note for note in counts.notes)
    assert same(counts, "sex", LIST)
    assert same(counts, "hospital", LIST)


def test_rows_that_overlap_are_no_shares_of_their_whole():
    every = as_table().assign(syndrome="All visits", count=lambda rows: 3 * rows["count"])
    parts = as_table("sex").replace({"Male": "Cough", "Female": "Fever"})
    counts = tocsin.read(pd.concat([every, parts.rename(columns={"sex": "syndrome"})]))
    assert (counts.total, kept(counts)) == (3 * len(LIST), [])


def test_weeks_and_running_totals():
    weekly = tocsin.read(LIST, frequency="weekly")
    mondays = LIST.assign(date=LIST["date"] - pd.to_timedelta(LIST["date"].dt.day_of_week, "D"))
    assert same(weekly, "sex", mondays)
    running = pd.crosstab(LIST["date"], LIST["sex"]).cumsum().stack().rename("count")
    assert same(
        tocsin.read(running.reset_index(), cumulative=True), "sex", LIST[LIST["date"] > DAYS[0]]
    )


def test_groups_have_their_own_unless_they_are_thin_or_many(monkeypatch):
    thick = usual(60)
    counts = tocsin.read(thick, group="hospital")
    for row, name in enumerate(counts.groups):
        assert same(counts, "sex", thick[thick["hospital"] == name], group=row)
    assert sorted(counts.groups) == sorted(HOSPITALS)
    monkeypatch.setattr(marginal_counts, "MOST_CELLS", 10_000)
    many = tocsin.read(thick, group="hospital")
    monkeypatch.undo()
    for frame, own in ((thick, many), (usual(6), tocsin.read(usual(6), group="hospital"))):
        assert all(margin.of_total for margin in own.margins)
        assert same(own, "sex", frame)
        assert same(own.combined(), "sex", frame)
        assert any("of the total, and not of each group" in note for note in own.notes)
