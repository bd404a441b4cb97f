"""Expected counts that a reader would accept, on real series whose level moves far."""

import pandas as pd
import pytest

import tocsin
from tests.support import shared_file


def monitored(file, group, **options):
    table = pd.read_csv(shared_file(f"data/series/{file}.csv"))
    return tocsin.monitor(
        table[table["group"] == group][["date", "count"]], charts=["LR"], **options
    )


def japan(disease, first, last, until):
    result = monitored("japan_notifications_weekly", disease, baseline=(first, last), until=until)
    return result, result.periods.set_index("date")


def test_a_refit_does_not_lower_the_expected_count_of_a_disease_that_has_risen_for_years():
    periods = japan("syphilis", "2006-01-01", "2010-12-31", "2017-12-31")[1]
    before, after = periods["2016-10":"2016-11"].mean(), periods["2017-02":"2017-03"].mean()
    assert after["expected"] > 0.9 * before["expected"]
    assert after["expected"] == pytest.approx(after["observed"], rel=0.25)


def test_a_disease_that_all_but_vanished_is_soon_expected_at_its_new_level():
    result, periods = japan("pertussis", "2018-01-01", "2019-12-31", "2021-03-31")
    assert periods["2020-06-15":]["expected"].max() < 35
    assert not result.lead.alarms.any()


def test_an_outbreak_in_its_second_year_is_not_taken_for_the_season():
    periods = japan("rubella", "2008-01-01", "2010-12-31", "2013-12-31")[1]
    assert periods.loc["2013-01-14":, "expected"].max() < 0.05 * periods["observed"].max()


def test_a_week_more_leaves_the_onset_and_the_expected_counts_where_they_were():
    earlier, later = (
        monitored("dengue_countries_weekly", "Peru", until=day)
        for day in ("2023-05-21", "2023-05-28")
    )
    assert earlier.episodes[-1].onset == later.episodes[-1].onset
    last = earlier.periods["expected"].iloc[-1]
    assert later.periods["expected"].iloc[-2] == pytest.approx(last, rel=0.1)
