"""A long list of admissions, and input past the limits."""

import gzip
import resource
import struct
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import xlsxwriter
from pyarrow import csv

from benchmarks.report import in_fresh_process, seconds, table

SIZES = (500_000, 5_000_000)


def write_list(path: Path, rows: int) -> None:
    rng = np.random.default_rng(1)
    moments = np.datetime64("2019-01-01", "s") + rng.integers(0, 6 * 365 * 86_400, rows)
    hospitals = np.array([f"Hospital {n}" for n in range(40)], dtype=object)
    columns = {
        "record_id": rng.permutation(rows) + 10**7,
        "admitted": moments,
        "age": rng.integers(0, 100, rows),
        "sex": np.array(["F", "M"], dtype=object)[rng.integers(0, 2, rows)],
        "hospital": hospitals[rng.integers(0, len(hospitals), rows)],
    }
    csv.write_csv(pa.table(columns), path)


def ours(path: Path, rows: int) -> float:
    import tocsin

    def read() -> None:
        assert tocsin.read(path, group="hospital").total == rows

    return seconds(read, repeats=1)


def plain_pandas(path: Path) -> float:
    def read() -> None:
        frame = pd.read_csv(path, usecols=["admitted", "hospital"])
        days = pd.to_datetime(frame["admitted"], format="ISO8601").dt.normalize()
        frame.groupby([days, "hospital"]).size()

    return seconds(read, repeats=1)


def oversized(folder: Path) -> dict[str, Path]:
    with (large := folder / "large.csv").open("wb") as file:
        file.truncate(501_000_000)
    with gzip.open(bomb := folder / "bomb.gz", "wb", compresslevel=1) as file:
        for _ in range(110):
            file.write((b"2024-01-01," + b"1" * 88 + b"\n") * 100_000)
    (long := folder / "long.csv").write_bytes(b"2024-01-01\n" * 21_000_000)
    (wide := folder / "wide.csv").write_text("a," * 30_000 + "\n" + "1," * 30_000)
    with xlsxwriter.Workbook(sparse := folder / "sparse.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(1_000_000, 16_000, 1)
    header = struct.pack("<4BIHH20x11sc4xB15x", 3, 24, 1, 1, 21_000_000, 65, 9, b"date", b"D", 8)
    (dbase := folder / "long.dbf").write_bytes(header + b"\r")
    (records := folder / "large.json").write_bytes(b"[" + b'{"a":1},' * 13_000_000)
    (frame := folder / "large.rds").write_bytes(gzip.compress(b"X\n\0\0\0\3" + bytes(10**8 + 1), 1))
    cells = pd.DataFrame(np.zeros((1_050_000, 20), np.int8)).add_prefix("v")
    cells.to_stata(stata := folder / "large.dta", write_index=False)
    return {
        "A file of 501 MB": large,
        "A gzip that unpacks to 1.1 GB": bomb,
        "21 million rows": long,
        "30,000 columns": wide,
        "A 5 kB workbook of 16 billion cells": sparse,
        "A dBase file of 21 million rows": dbase,
        "JSON of 104 MB": records,
        "An R file that unpacks to over 100 MB": frame,
        "A Stata file of 21 million cells": stata,
    }


def refuse(path: Path) -> float:
    import tocsin

    pages = int(Path("/proc/self/statm").read_text().split()[0])
    resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 10**9, -1))
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 10, -1))
    start = time.perf_counter()
    try:
        tocsin.read(path)
    except tocsin.InputError as error:
        if "limit" in str(error):
            return time.perf_counter() - start
    raise SystemExit(f"{path.name} was not refused for its size.")


def run() -> str:
    with tempfile.TemporaryDirectory() as name:
        folder, rows, times = Path(name), [], []
        for size in SIZES:
            write_list(path := folder / "list.csv", size)
            (took, peak), (peer, _) = (
                in_fresh_process(ours, path, size),
                in_fresh_process(plain_pandas, path),
            )
            times.append(took)
            cells = (f"{path.stat().st_size / 1e6:.0f} MB", f"{took:.1f} s", f"{peak:.0f} MB")
            rows.append((f"{size:,}", *cells, f"{took / peer:.1f}"))
        refusals = [
            (what, f"{took:.2f} s", f"{peak:.0f} MB")
            for what, path in oversized(folder).items()
            for took, peak in [in_fresh_process(refuse, path)]
        ]
    return "\n\n".join(
        [
            table(("Rows", "File", "Time", "Peak memory", "Time over pandas'"), rows),
            f"Ten times the rows take {times[1] / times[0]:.1f} times as long.",
            table(("Refused", "Time", "Peak memory"), refusals),
        ]
    )
