"""What `backtest` returns."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from tocsin.arrays import Flags
from tocsin.monitoring.result import Result
from tocsin.text_tables import bullets, plain, text_table, wrapped
from tocsin.wording import MONTHS, counted, listed, number


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    years: dict[int, Result]
    skipped: dict[int, str]  # with the reason
    notes: tuple[str, ...]
    _in_outbreaks: dict[int, Flags] = field(kw_only=True)  # by year, then by period

    def __repr__(self) -> str:
        return self.summary()

    @property
    def headline(self) -> str:
        rows = self._lead_rows()
        seen, known, promised = (
            sum(row[name] for row in rows) for name in ("alarms", "in_outbreaks", "promised")
        )
        years, due = counted(len(rows), "year"), counted(promised, "false alarm")
        if not known:
            return f"{counted(seen, 'alarm')} in {years}, against {due} promised"
        return (
            f"In {years}, {counted(known, 'alarm')} in known outbreaks and "
            f"{counted(seen - known, 'other')}, against {due} promised"
        )

    def summary(self) -> str:
        latest, rows = self.years[max(self.years)], self._lead_rows()
        header = ("Year", "Baseline from", latest.frequency.units.capitalize(), "Promised")
        years = [
            (
                *(str(row[name]) for name in ("year", "baseline_start", "periods")),
                f"{row['promised']:.2f}",
                str(row["alarms"]),
                str(row["in_outbreaks"]),
                str(len(self.years[row["year"]].episodes)),
            )
            for row in rows
        ]
        totals = self.to_frame().groupby("chart", sort=False)[["promised", "alarms"]].sum()
        charts = [(code, number(due), str(seen)) for code, due, seen in totals.itertuples()]
        dates = [
            f"Alarms in {row['year']}: "
            + listed([f"{day.day} {MONTHS[day.month - 1][:3]}" for day in row["dates"]], 20)
            for row in rows
            if row["dates"]
        ]
        parts = [
            wrapped(f"{latest.lead.chart.name} chart: {self.headline}."),
            text_table([(*header, "Alarms", "In known outbreaks", "Episodes"), *years]),
            bullets(dates),
            text_table([("Chart", "Promised", "Alarms"), *charts]) if len(charts) > 1 else "",
            bullets(not_run(self.skipped)),
            bullets(self.notes),
        ]
        return "\n\n".join(filter(None, parts))

    def to_frame(self) -> pd.DataFrame:
        """A row for each year and chart. `dates` holds the alarms, with a space between them."""
        return pd.DataFrame(
            [row | {"dates": " ".join(map(str, row["dates"]))} for row in self._rows()]
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "headline": self.headline,
            "years": [plain(row) | {"dates": list(map(str, row["dates"]))} for row in self._rows()],
            "skipped": [{"year": year, "reason": why} for year, why in self.skipped.items()],
            "notes": list(self.notes),
        }

    def _lead_rows(self) -> list[dict[str, Any]]:
        return [row for row in self._rows() if row["lead"]]

    def _rows(self) -> list[dict[str, Any]]:
        rows = []
        for year, result in self.years.items():
            known = int(result.periods["observed"].notna().sum())  # no other period can alarm
            rows += [
                {
                    "year": year,
                    "chart": code,
                    "lead": run is result.lead,
                    "baseline_start": result.baseline.start,
                    "baseline_end": result.baseline.end,
                    "periods": known,
                    "k": run.design.k,
                    "h": run.design.h,
                    "promised": known / run.design.arl0,
                    "alarms": int(run.alarms.sum()),
                    "dates": result.periods["date"][run.alarms].dt.date.tolist(),
                    "in_outbreaks": int((run.alarms & self._in_outbreaks[year]).sum()),
                }
                for code, run in result.charts.items()
            ]
        return rows


def not_run(skipped: dict[int, str]) -> list[str]:
    """A sentence for each reason."""
    by_reason = {why: [str(y) for y in skipped if skipped[y] == why] for why in skipped.values()}
    return [f"Not run: {listed(years, 20)}. {why}" for why, years in by_reason.items()]
