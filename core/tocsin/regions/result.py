"""What `monitor_groups` returns."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from tocsin.counts.periods import DAYS_PER_YEAR, Frequency
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.findings import Lender
from tocsin.monitoring.result import Result
from tocsin.monitoring.settings import Settings
from tocsin.regions.clusters import Cluster, find_clusters
from tocsin.regions.geography import Geography
from tocsin.regions.pattern import Pattern
from tocsin.regions.pipeline.running import Outcome, rebuild
from tocsin.regions.plan import Plan
from tocsin.regions.table import as_text, explanation, table_of
from tocsin.regions.verdict import counting_against, verdict_of
from tocsin.status.assessment import Assessment
from tocsin.status.season import HIGH
from tocsin.status.sentences import offer_of_level, season_title
from tocsin.status.severity import Severity, rank
from tocsin.text_tables import bullets, plain, wrapped
from tocsin.wording import counted, listed, number, period_name, quoted

_SHOWN = 25


@dataclass(frozen=True, eq=False, repr=False)
class Regions(Mapping[str, Result]):
    """Each monitored series' `Result` by name: total, groups, subtotals, then neighbourhoods."""

    skipped: dict[str, str]  # with the reason
    notes: tuple[str, ...]
    _plan: Plan = field(kw_only=True)
    _patterns: Mapping[str, Pattern] = field(kw_only=True)
    _outcomes: dict[str, Outcome] = field(kw_only=True)
    _unlisted: dict[str, Outcome] = field(kw_only=True)  # a total of unlike things, if asked for

    def __getitem__(self, name: str) -> Result:
        outcome = self._unlisted.get(name) or self._outcomes[name]
        member = self._plan.member(name, self._patterns)
        result = rebuild(member, outcome)
        if not (outcome.borrows_season and member.pattern):
            return result
        eras = {end: (*high, *low) for end, (high, low) in member.pattern.eras.items()}
        return replace(result, _lender=Lender(member.pattern.name, eras))

    def __contains__(self, name: object) -> bool:
        return name in self._outcomes

    def __iter__(self) -> Iterator[str]:
        return iter(self._outcomes)

    def __len__(self) -> int:
        return len(self._outcomes)

    def __repr__(self) -> str:
        return self.summary()

    @property
    def settings(self) -> Settings:
        return self._plan.whole.settings

    @property
    def frequency(self) -> Frequency:
        return self._plan.counts.frequency

    @property
    def geography(self) -> Geography:
        return self._plan.geography

    @cached_property
    def dates(self) -> pd.DatetimeIndex:
        """The monitored periods."""
        whole = self._plan.whole
        return pd.DatetimeIndex(whole.series.dates[whole.first_monitored :]).as_unit("s")

    @property
    def as_of(self) -> date:
        """The last period in which any series has a known count."""
        return max(each.status.as_of for each in self._outcomes.values())

    @property
    def episodes(self) -> dict[str, tuple[Episode, ...]]:
        """By series. Far quicker than asking each series' result for them."""
        return {name: each.episodes for name, each in self._outcomes.items()}

    @property
    def in_alarm(self) -> tuple[str, ...]:
        return tuple(name for name, each in self._outcomes.items() if each.status.state == "alarm")

    @property
    def headline(self) -> str:
        as_of = period_name(self.as_of, self.frequency)
        alarmed = f"{len(self.in_alarm):,}" if self.in_alarm else "None"
        headline = f"{alarmed} of {len(self):,} series in alarm as of {as_of}"
        seasons = {
            name: season
            for name in self._table["group"]
            if name in self and (season := self._outcomes[name].status.season) and season.is_high
        }
        if not seasons:
            return headline
        worst = max(
            seasons.values(),
            key=lambda each: (each.intensity in HIGH, each.record, each.intensity == "very high"),
        )
        title = season_title(worst)
        alike = [quoted(name) for name, each in seasons.items() if season_title(each) == title]
        return f"{title}: {listed(alike, 3)}. {headline}"

    @property
    def assessment(self) -> Assessment:
        """Of the whole system, allowing for the series that are high or low by chance."""
        return verdict_of(self._standing_out)

    @property
    def severity(self) -> Severity | None:
        outcomes = (self._outcomes[name] for name in self._standing_out if name in self)
        return max((each.status.severity for each in outcomes), key=rank, default=None)

    @cached_property
    def _standing_out(self) -> dict[str, Assessment]:
        return counting_against(self._plan, self._outcomes, self.skipped)

    @property
    def false_alarms_a_year(self) -> dict[str, float]:
        """In all, if the rate asked for is that of the "system", or of each "series"."""
        plan = self._plan
        one = DAYS_PER_YEAR / self.frequency.days / plan.whole.arl0
        charts = plan.separate + (
            len(plan.located) * plan.signal_share if plan.neighbourhoods else 0
        )
        return {"system": one, "series": one * charts}

    @property
    def neighbourhoods(self) -> dict[str, str]:
        """Their names, by the group at the centre."""
        plan = self._plan
        return {
            plan.counts.groups[plan.located[row]]: name
            for name, (kind, row) in plan.members.items()
            if kind == "neighbourhood" and name in self
        }

    def by_period(self, value: Literal["expected", "surprise", "level", "alarms"]) -> pd.DataFrame:
        """A row a series and a column a monitored period. `surprise` is the deviance residual,
        NaN if the count is unknown, and `level` is the lead chart over its threshold."""
        rows = np.array([getattr(outcome, value) for outcome in self._outcomes.values()])
        return pd.DataFrame(rows, index=list(self), columns=self.dates, copy=False)

    @cached_property
    def clusters(self) -> tuple[Cluster, ...]:
        return tuple(find_clusters(self._plan, self._outcomes))

    def to_frame(self) -> pd.DataFrame:
        """A row a series: the major ones first, then by assessment, severity and rarity.

        `recent_observed` and `recent_expected` are of the week up to the series' last count.
        `observed` and `expected` are of the periods that explain its status, from `since` on.
        """
        return self._table.copy()

    @cached_property
    def _table(self) -> pd.DataFrame:
        return table_of(self._plan, self._outcomes, self.skipped)

    def to_dict(self) -> dict[str, Any]:
        """The total's result, with each group's under "groups". Where unlike things have no
        total, the most urgent series stands in its place, and "series" names it."""
        results: dict[str, dict[str, Any]] = defaultdict(dict)
        for name in self:
            results[self._plan.members[name][0]][name] = self[name].to_dict()
        first = next(iter(results["total"]), self._table["group"][0])
        total: dict[str, Any] = results[self._plan.members[first][0]][first]
        return total | {
            "series": first,
            "headline": self.headline,
            "assessment": self.assessment,
            "severity": self.severity,
            "groups": (results["total"] if self._plan.whole_group else {}) | results["group"],
            "subtotals": results["subtotal"],
            "neighbourhoods": results["neighbourhood"],
            "clusters": [plain(asdict(cluster)) for cluster in self.clusters],
            "skipped": dict(self.skipped),
            "false_alarms_a_year": self.false_alarms_a_year,
            "notes": list(dict.fromkeys([*self.notes, *total["notes"]])),
        }

    def summary(self) -> str:
        skipped = [f"{quoted(name)} is not monitored. {why}" for name, why in self.skipped.items()]
        clusters = [f"Cluster on {each.date}: {quoted(each.name)}." for each in self.clusters]
        offers = [
            f"{quoted(name)}: {offer_of_level(since)} A new level applies to every series."
            for name, since in levels_offered(self).items()
        ]
        parts = [
            wrapped(f"{self.headline}. {self._promise}"),
            as_text(self._table.head(min(_SHOWN, len(self)))),
            wrapped(explanation(self.frequency)),
            f"{len(self) - _SHOWN:,} more series are in the CSV and JSON." * (len(self) > _SHOWN),
            bullets([*offers[:_SHOWN], *clusters[-_SHOWN:], *skipped[:_SHOWN], *self.notes]),
        ]
        return "\n\n".join(filter(None, parts))

    @property
    def _promise(self) -> str:
        plan, rates = self._plan, self.false_alarms_a_year
        every = f"One false alarm every {counted(plan.whole.arl0, self.frequency.unit)}"
        system, series = number(rates["system"]), number(rates["series"])
        if plan.options.false_alarms == "system":
            return (
                f"{every} in the whole system: {system} a year in all. Set for each series, it "
                f"would give {series}."
            )
        whose, total = "in each series", series
        if plan.options.false_alarms is None:
            whose, total = (
                f"for each of {plan.rates} unlike things",
                number(plan.rates * rates["system"]),
            )
        return (
            f"{every} {whose}: {total} a year in all. Set for the whole system, it would give "
            f"{system}."
        )


def levels_offered(regions: Regions) -> dict[str, date]:
    """By series. A new level applies to them all, so a step in the total speaks for its parts."""
    offered = {
        name: since
        for name, each in regions._outcomes.items()
        if (since := each.status.new_level_from)
    }
    total = next(iter(regions._plan.members))
    return {total: offered[total]} if total in offered else offered


class SystemWorkings(NamedTuple):
    plan: Plan
    outcomes: Mapping[str, Outcome]
    unlisted: Mapping[str, Outcome]


def system_workings(regions: Regions) -> SystemWorkings:
    """For the rest of Tocsin. A function, so that it is no part of the public `Regions`."""
    return SystemWorkings(regions._plan, regions._outcomes, regions._unlisted)
