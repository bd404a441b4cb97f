"""What only the values can show: codes, totals, overlaps and rows that come twice."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.reading.files import noted, refusal, totals
from tocsin.notes import Note

WEEKS = pd.date_range("2023-01-02", periods=40, freq="7D")


def draw(mean, seed=1):
    return np.random.default_rng(seed).poisson(mean, len(WEEKS))


def long(**series):
    frame = pd.DataFrame({"date": WEEKS} | series)
    return frame.melt("date", var_name="area", value_name="cases")


def people(size=120, **columns):
    rng = np.random.default_rng(1)
    days = np.sort(rng.choice(pd.date_range("2024-03-01", periods=40), size))
    return pd.DataFrame(
        {"date": days} | {name: rng.integers(*span, size) for name, span in columns.items()}
    )


def test_a_class_code_is_never_summed_whatever_is_set_for_repeated_dates():
    cases = people(FOLIO=(10**5, 10**6), EDAD=(0, 90), CLASE_CASO=(2, 5))
    assert tocsin.read(cases).total == tocsin.read(cases, repeated="sum").total == 120
    assert "may or may not be a count" in refusal(cases[["date", "CLASE_CASO"]], repeated="sum")


@pytest.mark.parametrize(
    "code", [554321, 1, WEEKS.strftime("%Y%m"), WEEKS.isocalendar()["week"].to_numpy(), 2023]
)
def test_a_constant_or_a_period_is_no_group(code):
    counts = tocsin.read(pd.DataFrame({"datum": WEEKS, "kód": code, "nemocní": draw(9)}))
    assert (counts.groups, counts.total) == ((), draw(9).sum())


@pytest.mark.parametrize("other", ["casos_estimados", "total_cases", "cases_last7"])
def test_the_plain_count_is_preferred(other):
    wrong = draw(9).cumsum() if other == "total_cases" else draw(60)
    assert (
        tocsin.read(pd.DataFrame({"date": WEEKS, other: wrong, "casos": draw(9)})).total
        == draw(9).sum()
    )


@pytest.mark.parametrize("name", ["Kidney (N00-N29)", "Castilla y León", "N Ireland"])
def test_a_letter_in_a_heading_does_not_make_it_the_count(name):
    assert (
        len(tocsin.read(pd.DataFrame({"date": WEEKS, "Other": draw(50), name: draw(9)})).groups)
        == 2
    )


def test_a_nation_without_its_territory_is_a_total_but_a_large_region_is_not():
    parts = {"A": draw(400), "B": draw(300, 2), "Isle": draw(14, 3)}
    for top, kept in ((parts["A"] + parts["B"], 3), (draw(730, 4), 4)):
        for options in ({"group": "area"}, {}):
            counts = tocsin.read(long(Veland=top, **parts), **options)
            assert counts.total == sum(map(sum, [*parts.values(), top][:kept]))


def test_no_region_is_taken_for_a_total_by_chance():
    rng = np.random.default_rng(2)
    for _ in range(150):
        size, swing = rng.choice([3, 30, 3000]), rng.gamma(50, 1 / 50, len(WEEKS))
        series = {
            name: rng.poisson(size * share * swing)
            for name, share in zip("ABC", (2.04, 1, 1), strict=True)
        }
        frame = long(**series)[lambda f: f["date"] <= rng.choice(WEEKS[5:])]
        assert tocsin.read(frame, group="area").total == frame["cases"].sum()


def test_a_total_of_one_part_and_a_subtotal_named_after_its_virus():
    a, b, c, d = (draw(mean, seed) for seed, mean in enumerate((20, 10, 12, 8)))
    rows = {
        "Flu/total": a + b,
        "Flu/A": a,
        "Flu/B": b,
        "Para/Para": c,
        "Para/1": c,
        "Adeno/Adeno": d,
    }
    frame = long(**rows)
    frame[["virus", "kind"]] = frame.pop("area").str.split("/", expand=True)
    assert tocsin.read(frame).total == sum(a + b + c + d)
    assert totals(tocsin.read(frame, group="virus")) == {
        "Flu": sum(a + b),
        "Para": sum(c),
        "Adeno": sum(d),
    }


@pytest.mark.parametrize(
    ("whole", "parts"),
    [
        ("all", ["non-elective"]),
        ("all visits", ["injury visits", "lung visits"]),
        ("flu 00+", ["flu 00-59", "flu 60+"]),
    ],
)
def test_groups_that_overlap_are_kept_and_never_added_up(whole, parts):
    series = {name: draw(40, seed) for seed, name in enumerate(parts)}
    frame = long(**{whole: (total := sum(series.values()) + draw(25, 9))}, **series)
    counts = tocsin.read(frame, group="area")
    assert (counts.groups, counts.total, tocsin.read(frame).total) == (
        (whole, *parts),
        sum(total),
        sum(total),
    )
    regions = tocsin.monitor_groups(counts, charts="LR", calibration="independent")
    assert list(regions) == list(regions.to_dict()["groups"]) == [whole, *parts]
    assert list(regions[whole].periods["observed"]) == list(total[-10:])


def test_a_second_level_of_regions_is_found_wherever_it_stands():
    cantons = {name: draw(20 + 9 * seed, seed) for seed, name in enumerate("ABCDEF")}
    regions = {
        "R1": cantons["A"] + cantons["D"] + cantons["F"],
        "R2": cantons["B"] + cantons["E"],
        "R3": cantons["C"],
    }
    counts = tocsin.read(long(CH=sum(cantons.values()), **cantons, **regions), group="area")
    assert counts.groups == tuple(cantons)


def test_cases_and_tests_are_not_added_up_whatever_their_column_is_called():
    assert "different measures" in refusal(long(**{"New cases": draw(9), "Tests done": draw(90)}))


def test_a_packed_key_is_split_so_that_its_total_is_found():
    parts = {
        (sex, land): draw(50, seed)
        for seed, (sex, land) in enumerate(["FA", "MA", "FB", "MB", "FC", "MC"])
    }
    rows = parts | {("T", land): parts["F", land] + parts["M", land] for land in "ABC"}
    frame = pd.DataFrame(
        rows.values(), [f"{sex},NR,{land}" for sex, land in rows], WEEKS.strftime("%GW%V")
    )
    counts = tocsin.read(
        frame.assign(**{"2023W99": 4}).to_csv(sep="\t", index_label="sex,unit,geo\\time")
    )
    assert (counts.groups, counts.total) == (tuple("ABC"), sum(map(sum, parts.values())))
    assert noted(counts, "no date heads them: “2023W99”")


def test_among_many_measures_a_doubtful_name_is_asked_about():
    names = ["SPEC_RECEIVED_NB", "AH1", "AH3", "INF_B", "ALL_INF"]
    frame = pd.DataFrame(
        {"date": WEEKS} | {name: draw(30, seed) for seed, name in enumerate(names)}
    )
    assert "“ALL_INF”. Name the count column" in refusal(frame)


def test_a_part_that_is_always_blank_does_not_leave_an_empty_series():
    assert "sums are unknown" in refusal(long(A=draw(9), B=np.nan))


def test_dates_of_birth_are_known_by_their_span():
    cases = people().rename(columns={"date": "datum 2"})
    cases.insert(0, "datum 1", pd.date_range("1935-01-01", periods=len(cases), freq="200D"))
    assert tocsin.read(cases).reading.date == ("datum 2",)


def test_a_hospital_called_all_saints_holds_no_other():
    frame = long(**{"All Saints": draw(90), "Mercy": draw(20, 2)})
    assert tocsin.read(frame, group="area").total == frame["cases"].sum()


def test_repeated_records_count_once_and_like_rows_without_a_number_do_not():
    cases = people(case_id=(10**6, 10**7), sex=(1, 3))
    joined = pd.concat([cases, cases[-25:]])
    counts = tocsin.read(joined)
    assert (counts.total, noted(counts, "25 records repeated")) == (120, True)
    assert (
        tocsin.read(joined, repeated="sum").total
        == tocsin.read(joined[["date", "sex"]]).total
        == 145
    )


def test_revisions_are_asked_about_and_new_reports_are_added():
    def reports(*counts):
        rows = [
            long(A=n).assign(reported=WEEKS + pd.Timedelta(days=d)) for d, n in enumerate(counts)
        ]
        return pd.concat(rows[::-1])

    first, more = draw(20), draw(4, 2)
    assert "may be revisions" in refusal(growing := reports(first, first + more))
    assert tocsin.read(growing, repeated="last").total == sum(first + more)
    assert tocsin.read(reports(first, more)).total == sum(first + more)


def test_a_column_of_places_is_offered():
    notes = tocsin.read(long(A=draw(9), B=draw(5, 2))).notes
    (note,) = [each for each in notes if isinstance(each, Note) and each.remedy]
    assert ("split by “area”" in note, note.remedy.settings) == (True, {"group": ["area"]})


ADMISSIONS = pd.DataFrame(
    {
        "admitted": pd.date_range("2024-01-01", periods=4).repeat(2),
        "diagnosis": ["I219", "J00", "J18.9", "J189", "J998", "K35", "J10", ""],
        "age": [70, 64, 65, 101, 999, 80, 9, 66],
    }
)


@pytest.mark.parametrize(
    ("where", "days"),
    [
        ({"diagnosis": "J00..J99"}, [1, 2, 1, 1]),
        ({"diagnosis": "j00-J18", "age": "65+"}, [0, 2, 0, 0]),
        ({"diagnosis": ["J18*", "K35"]}, [0, 2, 1, 0]),
        ({"age": ">=65"}, [1, 2, 1, 1]),
        ({"age": "<65"}, [1, 0, 0, 1]),
    ],
)
def test_a_list_is_filtered_by_range_or_prefix_and_keeps_its_span(where, days):
    assert list(tocsin.read(ADMISSIONS, where=where).frame["count"]) == days


def test_a_range_takes_whole_age_bands_only():
    frame = long(**{"0-14": draw(5), "15-64": draw(9, 2), "65-79": draw(20, 3), "80+": draw(30, 4)})
    assert tocsin.read(frame, where={"area": "65.."}).total == sum(draw(20, 3) + draw(30, 4))
    assert "cuts through the band “15-64”" in refusal(frame, where={"area": "60.."})
