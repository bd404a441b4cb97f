"""Open whatever was given, unpack it, and offer the tables in it."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import IO, Any, cast

import pandas as pd

from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.formats.dbase import is_dbase, read_dbase
from tocsin.reading.formats.delimited import read_delimited
from tocsin.reading.formats.json_records import is_json, read_json
from tocsin.reading.formats.statistical import program_of, read_statistical
from tocsin.reading.formats.typed import read_frame, read_parquet
from tocsin.reading.formats.workbook import Workbook, with_errors_as_text
from tocsin.reading.formats.workbook_size import check_workbook
from tocsin.reading.journal import Journal
from tocsin.reading.table import Table
from tocsin.wording import quoted

Source = str | PathLike[str] | bytes | IO[bytes] | pd.DataFrame
Tables = dict[str, Callable[[Journal], Table]]  # by sheet or member; "" if the file is one table

_TABULAR = re.compile(
    r"(?i)(?!__MACOSX|.*/\.).*\.(csv|tsv|tab|txt|dat|xls[xmb]?|ods|parquet"
    r"|json|jsonl|ndjson|db[fc]|dta|z?sav|sas7bdat|xpt|rds|rda|rdata)"
)
_ZIP, _PARQUET, _OLD_EXCEL = b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"
_PACKED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_TELLING = 256  # of a file's first bytes
_MOST_MEMBERS = 200
_DAMAGED = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)


class Hidden(partial[Table]):
    """A sheet that is read only if it is named."""


@contextmanager
def opened(source: Source, encoding: str | None = None) -> Iterator[Tables]:
    if isinstance(source, pd.DataFrame):
        yield {"": lambda journal: read_frame(source, journal)}
        return
    try:
        with ExitStack() as stack:
            stream = _stream(source, stack)
            limits.require_size(stream.seek(0, io.SEEK_END), limits.FILE_BYTES)
            yield _tables(stream, encoding, stack, packed=False)
    except (*_DAMAGED, NotImplementedError, UnicodeError):
        raise InputError("The archive is damaged or of an unusual kind. Unpack it first.") from None
    except OSError as error:
        name = quoted(source) if isinstance(source, str | PathLike) else "the file"
        raise InputError(f"Cannot read {name}: {error.strerror or 'it is damaged'}.") from None


def _stream(source: str | PathLike[str] | bytes | IO[bytes], stack: ExitStack) -> IO[bytes]:
    if isinstance(source, bytes):
        return io.BytesIO(source)
    if isinstance(source, str) and "\n" in source:  # pasted cells
        return io.BytesIO(source.encode(errors="replace"))
    if isinstance(source, str | PathLike):
        source = stack.enter_context(Path(source).open("rb"))  # noqa: SIM115
    stream = source
    if isinstance(stream, io.TextIOBase) or not stream.seekable():
        whole: bytes | str = stream.read(limits.FILE_BYTES + 1)
        return io.BytesIO(whole.encode() if isinstance(whole, str) else whole)
    return stream


def _tables(stream: IO[bytes], encoding: str | None, stack: ExitStack, *, packed: bool) -> Tables:
    stream.seek(0)
    start = stream.read(_TELLING)
    stream.seek(0)
    if start.startswith(_ZIP):
        archive = stack.enter_context(_zip(stream))
        if not {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return _members(archive, encoding, stack) if not packed else _refuse_nested()
        check_workbook(archive)
        stream = with_errors_as_text(archive) or stream
    elif unpack := next((each for mark, each in _PACKED.items() if re.match(mark, start)), None):
        unpacked = cast(IO[bytes], stack.enter_context(unpack(stream)))
        if packed and not program_of(unpacked.read(_TELLING)):  # R packs its own
            _refuse_nested()
        return _tables(_if_binary_in_memory(unpacked), encoding, stack, packed=True)
    elif not start.startswith(_OLD_EXCEL):
        return {"": partial(_reader_of(start), stream, encoding)}
    stream.seek(0)
    book = Workbook(stream)
    return {
        name: (Hidden if name in book.hidden else partial)(book.table, name) for name in book.names
    }


def _reader_of(start: bytes) -> Callable[[IO[bytes], str | None, Journal], Table]:
    if start.startswith(_PARQUET):
        return lambda stream, _, journal: read_parquet(stream, journal)
    if program_of(start):
        return read_statistical
    if is_dbase(start):
        return read_dbase
    return read_json if is_json(start) else read_delimited


def _zip(stream: IO[bytes]) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(stream)
    except ValueError:
        raise zipfile.BadZipFile from None
    if any(member.header_offset < 0 for member in archive.infolist()):
        raise zipfile.BadZipFile
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise InputError("The archive has a password. Unpack it first.")
    return archive


def _members(archive: zipfile.ZipFile, encoding: str | None, stack: ExitStack) -> Tables:
    files = [member for member in archive.infolist() if not member.is_dir()]
    members = [each for each in files if _TABULAR.fullmatch(each.filename)] or files[:1]
    limits.require(len(members), _MOST_MEMBERS, "files in it", "Unpack the one that is needed.")
    unpacked = sum(member.file_size for member in members)
    limits.require_size(unpacked, limits.UNPACKED_BYTES, " when unpacked")
    tables: Tables = {}
    for member in members:
        stream = _if_binary_in_memory(stack.enter_context(archive.open(member)))
        for sheet, table in _tables(stream, encoding, stack, packed=True).items():
            alone = sheet and len(members) == 1
            tables[sheet if alone else f"{member.filename}/{sheet}".rstrip("/")] = table
    return tables


def _if_binary_in_memory(stream: IO[bytes]) -> IO[bytes]:
    """Text is read as it is unpacked. The other formats jump about, so they are unpacked first."""
    stream.seek(0)
    start = stream.read(_TELLING)
    program = program_of(start)
    if not (start.startswith((_ZIP, _PARQUET, _OLD_EXCEL)) or (program and program[1])):
        return stream
    whole = start + stream.read(limits.FILE_BYTES)
    limits.require_size(len(whole), limits.FILE_BYTES, " when unpacked")
    return io.BytesIO(whole)


def _refuse_nested() -> Tables:
    raise InputError("The archive holds another archive. Unpack it first.")
