"""Counts on a regular calendar: what reading produces and monitoring takes."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from tocsin.periods import Frequency


@dataclass(frozen=True)
class Reading:
    """Which of a file's columns were used."""

    columns: tuple[str, ...] = ()
    date: str | None = None
    count: str | None = None
    population: str | None = None
    covariates: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Counts:
    """`frame` has date, group, count and perhaps population, with a row for every period.

    An unknown count is NaN.
    """

    frame: pd.DataFrame
    frequency: Frequency
    notes: tuple[str, ...] = ()
    reading: Reading = Reading()

    @property
    def start(self) -> date:
        return pd.DatetimeIndex(self.frame["date"]).min().date()

    @property
    def end(self) -> date:
        return pd.DatetimeIndex(self.frame["date"]).max().date()

    @property
    def total(self) -> int:
        return int(self.frame["count"].sum())

    @property
    def unknown(self) -> int:
        return int(self.frame["count"].isna().sum())
