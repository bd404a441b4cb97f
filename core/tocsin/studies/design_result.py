"""What `design` returns."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import pandas as pd

from tocsin.counts.periods import Frequency
from tocsin.monitoring.settings import Settings
from tocsin.text_tables import bullets, text_table, wrapped
from tocsin.wording import MONTHS, number, run_length

Convention = Literal["any-day", "first-day"]


class Delay(NamedTuple):
    column: str
    meaning: str


CONVENTIONS = {
    "any-day": Delay("delay_any_day", "that starts at any time of year, the chart already running"),
    "first-day": Delay("delay_first_day", "that starts as monitoring does, the chart at zero"),
}
_TABLES = ("best", "over_k", "formulas")


@dataclass(frozen=True, eq=False, repr=False)
class DesignStudy:
    """Run lengths and delays are in periods, and rises in per cent."""

    settings: Settings  # with every default filled in
    frequency: Frequency
    convention: Convention
    best: pd.DataFrame  # the paper's Table 3: a row for each chart and rise
    over_k: pd.DataFrame  # its Table 2, for the lead chart and the rise to catch
    formulas: pd.DataFrame  # textbook k and h, and the ARL₀ that they really give
    run_lengths: pd.DataFrame  # the chance of a false alarm within so many periods
    by_month: pd.DataFrame  # these two are of the lead chart's best design
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        settings, frequency = self.settings, self.frequency
        target = run_length(settings.arl0 or 0, frequency)
        formulas = [
            (
                f"{row['formula']}, {row['chart']}",
                f"{number(row['rise'])}%",
                f"{row['k']:g}",
                f"{row['h']:g}",
                number(row["arl0"]),
            )
            for row in self.formulas.to_dict("records")
        ]
        months = [MONTHS[month - 1][:3] for month in self.by_month["month"]]
        shares = [f"{share:.0%}" for share in self.by_month["share"]]
        parts = [
            wrapped(
                f"Designs for one false alarm every {target}. Run lengths and delays are in "
                f"{frequency.units}. The best k is the quickest to catch a lasting rise "
                f"{CONVENTIONS[self.convention].meaning}."
            ),
            f"The best k and h\n{_designs(self.best)}",
            f"{settings.lead} over k\n{_designs(self.over_k)}",
            text_table([("Textbook design", "Rise", "k", "h", "Real ARL0"), *formulas]),
            f"False alarms of {settings.lead} by month\n{text_table([months, shares])}",
            bullets(self.notes),
        ]
        return "\n\n".join(filter(None, parts))

    def to_frame(self) -> pd.DataFrame:
        """`best`, `over_k` and `formulas` in one, told apart by the column `table`."""
        tables: dict[str, pd.DataFrame] = {name: getattr(self, name) for name in _TABLES}
        return pd.concat(tables, names=["table"]).reset_index("table").reset_index(drop=True)

    def to_dict(self) -> dict[str, Any]:
        tables = (*_TABLES, "run_lengths", "by_month")
        return {
            "frequency": str(self.frequency),
            "convention": self.convention,
            "settings": self.settings.model_dump(mode="json"),
            **{name: getattr(self, name).to_dict("records") for name in tables},
            "notes": list(self.notes),
        }


def _designs(table: pd.DataFrame) -> str:
    header = ("Chart", "Rise", "k", "h", "ARL0", "Median", "Delay, any day", "Delay, first day")
    rows = [
        (
            row["chart"],
            f"{number(row['rise'])}%",
            f"{row['k']:g}",
            f"{row['h']:g}",
            number(row["arl0"]),
            number(row["median_run_length"]),
            *(f"{row[delay.column]:,.2f}" for delay in CONVENTIONS.values()),
        )
        for row in table.to_dict("records")
    ]
    return text_table([header, *rows])
