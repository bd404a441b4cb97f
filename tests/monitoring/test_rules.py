"""Rules beside the statistics, and changes that hold from now on."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import frame_of, seasonal_frame
from tests.status.feeds import QUICK
from tocsin.progress import silently
from tocsin.updates.amending import amended
from tocsin.updates.state import fits_of, method_of, resume

BASELINE = ("2018-01-01", "2019-12-31")


def table(names, days=900):
    """Each has one case on the last day."""
    rng = np.random.default_rng(1)
    frames = [
        frame_of(np.append(rng.poisson(mean, 899), 1)[:days]).assign(group=name)
        for name, mean in zip(names, (0.4, 0.5, 1), strict=True)
    ]
    return tocsin.read(pd.concat(frames), group="group")


def test_a_rule_alarms_whenever_it_is_reached_and_leaves_the_chart_as_it_was():
    frame = seasonal_frame(2, 800)
    limit = int(frame["count"].iloc[-1])
    plain, ruled = (
        tocsin.monitor(frame, baseline=BASELINE, **QUICK, alert_at=each) for each in (None, limit)
    )
    assert (ruled.lead.alarms == (frame["count"][730:] >= limit)).all()
    assert not plain.lead.alarms.any()
    assert (ruled.lead.values == plain.lead.values).all()
    assert ruled.periods.equals(plain.periods)
    assert {each.kind for each in ruled.episodes} == {"rule"} == set(ruled.lead.kinds) - {""}
    assert (ruled.status.assessment, ruled.status.needed_next) == ("alarm", limit)
    assert f"alert at {limit} or more in a day" in ruled.status.detail
    assert any("outside the stated false-alarm rate" in note for note in ruled.notes)


def test_a_rule_is_for_the_series_that_it_names_or_for_every_group():
    counts = table(["North", "South", "East"])
    assert tocsin.monitor_groups(counts, **QUICK, alert_at={"north": 1}).in_alarm == ("North",)
    assert tocsin.monitor_groups(counts, **QUICK, alert_at={"Total": 3}).in_alarm == ("Total",)
    assert tocsin.monitor_groups(counts, **QUICK, alert_at=1).in_alarm == counts.groups
    total = tocsin.monitor(counts, **QUICK, alert_at={"north": 1})
    assert any("No rule for “North” is applied" in note for note in total.notes)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"Nort": 1}, "no series “Nort”"),
        (0, "1 or more"),
        (True, "whole"),
        ({"North": 1.5}, "whole"),
    ],
)
def test_a_rule_that_could_never_alarm_is_refused(rule, words):
    with pytest.raises(tocsin.InputError, match=words):
        tocsin.monitor_groups(table(["North", "South", "East"]), alert_at=rule)


@pytest.mark.parametrize("names", [["North", "South", "East"], ["measles", "mumps", "pertussis"]])
def test_amendments_hold_from_the_next_period_for_their_series_alone(names):
    saved = tocsin.monitor_groups(early := table(names, 850), baseline=BASELINE, **QUICK)
    method, fits = method_of(saved), fits_of(saved)
    plain = resume(table(names), method, fits, silently)
    for name, changes in (
        (names[0], {"alert_at": 1}),
        (names[1], {"arl0": 9e3}),
        (names[1], {"arl0": 30}),
    ):
        method, fits = amended(method, fits, early, name, changes)
        fits = fits_of(resume(early, method, fits, silently))
    later = resume(table(names), method, fits, silently)
    for name in later:
        assert later[name].to_frame()[:120].equals(plain[name].to_frame()[:120])
    ruled, sharper = later[names[0]], later[names[1]]
    assert (ruled.lead.alarms[120:] == (ruled.periods["observed"][120:] >= 1)).all()
    assert 30 <= sharper.lead.designs[-1].arl0 < 60  # counts this small allow no finer threshold
    assert sharper.periods["expected"].tolist() == pytest.approx(
        plain[names[1]].periods["expected"].tolist(), rel=0.1
    )
    assert later[names[2]].to_frame().equals(plain[names[2]].to_frame())


def test_a_rule_that_is_dropped_keeps_its_past_alarms():
    frame = seasonal_frame(2, 800)
    early = tocsin.read(frame[:770])
    saved = tocsin.monitor(early, baseline=BASELINE, **QUICK, alert_at=1)
    method, fits = amended(method_of(saved), fits_of(saved), early, None, {"alert_at": None})
    later = resume(tocsin.read(frame), method, fits, silently)
    assert later.lead.alarms.tolist() == [True] * 40 + [False] * 30
    assert later.settings.alert_at is None
