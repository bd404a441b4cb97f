"""What cells mean, and the numbers that are not counts."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.reading.files import CASES, CLEAN, csv, noted, refusal, values


def cells(*texts, separator="\t"):
    rows = [f"2024-01-{day:02}{separator}{text}" for day, text in enumerate(texts, start=1)]
    return "\n".join([f"date{separator}count", *rows])


def test_a_blank_and_an_absent_row_are_unknown_and_a_zero_is_zero():
    text = "date,count\n2024-01-01,\n2024-01-03,0\n2024-01-04,2\n"
    assert values(tocsin.read(text)) == [None, None, 0, 2]
    assert values(tocsin.read(text, blank="zero")) == [0, None, 0, 2]
    assert values(tocsin.read(text, absent="zero")) == [None, 0, 0, 2]


def test_suppressed_cells_are_unknown_and_a_dash_is_zero_unless_zeros_are_written():
    assert values(tocsin.read(cells("*", "<5", "..", "NA", "-", 7))) == [None] * 4 + [0, 7]
    assert values(tocsin.read(cells("-", 0, 7))) == [None, 0, 7]


@pytest.mark.parametrize(
    ("thousand", "separator"),
    [("1,234", "\t"), ("1.234", "\t"), ("1.234", ";"), ('"1,234"', ","), ("1 234", ","),
     ("1'234", ";"), ("1.234,0", ";"), ("1.234e3", ",")],
)  # fmt: skip
def test_thousands_marks(thousand, separator):
    assert values(tocsin.read(cells(980, thousand, separator=separator))) == [980, 1234]


@pytest.mark.parametrize("texts", [("2", "2.143", "2.286"), ("20.000", "74.000", "9.000")])
def test_a_mark_that_could_be_either_is_asked_about(texts):
    assert "decimal mark or a thousands mark" in refusal(cells(*texts))
    assert tocsin.read(cells(*texts), decimal=",").total > 4000


def test_all_problems_come_in_one_list_with_their_lines():
    text = 'date,count,note\n2024-01-01,3,"two\nlines"\n\n'
    text += "2024-02-31,4,\n2024-01-03,many,\n2024-01-04,-2,\n"
    first, second, third = refusal(text).splitlines()
    assert first.startswith("Line 5: “2024-02-31” is not a date")
    assert second.startswith("Line 6: “many” in “count” is not a count")
    assert third.startswith("Line 7: “-2” in “count” is negative")


def test_a_bad_first_or_last_row_is_not_taken_for_a_title_or_a_note():
    assert "Line 2:" in refusal(csv("date,count\nyesterday,4"))
    assert "Line 22:" in refusal(csv(after="2024-13-45,\n"))


def test_a_shifted_row_and_an_unclosed_quote_are_refused():
    assert "Line 22: there are 3 cells" in refusal(csv(after="2024-02-14,1,234\n"))
    broken = csv("date,note,count", "{day:%Y-%m-%d},,{n}").replace("02-10,", '02-10,"')
    assert "Line 18: a quote opens here" in refusal(broken)


def test_a_rare_negative_correction_is_unknown_with_a_note():
    frame = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=200), "count": CASES * 10})
    frame.loc[5, "count"] = -2
    assert values(counts := tocsin.read(frame))[5] is None
    assert noted(counts, "taken as unknown: row 6")
    assert values(tocsin.read(frame, negative="zero"))[5] == 0


def test_rates_and_rolling_means_are_refused():
    assert "rates or a rolling mean" in refusal(CLEAN.assign(count=np.array(CASES) / 7))
    assert "look like rates" in refusal(CLEAN.rename(columns={"count": "cases_7day_avg"}))


def test_a_rounded_rolling_mean_is_doubted():
    counts = pd.Series(np.random.default_rng(1).poisson(100, 200))
    frame = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=200), "count": counts})
    assert not tocsin.read(frame).notes
    assert noted(tocsin.read(frame.assign(count=counts.rolling(7).mean().round())), "more smoothly")


def test_running_totals_are_refused_or_differenced():
    frame = CLEAN.assign(count=np.cumsum(CASES))
    assert "running totals" in refusal(frame)
    assert values(tocsin.read(frame, cumulative=True)) == [None, *CASES[1:]]
    assert tocsin.read(frame, cumulative=False).total == frame["count"].sum()


def test_an_incomplete_last_period_is_pointed_out():
    frame = pd.DataFrame(
        {"date": pd.date_range("2024-01-01", periods=40), "count": [*[95, 110] * 19, 100, 10]}
    )
    assert noted(tocsin.read(frame), "may be incomplete")


def test_flags_are_passed_over_and_ranges_and_words_are_unknown():
    counts = tocsin.read(
        cells(874, "912 p", "850*", "1 204 (e)", "1-9", "Insufficient data", ": c")
    )
    assert values(counts) == [874, 912, 850, 1204, None, None, None]
    assert noted(counts, "as in “912 p”")
    assert "is not a count" in refusal(cells(8, "12 k", 9))
