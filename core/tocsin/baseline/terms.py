"""The terms of a baseline model, and the columns they give."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.baseline.calendar import is_holiday
from tocsin.baseline.series import Series
from tocsin.counts.periods import DAYS_PER_YEAR, Frequency
from tocsin.notes import warning
from tocsin.wording import MONTHS, counted, listed, number, quoted

Weekdays = Literal["none", "paper", "all"]

SEASON_DAYS = 365
_ANGLES = 2 * np.pi * np.arange(SEASON_DAYS) / SEASON_DAYS
_COSINES, _SINES = np.cos(_ANGLES), np.sin(_ANGLES)
TREND = "Trend, per year"
HOLIDAY = "Public holiday"
NO_SEASON = warning(
    "The baseline is shorter than a year, so it has no season. A usual seasonal rise may alarm."
)
_SHORTEST_SEASON_DAYS = 330  # twelve months, named by their first days, span 334
_CASES_PER_TERM = 5
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WEEKDAY_TERMS = {"none": (), "paper": (5, 6, 0), "all": (5, 6, 0, 1, 3, 4)}
_WEEKDAY_WORDS = {"paper": "Saturday, Sunday and Monday effects", "all": "every weekday's effect"}


@dataclass(frozen=True)
class Terms:
    """The defaults are the paper model."""

    harmonics: int = 1
    weekdays: Weekdays = "paper"
    trend: bool = False
    holidays: str | None = None
    covariates: tuple[str, ...] = ()
    statutory: bool = False  # of the holidays, only those in law
    high_dates: tuple[int, ...] = ()  # see `dates_of_year`
    low_dates: tuple[int, ...] = ()  # days off, which do not lower a weekend further

    @property
    def size(self) -> int:
        others = self.trend + bool(self.holidays) + len(self.covariates)
        others += len(self.high_dates) + len(self.low_dates)
        return 1 + 2 * self.harmonics + len(_WEEKDAY_TERMS[self.weekdays]) + others

    def describe(self) -> str:
        parts = [
            "a level",
            self.trend and "a trend",
            self.harmonics and f"a season of {counted(self.harmonics, 'yearly wave')}",
            _WEEKDAY_WORDS.get(self.weekdays),
            self.holidays and f"public holidays ({self.holidays})",
            (dates := len(self.high_dates + self.low_dates)) and counted(dates, "special date"),
            *map(quoted, self.covariates),
        ]
        return listed([str(part) for part in parts if part], most=20)

    def supported_by(self, known: Series) -> tuple[Self, list[str]]:
        """These terms, less those that the periods at hand cannot estimate."""
        terms, notes = self, []
        if known.frequency is not Frequency.DAILY:
            most_waves = (known.frequency.per_year - 1) // 2
            terms = replace(
                terms, weekdays="none", holidays=None, harmonics=min(terms.harmonics, most_waves)
            )
            if self.holidays:
                notes.append("Public holidays apply to daily counts only, so they were not used.")
        if (known.day(-1) - known.day(0)).days < _SHORTEST_SEASON_DAYS:
            terms = replace(terms, harmonics=0)
            notes.append(NO_SEASON)
        if terms.size > 1 and known.counts.sum() < _CASES_PER_TERM * terms.size:
            notes.append(f"There are too few cases to fit {terms.describe()}: only a level is.")
            terms = replace(terms, harmonics=0, weekdays="none", trend=False, holidays=None)
            terms = replace(terms, covariates=(), high_dates=(), low_dates=())
        return terms, notes


@dataclass(frozen=True, eq=False)
class Columns:
    """Turns any periods into the design matrix of one fitted model.

    Nothing is extrapolated far. A covariate is held within the range that the fit saw. A rising
    trend goes on for a year and then levels off. A falling one levels off at once, because an
    expected count that falls when the real one does not is a source of false alarms.
    """

    terms: Terms
    origin: np.datetime64  # t = 1 on this day
    end: np.datetime64
    covariates: Mapping[str, Floats]  # their values in the fit
    rising: bool = True

    @classmethod
    def of(cls, terms: Terms, origin: np.datetime64, known: Series) -> Self:
        seen = {name: known.covariates[name] for name in terms.covariates}
        return cls(terms, origin, known.dates[-1], seen)

    def indicators(self, series: Series) -> dict[str, Flags]:
        weekday = weekdays_of(series)
        kinds = {WEEKDAYS[day]: weekday == day for day in _WEEKDAY_TERMS[self.terms.weekdays]}
        if self.terms.holidays:
            kinds[HOLIDAY] = is_holiday(
                series.dates, self.terms.holidays, statutory=self.terms.statutory
            )
        return kinds

    def all(self, series: Series) -> dict[str, Floats]:
        t = (series.dates - self.origin).astype(np.int64) + 1
        columns = {"Intercept": np.ones(len(series))}
        for wave in range(1, self.terms.harmonics + 1):
            day = wave * t % SEASON_DAYS
            columns |= dict(zip(wave_names(wave), (_COSINES[day], _SINES[day]), strict=True))
        columns |= {name: on.astype(np.float64) for name, on in self.indicators(series).items()}
        if special := sorted(self.terms.high_dates + self.terms.low_dates):
            dates, working = dates_of_year(series), weekdays_of(series) < 5
            for date in special:
                on = (dates == date) & (working | (date in self.terms.high_dates))
                columns[f"{date % 100} {MONTHS[date // 100 - 1]}"] = on.astype(np.float64)
        if self.terms.trend:
            years = (series.dates - self.end).astype(np.float64) / DAYS_PER_YEAR
            columns[TREND] = np.minimum(years, 1.0 if self.rising else 0.0)
        for name, seen in self.covariates.items():
            unit = float(f"{seen.std():.1g}") or 1.0
            values = np.clip(series.covariates[name], seen.min(), seen.max())
            columns[f"{quoted(name)}, per {number(unit)}"] = (values - seen.mean()) / unit
        return columns


def wave_names(wave: int) -> tuple[str, str]:
    suffix = f" {wave}" if wave > 1 else ""
    return f"Cosine{suffix}", f"Sine{suffix}"


def weekdays_of(series: Series) -> Ints:
    """0 is Monday. 1 January 1970 was a Thursday."""
    return (series.dates.astype(np.int64) + 3) % 7


def dates_of_year(series: Series) -> Ints:
    """1225 is 25 December."""
    months = series.dates.astype("datetime64[M]")
    days = (series.dates - months).astype(np.int64)
    return np.asarray(100 * (months.astype(np.int64) % 12 + 1) + days + 1)


def offset_of(series: Series) -> Floats:
    """ln(population / 100,000), the exposure, a borrowed season, and for months their length."""
    offset = np.zeros(len(series)) if series.season is None else series.season.copy()
    if series.population is not None:
        offset += np.log(series.population / 100_000)
    if series.exposure is not None:
        offset += np.log(series.exposure)
    if series.frequency is Frequency.MONTHLY and series.season is None:
        month = series.dates.astype("datetime64[M]")
        days = ((month + 1).astype("datetime64[D]") - series.dates).astype(np.float64)
        offset += np.log(days / Frequency.MONTHLY.days)
    return offset
