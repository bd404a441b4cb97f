"""The report as an Excel workbook."""

import io
import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import pandas as pd
import xlsxwriter

import tocsin
from tocsin.system import AnyResult, system_of
from tocsin.wording import long_date
from tocsin_app import assessments
from tocsin_app.monitors import History
from tocsin_app.reports import carriers, frames, repeat
from tocsin_app.reports.methods import REFERENCE, methods
from tocsin_app.reports.tables import MOMENTS, heading
from tocsin_app.theme import COLOURS
from tocsin_app.verdicts import Verdict

SHEET_ROWS = 1_048_575  # Excel's limit, less the heading
MOST_PERIOD_ROWS = 200_000  # of many series: more would be slow to write and to open
_OPTIONS = {
    "strings_to_formulas": False,
    "strings_to_urls": False,
    "remove_timezone": True,
    "constant_memory": True,
}
_NUMBER_FORMATS = {
    **dict.fromkeys(["of_threshold", "excess_share", "usual_share"], "0%"),
    **dict.fromkeys(["expected", "recent_expected", "excess", "delay", "phi"], "#,##0.00"),
    **dict.fromkeys(
        ["excess_percent", "growth", "growth_lower", "growth_upper"], "+#,##0;-#,##0;0"
    ),
    "once_in_years": "#,##0.0",
    **dict.fromkeys(["estimate", "se", "p", "rate_ratio"], "0.0000"),
    "arl0": "#,##0",
}
_WIDEST, _LINE_POINTS, _TALLEST_POINTS = 100, 15, 409


def workbook(
    subject: AnyResult,
    /,
    title: str,
    *,
    simulated: bool = False,
    counts: tocsin.Counts | None = None,
    history: History | None = None,
) -> bytes:
    """With the `counts` that were monitored, it shows what carries the excess.

    `history` is that of a saved monitor.
    """
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, _OPTIONS) as book:
        book.set_properties({"title": title})
        for name, frame in _sheets(subject, title, simulated, counts, history):
            for part, first in enumerate(range(0, max(len(frame), 1), SHEET_ROWS), start=1):
                rows = frame[first : first + SHEET_ROWS]
                _write(book, name if part == 1 else f"{name} {part}", rows, simulated)
    return content.getvalue()


def _sheets(
    result: AnyResult,
    title: str,
    simulated: bool,
    given: tocsin.Counts | None,
    history: History | None,
) -> Iterator[tuple[str, pd.DataFrame]]:
    counts = system_of(result).counts()
    remarks: list[str] = []
    saved = history is not None
    verdict = Verdict.of(result, saved=saved)
    if isinstance(result, tocsin.Result):
        account = assessments.account_of(result.status)
        status = str(replace(result.status, headline=verdict.headline, detail=account))
        overview = {}
        values = result.to_frame()
    else:
        status = f"{verdict.headline}."
        overview = {
            "Series": frames.series(result, saved=saved),
            "Clusters": frames.clusters(result),
        }
        counts, values, remarks = _most_urgent(result, overview["Series"], counts)
    repetition = repeat.repetition(result, simulated=simulated, saved=saved)
    excess = []
    if latest := carriers.latest(given, result):
        episode, found = latest
        excess = [("Excess", " ".join([f"{episode}. {found.headline}.", *found.notes]))]
    facts = [
        ("Title", title),
        *([("Data", "Simulated. These are not real counts.")] if simulated else []),
        ("Written", long_date(date.today())),
        ("Assessment", assessments.WORDS[verdict.mark]),
        *([("Severity", verdict.severity.capitalize())] if verdict.severity else []),
        ("Status", status),
        *(
            (
                assessments.CHECKS[each.name],
                f"{'Passed' if each.passed else 'Failed'}. {each.detail}",
            )
            for each in verdict.checks
        ),
        *excess,
        *(("Note", note) for note in (*remarks, *result.notes)),
        ("Methods", methods(result, simulated=simulated)),
        ("Reference", REFERENCE),
        ("Made with", repeat.versions()),
        *([("To repeat", repetition.command)] if repetition.command else []),
        ("Counts file", f"{repetition.file_name}, which the HTML report holds"),
        ("Its SHA-256", repetition.checksum + " (unpacked)" * repetition.packed),
        *(("Caution", caution) for caution in repetition.cautions),
    ]
    yield "Summary", pd.DataFrame(facts, columns=["item", "value"])
    yield from overview.items()
    yield "Episodes", frames.episodes(result)
    if (carried := carriers.frame(given, result)) is not None:
        yield "Breakdown", carried
    yield "Counts", counts
    yield "Chart values", values.rename(columns={"lower": "band_from", "upper": "band_to"})
    yield "Thresholds", frames.thresholds(result)
    yield "Baseline", frames.coefficients(result)
    yield "Settings", pd.DataFrame(repeat.settings_in_words(result), columns=["setting", "value"])
    if history is not None:
        yield from frames.record(result, history).items()


def _most_urgent(
    regions: tocsin.Regions, table: pd.DataFrame, counts: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The counts and chart values of as many series as there is room for, and a remark."""
    room = max(MOST_PERIOD_ROWS // counts["date"].nunique(), 1)
    groups = table.loc[table["kind"] == "group", "series"]
    monitored = table[table["state"] != "skipped"]
    names = monitored.sort_values("kind", key=lambda kind: kind != "total", kind="stable")["series"]
    values = pd.concat({name: regions[name].to_frame() for name in names[:room]}, names=["series"])
    remarks = [
        f"The sheet {sheet} holds the {room:,} of {len(every):,} {what} that most need attention. "
        f"{rest}"
        for sheet, every, what, rest in (
            ("Counts", groups, "groups", "The HTML report holds all the counts."),
            ("Chart values", names, "series", "The command below, with --format json, gives all."),
        )
        if len(every) > room
    ]
    return counts[counts["group"].isin(groups[:room])], values.reset_index("series"), remarks


def _write(book: Any, name: str, frame: pd.DataFrame, simulated: bool) -> None:
    sheet = book.add_worksheet(name)
    columns = [str(column) for column in frame.columns]
    # The counts keep their names, so that Tocsin can read that sheet.
    headings = columns if name.startswith("Counts") else [heading(column) for column in columns]
    cells = [frame[column].astype(object).tolist() for column in columns]
    styles = []
    for place, (column, values) in enumerate(zip(columns, cells, strict=True)):
        style, width = _style(column, values)
        styles.append(book.add_format(style | {"valign": "top"}))
        sheet.set_column(place, place, max(width, len(headings[place]) + 4))
    bold = book.add_format({"bold": True, "bg_color": COLOURS["accent-soft"], "bottom": 1})
    for place, text in enumerate(headings):
        sheet.write_string(0, place, text, bold)
    sheet.freeze_panes(1, 0)
    if simulated:
        sheet.set_header("&CSimulated data")
    if name not in ("Summary", "Settings"):
        sheet.autofilter(0, 0, len(frame), len(columns) - 1)
    for row, values_of_row in enumerate(zip(*cells, strict=True), start=1):
        if name == "Summary":  # not every spreadsheet makes room for wrapped text
            lines = math.ceil(len(values_of_row[1]) / _WIDEST) or 1
            sheet.set_row(row, min(_LINE_POINTS * lines, _TALLEST_POINTS))
        for place, value in enumerate(values_of_row):
            if isinstance(value, str):  # `write` would run {=1+1} whatever the options say
                sheet.write_string(row, place, _plain(value), styles[place])
            elif isinstance(value, float) and math.isinf(value):
                sheet.write_string(row, place, "∞", styles[place])
            elif not pd.isna(value):
                sheet.write(row, place, value, styles[place])


def _plain(text: str) -> str:
    """xlsxwriter takes a string between <r> and </r> for its own markup."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _style(column: str, values: list[Any]) -> tuple[dict[str, object], int]:
    first = next((value for value in values if not pd.isna(value)), None)
    if isinstance(first, datetime) and column in MOMENTS:
        return {"num_format": "yyyy-mm-dd hh:mm"}, 17
    if isinstance(first, date):
        return {"num_format": "yyyy-mm-dd"}, 12
    if isinstance(first, str):
        longest = max(len(value) for value in values if isinstance(value, str))
        return {"text_wrap": column in ("value", "comment")}, min(longest + 2, _WIDEST)
    return {"num_format": _NUMBER_FORMATS.get(column, "General")}, 11
