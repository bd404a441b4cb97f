"""Small files made for the tests."""

import io

import numpy as np
import pandas as pd
import pytest

import tocsin

DAYS = pd.date_range("2024-01-25", periods=20)
CASES = [12, 9, 14, 0, 11, 7, 16, 10, 8, 13, 5, 12, 9, 15, 6, 11, 14, 8, 10, 12]
CLEAN = pd.DataFrame({"date": DAYS, "count": CASES})


def csv(header="date,count", row="{day:%Y-%m-%d},{n}", before="", after=""):
    rows = [row.format(day=day, n=n) for day, n in zip(DAYS, CASES, strict=True)]
    return before + "\n".join([header, *rows]) + "\n" + after


def workbook(**sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="xlsxwriter") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, startrow=2)
    return buffer.getvalue()


def values(counts):
    return [None if np.isnan(count) else count for count in counts.frame["count"]]


def totals(counts):
    return counts.frame.groupby("group", observed=True)["count"].sum().to_dict()


def assert_clean(counts):
    assert list(counts.frame["date"]) == list(DAYS)
    assert values(counts) == CASES


def noted(counts, words):
    return any(words in note for note in counts.notes)


def refusal(source, **options):
    with pytest.raises(tocsin.InputError) as caught:
        tocsin.read(source, **options)
    return str(caught.value)
