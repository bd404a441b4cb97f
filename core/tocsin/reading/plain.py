"""A CSV file or a DataFrame with a row for each period."""

import io
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from tocsin.counts import Counts, Reading
from tocsin.errors import InputError
from tocsin.periods import Frequency, infer_frequency
from tocsin.wording import counted, listed, quoted

_LARGEST_COUNT = 1e9
_MOST_PROBLEMS = 50


def read(
    source: str | PathLike[str] | bytes,
    *,
    date: str | None = None,
    count: str | None = None,
    population: str | Literal[False] | None = None,
    covariates: Sequence[str] = (),
) -> Counts:
    """Read a CSV file with ISO dates, counts and perhaps a population."""
    try:
        raw = source if isinstance(source, bytes) else Path(source).read_bytes()
        table = pd.read_csv(io.BytesIO(raw), dtype=str, skip_blank_lines=False)
    except OSError as error:
        raise InputError(f"Cannot open {quoted(source)}: {error.strerror}.") from None
    except ValueError:
        raise InputError("This is not a CSV file in UTF-8. Save it as one.") from None
    table.index = pd.RangeIndex(2, len(table) + 2)
    return from_frame(
        table.dropna(how="all"),
        date=date,
        count=count,
        population=population,
        covariates=covariates,
    )


def from_frame(
    table: pd.DataFrame,
    *,
    date: str | None = None,
    count: str | None = None,
    population: str | Literal[False] | None = None,
    covariates: Sequence[str] = (),
) -> Counts:
    columns = tuple(map(str, table.columns))
    by_name = {name.strip().lower(): name for name in columns}
    reading = Reading(
        columns,
        date or by_name.get("date", "date"),
        count or by_name.get("count", "count"),
        None if population is False else population or by_name.get("population"),
        tuple(covariates),
    )
    if absent := [
        name for name in (reading.date, reading.count, reading.population, *covariates)
        if name and name not in columns
    ]:  # fmt: skip
        choice = listed([quoted(name) for name in columns])
        problems = [f"There is no column {quoted(name)}. Choose from {choice}." for name in absent]
        raise InputError(*problems, columns=columns)
    frame = _parse(table, reading)
    frequency = infer_frequency(pd.DatetimeIndex(frame["date"]))
    if frequency is Frequency.MONTHLY:
        frame["date"] = frame["date"].dt.to_period("M").dt.start_time
    calendar = frequency.span(frame["date"].min(), frame["date"].max())
    frame = frame.set_index("date").reindex(calendar).reset_index()
    frame.insert(1, "group", "")
    unknown = int(frame["count"].isna().sum())
    notes = [f"Unknown, and not taken as zero: {counted(unknown, frequency.unit)}."] * (unknown > 0)
    return Counts(frame, frequency, tuple(notes), reading)


def _parse(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    if table.empty:
        raise InputError("There are no rows. Give a date and a count on each line.")
    dates = pd.to_datetime(table[reading.date], format="ISO8601", errors="coerce", utc=True)
    frame = pd.DataFrame({"date": dates.dt.tz_localize(None).dt.normalize()})
    frame["count"] = counts = pd.to_numeric(table[reading.count], errors="coerce").astype(float)
    whole = counts.between(0, _LARGEST_COUNT) & (counts == np.floor(counts))
    faults = [
        (~dates.dt.year.between(1900, 2100), reading.date, "is not a date such as 2024-12-31"),
        (frame["date"].duplicated() & dates.notna(), reading.date, "is repeated; keep one row"),
        (table[reading.count].notna() & ~whole, reading.count, "is not a whole count of 0 or more"),
    ]
    if reading.population:
        frame["population"] = pd.to_numeric(table[reading.population], errors="coerce")
        wrong = table[reading.population].notna() & ~frame["population"].between(1, 1e11)
        faults.append((wrong, reading.population, "is not a population of 1 or more"))
    for name in reading.covariates:
        frame[name] = pd.to_numeric(table[name], errors="coerce")
        faults.append((table[name].notna() & ~np.isfinite(frame[name]), name, "is not a number"))
    problems = [
        f"Line {line}: {quoted(value)} {what}."
        for wrong, column, what in faults
        for line, value in table[column][wrong].head(_MOST_PROBLEMS).items()
    ]
    if problems:
        raise InputError(*problems, columns=reading.columns)
    return frame
