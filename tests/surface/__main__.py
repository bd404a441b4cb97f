"""Writes surface.txt again, keeping its head and its marks."""

import os
from itertools import takewhile
from tempfile import TemporaryDirectory

from tests.surface.listing import FILE, current

with TemporaryDirectory() as folder:
    os.environ["TOCSIN_DATA_DIR"] = folder
    head = takewhile(bool, FILE.read_text("utf-8").splitlines())
    FILE.write_text("\n".join([*head, "", *current(), ""]), "utf-8")
