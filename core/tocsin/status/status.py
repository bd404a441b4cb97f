"""Where things stand, as facts and in a few sentences."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from tocsin.status.assessment import Assessment
from tocsin.status.check import Check
from tocsin.status.direction import Direction
from tocsin.status.season import Season
from tocsin.status.sentences import offer_of_level
from tocsin.status.severity import Severity

State = Literal["quiet", "warning", "alarm"]


@dataclass(frozen=True)
class Status:
    state: State
    as_of: date  # the last period with a known count
    headline: str
    detail: str
    outlook: str
    agreeing: int  # charts in the same state as the lead, which is one of them
    needed_next: int
    assessment: Assessment
    sensitivity: str  # what the lead chart would catch, and how soon
    direction: Direction
    growth: float | None  # in percent a week, with its 95% interval; None if unknown
    growth_lower: float | None
    growth_upper: float | None
    trend: str  # those four in a sentence
    season: Season | None  # of a series with yearly epidemics
    checks: tuple[Check, ...]
    severity: Severity | None  # of an alarm, or of elevated counts
    late_after: int  # days after the last count, by which the next is due
    new_level_from: date | None = None  # of an episode that has settled on a steady level

    def __str__(self) -> str:
        season = self.season.detail if self.season else ""
        offer = offer_of_level(self.new_level_from) if self.new_level_from else ""
        sentences = (self.detail, self.trend, season, offer, self.outlook, self.sensitivity)
        return " ".join([f"{self.headline}.", *filter(None, sentences)])
