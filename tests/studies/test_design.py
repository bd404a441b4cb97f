import json

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import AS_IN_THE_PAPER, draw, frame_of, plain_cusum, seasonal_frame

SETTINGS = tocsin.Settings.of(**AS_IN_THE_PAPER, charts=["JG"], arl0=200)


@pytest.fixture(scope="module")
def study():
    return tocsin.design(seasonal_frame(), settings=SETTINGS)


def test_rows_agree_with_a_plain_simulation(study):
    result = tocsin.monitor(seasonal_frame(), settings=SETTINGS)
    means, phi = np.tile(result.periods["expected"], 2)[:, None], result.baseline.phi
    row, rng = study.best.iloc[0], np.random.default_rng(3)

    def alarms(k, h, shift, days):
        counts = draw(rng, shift * means[:days], phi, (days, 6000))
        return plain_cusum((counts - means[:days]) / np.sqrt(means + means**2 / phi)[:days] - k, h)[
            0
        ]

    quiet = alarms(row["k"], row["h"], 1, 730)
    by_then = np.maximum.accumulate(quiet).mean(axis=1)
    assert study.run_lengths["chance"].to_numpy() == pytest.approx(by_then, abs=0.025)
    assert row["median_run_length"] == pytest.approx(np.searchsorted(by_then, 0.5), rel=0.06)
    delays = alarms(row["k"], row["h"], 1.25, 120).argmax(axis=0) + 1
    assert row["delay_first_day"] == pytest.approx(delays.mean(), rel=0.03)
    normal = study.formulas.query("chart == 'JG'").iloc[-1]
    rate = alarms(normal["k"], normal["h"], 1, 730)[365:].mean()
    assert normal["arl0"] == pytest.approx(1 / rate, rel=0.04)
    assert study.by_month["false_alarms"].sum() == pytest.approx(365 / 200, rel=0.01)


def test_every_k_keeps_the_promise_and_the_chosen_one_is_quickest(study):
    assert study.best["rise"].tolist() == [25, 50, 75, 100]
    assert study.over_k["arl0"].to_numpy() == pytest.approx(200, rel=0.01)
    assert study.over_k["h"].is_monotonic_decreasing
    assert study.best["delay_any_day"][0] <= 1.01 * study.over_k["delay_any_day"].min()
    assert json.loads(json.dumps(study.to_dict(), allow_nan=False))["best"][0]["chart"] == "JG"


def test_each_convention_chooses_the_k_that_is_quickest_by_its_own_delay():
    options = AS_IN_THE_PAPER | {"charts": ["RY"], "shift": 2, "arl0": 200}
    anytime, first = (
        tocsin.design(seasonal_frame(), convention=convention, **options).best.iloc[0]
        for convention in ("any-day", "first-day")
    )
    assert max(first["k"], anytime["k"]) < 0
    assert anytime["delay_any_day"] < first["delay_any_day"]
    assert first["delay_first_day"] < anytime["delay_first_day"]


def test_a_row_is_what_the_monitor_uses_by_default_and_on_weeks():
    weeks = frame_of(draw(np.random.default_rng(1), np.full(260, 40.0), 30), freq="7D")
    row = tocsin.design(weeks, charts=["DR"]).best.iloc[1]
    used = tocsin.monitor(weeks, charts=["DR"], rise=row["rise"], k={"DR": row["k"]}).lead.design
    assert (used.h, used.delay) == (row["h"], row["delay_any_day"])


def test_an_unknown_convention_is_refused():
    with pytest.raises(tocsin.InputError, match="“paper”: choose any-day or first-day"):
        tocsin.design(seasonal_frame(), convention="paper")


@pytest.fixture(scope="module")
def result():
    return tocsin.monitor(seasonal_frame(), settings=SETTINGS)


@pytest.mark.parametrize(("shape", "area"), [("step", 1), ("ramp", 0.5), ("wave", 0.5)])
def test_what_if_is_the_monitor_on_the_raised_counts(result, shape, area):
    trial = tocsin.what_if(result, start="2020-06-01", size=200, shape=shape, length=40)
    during = result.periods["date"].between("2020-06-01", "2020-07-10").to_numpy()
    assert not trial.added[~during].any()
    due = 2 * area * result.periods["expected"][during].sum()
    assert trial.added.sum() == pytest.approx(due, rel=0.1)
    raised = seasonal_frame()
    raised.loc[730:, "count"] += trial.added
    again = tocsin.monitor(raised, settings=SETTINGS)
    assert trial.result.lead.values == pytest.approx(again.lead.values)
    first = again.periods["date"][again.lead.alarms & during].iloc[0]
    found = trial.to_dict()["charts"][0]
    assert found["first_alarm"] == str(first.date())
    assert found["delay"] == (first - pd.Timestamp("2020-06-01")).days + 1


def test_what_if_is_seeded_and_stops_with_the_counts(result):
    one, same, other = (tocsin.what_if(result, start="2020-12-21", seed=s) for s in (1, 1, 2))
    assert one.to_dict() == same.to_dict() != other.to_dict()
    assert "The counts end 10 days into the outbreak." in one.summary()


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"start": "2019-01-01"}, "Choose a monitored day, from 1 January 2020"),
        ({"start": "soon"}, "year-month-day"),
        ({"size": 0}, "size cannot be “0”"),
        ({"length": 1.5}, "length cannot be “1.5”"),
        ({"shape": "blob"}, "step, ramp, wave and spike"),
    ],
)
def test_what_if_explains_bad_input(result, wrong, message):
    with pytest.raises(tocsin.InputError, match=message):
        tocsin.what_if(result, **{"start": "2020-06-01"} | wrong)
