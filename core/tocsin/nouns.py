"""What is counted, as sentences and axes name it."""

import re
import unicodedata
from collections.abc import Iterable

from tocsin.wording import number

DEFAULT_NOUN = "cases"

# The starts of words, without accents. The first noun that fits is taken.
_STARTS = {
    "deaths": "death|died|deceas|obito|muert|defunc|fallec|deces|decedut|todes|gestorb|sterbef"
    "|overled|doda|zgon",
    "admissions": "admiss|admitted|hospitali[sz]|internac|ingres|ricover|aufnahm|opname",
    "visits": "visit|attendance|consult|atencion|atendiment",
    "calls": "calls",
    "notifications": "notif",
}


def guess_noun(headings: Iterable[str]) -> str | None:
    """From the names of the count columns, if they all say the same."""
    found = {_noun_of(heading) for heading in headings}
    return found.pop() if len(found) == 1 else None


def how_many(count: float, noun: str | None) -> str:
    noun, shown = noun or DEFAULT_NOUN, number(count)
    known = noun in (DEFAULT_NOUN, *_STARTS)
    return f"{shown} {noun.removesuffix('s') if known and shown == '1' else noun}"


def per_period(noun: str | None, unit: str) -> str:
    noun = noun or DEFAULT_NOUN
    return f"{noun[0].upper()}{noun[1:]} a {unit}"


def _noun_of(heading: str) -> str | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    plain = unicodedata.normalize("NFKD", spaced.casefold()).encode("ascii", "ignore").decode()
    fitting = (
        noun for noun, starts in _STARTS.items() if re.search(f"(?<![a-z])({starts})", plain)
    )
    return next(fitting, None)
