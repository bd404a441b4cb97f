import json
import pickle
from datetime import date

import numpy as np
import pytest

import tocsin
from tests.simulated import frame_of, seasonal_frame

BASELINE = ("2018-01-01", "2019-12-31")


@pytest.fixture(scope="module")
def frame():
    counts = seasonal_frame()
    counts.loc[counts["date"].between("2020-06-01", "2020-06-20"), "count"] += 25
    counts.loc[counts["date"] == "2020-06-10", "count"] = np.nan
    return counts


@pytest.fixture(scope="module")
def result(frame):
    return tocsin.monitor(frame, baseline=BASELINE, arl0=5000)


def test_an_outbreak_is_one_episode_with_its_onset_and_excess(result):
    (episode,) = result.episodes
    assert episode.onset == date(2020, 6, 1)
    assert date(2020, 6, 1) <= episode.first_alarm <= date(2020, 6, 4)
    days = result.periods.set_index("date")[str(episode.onset) : str(episode.end)].dropna()
    assert episode.excess == pytest.approx((days["observed"] - days["expected"]).sum())
    assert episode.excess == pytest.approx(25 * len(days), abs=90)  # three standard errors
    assert (episode.agreeing, episode.current, result.status.state) == (7, False, "quiet")


def test_an_unknown_day_is_a_gap_that_cannot_alarm(result):
    row = result.to_frame().set_index("date").loc["2020-06-10"]
    assert not any(row[f"{code}_alarm"] for code in tocsin.CHARTS)
    assert {"date": "2020-06-10", "observed": None, "expected": row["expected"]} in (
        result.to_dict()["periods"]
    )


def test_a_day_alarms_exactly_when_it_reaches_the_needed_count(result):
    observed = result.periods["observed"].to_numpy()
    for run in result.charts.values():
        assert (run.alarms == (observed >= run.needed)).all()


def test_tomorrows_needed_count_alarms_and_one_fewer_does_not(frame, result):
    for count, state in [(0, "alarm"), (-1, "quiet")]:
        longer = frame_of([*frame["count"], result.status.needed_next + count])
        status = tocsin.monitor(longer, baseline=BASELINE, arl0=5000, charts=["LR"]).status
        assert status.state == state


def test_the_status_says_since_when_and_how_far_above(frame):
    status = tocsin.monitor(frame, baseline=BASELINE, until="2020-06-15", charts="LR").status
    assert status.headline == "In alarm as of 15 June 2020"
    assert status.detail.startswith("Since ")
    assert "% above" in status.detail
    assert f"{status.needed_next} or more would alarm again on 16 June 2020" in status.outlook


def test_the_same_input_gives_the_same_output_also_through_json_and_pickle(frame, result):
    again = tocsin.monitor(frame, settings=tocsin.Settings(**result.to_dict()["settings"]))
    assert json.loads(json.dumps(again.to_dict(), allow_nan=False)) == result.to_dict()
    assert pickle.loads(pickle.dumps(result)).summary() == result.summary()


def test_with_no_baseline_the_last_year_is_monitored_from_the_five_before():
    result = tocsin.monitor(seasonal_frame(days=2922), charts=["LR"])
    assert (result.baseline.start, result.baseline.end) == (date(2020, 1, 2), date(2024, 12, 31))
    assert any("No baseline was given" in note for note in result.notes)


def test_own_k_and_h_are_used_and_their_rate_is_told(frame):
    result = tocsin.monitor(frame, charts=["jg"], k={"JG": 0.5}, h={"JG": 2})
    design = result.lead.design
    assert (design.k, design.h) == (0.5, 2)
    assert 25 < design.arl0 < 45  # a normal chart gives 38.5
    assert any("your h = 2 with k = 0.5" in note for note in result.notes)


def test_expected_counts_follow_the_population(frame):
    doubled = frame.assign(population=np.where(frame["date"] < "2020-07-01", 1e5, 2e5))
    with_it, without = (
        tocsin.monitor(each, charts=["LR"], baseline=BASELINE) for each in (doubled, frame)
    )
    ratio = with_it.periods["expected"] / without.periods["expected"]
    assert ratio.iloc[[0, 181, 182]].tolist() == pytest.approx([1, 1, 2], rel=1e-3)
    assert with_it.lead.design.h == pytest.approx(without.lead.design.h, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rise": -5}, "rise cannot be “-5”: it should be at least 1"),
        ({"arl0": float("nan")}, "arl0 cannot be “nan”"),
        ({"charts": ["XX"]}, "choose from RS, JK"),
        ({"charts": []}, "No chart is chosen"),
        ({"charts": ["LR"], "h": {"JG": 3}}, "names JG, but the charts are LR"),
        ({"baseline": "2019-01-01:2018-01-01"}, "ends before it starts"),
        ({"baseline": ("01/02/2018", "2019-01-01")}, "write dates as year-month-day"),
        ({"baseline": ("2001-01-01", "2002-01-01")}, "holds no counts"),
        ({"baseline": ("2018-01-01", "2030-01-01")}, "leaves nothing to monitor"),
        ({"baseline": ("2018-01-01", "2018-01-05")}, "5 usable days. At least 28"),
        ({"until": "2001-01-01"}, "Choose a later last day"),
        ({"arl": 500}, "no setting “arl”"),
    ],
)
def test_bad_settings_name_the_value_and_the_remedy(frame, options, message):
    with pytest.raises(tocsin.InputError, match=message):
        tocsin.monitor(frame, **options)
