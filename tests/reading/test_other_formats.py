"""The files of statistics programs, DATASUS and open-data portals, written by other libraries."""

import io
import json
import struct
import subprocess

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import shapefile
import xlsxwriter

import tocsin
from tests.reading.files import CASES, CLEAN, DAYS, assert_clean, csv, noted, refusal, totals
from tests.reading.test_formats import zipped
from tests.support import rscript
from tocsin.reading import limits
from tocsin.reading.formats import delimited

DATED = CLEAN.assign(date=DAYS.date)
RECORDS = CLEAN.astype({"date": str}).to_dict("records")


def dbase(frame):
    with shapefile.Writer(dbf=(file := io.BytesIO()), encoding="latin-1") as writer:
        for name, values in frame.items():
            writer.field(
                name,
                "D" if name.startswith(("date", "DT_S")) else "N" if values.dtype == int else "C",
                12,
            )
        for row in frame.to_numpy(object):
            writer.record(*row)
    return file.getvalue()


def dbc(table):
    """PKWARE's packing, with every byte a literal: a 0 bit and the byte. Length 519 ends it."""
    start = struct.unpack_from("<H", table, 8)[0]
    bits = [bit for byte in table[start:] for bit in (0, *(byte >> at & 1 for at in range(8)))]
    packed = np.packbits([*bits, 1, *[0] * 7, *[1] * 8], bitorder="little").tobytes()
    return table[:start] + b"\0\0\0\0" + b"\0\4" + packed


def written(writer, frame, folder, **options):
    getattr(pyreadstat, writer)(frame, str(folder / "file"), **options)
    return (folder / "file").read_bytes()


@pytest.mark.parametrize("writer", ["write_dta", "write_sav", "write_xport"])
def test_statistics_programs(writer, tmp_path):
    content = written(writer, DATED, tmp_path)
    assert_clean(tocsin.read(content))
    assert_clean(tocsin.read(zipped({"readme.pdf": "", "counts.dta": content})))
    assert "file cannot be read" in refusal(content[:150])


def test_a_labelled_number_is_a_code(tmp_path):
    labels = {"site": {1: "North", 2: "South"}}
    frame = pd.concat([DATED.assign(site=1), DATED.assign(site=2, count=3)])
    content = written("write_sav", frame, tmp_path, variable_value_labels=labels)
    assert totals(tocsin.read(content, group="site")) == {"North": sum(CASES), "South": 60}


@pytest.mark.parametrize(
    "saving",
    ["saveRDS(x, f)", "saveRDS(x, f, compress = 'xz')", "save(x, file = f, compress = 'bzip2')",
     "x$date <- as.POSIXct(paste(x$date, '00:30'), 'Asia/Tokyo'); saveRDS(x, f, compress = FALSE)"],
)  # fmt: skip
def test_r(saving, tmp_path):
    frame = f"x <- data.frame(date = as.Date('{DAYS[0].date()}') + 0:19, count = c{tuple(CASES)})"
    subprocess.run([rscript(), "-e", f"f <- 'x'; {frame}; {saving}"], cwd=tmp_path, check=True)
    assert_clean(tocsin.read(tmp_path / "x"))


def test_dbase_skips_deleted_records_and_refuses_a_cut_file():
    content = dbase(pd.concat([DATED, DATED[:1]]).assign(city="São Paulo"))
    width = struct.unpack_from("<H", content, 10)[0]
    at = struct.unpack_from("<H", content, 8)[0] + 20 * width
    counts = tocsin.read(content[:at] + b"*" + content[at + 1 :], group="city")
    assert totals(counts) == {"São Paulo": sum(CASES)}
    assert "cut short" in refusal(content[:-100])


@pytest.mark.parametrize(
    ("columns", "age"),
    [
        (
            {
                "NASC": "19500102",
                "DT_INTER": "%Y%m%d",
                "N_AIH": "1",
                "COD_IDADE": ["4", "5", "2", "4"],
                "IDADE": [70, 1, 70, 30],
            },
            "IDADE",
        ),
        (
            {
                "DTNASC": "02011950",
                "DTOBITO": "%d%m%Y",
                "CAUSABAS": "J189",
                "IDADE": ["470", "501", "205", "999"],
            },
            "IDADE",
        ),
        (
            {
                "DT_SIN_PRI": None,
                "TP_NOT": 2,
                "ID_AGRAVO": "A90",
                "NU_IDADE_N": [4070, 4101, 3011, 4030],
            },
            "NU_IDADE_N",
        ),
    ],
    ids=["SIH", "SIM", "SINAN"],
)
def test_a_datasus_list_needs_no_option_and_its_ages_are_decoded(columns, age):
    pytest.importorskip("datasus_dbc", reason="needs the extra tocsin[datasus]")
    days = DAYS.repeat(4)

    def cells(value):
        if isinstance(value, list):
            return value * len(DAYS)
        return days.date if value is None else days.strftime(value) if "%" in str(value) else value

    content = dbc(dbase(pd.DataFrame({name: cells(value) for name, value in columns.items()})))
    counts = tocsin.read(content)
    assert (counts.start, counts.total) == (DAYS[0].date(), 80)
    assert tocsin.read(content, where={age: "65.."}).total == 40
    assert "damaged" in refusal(content[:-200])


@pytest.mark.parametrize(
    "answer",
    [
        RECORDS,
        {"result": {"fields": [{"id": "date"}] * 30, "records": RECORDS, "total": 20}},
        {
            "features": [
                {"attributes": {"Date": day.value // 10**6, "count": n}}
                for day, n in zip(DAYS, CASES, strict=True)
            ]
        },
        None,
    ],
    ids=["list", "CKAN", "ArcGIS", "lines"],
)
def test_json(answer):
    text = json.dumps(answer, indent=1) if answer else "\n".join(map(json.dumps, RECORDS))
    counts = tocsin.read(text.encode())
    assert_clean(counts)
    assert not noted(counts, "one page")


def test_one_page_of_json_is_pointed_out():
    assert noted(tocsin.read(json.dumps({"total": 900, "records": RECORDS}).encode()), "one page")


def test_the_limits_hold_before_the_cells_are_read(tmp_path, monkeypatch):
    vast = bytearray(dbase(DATED))
    struct.pack_into("<I", vast, 4, 21_000_000)
    assert "rows, the limit" in refusal(bytes(vast))
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 10)
    for writer in ("write_dta", "write_sav", "write_xport"):
        assert "cells, the limit" in refusal(written(writer, DATED, tmp_path))
    monkeypatch.setattr(limits, "OBJECT_BYTES", 100)
    for content in (json.dumps(RECORDS).encode(), b"X\n\0\0\0\3" + bytes(200)):
        assert "larger than the limit" in refusal(content)


def test_a_hidden_sheet_is_not_chosen_and_an_error_is_no_blank():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        old, new = book.add_worksheet("Old"), book.add_worksheet("New")
        for row, record in enumerate([{"a": "date", "b": "count"}, *RECORDS]):
            for sheet in (old, new):
                sheet.write_row(row, 0, record.values())
        old.write_formula(5, 1, "=#REF!", None, "#REF!")
        new.activate()
        old.hide()
    assert_clean(tocsin.read(file.getvalue()))
    assert "Row 6: “#REF!” in “count” is a spreadsheet's error" in refusal(
        file.getvalue(), sheet="Old"
    )


@pytest.mark.parametrize(
    ("city", "encoding"),
    [("東京都新宿区の患者", "cp932"), ("Нижний Новгород и область", "cp1251"),
     ("Wrocław", "cp1250"),
     ("Conceição do Araguaia", None), ("Île-de-France Müllerstraße", None)],
)  # fmt: skip
def test_text_that_is_not_western_has_its_encoding_proposed(city, encoding):
    content = csv("date,count,city", f"{{day:%Y-%m-%d}},{{n}},{city}").encode(encoding or "cp1252")
    proposed = [
        note.remedy.settings["encoding"]
        for note in tocsin.read(content).notes
        if getattr(note, "remedy", None)
    ]
    assert proposed == [encoding] * bool(encoding)


@pytest.mark.parametrize("oddity", ["", "\n", '2024-01-01,"two\nlines"\n', "2024-01-01\n"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_long_file_is_split_as_a_short_one_is(monkeypatch, oddity, ending):
    rows = "".join(f'2024-01-{1 + n % 9:02},"Ward {n % 3}, east"\n' for n in range(900))
    text = f"date,ward\n{rows}{oddity}{rows}".replace("\n", ending)
    short = tocsin.read(text, group="ward"), refusal(f"{text}2024-13-45,A\n{rows}")
    monkeypatch.setattr(delimited, "_BLOCK", 1000)
    assert tocsin.read(text, group="ward").frame.equals(short[0].frame)
    assert refusal(f"{text}2024-13-45,A\n{rows}") == short[1]
