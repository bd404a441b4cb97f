"""The matrix of two grouping columns as the page and the report lay it out."""

from collections.abc import Mapping
from dataclasses import dataclass

import tocsin
from tocsin.regions.cells import Cell
from tocsin.regions.matrix import SIDES
from tocsin.system import system_of
from tocsin_app import assessments

ALL = "All"
SIGNS = assessments.SIGNS | {"skipped": "×", "stale": "○", "usual": "·"}
_MOST_ROWS, _MOST_COLUMNS = 60, 30
_KEPT_IN_ORDER = 12  # more rows than these may not all be in view, so the urgent ones go first


@dataclass(frozen=True)
class Entry:
    series: str
    mark: str

    @property
    def sign(self) -> str:
        return SIGNS[self.mark]

    @property
    def words(self) -> str:
        return assessments.WORDS[self.mark]


@dataclass(frozen=True)
class Crosstab:
    """The first row and the first column are the margins."""

    down: str  # the name of the column whose values are the rows
    across: str
    headings: list[str]
    rows: list[tuple[str, list[Entry | None]]]
    remarks: str

    @property
    def title(self) -> str:
        return f"{self.down[:1].upper()}{self.down[1:]} by {self.across}"

    @property
    def key(self) -> list[Entry]:
        found = {entry.mark for _, entries in self.rows for entry in entries if entry}
        return [Entry("", mark) for mark in SIGNS if mark in found]


def crosstab(regions: tocsin.Regions, *, saved: bool = False) -> Crosstab | None:
    """None unless two columns cross. Towns within their states do not."""
    system = system_of(regions)
    if (matrix := system.matrix) is None:
        return None
    values = [matrix.values(side) for side in SIDES]
    if max(map(len, values)) == len(matrix.labels):
        return None
    cells, marks = system.cells, assessments.marks_of(regions, saved=saved)
    down = int(len(values[1]) > len(values[0]))
    rows, columns = (_by_urgency(cells, marks, side) for side in (down, 1 - down))
    remarks = [
        f"It shows the {most} of {len(own):,} {what} that most need attention."
        for own, most, what in ((rows, _MOST_ROWS, "rows"), (columns, _MOST_COLUMNS, "columns"))
        if len(own) > most
    ]
    if len(rows) <= _KEPT_IN_ORDER:
        rows = values[down]
    elif len(rows) <= _MOST_ROWS:
        remarks.append(f"Of its {len(rows)} rows, those that need attention come first.")
    columns = [each for each in values[1 - down] if each in columns[:_MOST_COLUMNS]]
    if system.total is None:
        remarks.append("Unlike things have no grand total.")

    def entries(row: str | None) -> list[Entry | None]:
        found = (cells.get((each, row) if down else (row, each)) for each in (None, *columns))
        return [Entry(name, marks[name]) if name else None for name in found]

    return Crosstab(
        matrix.columns[down],
        matrix.columns[1 - down],
        [ALL, *columns],
        [(row or ALL, entries(row)) for row in (None, *rows[:_MOST_ROWS])],
        " ".join(remarks),
    )


def _by_urgency(cells: Mapping[Cell, str], marks: Mapping[str, str], side: int) -> list[str]:
    """Labels by their most urgent series. Those with nothing to see keep the file's order."""
    ranks = {name: rank for rank, (name, mark) in enumerate(marks.items()) if mark != "usual"}
    urgency = list(assessments.WORDS)
    worst: dict[str, tuple[int, int]] = {}
    for cell, name in cells.items():
        if (label := cell[side]) is not None:
            own = urgency.index(marks[name]), 0 if marks[name] == "stale" else ranks.get(name, 0)
            worst[label] = min(worst.get(label, own), own)
    return sorted(worst, key=worst.__getitem__)
