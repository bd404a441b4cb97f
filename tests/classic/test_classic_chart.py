"""The rules of the classic chart, and R's faults mended."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

from tocsin import InputError, classic_cusum
from tocsin.classic.transforms import TRANSFORMS


def test_it_alarms_on_reaching_h_and_restarts_only_if_asked():
    options = {"k": 2, "h": 4, "transform": "none"}
    frame = classic_cusum([4, 4, 3, 0], 1, **options)
    assert frame.to_dict("list") == {
        "statistic": [2, 4, 5, 3],
        "alarm": [False, True, True, False],
        "needed": [6, 4, 2, 1],
    }
    restarted = classic_cusum([4, 4, 3, 0], 1, **options, restart=True)
    assert restarted["statistic"].tolist() == [2, 4, 1, 0]


def test_the_second_order_anscombe_chart_needs_135_cases_at_a_mean_of_100():
    assert classic_cusum([0], 100, transform="anscombe2nd")["needed"][0] == 135


def test_the_negative_binomial_anscombe_score_is_its_integral_at_any_mean():
    counts, means = np.array([0, 7, 130, 9e4]), np.array([2, 4.37, 100, 5e4])
    areas = [
        integrate.quad(lambda t: (t + 0.3 * t**2) ** (-1 / 3), mean, count)[0]
        for count, mean in zip(counts, means, strict=True)
    ]
    scores = TRANSFORMS["anscombeNegBin"].score(counts, means, 0.3)
    assert scores == pytest.approx(areas / (means + 0.3 * means**2) ** (1 / 6))


def test_an_unknown_count_or_mean_holds_the_chart():
    frame = classic_cusum(pd.Series([14, None, 9, 6], list("abcd"), "Int64"), [4, 4, np.nan, 4])
    assert frame["statistic"].tolist() == pytest.approx([3.96, 3.96, 3.96, 3.92])
    assert frame.index[frame["alarm"]].tolist() == ["a", "d"]
    assert frame["needed"].isna().tolist() == [False, False, True, False]


@pytest.mark.parametrize("transform", [name for name in TRANSFORMS if name != "none"])
def test_at_a_mean_of_zero_any_case_alarms_and_the_chart_recovers(transform):
    frame = classic_cusum([0, 1, 0, 0, 0], 0, transform=transform)
    assert frame["statistic"].tolist() == pytest.approx([0, 2.26, 1.22, 0.18, 0])
    assert frame["alarm"].tolist() == [False, True, False, False, False]
    assert set(frame["needed"]) == {1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"observed": [1, -2]}, "-2 at position 2"),
        ({"observed": ["a", "b"]}, "not a number"),
        ({"observed": [[1, 2]]}, "one column"),
        ({"observed": []}, "no series"),
        ({"expected": [1, 2, 3]}, "3 values for 2 periods"),
        ({"expected": np.inf}, "inf at position 1"),
        ({"expected": None}, "no known value"),
        ({"transform": "log"}, "choose from standard"),
        ({"h": 0}, "h cannot be"),
        ({"alpha": -1}, "alpha cannot be"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        classic_cusum(**{"observed": [1, 2], "expected": 1} | change)
