"""Text that is not UTF-8 is taken as Western, unless its bytes say otherwise."""

import codecs
import re

from tocsin.errors import InputError
from tocsin.notes import warning
from tocsin.reading.journal import Journal
from tocsin.wording import quoted

_WESTERN = (
    "The file is not UTF-8, so it was read as Western European (Windows). "
    "If names look wrong, give its encoding, such as cp1251 or gbk."
)
_OTHERS = ["cp932", "gb18030", "cp950", "cp949", "cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
_ACCENTED = re.compile(rb"[\x80-\x9f\xa1-\xff]")
_RUN = re.compile(rb"[\xa1-\xff]{3,}|(?:[\x81-\x9f\xe0-\xef][\x40-\xfc]){2,}")
_IN_A_WORD = re.compile(
    rb"[a-zA-Z][\x8d\x9d\x9f\xa3\xa5\xb3\xb9\xbe\xbf][a-z]|[\xa3\x8c][\xe0-\xffa-z]{2}"
)


def require_known(encoding: str) -> None:
    try:
        "".encode(encoding)  # also refuses codecs that are not for text
    except (LookupError, UnicodeError):
        raise InputError(
            f"The encoding {quoted(encoding)} is not known. Give one such as utf-8 or cp1250."
        ) from None


def note_code_page(sample: bytes, journal: Journal) -> None:
    """A Western word has an accent or two among plain letters. Other scripts come in runs."""
    likely = None
    if 2 * sum(map(len, _RUN.findall(sample))) > len(_ACCENTED.findall(sample)):
        from charset_normalizer import from_bytes  # slow to load

        words = b" ".join(
            dict.fromkeys(re.findall(rb"[\x40-\xff ]*[\x80-\xff][\x40-\xff ]*", sample[:20_000]))
        )
        best = from_bytes(words, cp_isolation=_OTHERS, threshold=0.5).best()
        likely = codecs.lookup(best.encoding).name if best else "cp1251"
    elif _IN_A_WORD.search(sample):
        likely = "cp1250"
    if likely is None:
        journal.note(_WESTERN)
        return
    text = (
        "The file is not UTF-8, and its text does not look Western, so names are garbled. "
        f"Set the encoding: it may be {likely}."
    )
    journal.suspect(warning(text, f"Read it as {likely}", encoding=likely))


def decoded(cells: list[bytes], encoding: str | None, journal: Journal) -> list[str]:
    """For formats that keep each cell's bytes apart."""
    whole = b"\0".join(cell.replace(b"\0", b"") for cell in cells)
    if encoding:
        require_known(encoding)
    try:
        text = whole.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise InputError(
                f"The file is not valid {encoding} text. Give another encoding."
            ) from None
        note_code_page(whole[:100_000].replace(b"\0", b"\n"), journal)
        text = whole.decode("cp1252", errors="replace")
    if len(texts := text.split("\0")) != len(cells):
        raise InputError(f"The file is not valid {encoding} text. Give another encoding.")
    return texts
