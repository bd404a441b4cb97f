"""One table, however it was saved."""

import gzip
import io
import zipfile

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tocsin
from tests.reading.files import CASES, CLEAN, DAYS, assert_clean, csv, noted, refusal, workbook
from tocsin.reading import limits

SPELLINGS = [
    "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y", "%B %d, %Y",
    "%A %d %B %Y", "%Y-%m-%dT08:30:00+01:00", "%m/%d/%Y 1:05 PM", "%d%b%Y:00:00:00", "%y-%m-%d",
]  # fmt: skip
ODS = """<?xml version="1.0" encoding="UTF-8"?><office:document-content
xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><office:body><office:spreadsheet>
<table:table table:name="Data">{}</table:table></office:spreadsheet></office:body>
</office:document-content>"""


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(repeat=1):
    rows = "".join(
        f'<table:table-row table:number-rows-repeated="{repeat}">'
        f'<table:table-cell office:value-type="date" office:date-value="{day:%Y-%m-%d}"/>'
        f'<table:table-cell office:value-type="float" office:value="{n}"/></table:table-row>'
        for day, n in zip(DAYS, CASES, strict=True)
    )
    manifest = '<manifest:manifest xmlns:manifest="urn:x"></manifest:manifest>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "content.xml": ODS.format(rows), "META-INF/manifest.xml": manifest}
    )


@settings(max_examples=150)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "utf-32"]),
    separator=st.sampled_from(",;\t|"),
    spelling=st.sampled_from(SPELLINGS),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    header=st.sampled_from(
        [("DATA", "Internações"), ("fecha", "casos"), ("Datum", "Fälle"), ("jour", "Décès")]
    ),
    number=st.sampled_from(["{}", "{}.0", "{},00", " {} "]),
    order=st.permutations(range(len(DAYS))),
    title=st.sampled_from(["", "Relatório 2024\n\n", "Exported: 2024-03-01\nWard 5, adults\n"]),
    footer=st.sampled_from(["", "\n\n", "Source: the ministry, 2024\n"]),
)
def test_every_way_of_saving_gives_the_same_counts(
    encoding, separator, spelling, line_end, header, number, order, title, footer
):
    cells = {header[0]: DAYS.strftime(spelling), header[1]: map(number.format, CASES)}
    body = pd.DataFrame(cells).iloc[list(order)].to_csv(sep=separator, index=False)
    text = (title + body + footer).replace("\n", line_end)
    assert_clean(tocsin.read(text.encode(encoding)))


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(csv().encode()),
        zipped({"Info.pdf": b"%PDF", "__MACOSX/._a.csv": b"\0", "a.csv": csv()}),
        zipped({"a.xlsx": workbook(Data=CLEAN)}),
        workbook(Data=CLEAN),
        ods(),
        CLEAN.to_parquet(),
        gzip.compress(CLEAN.to_parquet()),
        CLEAN.set_index("date"),
        csv("date\tcount", "{day:%d/%m/%Y}\t{n}"),
        csv("date   count", "{day:%Y-%m-%d}   {n}"),
        csv("date;count", "{day:%Y-%m-%d};{n}", before="sep=;\n"),
        csv("", "{day:%Y-%m-%d},{n}"),
        csv("date,count,,", "{day:%Y-%m-%d},{n},,\n,,,"),
        csv(",date,count", ",{day:%Y-%m-%d},{n}"),
        io.StringIO(csv()),
    ],
    ids=range(15),
)
def test_containers_and_pasted_cells(content):
    assert_clean(tocsin.read(content))


def test_the_first_sheet_with_dates_is_proposed_and_another_can_be_chosen():
    notes = pd.DataFrame({"Updated": ["2024-03-01"]})
    book = workbook(Notes=notes, Adults=CLEAN, Children=CLEAN.assign(count=1))
    assert_clean(counts := tocsin.read(book))
    assert noted(counts, "“Adults” is the first with dates")
    assert tocsin.read(book, sheet="children").total == 20
    assert "Choose from “Notes”, “Adults” and “Children”" in refusal(book, sheet="x")


def test_a_named_code_page_is_used():
    text = csv("date,count,kraj", "{day:%Y-%m-%d},{n},Plzeňský").encode("cp1250")
    assert tocsin.read(text, group="kraj", encoding="cp1250").groups == ("Plzeňský",)
    assert noted(tocsin.read(text), "not UTF-8")


SAMPLES = [csv().encode(), workbook(Data=CLEAN), ods(), CLEAN.to_parquet(), zipped({"a": csv()})]
CELLS = st.sampled_from(
    ["", "date", "count", "year", "week", "Total", "2024", "2024-01-05", "03/04/2024", "2024-W53",
     "2024-02", "7", "0", "-1", "1.234", "1e999", "*", "-", '"', "é", "45000", "²", "population"]
)  # fmt: skip


def read_or_refused(content):
    try:
        return tocsin.read(content).total >= 0
    except tocsin.InputError as error:
        return all(error.problems)


@settings(max_examples=300)
@given(st.sampled_from(SAMPLES), st.integers(0, 10**6), st.binary(max_size=30), st.integers(0, 40))
def test_damaged_files_never_give_a_traceback(sample, place, junk, cut):
    place %= len(sample)
    assert read_or_refused(sample[:place] + junk + sample[place + cut :])
    assert read_or_refused(junk)


@settings(max_examples=600)
@given(st.lists(st.lists(CELLS, min_size=1, max_size=5), min_size=1, max_size=8))
def test_arbitrary_tables_never_give_a_traceback(rows):
    assert read_or_refused("\n".join(map(",".join, rows)).encode())


def test_a_small_workbook_that_describes_a_vast_sheet_is_refused():
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="xlsxwriter") as writer:
        CLEAN.to_excel(writer)
        writer.sheets["Sheet1"].write(1_000_000, 16_000, 1)
    for content in (buffer.getvalue(), ods(repeat=10**6)):
        assert "cells on a sheet, the limit" in refusal(content)


@pytest.mark.parametrize(
    ("limit", "value", "content", "message"),
    [
        ("FILE_BYTES", 100, csv().encode(), "larger than the limit"),
        ("UNPACKED_BYTES", 10**6, gzip.compress(b"a\n" * 10**6), "1 MB when unpacked"),
        ("UNPACKED_BYTES", 10**6, zipped({"a.csv": "a\n" * 10**6}), "1 MB when unpacked"),
        ("ROWS", 10, csv().encode(), "more than 10 rows"),
        ("ROWS", 10, CLEAN.to_parquet(), "more than 10 rows"),
        ("COLUMNS", 1, csv().encode(), "more than 1 columns"),
        ("SPAN_YEARS", 100, csv(after="1902-01-01,3").encode(), "lines 21 and 22"),
        ("LINE_CHARACTERS", 10**6, b"a" * 3 * 10**6, "characters on a line"),
    ],
    ids=range(8),
)
def test_input_past_a_limit_is_refused(monkeypatch, limit, value, content, message):
    monkeypatch.setattr(limits, limit, value)
    assert message in refusal(content)


def test_a_stray_byte_does_not_garble_a_utf8_file():
    text = csv("date,count,city", "{day:%Y-%m-%d},{n},São Paulo").encode()
    assert "stray byte" in refusal(text.replace(b"Paulo", b"Pa\xfflo", 1))
