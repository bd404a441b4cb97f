"""What `monitor_classic` returns."""

from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

import pandas as pd

from tocsin.classic.chart import ClassicChart
from tocsin.classic.false_alarms import FalseAlarms
from tocsin.classic.means import MeanRule
from tocsin.counts.periods import Frequency
from tocsin.text_tables import bullets, text_table, wrapped
from tocsin.wording import counted, date_range, run_length

_LISTED_ALARMS = 20
_CREDIBLE_YEARS = 100  # a few years of baseline say nothing of longer runs


@dataclass(frozen=True, eq=False, repr=False)
class ClassicResult:
    periods: pd.DataFrame  # date, observed, expected, statistic, alarm, needed
    chart: ClassicChart
    mean: MeanRule
    frequency: Frequency
    baseline: tuple[date, date]
    false_alarms: FalseAlarms | None  # none if Tocsin cannot model the baseline
    target_arl0: float  # of Tocsin's own charts
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return self.summary()

    @property
    def arl0(self) -> float | None:
        """Periods per false alarm on these counts, for a chart that restarts after each."""
        return self.false_alarms.arl0 if self.false_alarms else None

    @property
    def headline(self) -> str:
        known, alarms = self.periods["observed"].count(), int(self.periods["alarm"].sum())
        return f"{counted(alarms, 'alarm')} in {counted(known, self.frequency.unit)}"

    @property
    def description(self) -> str:
        after = "restarts at 0" if self.chart.restart else "does not restart"
        return (
            f"The baseline is {date_range(*self.baseline)}, and the mean comes from "
            f"{self.mean.describe()}. The chart alarms on reaching h, and {after} afterwards."
        )

    @property
    def verdict(self) -> str:
        """The real false-alarm rate, beside the one that Tocsin's charts are set to."""
        if self.arl0 is None:
            return "The false-alarm rate on these counts is unknown."
        if self.arl0 > _CREDIBLE_YEARS * self.frequency.per_year:
            often = f"less than once in {_CREDIBLE_YEARS} years"
        else:  # a simulated rate is good to two figures
            often = self._every(float(f"{self.arl0:.2g}"))
        return (
            f"On these counts, k = {self.chart.k:g} and h = {self.chart.h:g} give a false alarm "
            f"{often}; Tocsin's own charts are set to one {self._every(self.target_arl0)}."
        )

    @property
    def basis(self) -> str:
        """What the rate rests on."""
        if self.false_alarms is None:
            return "The notes say why."
        model = self.false_alarms.model.replace("Negative", "negative")
        return (
            "The rate is that of a chart that restarts after each alarm, in simulated years with "
            f"no outbreak, drawn from Tocsin's baseline: {model}."
        )

    def summary(self) -> str:
        alarms = self.periods[self.periods["alarm"]]
        rows = [
            (
                str(row["date"].date()),
                f"{row['observed']:,.0f}",
                f"{row['expected']:,.2f}",
                f"{row['needed']:,.0f}",
                f"{row['statistic']:,.2f}",
            )
            for row in alarms.tail(_LISTED_ALARMS).to_dict("records")
        ]
        header = ("Alarm", "Observed", "Expected", "Needed", "Statistic")
        parts = [
            wrapped(f"Classic chart ({self.chart.transform}): {self.headline}. {self.description}"),
            wrapped(f"{self.verdict} {self.basis}"),
            f"The last {len(rows)} alarms:" if len(rows) < len(alarms) else "",
            text_table([header, *rows]) if rows else "",
            bullets(self.notes),
        ]
        return "\n\n".join(filter(None, parts))

    def to_frame(self) -> pd.DataFrame:
        """A row for each monitored period."""
        return self.periods.astype({"observed": "Int64", "needed": "Int64"})

    def to_dict(self) -> dict[str, Any]:
        table = self.to_frame().assign(date=self.periods["date"].dt.strftime("%Y-%m-%d"))
        return {
            "headline": self.headline,
            "frequency": self.frequency.value,
            "baseline": list(map(str, self.baseline)),
            "chart": self.chart.model_dump() | {"alpha": self.chart.alpha_used()},
            "mean": self.mean.model_dump(
                include=None if self.mean.expected == "glm" else {"expected"}
            ),
            "false_alarms": asdict(self.false_alarms) if self.false_alarms else None,
            "target_arl0": self.target_arl0,
            "periods": [
                {name: None if pd.isna(value) else value for name, value in row.items()}
                for row in table.to_dict("records")
            ],
            "notes": list(self.notes),
        }

    def _every(self, periods: float) -> str:
        return "every " + run_length(periods, self.frequency).removeprefix("1 ")
