"""All that is needed to repeat an analysis: the counts, their checksum and the command."""

import base64
import gzip
import hashlib
import io
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version

import pandas as pd
import pyarrow as pa
from pyarrow import csv

import tocsin
from tocsin.system import AnyResult, System, system_of
from tocsin.wording import long_date
from tocsin_app.reports.safe_csv import FORMULA_STARTS

_PACKED_ABOVE_BYTES = 1_000_000
_LIBRARIES = ("numpy", "scipy", "pandas", "numba")
_FLAGS = {"covariates": "covariate", "new_levels": "new-level"}
_ALWAYS_SPELLED_OUT = ("rise", "model", "calibration", "charts")
# The counts are already clean, so the reader is left nothing to guess.
_READING = ("--decimal", ".", "--blank", "unknown", "--totals", "keep", "--no-cumulative")
_READING_REPORTS = (
    "--date",
    "date",
    "--count",
    "count",
    "--repeated",
    "sum",
    "--absent",
    "unknown",
)

Labels = dict[str, list[str]]  # by column to group by: each group's label in it


@dataclass(frozen=True, eq=False)
class Repetition:
    file_name: str
    content: bytes
    checksum: str  # SHA-256 of the CSV text, before any packing
    command: str | None
    cautions: tuple[str, ...]

    @property
    def packed(self) -> bool:
        return self.file_name.endswith(".gz")

    @property
    def address(self) -> str:
        kind = "application/gzip" if self.packed else "text/csv"
        return f"data:{kind};base64,{base64.b64encode(self.content).decode()}"


def repetition(result: AnyResult, *, simulated: bool, saved: bool) -> Repetition:
    system = system_of(result)
    frame = system.counts()
    labels = _labels(system, frame)
    column = "reported (date)" if "reported" in [*frame.columns, *labels] else "reported"
    reading = list(_READING)
    if (reports := system.counts_by_report(column)) is not None:
        frame, reading = reports, [*reading, "--reported", column, *_READING_REPORTS]
    content = _csv(frame, labels)
    checksum = hashlib.sha256(content).hexdigest()
    name = "simulated-counts.csv" if simulated else "counts.csv"
    if len(content) > _PACKED_ABOVE_BYTES:
        name, content = f"{name}.gz", gzip.compress(content, compresslevel=4, mtime=0)
    command = (
        _command(result, [name, *reading], frame, labels) if system.is_self_contained else None
    )
    return Repetition(
        name, content, checksum, command, tuple(_cautions(system, frame, labels, saved))
    )


def versions() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    return f"Tocsin {version('tocsin')} ({libraries})"


def settings_in_words(result: AnyResult) -> list[tuple[str, str]]:
    """Every setting by its name in the library."""
    return [(name, _in_words(name, value)) for name, value in _settings(result).items()]


def _settings(result: AnyResult) -> dict[str, object]:
    system = system_of(result)
    return (
        result.settings.model_dump(mode="json") | {"alert_at": system.rules} | system.group_settings
    )


def _in_words(name: str, value: object) -> str:
    if value is None or value in ([], {}):
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(_arguments(name, value))


def _arguments(name: str, value: object) -> list[str]:
    """A value for each time that the setting's flag is given."""
    if isinstance(value, dict):
        return [f"{_as_text(key)}={each}" for key, each in value.items()]
    if not isinstance(value, list):
        return [repr(value).removesuffix(".0") if isinstance(value, float) else str(value)]
    if name == "new_levels":
        return value
    if name in ("exclude", "include"):
        return [":".join(days) for days in value]
    if name == "covariates":
        return [_as_text(column) for column in value]
    return [(":" if name == "baseline" else ",").join(value)]


def _command(result: AnyResult, source: list[str], frame: pd.DataFrame, labels: Labels) -> str:
    words = ["tocsin", "monitor", *source]
    words += [word for column in labels for word in ("--group", _as_text(column))]
    words += ["--population", "population"] if "population" in frame else ["--no-population"]
    defaults = tocsin.Settings().model_dump(mode="json", exclude=set(_ALWAYS_SPELLED_OUT))
    settings = _settings(result)
    if isinstance(kinds := settings.get("group_kind"), dict):  # by the columns of the CSV file
        if len(labels) == len(kinds):
            settings["group_kind"] = dict(zip(labels, kinds.values(), strict=True))
        else:
            settings["group_kind"] = "unlike" if "unlike" in kinds.values() else "alike"
    for name, value in settings.items():
        if value is None or (name in defaults and value == defaults[name]):
            continue
        flag = _FLAGS.get(name) or name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            words += [word for each in _arguments(name, value) for word in (f"--{flag}", each)]
    return shlex.join(words)


def _labels(system: System, frame: pd.DataFrame) -> Labels:
    if "group" not in frame:
        return {}
    groups, matrix = list(frame["group"].unique()), system.matrix
    if matrix is None or len(matrix.labels) < len(groups):
        return {"group": groups}
    labels: Labels = {}
    for side, column in enumerate(matrix.columns):
        free = f"{column} (group)" if column in frame or column in labels else column
        labels[free] = [matrix.labels[group][side] for group in groups]
    return labels


def _csv(frame: pd.DataFrame, labels: Labels) -> bytes:
    """Unlike the other exports, with every digit of a population or a covariate."""
    columns = {
        _as_text(str(name)): pa.array(frame[name], from_pandas=True)
        for name in frame.columns
        if name != "group"
    }
    columns = {
        name: own.cast(pa.date32()) if pa.types.is_timestamp(own.type) else own
        for name, own in columns.items()
    }
    if labels:
        codes, _ = pd.factorize(frame["group"])
        groups = {
            _as_text(column): pa.array(list(map(_as_text, own))).take(codes)
            for column, own in labels.items()
        }
        columns = {"date": columns["date"]} | groups | columns
    text = io.BytesIO()
    csv.write_csv(pa.table(columns), text)
    return text.getvalue()


def _as_text(name: str) -> str:
    return f"'{name}" if name.lstrip(" ").startswith(FORMULA_STARTS) else name


def _cautions(system: System, frame: pd.DataFrame, labels: Labels, saved: bool) -> Iterator[str]:
    if not system.is_self_contained:
        yield (
            "This series was monitored as one of many, and its thresholds depend on the others. "
            "The report of all the groups holds the command that repeats it."
        )
    if saved:
        yield (
            "A saved monitor keeps the baselines and thresholds that it made at the time. The "
            "command makes them afresh, so they differ if a baseline's counts were revised since."
        )
    if system.amended_from:
        yield (
            "This monitor's rules or sensitivity were changed. The command applies the latest "
            "rules throughout, and one sensitivity to every series, so earlier alarms may differ."
        )
    if system.needs_more_than_counts:
        yield (
            "The CSV file does not say which counts cover several periods or are not whole, so "
            "the command may judge those differently. For the same verdict, use the original file."
        )
    if system.matrix and len(labels) == 1:
        yield "Some groups are in no subtotal, so the command leaves the subtotals out."
    if day := system.upgraded_from:
        yield (
            f"This monitor used the static model before {long_date(day)}, and the command uses the "
            "auto model throughout. For the earlier numbers, give --model static, and no new level."
        )
    names = [*frame.columns, *labels, *(name for own in labels.values() for name in own)]
    if any(_as_text(name) != name for name in names):
        yield "In the CSV file, a name that a spreadsheet would run starts with an apostrophe."
