"""The library's verdict on one series or many, in one shape for pages, reports and the store."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import tocsin
from tocsin.system import AnyResult, system_of
from tocsin.wording import period_name
from tocsin_app.assessments import doubts_of, mark_of, telling_marks
from tocsin_app.timeliness import Timeliness


@dataclass(frozen=True)
class Verdict:
    state: str
    assessment: str | None  # none if an earlier format stored it
    severity: str | None
    headline: str
    checks: tuple[tocsin.Check, ...]
    timeliness: Timeliness

    @classmethod
    def of(cls, result: AnyResult, *, saved: bool = False) -> Self:
        """As of the last count or, if it is `saved`, of today."""
        if saved:
            return cls.of(result).today()
        system = system_of(result)
        # "None in alarm" alone would pass for an all-clear.
        doubts = doubts_of(telling_marks(result)) if system.grouped else ""
        headline = "; ".join(filter(None, [system.headline, doubts]))
        return cls(
            system.state, system.assessment, system.severity, headline, system.checks,
            Timeliness.of(result),
        )  # fmt: skip

    @classmethod
    def restored(cls, values: Mapping[str, Any]) -> Self:
        """From a saved monitor's summary."""
        return cls(
            values["state"],
            values.get("assessment"),
            values.get("severity"),
            values["headline"],
            tuple(tocsin.Check(**each) for each in values.get("checks", ())),
            Timeliness.restored(values),
        )

    def plain(self) -> dict[str, Any]:
        return self.timeliness.plain() | {
            "state": self.state,
            "assessment": self.assessment,
            "severity": self.severity,
            "headline": self.headline,
            "checks": list(map(asdict, self.checks)),
        }

    @property
    def mark(self) -> str:
        return mark_of(self.assessment, self.state, stale=bool(self.timeliness.in_words()))

    def today(self) -> Self:
        """Of a saved feed, which is expected to go on."""
        timeliness = self.timeliness
        if not (late := timeliness.in_words()):
            return self
        cause = "some counts have stopped"
        if timeliness.late():
            cause = f"no count since {period_name(timeliness.last.as_of, timeliness.frequency)}"
        return self.failing("arriving", cause, f"{late} Send the counts since then.")

    def failing(self, name: str, cause: str, why: str) -> Self:
        checks = tuple(
            replace(each, passed=False, detail=why if each.passed else f"{why} {each.detail}")
            if each.name == name
            else each
            for each in self.checks
        )
        if self.assessment != "usual":
            return replace(self, checks=checks)
        headline = f"Cannot tell: {cause}"
        return replace(self, assessment="cannot-tell", headline=headline, checks=checks)
