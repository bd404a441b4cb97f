"""Text files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO, Any

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from tocsin.arrays import Ints
from tocsin.errors import InputError
from tocsin.reading import limits
from tocsin.reading.formats.encodings import note_code_page, require_known
from tocsin.reading.header import TOP_ROWS, Batch, Row, table_of
from tocsin.reading.journal import Journal
from tocsin.reading.table import Table
from tocsin.wording import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SEPARATORS = "\t;|,"  # of equally good ones the first wins: commas are also decimal marks
_DECIMAL_MARKS = {",": ".", ";": ","}
_PIECE = 1 << 20
_BLOCK = 1 << 22  # characters
_BATCH_CELLS = 200_000


def read_delimited(stream: IO[bytes], encoding: str | None, journal: Journal) -> Table:
    encoding, size = _survey(stream, encoding, journal)
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, newline="")
    try:
        top = list(islice(text, TOP_ROWS))
        if top and (declared := re.fullmatch(r'"?sep=(.)"?\s*', top[0])):  # Excel's own hint
            separator, top[0] = declared[1], "\n"
        else:
            separator = _separator(top)
        batches = _batches(top, text, separator, journal)

        def reported() -> Iterator[Batch]:
            for batch in batches:
                journal.progress(0.9 * stream.tell() / max(size, 1), "Reading the file")
                yield batch

        return table_of(reported(), journal, _DECIMAL_MARKS.get(separator))
    finally:
        text.detach()


def _survey(stream: IO[bytes], encoding: str | None, journal: Journal) -> tuple[str, int]:
    """The encoding and the size, from a quick pass over the whole file that also checks limits."""
    start = stream.read(4096)
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    certain = encoding or marked
    for candidate in [certain] if certain else ["utf-8", "cp1252", "latin-1"]:
        stream.seek(0)
        try:
            size = _scan(stream, candidate)
        except UnicodeError as error:
            if candidate == "utf-8" and not certain:
                _refuse_mixed_encodings(error)
            continue
        if not certain and candidate != "utf-8":
            stream.seek(0)
            note_code_page(stream.read(_PIECE), journal)
        return candidate, size
    raise InputError(f"The file is not valid {certain} text. Save it as CSV in UTF-8.")


def _refuse_mixed_encodings(error: UnicodeError) -> None:
    """A code page would garble every accent of a UTF-8 file that has one stray byte."""
    if isinstance(error, UnicodeDecodeError):
        text = error.object.decode(errors="replace")
        stray = text.count("\ufffd")
        if sum(not char.isascii() for char in text) - stray > 2 * stray:
            near = text[max(text.index("\ufffd") - 30, 0) :][:40].strip()
            raise InputError(
                f"The file is UTF-8 but for a stray byte near {quoted(near)}. Correct it."
            )


def _scan(stream: IO[bytes], encoding: str) -> int:
    require_known(encoding)
    decoder, size, lines, unbroken = codecs.getincrementaldecoder(encoding)(), 0, 0, 0
    while piece := stream.read(_PIECE):
        size += len(piece)
        limits.require_size(size, limits.UNPACKED_BYTES, " when unpacked")
        text = decoder.decode(piece)
        if "\0" in text:
            raise InputError(
                "The file has null bytes, so it is damaged or is not a table. Save it as CSV."
            )
        breaks = max(text.count("\n"), text.count("\r"))
        lines, unbroken = lines + breaks, 0 if breaks else unbroken + len(text)
        limits.require_shape(lines - TOP_ROWS, 1)
        limits.require(unbroken, limits.LINE_CHARACTERS, "characters on a line", "Save it as CSV.")
    decoder.decode(b"", final=True)
    return size


def _separator(lines: list[str]) -> str:
    """The one that splits the most lines into the same number of cells."""
    if re.match(r"\s*<[?!a-zA-Z]", "".join(lines[:3])) and re.search(
        r"<(html|table|\?xml|!doctype)", "".join(lines), re.I
    ):
        raise InputError("This is HTML or XML, not a table of text. Save it as CSV or as xlsx.")

    def agreement(separator: str) -> int:
        try:
            rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            widths = Counter(len(row) for row in rows if len(row) > 1)
        except csv.Error:
            return 0
        return max(widths.values(), default=0)

    scores = {separator: agreement(separator) for separator in _SEPARATORS}
    best = max(scores.values())
    if 2 * best < sum(bool(line.strip()) for line in lines) < 2 * agreement(" "):
        # Columns lined up with spaces, unless the spaces are inside the cells of one column.
        header = next(line for line in lines if line.strip())
        if len(header.split()) == len(lines[len(lines) // 2].split()) > 1 and ":" not in lines[-1]:
            return " "
    return next(separator for separator, score in scores.items() if score >= 0.9 * best)


def _batches(top: list[str], rest: IO[str], separator: str, journal: Journal) -> Iterator[Batch]:
    """Arrow splits the lines of a long file for as long as each is one whole row."""
    reader = csv.reader(chain(top, rest), delimiter=separator, skipinitialspace=True)
    if (batch := _rows(reader, TOP_ROWS, 0, separator, journal)) is None:
        return
    yield batch
    done, width, block = reader.line_num, len(batch[0][-1]), ""
    while len(block := rest.read(_BLOCK) + rest.readline()) >= _BLOCK:
        if (columns := _plain_columns(block, separator, width)) is None:
            break
        yield columns, np.arange(done + 1, done + 1 + len(columns), dtype=np.int64)
        done += len(columns)
    lines = chain(io.StringIO(block, newline=""), rest)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    while batch := _rows(reader, max(_BATCH_CELLS // max(width, 1), 50), done, separator, journal):
        yield batch
        width = max(map(len, batch[0][-20:]))


def _plain_columns(block: str, separator: str, width: int) -> pa.Table | None:
    content, names = block.encode(), list(map(str, range(width)))
    if width < 2 or separator == " " or not separator.isascii():
        return None
    if b'"' in content and (content.count(b'"') % 2 or f'{separator} "'.encode() in content):
        return None
    try:
        columns = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(
                column_names=names, use_threads=False, block_size=len(content) + 1
            ),
            arrow_csv.ParseOptions(delimiter=separator),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return columns if len(columns) == content.count(b"\n") else None


def _rows(
    reader: Any, size: int, before: int, separator: str, journal: Journal
) -> tuple[list[Row], Ints] | None:
    """`before` lines came before the reader's first."""
    first = before + reader.line_num + 1
    try:
        rows: list[Row] = list(islice(reader, size))
    except csv.Error:
        raise InputError(
            f"A cell before line {before + reader.line_num} never ends. Look for a quote that is "
            "not closed, or save the file again as CSV."
        ) from None
    if not rows:
        return None
    starts = np.arange(first, first + len(rows), dtype=np.int64)
    open_ended = rows[-1][-1:] and rows[-1][-1].endswith(("\n", "\r"))
    if before + reader.line_num != starts[-1] or open_ended:
        starts = _around_line_breaks(rows, starts, separator, journal)
    return rows, starts


def _around_line_breaks(rows: list[Row], starts: Ints, separator: str, journal: Journal) -> Ints:
    """Line numbers where cells span lines. A cell that holds whole rows has an unclosed quote."""
    inside = [re.split(r"\r\n|\r|\n", "\0".join(row))[1:] for row in rows]
    starts += np.cumsum([0, *map(len, inside[:-1])])
    separators = max(Counter(map(len, rows)).most_common(1)[0][0] - 1, 1)
    swallowed = [
        at for at, more in enumerate(inside) if any(x.count(separator) >= separators for x in more)
        and (len(rows[at]) <= separators or len(more) > 1)
        and any(re.search(r"\d[-/.]\d", x) for x in more)
    ]  # fmt: skip
    remedy = "a quote opens here and takes in the rows below. Close it or remove it."
    journal.problems(starts, np.array(swallowed, dtype=np.int64), lambda _: remedy)
    return starts
