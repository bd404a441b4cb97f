"""Finds what some tests need beyond Python, and skips them where it is absent."""

import functools
import os
import shutil
import subprocess
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[1]
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_R_PACKAGES = ("MASS", "surveillance", "jsonlite")


def shared_file(relative: str) -> Path:
    """A file of the folder `shared` beside the checkout, which holds data we cannot ship."""
    path = CHECKOUT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}, which is not part of the repository")
    return path


def chromium() -> str:
    """The browser named by TOCSIN_CHROMIUM, or else the first one on PATH."""
    if chosen := os.environ.get("TOCSIN_CHROMIUM"):
        return shutil.which(chosen) or pytest.fail(f"TOCSIN_CHROMIUM={chosen} is not a program")
    for name in _BROWSERS:
        if found := shutil.which(name):
            return found
    pytest.skip("needs Chromium: put it on PATH, or set TOCSIN_CHROMIUM to its program")


def rscript() -> str:
    """Rscript, with the packages that the reference scripts load."""
    found = shutil.which("Rscript")
    if found is None:
        pytest.skip("needs R: Rscript is not on PATH")
    if missing := _missing_r_packages(found):
        pytest.skip(f"needs these R packages: {missing}")
    return found


@functools.cache
def _missing_r_packages(program: str) -> str:
    code = "cat(setdiff(commandArgs(TRUE), .packages(all.available = TRUE)))"
    command = [program, "-e", code, *_R_PACKAGES]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
