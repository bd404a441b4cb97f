"""Simulated counts to report on, and readers of both kinds of report."""

import base64
import io
from collections import defaultdict
from html.parser import HTMLParser

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook

from tests.simulated import seasonal_frame

ODD_NAMES = ("=1+1", "<a href=x>", "{=1+1}", "<r>x</r>")


def rising(seed=1):
    frame = seasonal_frame(seed)
    frame.loc[len(frame) - 4 :, "count"] += 40
    return frame


def wards(names=ODD_NAMES):
    """The first two end in alarm."""
    frames = [(rising if n < 2 else seasonal_frame)(n + 1) for n in range(len(names))]
    return pd.concat(each.assign(group=name) for each, name in zip(frames, names, strict=True))


def with_gaps():
    frame = rising()
    frame.loc[[5, 1000, 1001, 1003, len(frame) - 1], "count"] = np.nan
    return frame


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    cells = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in cells.items()}


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.elements, self.rows, self.text = [], [], ""
        self.by_id, self._open = defaultdict(str), []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        self._open.append((tag, dict(attributes).get("id")))
        if tag == "tr":
            self.rows.append([])

    def handle_endtag(self, tag):
        while self._open.pop()[0] != tag:
            pass

    def handle_data(self, data):
        tags = [tag for tag, _ in self._open]
        self.text += data * ("style" not in tags)
        for _, name in self._open:
            self.by_id[name] += data
        if "td" in tags:
            self.rows[-1].append(data)

    def find(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]

    def paths(self, kind):
        """Those of the charts, which unlike their keys' have decimals."""
        return [p["d"] for p in self.find("path") if p["class"] == kind and p["d"].count(".") > 1]

    def download(self):
        (link,) = self.find("a")
        return link["download"], base64.b64decode(link["href"].partition(",")[2])
