"""What is public stays, and nothing becomes public by accident."""

import re

from tests.support import CHECKOUT
from tests.surface.listing import INTERNAL, current, written


def test_the_surface_is_as_listed(tmp_path, monkeypatch):
    monkeypatch.setenv("TOCSIN_DATA_DIR", str(tmp_path))
    listed, found = set(written()), set(current())
    changes = {"gone": sorted(listed - found), "unlisted": sorted(found - listed)}
    assert changes == {"gone": [], "unlisted": []}, "See the head of tests/surface/surface.txt."


def test_the_reference_names_all_that_is_public():
    """A flag may be named as the argument that it stands for."""
    text = (CHECKOUT / "docs" / "api.md").read_text("utf-8")
    quoted = " ".join(re.findall(r"`([^`\n]+)`", text))
    known = set(_words(quoted))
    public = [line for line in written() if not line.endswith(INTERNAL)]
    assert not [(line, name) for line in public for name in _names(line) if name not in known]


def _names(line):
    kind, _, rest = line.partition(" ")
    if kind in ("key", "column"):  # the reference promises these without listing them
        return []
    if kind == "flag":
        return _words(rest.split()[0].removeprefix("--no-"))
    if kind in ("command", "route", "page"):
        return _words(rest.replace("<name>", "NAME"))
    name, _, arguments = line.partition("(")
    return [name.rpartition(".")[2], *re.findall(r"(\w+)=", arguments)]


def _words(text):
    return [word.replace("-", "_") for word in re.findall(r"\w[\w-]*", text)]
