import json
import re

import numpy as np
import pytest

import tocsin
from tests.support import shared_file
from tocsin.proportions.text import monitor_text

CAESAREANS = {"usual": 0.2, "changed": 0.3, "positives": 3}
FALL = {"usual": 0.3, "changed": 0.2, "positives": 3}


def test_the_sources_fifty_values():
    page = shared_file("papers/statstodo-proportions.txt").read_text()
    negatives = re.findall(r"\d+", page.split("dat=c(")[1].split(")")[0])
    values = list(map(float, page.split("> cusum")[1].split("`")[0].split()))
    chart = tocsin.monitor_proportion(negatives, method="odds", **CAESAREANS)
    assert len(values) == 50
    assert chart.values == pytest.approx(values, abs=1e-6)
    assert (chart.design.k, chart.design.h) == pytest.approx((0.3305118, 3.666667), abs=1e-6)
    assert round(chart.design.arl0) == 22
    assert chart.design.nominal_arl0 == pytest.approx(111.649, abs=1e-3)


def test_the_likelihood_ratio_design():
    design = tocsin.monitor_proportion([12], **CAESAREANS).design
    assert (round(design.k, 3), round(design.arl1)) == (9.109, 6)
    assert design.h == pytest.approx(21.6, abs=0.1)
    assert 100 <= design.arl0 < 102


@pytest.mark.parametrize(
    "settings",
    [
        CAESAREANS,
        FALL,
        CAESAREANS | {"method": "odds"},
        FALL | {"method": "odds", "h": 0.4},
        {"usual": 0.02, "changed": 0.05},
        {"usual": 0.0001, "changed": 0.0002},
        {"usual": 0.95, "changed": 0.85, "positives": 10},
    ],
)
def test_simulation_confirms_the_stated_arl0(settings):
    rng = np.random.default_rng(1)
    negatives = rng.negative_binomial(settings.get("positives", 1), settings["usual"], 600_000)
    chart = tocsin.monitor_proportion(negatives, start="zero", restart=True, **settings)
    assert len(negatives) / chart.alarms.sum() == pytest.approx(chart.design.arl0, rel=0.05)


@pytest.mark.parametrize("method", ["likelihood-ratio", "odds"])
@pytest.mark.parametrize("settings", [CAESAREANS, FALL])
def test_a_set_with_no_negatives_breaks_nothing(method, settings):
    chart = tocsin.monitor_proportion([12, 0, 0, 14], method=method, **settings)
    assert np.isfinite(chart.values).all()
    assert chart.alarms[2] == (settings is CAESAREANS)
    assert json.loads(json.dumps(chart.to_dict(), allow_nan=False))["sets"][1]["proportion"] == 1


def test_a_chart_continues_from_the_last():
    negatives = [12, 7, 5, 9, 4, 3]
    whole = tocsin.monitor_proportion(negatives, **CAESAREANS)
    first = tocsin.monitor_proportion(negatives[:3], **CAESAREANS)
    rest = tocsin.monitor_proportion(
        negatives[3:], start=first.last_value, h=first.design.h, **CAESAREANS
    )
    assert rest.values == pytest.approx(whole.values[3:])
    assert rest.alarms.tolist() == whole.alarms[3:].tolist()


def test_outcomes_are_grouped_into_sets():
    settings = CAESAREANS | {"positives": 2}
    chart = tocsin.monitor_proportion(outcomes=[0, 1, 0, 0, 1, 1, 1, 0, 1, 0], **settings)
    assert (chart.negatives.tolist(), chart.cases.tolist()) == ([3, 0], [5, 7])
    assert "the last 3 cases, with 1 positive" in chart.summary()


def test_an_unfinished_set_is_reported():
    chart = tocsin.monitor_proportion(outcomes=[False] * 80, **FALL)
    assert chart.to_dict()["sets"] == []
    assert "already has enough negatives" in chart.summary()


@pytest.mark.parametrize(
    "text",
    [
        "2 0",
        "2,0",
        "2\r\n0\r\n",
        "gap\n2; 0",
        "no no YES yes",
        "id\tOutcome\n1\t0\n2\t0\n3\t1\n4\t1",
    ],
)
def test_text_in_many_shapes(text):
    assert monitor_text(text, usual=0.2, changed=0.3).negatives.tolist() == [2, 0]


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        ("", {}, "no list of values"),
        ("1o 4", {}, "Value 1 is “1o”"),
        ("3 -1", {}, "Value 2 is “-1”"),
        ("3\n\n4", {}, "Value 2 is empty"),
        ("1,0\n2,1", {}, "as in a table"),
        ("a,b\n1,0", {}, "Choose the column"),
        ("a,b\n1,0", {"column": "c"}, "no column “c”"),
        ("0 1 2", {"kind": "outcomes"}, "Value 3 is “2”"),
        ("3", {"usual": 20}, "20% is 0.2"),
        ("3", {"changed": 0.2}, "Both proportions"),
        ("3", {"start": 99}, "reached the threshold"),
    ],
)
def test_bad_input_is_refused(text, settings, words):
    with pytest.raises(tocsin.InputError, match=words):
        monitor_text(text, **CAESAREANS | settings)
