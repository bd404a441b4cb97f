"""The table of all series, and the words in which every interface gives its figures."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from tocsin.counts.periods import Frequency
from tocsin.monitoring.episodes import LINGER_DAYS
from tocsin.regions.pipeline.running import Outcome
from tocsin.regions.plan import Plan
from tocsin.regions.recent import last_week, window_name
from tocsin.status.assessment import URGENCY
from tocsin.status.direction import in_brief
from tocsin.status.severity import rank
from tocsin.text_tables import text_table
from tocsin.wording import counted, number, quoted

_COMMONEST_YEARS = 1.0
_RAREST_YEARS = 10_000  # a few years of counts cannot tell rarer things apart
_GROWTH = ("growth", "growth_lower", "growth_upper")
_HEADINGS = (
    "Series",
    "Status",
    "Severity",
    "Direction",
    "Since",
    "As of",
    "Observed",
    "Expected",
    "Excess",
    "By chance",
    "Last alarm",
)


def table_of(
    plan: Plan, outcomes: Mapping[str, Outcome], skipped: Mapping[str, str]
) -> pd.DataFrame:
    rows = [_row(plan, name, outcome) for name, outcome in outcomes.items()]
    rows.sort(key=lambda row: _urgency(row, outcomes[row["group"]]))
    rows += [
        {"group": name, "kind": plan.members[name][0], "state": "skipped", "note": reason}
        for name, reason in skipped.items()
    ]
    whole_numbers = dict.fromkeys(["observed", "alarms", "recent_observed"], "Int64")
    return pd.DataFrame(rows).astype(whole_numbers | dict.fromkeys(_GROWTH, "float64"))


def _urgency(row: dict[str, Any], outcome: Outcome) -> tuple[float, ...]:
    """A record epidemic that has not alarmed still comes before a small alarm."""
    urgency = URGENCY.index(row["assessment"])
    return (
        row["severity"] != "major",
        urgency,
        -rank(row["severity"]),
        -outcome.once_in_years,
        -row["level"],
    )


def excess_percent(table: pd.DataFrame) -> "pd.Series[float]":
    """NaN against less than one expected case, where it would mislead."""
    expected = table["expected"].where(table["expected"] >= 1)
    return 100 * (table["observed"].astype(float) / expected - 1)


def rarity(years: float) -> str:
    """How often chance alone gives a rise, such as "once in 40 years". Blank if it is common."""
    if math.isnan(years) or years < 1 / 12:
        return ""
    if years > _RAREST_YEARS:
        return f"over {_RAREST_YEARS:,} years"
    amount, unit = (12 * years, "month") if round(12 * years) < 12 else (years, "year")
    rounded = round(float(f"{amount:.2g}"))
    return f"once a {unit}" if rounded == 1 else f"once in {counted(rounded, unit)}"


def explanation(frequency: Frequency) -> str:
    return (
        "Observed and expected are of the periods that explain each series' status: its episode, "
        f"or else mostly its last {window_name(frequency)}. “By chance” is roughly how often "
        "chance alone gives it such a rise. A direction's percentage is the change in a week."
    )


def as_text(table: pd.DataFrame) -> str:
    """Of rows that are monitored."""
    rows = [
        (
            quoted(row["group"])[1:-1],
            row["assessment"],
            "" if pd.isna(row["severity"]) else row["severity"],
            in_brief(row["direction"], row["growth"]).lower(),
            str(row["since"] or ""),
            str(row["as_of"]),
            *("" if pd.isna(row[name]) else number(row[name]) for name in ("observed", "expected")),
            "" if math.isnan(excess) else f"{excess:+z,.0f}%",
            rarity(row["once_in_years"]),
            str(row["last_alarm"] or "none"),
        )
        for row, excess in zip(table.to_dict("records"), excess_percent(table), strict=True)
    ]
    return text_table([_HEADINGS, *rows])


def _row(plan: Plan, name: str, outcome: Outcome) -> dict[str, Any]:
    last = outcome.episodes[-1] if outcome.episodes else None
    current = last if last and last.current else None
    observed, expected = last_week(plan, name, outcome)
    status, (rows, seen, wanted, _) = outcome.status, outcome.comparison
    since = plan.whole.series.day(plan.whole.first_monitored + rows[0]) if len(rows) else None
    if current:
        since, seen, wanted = current.onset, current.observed, current.expected
    elif since is None:
        seen = wanted = math.nan
    looked_at = plan.counts.frequency.periods_in(LINGER_DAYS) if current else 1
    return {
        "group": name,
        "kind": plan.members[name][0],
        "state": outcome.status.state,
        "as_of": outcome.status.as_of,
        "level": float(outcome.level[-looked_at:].max()),
        "observed": seen,
        "expected": wanted,
        "onset": current.onset if current else None,
        "last_alarm": last.last_alarm if last else None,
        "alarms": int(outcome.alarms.sum()),
        "needed_next": outcome.status.needed_next,
        "arl0": outcome.arl0,
        "note": " ".join(outcome.notes),
        "assessment": outcome.status.assessment,
        "recent_observed": observed,
        "recent_expected": expected,
        "once_in_years": outcome.once_in_years if _chance_explains(outcome) else math.nan,
        "direction": outcome.status.direction,
        **{name: getattr(outcome.status, name) for name in _GROWTH},
        "severity": status.severity,
        "since": since,
        "failed_checks": ", ".join(check.name for check in status.checks if not check.passed),
    }


def _chance_explains(outcome: Outcome) -> bool:
    """The chart's height outlasts a rise, and knows nothing of rules or of high seasons."""
    return outcome.status.severity is not None and outcome.once_in_years >= _COMMONEST_YEARS
