"""requirements.txt, which pins the image, keeps up with pyproject.toml. `make lock` mends it."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import CHECKOUT

PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))
LOCK = (CHECKOUT / "requirements.txt").read_text(encoding="utf-8")
ENTRIES = [line for line in LOCK.replace("\\\n", "").splitlines() if not line.startswith("#")]


@pytest.mark.parametrize(
    "dependency", PROJECT["project"]["dependencies"] + PROJECT["build-system"]["requires"]
)
def test_each_dependency_is_pinned_to_a_version_it_allows(dependency: str) -> None:
    wanted = Requirement(dependency)
    prefix = f"{canonicalize_name(wanted.name)}=="
    pins = [entry.split()[0].removeprefix(prefix) for entry in ENTRIES if entry.startswith(prefix)]
    assert pins, "not pinned: run `make lock`"
    assert list(wanted.specifier.filter(pins)) == pins


def test_every_pin_has_a_hash() -> None:
    assert [entry for entry in ENTRIES if "--hash=sha256:" not in entry] == []


def test_the_lock_names_no_index() -> None:
    assert "://" not in LOCK
