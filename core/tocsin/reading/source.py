"""Open whatever was given, unpack it, and offer the tables in it."""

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
from typing import IO, cast

import pandas as pd

from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.delimited import read_delimited
from tocsin.reading.journal import Journal
from tocsin.reading.table import Table
from tocsin.reading.typed import read_frame, read_parquet
from tocsin.reading.workbook import Workbook
from tocsin.reading.workbook_size import check_workbook
from tocsin.wording import quoted

Source = str | PathLike[str] | bytes | IO[bytes] | pd.DataFrame
Tables = dict[str, Callable[[Journal], Table]]  # by sheet or member; "" if the file is one table

_TABULAR = re.compile(r"(?i)(?!__MACOSX|.*/\.).*\.(csv|tsv|tab|txt|dat|xls[xmb]?|ods|parquet)")
_MOST_MEMBERS = 200
_DAMAGED = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)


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
    start = stream.read(8)
    stream.seek(0)
    if start.startswith(b"PK\x03\x04"):
        archive = stack.enter_context(_zip(stream))
        if not {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return _members(archive, encoding, stack) if not packed else _refuse_nested()
        check_workbook(archive)
    elif start.startswith(b"\x1f\x8b"):
        if packed:
            _refuse_nested()
        unpacked = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
        return _tables(_if_binary_in_memory(unpacked), encoding, stack, packed=True)
    elif start.startswith(b"PAR1"):
        return {"": lambda journal: read_parquet(stream, journal)}
    elif not start.startswith(b"\xd0\xcf\x11\xe0"):  # the older Excel format
        return {"": lambda journal: read_delimited(stream, encoding, journal)}
    stream.seek(0)
    book = Workbook(stream)
    return {name: partial(book.table, name) for name in book.names}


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
    start = stream.read(4)
    if start not in (b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"):
        return stream
    whole = start + stream.read(limits.FILE_BYTES)
    limits.require_size(len(whole), limits.FILE_BYTES, " when unpacked")
    return io.BytesIO(whole)


def _refuse_nested() -> Tables:
    raise InputError("The archive holds another archive. Unpack it first.")
