"""The report's tables with their values as they are, for the page and the workbook alike."""

from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

import tocsin
from tocsin.regions.table import excess_percent, rarity
from tocsin.system import AnyResult, system_of
from tocsin_app.assessments import causes_of, failures, kind_in_words, statuses_of
from tocsin_app.monitors import History

FIT = ["applies_from", "fitted_from", "fitted_to", "phi"]
COMPARED = [
    *("series", "assessment", "severity", "direction", "since", "as_of", "observed", "expected"),
    *("excess_percent", "by_chance"),
]
_SHORT_OF_ALARM = 0.99  # more would be rounded to 100%
_EPISODE = ["onset", "first_alarm", "last_alarm", "end", "observed", "expected", "excess"]
_TERM = ["estimate", "se", "p", "rate_ratio", "lower", "upper"]


def episodes(result: AnyResult) -> pd.DataFrame:
    """The latest alarm first."""
    found = [(name, each) for name, own in system_of(result).episodes.items() for each in own]
    rows = [
        (
            name,
            *(getattr(each, column) for column in _EPISODE),
            each.agreeing,
            each.current,
            kind_in_words(each.kind),
        )
        for name, each in sorted(found, key=lambda pair: pair[1].last_alarm, reverse=True)
    ]
    return _table(result, rows, [*_EPISODE, "charts_that_agree", "ongoing", "kind"])


def thresholds(result: AnyResult) -> pd.DataFrame:
    rows = [
        (fit.series, fit.applies_from, code, each.k, each.h, each.shift, each.arl0, each.delay)
        for fit in system_of(result).dated_fits()
        for code, each in fit.designs.items()
    ]
    return _table(result, rows, ["applies_from", "chart", "k", "h", "shift", "arl0", "delay"])


def coefficients(result: AnyResult) -> pd.DataFrame:
    rows = [
        (
            *(fit.series, fit.applies_from, fit.start, fit.end, fit.baseline.phi, term.name),
            *(getattr(term, column) for column in _TERM),
        )
        for fit in system_of(result).dated_fits()
        for term in fit.baseline.terms
    ]
    return _table(result, rows, [*FIT, "term", *_TERM])


def series(regions: tocsin.Regions, *, saved: bool = False) -> pd.DataFrame:
    """Those that need attention first."""
    table = regions.to_frame().rename(columns={"group": "series", "level": "of_threshold"})
    level = table["of_threshold"]
    statuses = statuses_of(regions, saved=saved)
    failed = {name: failures(status) for name, status in statuses.items()}
    table = table.assign(
        assessment=table["series"].map({name: own.assessment for name, own in statuses.items()}),
        failed_checks=[", ".join(failed.get(name, ())) for name in table["series"]],
        causes=[causes_of(statuses[name]) if name in statuses else "" for name in table["series"]],
        of_threshold=level.where(table["state"] == "alarm", level.clip(upper=_SHORT_OF_ALARM)),
        excess_percent=excess_percent(table),
        by_chance=table["once_in_years"].map(rarity),
    )
    return table[[*COMPARED, *table.columns.drop(COMPARED)]]


def clusters(regions: tocsin.Regions) -> pd.DataFrame:
    rows = [asdict(each) | {"members": ", ".join(each.members)} for each in regions.clusters[::-1]]
    return pd.DataFrame(rows, columns=["date", "name", "members"])


def record(result: AnyResult, history: History) -> dict[str, pd.DataFrame]:
    """A saved monitor's tables. Not its notices: their addresses are the administrator's."""
    raised = history.episodes
    standing = [
        "Withdrawn" if withdrawn else str(decision).capitalize() if decision else "No decision"
        for withdrawn, decision in zip(raised["withdrawn"], raised["decision"], strict=True)
    ]
    decisions = history.decisions.merge(
        raised[["id", "series", "first_alarm"]], how="left", left_on="episode_id", right_on="id"
    )
    tables = {
        "Episodes on record": raised[["series", *_EPISODE[:-1], "raised_at"]].assign(
            excess=raised["observed"] - raised["expected"],
            standing=standing,
            kind=raised["kind"].map(kind_in_words),
            severity=raised["severity"],
        ),
        "Decisions": decisions[["series", "first_alarm", "at", "by", "decision", "comment"]],
        "Revisions": history.revisions[["series", "date", "old", "new", "at", "by"]],
        "Alarms on record": history.alarms[["series", "date", "expected", "at"]],
        "Updates": history.updates[["at", "by", "added", "revised", "change", "undone"]],
    }
    idle = [] if system_of(result).grouped else ["series"]
    return {
        name: table.drop(columns=idle, errors="ignore").infer_objects()
        for name, table in tables.items()
    }


def _table(
    result: AnyResult, rows: Sequence[tuple[object, ...]], columns: list[str]
) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=["series", *columns])
    return frame if system_of(result).grouped else frame.drop(columns="series")
