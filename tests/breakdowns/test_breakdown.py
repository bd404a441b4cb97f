import json

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated_cases import DAYS, ELDERLY, QUICK, admissions, cases, usual
from tests.support import shared_file
from tocsin.monitoring.replay import replay

LIST = admissions()


def analysed(frame, **options):
    counts = tocsin.read(frame, **options)
    return counts, tocsin.monitor(counts, **QUICK)


def rows(found, column):
    return found.to_frame().query("column == @column").set_index("value")


@pytest.fixture(scope="module")
def both():
    return analysed(LIST)


def test_the_figures_are_those_of_the_list_itself(both):
    counts, result = both
    (first, episode), found = result.episodes, tocsin.breakdown(counts, result)
    during = LIST[LIST["date"].between(str(episode.onset), str(episode.end))]
    days = DAYS[(str(episode.onset) > DAYS) & ((str(first.onset) > DAYS) | (str(first.end) < DAYS))]
    share = LIST[LIST["date"].isin(days[-365:])]["hospital"].value_counts(normalize=True)
    table = rows(found, "hospital")
    assert table["observed"].to_dict() == during["hospital"].value_counts().to_dict()
    assert table["expected"].to_dict() == pytest.approx((share * episode.expected).to_dict())
    assert (table["excess_share"] * episode.excess).tolist() == pytest.approx(
        table["excess"].tolist()
    )
    assert list(found.to_frame().query("concentrated")["value"]) == ["65 to 79", "Hilltop"]
    assert "Hilltop” carries" in found.headline
    assert "ges 65 to 79 carr" in found.headline
    assert f"against {share['Hilltop']:.0%}" in found.headline
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["headline"] == found.headline
    assert "Hilltop *" in found.summary()


def test_an_even_rise_is_not_pinned_on_anything(both):
    found = tocsin.breakdown(*both, both[1].episodes[0])
    assert found.headline.startswith("The excess is spread much as usual by “age”")
    assert not found.to_frame()["concentrated"].any()


def test_later_days_change_nothing(both):
    counts, result = both
    earlier = tocsin.breakdown(*analysed(LIST[LIST["date"] < "2023-05-01"]))
    for found in (
        tocsin.breakdown(counts, result, result.episodes[0]),
        tocsin.breakdown(counts, replay(result, DAYS[480].date())),
    ):
        pd.testing.assert_frame_equal(found.to_frame(), earlier.to_frame())


def test_neighbouring_bands_are_one_range():
    old = cases(ELDERLY, 40, 3, age=np.resize([70, 85], 280))
    assert tocsin.breakdown(*analysed(pd.concat([usual(), old]))).headline.startswith(
        "Ages 65 and over carry"
    )


def test_a_value_that_was_never_seen_before():
    found = tocsin.breakdown(*analysed(pd.concat([usual(), cases(ELDERLY, 30, hospital="Field")])))
    assert found.headline.startswith("“Field” carries")
    assert found.headline.endswith("against none of usual cases")


def test_groups_split_their_total_and_a_group_has_its_own_ages(both):
    counts = tocsin.read(LIST, group="hospital")
    regions = tocsin.monitor_groups(counts, workers=1, **QUICK)
    total, plain = tocsin.breakdown(counts, regions["Total"]), tocsin.breakdown(*both)
    assert rows(total, "hospital")["observed"].equals(rows(plain, "hospital")["observed"])
    own = tocsin.breakdown(counts, regions["Hilltop"])
    assert set(own.to_frame()["column"]) == {"age", "sex"}
    assert own.headline.startswith("Ages 65 to 79 carry")
    with pytest.raises(tocsin.InputError, match="one series"):
        tocsin.breakdown(counts, regions)


def test_each_grouping_column_splits_the_total_and_the_other_a_subtotal():
    counts = tocsin.read(
        LIST.drop(columns="age").replace("Central", "A / E"), group=["sex", "hospital"]
    )
    regions = tocsin.monitor_groups(counts, workers=1, **QUICK)
    assert set(tocsin.breakdown(counts, regions["Total"]).to_frame()["column"]) == {
        "sex",
        "hospital",
    }
    found = tocsin.breakdown(counts, regions["Male / All"])
    assert set(found.to_frame()["value"]) == {"A / E", "Riverside", "St Mary", "Hilltop"}
    assert found.to_frame()["observed"].sum() == found.episode.observed
    assert found.headline.startswith("“Hilltop” carries")


def test_overlapping_groups_are_no_shares():
    table = pd.crosstab(LIST["date"], LIST["hospital"])
    table = table[["Hilltop", "St Mary"]].assign(**{"All visits": table.sum(axis=1)})
    counts, result = analysed(table.stack().rename("count").reset_index(), group="hospital")
    found = tocsin.breakdown(counts, result)
    assert set(counts.apart) == {"Hilltop", "St Mary"}
    assert found.to_frame().empty
    assert "given no share" in found.notes[0]


def test_cases_that_are_not_described_are_owned_up_to():
    frame = pd.concat([usual(1), cases(ELDERLY[::2], 9, 3, sex="Male")])
    found = tocsin.breakdown(*analysed(frame))
    described = rows(found, "sex")["observed"].sum()
    assert described < found.episode.observed
    assert any(f"“sex” is kept for {described} of the episode's" in note for note in found.notes)


def test_a_few_cases_are_named_but_not_claimed():
    frame = pd.concat([usual(3), cases(ELDERLY[-1:], 36, sex="Male")])[["date", "sex"]]
    frame.iloc[-11:, 1] = "Female"
    found = tocsin.breakdown(*analysed(frame))
    assert found.headline.startswith("No concentration is clear: “Male” carries")
    assert found.headline.endswith("but that may be chance")
    assert not found.to_frame()["concentrated"].any()


def test_with_no_usual_cases_nothing_is_claimed():
    lone = cases(DAYS[::3], 1)
    found = tocsin.breakdown(*analysed(pd.concat([lone, cases(ELDERLY[-1:], 30)]), layout="cases"))
    assert found.headline.startswith("Too little is known of")


def test_mistakes_are_refused(both):
    counts, result = both
    with pytest.raises(tocsin.InputError, match="not of these counts"):
        tocsin.breakdown(tocsin.read(LIST[1:]), result)
    with pytest.raises(tocsin.InputError, match="no episode"):
        tocsin.breakdown(counts, replay(result, DAYS[370].date()))
    with pytest.raises(tocsin.InputError, match="not this result's"):
        tocsin.breakdown(counts, replay(result, DAYS[480].date()), result.episodes[-1])


def test_japans_known_outbreaks_are_placed():
    counts = tocsin.read(shared_file("data/series/japan_ehec_prefectures_weekly.csv.gz"))
    result = tocsin.monitor(counts, baseline=("1999-04-05", "2003-03-30"), charts=["LR"])
    for day, place in (
        ("2003-09-22", "Kanagawa"),
        ("2011-05-02", "Toyama"),
        ("2014-08-04", "Shizuoka"),
    ):
        (episode,) = [e for e in result.episodes if str(e.onset) <= day <= str(e.end)]
        assert place in tocsin.breakdown(counts, result, episode).headline
