"""The files of Stata, SPSS, SAS and R. Each is held in memory whole."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from typing import IO, Any

import numpy as np
import pandas as pd

from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.formats.typed import read_frame
from tocsin.reading.journal import Journal
from tocsin.reading.table import Table

# By how a file starts: its program, and pyreadstat's reader.
_PROGRAMS = {
    rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01": ("Stata", "read_dta"),
    rb"\$FL[23]": ("SPSS", "read_sav"),
    rb"\0{12}\xc2\xea\x81\x60": ("SAS", "read_sas7bdat"),
    rb"HEADER RECORD\*{7}LIB": ("SAS", "read_xport"),
    rb"(RDX[23]\n)?X\n\0\0\0[\2\3]": ("R", ""),
}


def program_of(start: bytes) -> tuple[str, str] | None:
    return next((each for mark, each in _PROGRAMS.items() if re.match(mark, start)), None)


def read_statistical(stream: IO[bytes], encoding: str | None, journal: Journal) -> Table:
    stream.seek(0)
    program, reader = program_of(stream.read(64)) or ("", "")
    stream.seek(0)
    with _plain_errors(program):
        frame = _with_readstat(stream, reader, encoding) if reader else _of_r(stream, encoding)
    return read_frame(frame, journal)


@contextmanager
def _plain_errors(program: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of classes and formats that it passes over
            yield
    except InputError:
        raise
    except Exception:  # a damaged file can fail anywhere in these libraries
        raise InputError(
            f"The {program} file cannot be read: it is damaged, or needs its encoding named. "
            "Save it again, or as CSV."
        ) from None


def _with_readstat(stream: IO[bytes], reader: str, encoding: str | None) -> pd.DataFrame:
    import pyreadstat

    def read(**options: Any) -> Any:
        stream.seek(0)
        return getattr(pyreadstat, reader)(stream, encoding=encoding, **options)

    about = read(metadataonly=True)[1]
    if (rows := about.number_rows) is None or rows < 0:  # a transport file does not say
        rows = stream.seek(0, 2) // max(sum(about.variable_storage_width.values()), 1)
    _require_room(rows * about.number_columns)
    limits.require_shape(rows, about.number_columns)
    frame: pd.DataFrame = read(row_limit=rows + 1)[0]
    # A labelled number is a code, so its label is the cell.
    for name, labels in about.variable_value_labels.items():
        frame[name] = frame[name].map(labels).fillna(frame[name].map(_plain, na_action="ignore"))
    return frame


def _plain(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _of_r(stream: IO[bytes], encoding: str | None) -> pd.DataFrame:
    import rdata

    content = stream.read(limits.OBJECT_BYTES + 1)
    limits.require_size(len(content), limits.OBJECT_BYTES, " for an unpacked R file")
    expanders = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for name in (b"compact_intseq", b"compact_realseq"):  # a few bytes can stand for billions
        expanders[name] = partial(_bounded, expanders[name])
    read: Any = rdata.read_rda if content.startswith(b"RD") else rdata.read_rds
    found = read(
        BytesIO(content),
        altrep_constructor_dict=expanders,
        constructor_dict={**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _days, "POSIXct": _times},
        default_encoding=encoding or "utf-8",
    )
    frames = [
        each
        for each in (found.values() if isinstance(found, dict) else [found])
        if isinstance(each, pd.DataFrame)
    ]
    if len(frames) != 1:
        raise InputError(f"The R file holds {len(frames)} data frames. Save one, with saveRDS.")
    _require_room(frames[0].size)
    return frames[0]


def _bounded(expand: Callable[[Any], Any], state: Any) -> Any:
    limits.require_shape(int(state.value[0]), 1)
    return expand(state)


def _days(values: Any, _: Mapping[str, Any]) -> Any:
    return pd.to_datetime(np.floor(_numbers(values)), unit="D").array


def _times(values: Any, attributes: Mapping[str, Any]) -> Any:
    """By the clock of their own time zone. R does not record the local one."""
    moments = pd.to_datetime(np.floor(_numbers(values)), unit="s", utc=True)
    zone = str(next(iter(attributes.get("tzone", ())), ""))
    return (moments.tz_convert(zone).tz_localize(None) if zone else moments).array


def _numbers(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)


def _require_room(cells: int) -> None:
    limits.require(cells, limits.WORKBOOK_CELLS, "cells", "Save it as CSV, or with fewer columns.")
