"""The one settings object behind the library, the command line and the dashboard."""

import re
from collections.abc import Mapping
from datetime import date
from types import MappingProxyType
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    model_validator,
)

from tocsin.baseline.calendar import holiday_place
from tocsin.baseline.recipe import Recipe
from tocsin.baseline.terms import Terms, Weekdays
from tocsin.charts.catalogue import ALL_CHARTS, CHARTS
from tocsin.charts.recursion import WarningRule
from tocsin.methods import METHODS, Method
from tocsin.options import Names, Options
from tocsin.wording import listed

DEFAULT_ARL0_DAYS = 500
_RISE_REMEDY = "It is a percentage: for a rise of a quarter give 25, not 0.25 or 25%"
_ALERT_REMEDY = "Give a whole count of 1 or more, or one for each series by its name"
_ARL0_REMEDY = (
    "It is the days, weeks or months per false alarm, not a probability: "
    "for one in 500 days give 500"
)


def _split_range(value: object) -> object:
    if isinstance(value, str):
        value = value.split(":")
    if isinstance(value, list | tuple) and len(value) != 2:
        raise ValueError("give a first and a last day, such as 2006-01-01:2010-12-31")
    return value


def _in_order(days: tuple[date, date]) -> tuple[date, date]:
    if days[0] > days[1]:
        raise ValueError("it ends before it starts; put the earlier day first")
    return days


def _as_dates(value: object) -> object:
    return [value] if isinstance(value, str | date) else value


def _noun(text: str) -> str:
    """Narrow, so that it is plain text in a figure, a spreadsheet and a command."""
    if not re.fullmatch(r"[^\W\d_][\w ’'+-]{0,39}", text := text.strip()):
        raise ValueError("give a plural noun of up to 40 letters, such as deaths")
    return text


def _no_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it should be a whole number")
    return value


def _chart_code(text: str) -> str:
    if (code := text.strip().upper()) not in ALL_CHARTS:
        raise ValueError(f"there is no such chart; choose from {listed(list(ALL_CHARTS), 20)}")
    return code


def _split_codes(value: object) -> object:
    return value.split(",") if isinstance(value, str) else value


DateRange = Annotated[tuple[date, date], BeforeValidator(_split_range), AfterValidator(_in_order)]
Dates = Annotated[
    tuple[date, ...],
    BeforeValidator(_as_dates),
    AfterValidator(lambda days: tuple(sorted({*days}))),
]
AlertCount = Annotated[int, BeforeValidator(_no_truth_value), Field(ge=1, le=10**9)]
ChartCode = Annotated[str, AfterValidator(_chart_code)]
ChartCodes = Annotated[
    tuple[ChartCode, ...],
    BeforeValidator(_split_codes),
    AfterValidator(lambda codes: tuple(dict.fromkeys(codes))),
]


class Settings(Options):
    """How to monitor. `Settings.of(...)` validates with messages in plain words."""

    baseline: DateRange | None = None
    until: date | None = None
    rise: float = Field(25, ge=1, le=10_000, description=_RISE_REMEDY)
    arl0: float | None = Field(None, ge=2, le=1e9, description=_ARL0_REMEDY)
    model: Literal["auto", "static", "paper", "logit"] = "auto"
    calibration: Literal["robust", "independent"] = "robust"
    harmonics: int | None = Field(None, ge=0, le=6)
    weekdays: Weekdays | None = None
    trend: bool | None = None
    holidays: Annotated[str, AfterValidator(holiday_place)] | None = None
    covariates: Names = ()
    discount_outbreaks: bool | None = None
    refit_months: int | None = Field(None, ge=0, le=120)
    warning_run: int | None = Field(None, ge=2, le=60)
    warning_share: float = Field(0.7, ge=0.1, le=0.95)
    charts: ChartCodes = tuple(CHARTS)
    lead: ChartCode | None = None
    surge: bool | None = None
    restart: bool = True
    min_cases: int = Field(1, ge=1, le=1_000_000)
    exclude: tuple[DateRange, ...] = ()
    include: tuple[DateRange, ...] = ()
    new_levels: Dates = ()
    k: dict[ChartCode, Annotated[float, Field(ge=-1e9, le=1e9)]] = {}
    h: dict[ChartCode, Annotated[float, Field(ge=0, le=1e9)]] = {}
    shift: float | None = Field(None, ge=1.01, le=101)
    jk_offsets: bool = False
    ry_weights: bool = False
    poisson_scores: bool = False
    counted: Annotated[str, AfterValidator(_noun)] | None = None
    alert_at: AlertCount | dict[str, AlertCount] | None = Field(None, description=_ALERT_REMEDY)
    late_after: int | None = Field(None, ge=1, le=366, description="It is a number of days")

    def factor(self) -> float:
        """The rise as a factor."""
        return 1 + self.rise / 100

    def with_only(self, code: str) -> Self:
        """These settings for one chart alone. It leads, and keeps any k and h given for it."""
        k = {code: self.k[code]} if code in self.k else {}
        h = {code: self.h[code]} if code in self.h else {}
        return self.changed(charts=[code], lead=code, k=k, h=h)

    def warning(self) -> WarningRule | None:
        return WarningRule(self.warning_share, self.warning_run) if self.warning_run else None

    def watches_surges(self) -> bool:
        """Unless asked, only the default LR does: one that the user specifies is the textbook's."""
        specified = "LR" in self.h or self.shift is not None
        default = self.method.adapts and self.calibration == "robust" and not specified
        return default if self.surge is None else self.surge

    def months_per_refit(self) -> int:
        return 12 * self.method.adapts if self.refit_months is None else self.refit_months

    def recipe(self) -> Recipe:
        fixed = self.model_dump(include={"harmonics", "weekdays", "trend"}, exclude_none=True)
        statutory = self.method.statutory_holidays
        terms = Terms(
            holidays=self.holidays, covariates=self.covariates, statutory=statutory, **fixed
        )
        given = self.discount_outbreaks
        discount = self.method.adapts if given is None else given
        return Recipe(terms, fixed, discount, self.include, self.new_levels)

    @property
    def method(self) -> Method:
        return METHODS[self.model]

    @model_validator(mode="after")
    def _only_a_following_level_can_be_new(self) -> Self:
        if self.new_levels and not self.method.follows:
            raise ValueError(
                f"The {self.model} model's level is fixed, so it cannot take a new one. "
                "Use the auto model, or drop the new levels"
            )
        return self

    @model_validator(mode="after")
    def _names_only_charts_that_run(self) -> Self:
        if not self.charts:
            raise ValueError("No chart is chosen. Choose at least one, such as LR")
        named = {*self.k, *self.h, self.lead or self.charts[0]}
        if idle := sorted(named - set(self.charts)):
            raise ValueError(
                f"The lead chart, k or h names {listed(idle)}, but the charts are "
                f"{listed(self.charts)}. Add it to the charts or drop that setting"
            )
        if "GLR" in self.k:
            raise ValueError("The GLR chart has no k. Drop that setting")
        return self

    @model_validator(mode="after")
    def _terms_only_where_they_can_be_set(self) -> Self:
        names = ("harmonics", "weekdays", "trend", "holidays", "covariates", "discount_outbreaks")
        given = [name for name in names if getattr(self, name) not in (None, ())]
        if given and not self.method.takes_terms:
            raise ValueError(f"The {self.model} model selects its own terms. Drop {listed(given)}")
        return self


PAPER_PRESET: Mapping[str, object] = MappingProxyType(
    {"model": "paper", "calibration": "independent", "shift": 2.0}
)
RARE_EVENTS_PRESET: Mapping[str, object] = MappingProxyType(
    {"model": "logit", "charts": ("RE",), "rise": 100.0}
)
