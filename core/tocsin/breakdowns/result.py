"""What `breakdown` returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from tocsin.breakdowns.shares import Shares
from tocsin.monitoring.episodes import Episode
from tocsin.text_tables import bullets, text_table, wrapped
from tocsin.wording import quoted

_COLUMNS = [
    "column", "value", "observed", "expected", "excess", "excess_share", "usual_share",
    "concentrated",
]  # fmt: skip
_MOST_SHOWN, _MOST_AGES_SHOWN = 7, 12


@dataclass(frozen=True, eq=False, repr=False)
class Breakdown:
    episode: Episode
    headline: str
    notes: tuple[str, ...]
    _shares: tuple[Shares, ...] = field(kw_only=True)

    def __repr__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        tables = [_as_text(column, rows) for column, rows in abridged(self).items()]
        key = "* More than chance would give." * any(each.strength for each in self._shares)
        parts = [wrapped(f"{self.headline}."), *tables, key, bullets(self.notes)]
        return "\n\n".join(filter(None, parts))

    def to_frame(self) -> pd.DataFrame:
        """A row for each column and value. A column's shares add up to 1."""
        frames = [_frame(each) for each in self._shares]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=_COLUMNS)

    def to_dict(self) -> dict[str, Any]:
        return {
            "onset": str(self.episode.onset),
            "end": str(self.episode.end),
            "headline": self.headline,
            "values": self.to_frame().to_dict("records"),
            "notes": list(self.notes),
        }


def abridged(breakdown: Breakdown) -> dict[str, pd.DataFrame]:
    """By column, the most concentrated first: its leading rows, and one for all the rest."""
    tables = {}
    for shares in sorted(breakdown._shares, key=lambda each: -each.strength):
        rows = _frame(shares).drop(columns="column")
        if len(rows) > (_MOST_AGES_SHOWN if shares.is_age else _MOST_SHOWN + 1):
            order = rows.sort_values(["concentrated", "excess"], ascending=False, kind="stable")
            rest = order[_MOST_SHOWN:]
            others = rest.drop(columns="value").sum().to_dict()
            others |= {"value": f"{len(rest):,} others", "concentrated": False}
            leading = rows[rows.index.isin(order.index[:_MOST_SHOWN])]
            rows = pd.concat([leading, pd.DataFrame([others])], ignore_index=True)
        tables[shares.column] = rows
    return tables


def _frame(shares: Shares) -> pd.DataFrame:
    """Ages in their own order, and other values by their excess."""
    cells = (
        shares.column, shares.values, shares.observed.astype(np.int64), shares.expected,
        shares.excess, shares.of_excess, shares.usual, shares.concentrated,
    )  # fmt: skip
    frame = pd.DataFrame(dict(zip(_COLUMNS, cells, strict=True)))
    return frame if shares.is_age else frame.sort_values("excess", ascending=False, kind="stable")


def _as_text(column: str, rows: pd.DataFrame) -> str:
    header = (
        quoted(column)[1:-1],
        "Observed",
        "Expected",
        "Excess",
        "Of the excess",
        "Usual share",
    )
    cells = [
        (
            quoted(row["value"])[1:-1] + " *" * row["concentrated"],
            f"{row['observed']:,.0f}",
            f"{row['expected']:,.1f}",
            f"{row['excess']:+z,.1f}",
            f"{row['excess_share']:z.0%}",
            f"{row['usual_share']:.0%}",
        )
        for row in rows.to_dict("records")
    ]
    return text_table([header, *cells])
