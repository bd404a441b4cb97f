"""dBase tables, and DATASUS's packed form of them (.dbc).

The records are cut into columns by NumPy. A library that decodes them one by one is too slow
over a state's year of admissions.
"""

import struct
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import IO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.formats.encodings import decoded
from tocsin.reading.formats.typed import typed_table
from tocsin.reading.journal import Journal
from tocsin.reading.table import Column, Table, encode

_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x83\x8b\xf5"
_DESCRIPTOR = 32  # bytes, of the file and of each field
_BATCH_BYTES = 1 << 24
_DAMAGED = "The dBase file is damaged or cut short. Download or export it again."
_UNPACK = "import sys, datasus_dbc; datasus_dbc.decompress(*sys.argv[1:])"


class _Field(NamedTuple):
    name: bytes
    kind: str
    length: int


def is_dbase(start: bytes) -> bool:
    """Text has no null bytes, and its version would be a digit or a control character."""
    dated = len(start) > 43 and start[0] in _VERSIONS and start[2] <= 12 and start[3] <= 31
    return dated and start[12:14] == b"\0\0" and start[32] != 0 and start[43] in b"CNDFLMIBYT"


def read_dbase(stream: IO[bytes], encoding: str | None, journal: Journal) -> Table:
    stream.seek(0)
    rows, start, width = struct.unpack("<4xIHH", stream.read(12))
    stream.seek(0)
    fields = _fields(stream.read(start), width)
    limits.require_shape(rows, len(fields))
    limits.require_size(size := start + rows * width, limits.UNPACKED_BYTES, " when unpacked")
    # After the header a .dbc has a checksum, and then the two bytes that start PKWARE's packing.
    if (mark := stream.read(6))[4:5] == b"\0" and mark[5:] in (b"\4", b"\5", b"\6"):
        with (
            TemporaryDirectory() as folder,
            _unpacked(stream, Path(folder), size).open("rb") as file,
        ):
            file.seek(start)
            return _records(file, fields, rows, width, encoding, journal)
    stream.seek(start)
    return _records(stream, fields, rows, width, encoding, journal)


def _fields(header: bytes, width: int) -> list[_Field]:
    fields = []
    for at in range(_DESCRIPTOR, len(header) - _DESCRIPTOR + 1, _DESCRIPTOR):
        if header[at] in b"\r\0":
            break
        name, kind, length = struct.unpack_from("11sc4xB", header, at)
        fields.append(_Field(name.partition(b"\0")[0], kind.decode("latin-1"), length))
    if not fields or 1 + sum(field.length for field in fields) != width:
        raise InputError(_DAMAGED)
    return fields


def _unpacked(stream: IO[bytes], folder: Path, size: int) -> Path:
    """In another process, which can be stopped if the file grows past what its header declared."""
    if find_spec("datasus_dbc") is None:
        raise InputError("This is a DATASUS .dbc file. To read it, install tocsin[datasus].")
    stream.seek(0)
    with (packed := folder / "packed").open("wb") as file:
        copyfileobj(stream, file)
    (table := folder / "table").touch()
    command = [sys.executable, "-c", _UNPACK, str(packed), str(table)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while process.returncode is None:
            try:
                process.wait(0.05)
            except subprocess.TimeoutExpired:
                if table.stat().st_size > size + limits.MEGABYTE:
                    process.kill()
    if process.returncode:
        raise InputError(_DAMAGED)
    return table


def _records(
    stream: IO[bytes],
    fields: list[_Field],
    rows: int,
    width: int,
    encoding: str | None,
    journal: Journal,
) -> Table:
    names = decoded([field.name for field in fields], encoding, journal)
    columns, kept, step = [Column(name, []) for name in names], 0, max(_BATCH_BYTES // width, 1)
    edges = np.cumsum([1, *(field.length for field in fields)]).tolist()
    for first in range(0, rows, step):
        journal.progress(0.9 * first / rows, "Reading the file")
        wanted = min(step, rows - first) * width
        if len(content := stream.read(wanted)) < wanted:
            raise InputError(_DAMAGED)
        records = np.frombuffer(content, np.uint8).reshape(-1, width)
        if len(records := records[records[:, 0] != ord("*")]):  # which marks one as deleted
            kept += len(records)
            for column, field, at in zip(columns, fields, edges, strict=False):
                cells = np.ascontiguousarray(records[:, at : at + field.length])
                column.chunks.append(_as_text(cells, field.kind, encoding, journal))
    return typed_table(columns, kept, journal)


def _as_text(
    cells: NDArray[np.uint8], kind: str, encoding: str | None, journal: Journal
) -> pa.DictionaryArray:
    length = cells.shape[1]
    if kind == "I" and length == 4:
        return encode(pa.array(cells.view("<i4").ravel()).cast(pa.string()))
    if kind not in "CNDFL" or not length:
        return encode([""] * len(cells))
    raw = pa.array(cells.view(f"S{length}").ravel(), pa.binary()).dictionary_encode()
    texts = pa.array(decoded(raw.dictionary.to_pylist(), encoding, journal), pa.string())
    if kind == "D":
        texts = pc.replace_substring_regex(texts, r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3")
    return encode(texts).take(raw.indices)
