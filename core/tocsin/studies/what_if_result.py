"""What `what_if` returns."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from tocsin.arrays import Ints
from tocsin.monitoring.result import Result
from tocsin.text_tables import bullets, plain, text_table, wrapped
from tocsin.wording import counted, date_range


@dataclass(frozen=True, eq=False, repr=False)
class WhatIf:
    result: Result  # with the outbreak in its counts
    added: Ints  # the outbreak's cases in each monitored period
    notes: tuple[str, ...]
    _without: Result = field(kw_only=True)
    _rows: slice = field(kw_only=True)

    def __repr__(self) -> str:
        return self.summary()

    @property
    def start(self) -> date:
        return self._day(0)

    @property
    def end(self) -> date:
        return self.result.frequency.last_day(self._day(-1))

    @property
    def headline(self) -> str:
        rows = self._detections()
        caught = sum(row["first_alarm"] is not None for row in rows)
        return (
            f"With {counted(int(self.added.sum()), 'case')} added from "
            f"{date_range(self.start, self.end)}, alarms come from {caught} of "
            f"{counted(len(rows), 'chart')}"
        )

    def summary(self) -> str:
        delay = f"Delay in {self.result.frequency.units}"
        header = ("Chart", "First alarm", delay, "Cases by then", "Without the outbreak")
        rows = [
            ["none" if cell is None else str(cell) for cell in row.values()]
            for row in self._detections()
        ]
        parts = [wrapped(f"{self.headline}."), text_table([header, *rows]), bullets(self.notes)]
        return "\n\n".join(filter(None, parts))

    def to_frame(self) -> pd.DataFrame:
        """Each chart's first alarm during the outbreak. One in its first period has delay 1."""
        return pd.DataFrame(self._detections()).astype({"delay": "Int64", "cases": "Int64"})

    def to_dict(self) -> dict[str, Any]:
        return {
            "start": str(self.start),
            "end": str(self.end),
            "added": self.added[self._rows].tolist(),
            "charts": [plain(row) for row in self._detections()],
            "notes": list(self.notes),
        }

    def _detections(self) -> list[dict[str, Any]]:
        rows = []
        for code in self.result.charts:
            first, anyway = (self._first_alarm(each, code) for each in (self.result, self._without))
            cases = None if first is None else int(self.added[self._rows][: first + 1].sum())
            rows.append(
                {
                    "chart": code,
                    "first_alarm": None if first is None else self._day(first),
                    "delay": None if first is None else first + 1,
                    "cases": cases,
                    "alarm_without": None if anyway is None else self._day(anyway),
                }
            )
        return rows

    def _first_alarm(self, result: Result, code: str) -> int | None:
        alarms = np.flatnonzero(result.charts[code].alarms[self._rows])
        return int(alarms[0]) if len(alarms) else None

    def _day(self, offset: int) -> date:
        return pd.DatetimeIndex(self.result.periods["date"])[self._rows][offset].date()
