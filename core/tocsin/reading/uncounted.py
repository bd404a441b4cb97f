"""The rows that are not counted, by day: those without a date, and those that a filter drops."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

import numpy as np
import pandas as pd
import pyarrow as pa

from tocsin.arrays import Flags, Floats, Ints
from tocsin.counts.facts import BLANK, Reason
from tocsin.counts.margins import OTHER
from tocsin.errors import InputError
from tocsin.reading import vocabulary as words
from tocsin.reading.date_columns import days_of
from tocsin.reading.dates import NO_DATE, Dates, today_number
from tocsin.reading.journal import Journal
from tocsin.reading.numbers import parse_numbers
from tocsin.reading.options import ReadOptions
from tocsin.reading.report_dates import parsed_reports
from tocsin.reading.roles import Roles, likely_report_dates
from tocsin.reading.table import Coded, Column, Table, as_names

_MOST_NAMED, _MOST_DISTINCT = 60, 20_000  # of a filter's values
_FEWEST_NAMED = 3  # rows, where the values are too many to name all
_NEIGHBOURS, _ORDERLY = 5, 0.05  # rows; and the share of the file's span that they may differ by
_TYPO = 0.8


def record_uncounted(
    table: Table, roles: Roles, dates: Dates, passing: dict[str, Flags], undated: Flags,
    options: ReadOptions, journal: Journal,
) -> None:  # fmt: skip
    """`passing` has the rows that pass each filter."""
    assert roles.date is not None
    days = dates.days[roles.date.cells.codes]
    cases = _cases(table, roles, options)
    reports = None
    if roles.report_date or undated.any():
        reports = _days_of_report(table, roles, options, journal)
    if undated.any():
        rows = np.flatnonzero(undated)
        reason, placed = _placed(table, rows, days, reports, journal)
        groups = _groups(roles, rows)
        journal.uncounted.append(_by_day(groups, placed, cases[rows], "group", reason=reason))
    if roles.report_date and reports is not None:  # as an update replaces days of report
        days = np.where(reports == NO_DATE, days, reports)
    usable = days != NO_DATE
    failed = np.sum([~own for own in passing.values()], axis=0, dtype=np.int8)
    for name, own in passing.items():
        if len(rows := np.flatnonzero(~own & usable & (failed == 1))):
            column, wanted = table.find(name), options.where[name]
            journal.uncounted += _filtered(column, wanted, roles, rows, days, cases, journal)
    if len(passing) > 1 and len(rows := np.flatnonzero(usable & (failed > 1))):
        unnamed = Coded(np.zeros(len(rows), np.int32), [OTHER])
        journal.uncounted.append(_by_day(unnamed, days[rows], cases[rows], "value"))


def _cases(table: Table, roles: Roles, options: ReadOptions) -> Floats:
    """Those of each row. What a running total adds is not known here."""
    cases = np.full(len(table), 0.0 if roles.counts else 1.0)
    for column in [] if options.cumulative else roles.counts:
        cells, mark = column.coded, options.decimal or table.decimal or "."
        numbers = parse_numbers(cells.values, column.name, mark, None, Journal())
        cases += np.nan_to_num(numbers.values).clip(0)[cells.codes]
    return cases


def _days_of_report(
    table: Table, roles: Roles, options: ReadOptions, journal: Journal
) -> Ints | None:
    assert roles.date is not None
    for column in (
        [roles.report_date] if roles.report_date else likely_report_dates(table, roles.date)
    ):
        cells, quiet = days_of(column), Journal(earlier=journal.earlier, reading=journal.reading)
        try:
            days = parsed_reports(cells.values, column.name, options, quiet).days
        except InputError:
            continue
        # One date for all, or a year, is that of the export and says nothing of any row.
        if roles.report_date or len(np.unique(days)) > len(roles.date.cells.values) / 10 + 1:
            return np.asarray(days[cells.codes])
    return None


def _placed(
    table: Table, rows: Ints, days: Ints, reports: Ints | None, journal: Journal
) -> tuple[Reason, Ints]:
    """A day for each of `rows`, which have none of their own."""
    if reports is not None and 2 * (known := reports[rows] != NO_DATE).sum() > len(rows):
        nearest = np.flatnonzero(known)[(np.cumsum(known) - 1).clip(0)]
        return Reason.UNDATED, reports[rows[nearest]]
    if not len(dated := np.flatnonzero(days != NO_DATE)):
        return Reason.UNPLACED, np.full(len(rows), today_number())
    if not journal.earlier:  # an update's are placed by the update itself
        order = np.arange(len(table))
        if rows[0] > dated[-1] or rows[-1] < dated[0]:  # as sorting by date leaves them
            order = _record_numbers(table, journal, order)
        dated = dated[np.argsort(order[dated], kind="stable")]
        if (placed := _by_neighbours(order[rows], order[dated], days[dated])) is not None:
            return Reason.UNDATED, placed
    spread = np.linspace(0, len(dated) - 1, len(rows)).astype(np.int64)
    return Reason.UNPLACED, np.sort(days[dated])[np.random.default_rng(0).permutation(spread)]


def _record_numbers(table: Table, journal: Journal, otherwise: Ints) -> Ints:
    for name in journal.reading.settled.get("record numbers", ()):
        try:
            return np.asarray(
                pa.chunked_array(table.find(name).chunks).cast(pa.string()).cast(pa.int64())
            )
        except pa.ArrowInvalid:
            continue
    return otherwise


def _by_neighbours(places: Ints, dated: Ints, days: Ints) -> Ints | None:
    """The middle day of the rows around each place. None unless the file is in order of time."""
    steps = np.abs(days[_NEIGHBOURS:] - days[:-_NEIGHBOURS])[:: len(days) // 10_000 + 1]
    first, last = np.quantile(days[:: len(days) // 10_000 + 1], [0.02, 0.98])
    if not len(steps) or np.median(steps) > _ORDERLY * (last - first):
        return None
    around = np.searchsorted(dated, places)[:, None] + np.arange(_NEIGHBOURS) - _NEIGHBOURS // 2
    placed = np.sort(days[around.clip(0, len(days) - 1)], axis=1)[:, _NEIGHBOURS // 2]
    at_one_end = places.min() > dated[-1] or places.max() < dated[0]
    return None if at_one_end and placed.max() < (first + last) / 2 else placed


def _filtered(
    column: Column, wanted: Sequence[str], roles: Roles, rows: Ints, days: Ints, cases: Floats,
    journal: Journal,
) -> Iterator[pd.DataFrame]:  # fmt: skip
    """Only a value that resembles the filter's is kept by group."""
    cells = column.coded.take(rows)
    if column.name in words.PERSONAL or len(cells.values) > _MOST_DISTINCT:
        cells = Coded(cells.test(bool).astype(np.int32), ["", OTHER])
    labels, days, cases = as_names([cells]), days[rows], cases[rows]
    alike = [label for label in labels.values if any(resembles(label, own) for own in wanted[:20])]
    for label in (alike := alike[:_MOST_NAMED]):
        own = labels.codes == labels.values.index(label)
        about = {"reason": Reason.ALIKE, "column": column.name, "value": label}
        yield _by_day(_groups(roles, rows[own]), days[own], cases[own], "group", **about)
    named = _named(labels, days, column.name, journal).difference(alike)
    shown = [label if label in named else OTHER for label in labels.values]
    codes, values = pd.factorize(np.array(shown, dtype=object))
    if alike:
        cases = np.where(labels.test(alike.__contains__), 0, cases)
    merged = Coded(codes.astype(np.int32)[labels.codes], values.tolist())
    found = _by_day(merged, days, cases, "value", column=column.name)
    is_first = found["day"] == found.groupby("value")["day"].transform("min")
    yield found[(found["cases"] > 0) | is_first]


def _named(labels: Coded, days: Ints, column: str, journal: Journal) -> set[str]:
    """The values that have come most often since they began. A common one stays as it first was."""
    rows, question = np.bincount(labels.codes), f"unnamed values of {column}"
    unnamed = set(journal.earlier.get(question, ()))
    if len(rows) <= _MOST_NAMED and not unnamed:
        return set(labels.values)
    firsts = np.full(len(rows), days.max())
    np.minimum.at(firsts, labels.codes, days)
    order = np.argsort(-rows / (days.max() - firsts + 28), kind="stable")
    common = [labels.values[at] for at in order[rows[order] >= _FEWEST_NAMED].tolist()]
    if journal.earlier:
        common = [label for label in common if label not in unnamed]
    journal.settle(question, [label for label in common[_MOST_NAMED:] if label != BLANK])
    return {BLANK, *common[:_MOST_NAMED]}


def resembles(label: str, wanted: str) -> bool:
    """As "Measles (confirmed)" and "Measels" do "Measles"; but not "Hepatitis B" "Hepatitis A"."""
    own, its = words.words(label[:200]), words.words(wanted[:200])
    if label in (BLANK, OTHER) or not (own and its) or re.search(r"\.\.|[<>≤≥*]|\d\+$", wanted):
        return False
    one, other = "".join(own), "".join(its)
    is_code = re.fullmatch(r"[a-z]\d\d", other) and one.startswith(other)
    if one == other or is_code or set(its) <= set(own) or set(own) < set(its):
        return True
    marks = [[word for word in each if len(word) < 4 or word.isdecimal()] for each in (own, its)]
    if marks[0] != marks[1] or one[0] != other[0] or abs(len(one) - len(other)) > 2:
        return False
    return SequenceMatcher(None, one, other).ratio() >= _TYPO


def _groups(roles: Roles, rows: Ints) -> Coded:
    if not roles.groups or roles.layout == "group-columns":
        return Coded(np.zeros(len(rows), np.int32), [""])
    return as_names([column.coded.take(rows) for column in roles.groups])


def _by_day(labels: Coded, days: Ints, cases: Floats, role: str, **same: str) -> pd.DataFrame:
    """Rows for `Facts.uncounted`, in which `labels` fill the column `role`."""
    first, span = days.min(), np.ptp(days) + 1
    cell, keys = pd.factorize(labels.codes.astype(np.int64) * span + (days - first))
    own = {
        role: pd.array(labels.values, dtype="str").take(keys // span),
        "day": keys % span + first,
        "cases": np.bincount(cell, cases),
    }
    about = {"reason": Reason.FILTERED, "column": "", "value": "", "group": ""} | same
    return pd.DataFrame({name: str(text) for name, text in about.items()} | own)
