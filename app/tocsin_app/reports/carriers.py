"""What carries an episode's excess, as the page, the report and the command line show it."""

from dataclasses import dataclass

import pandas as pd

import tocsin
from tocsin.breakdowns.headline import NO_COLUMNS, share_in_words
from tocsin.breakdowns.result import abridged
from tocsin.system import AnyResult, system_of
from tocsin_app.reports.formatting import cases, decimal, period_span


@dataclass(frozen=True)
class Row:
    """The figures are text. `bar` and `mark` are in per cent of the bars' full length."""

    value: str
    concentrated: bool
    of_excess: str
    usual: str
    observed: str
    expected: str
    bar: float
    mark: float


def of_episode(
    counts: tocsin.Counts | None, result: tocsin.Result, episode: tocsin.Episode
) -> tocsin.Breakdown | None:
    """None if there is nothing to split the series by."""
    if counts is None or not (counts.groups or counts.margins):
        return None
    try:
        found = tocsin.breakdown(counts, result, episode)
    except tocsin.InputError:  # a neighbourhood, whose counts are weighted
        return None
    return None if found.headline == NO_COLUMNS and not found.notes else found


def latest(counts: tocsin.Counts | None, subject: AnyResult) -> tuple[str, tocsin.Breakdown] | None:
    """Of one series or of the total, with words for the episode."""
    name, result = _main_series(counts, subject)
    found = of_episode(counts, result, result.episodes[-1]) if result and result.episodes else None
    if result is None or found is None or found.headline == NO_COLUMNS:
        return None
    span = period_span(found.episode.onset, found.episode.end, result.frequency)
    return f"The latest episode{f' of {name}' * bool(name)}, {span}", found


def frame(counts: tocsin.Counts | None, subject: AnyResult) -> pd.DataFrame | None:
    """Of every episode of one series or of the total, the latest first."""
    _, result = _main_series(counts, subject)
    parts = [
        found.to_frame().assign(onset=episode.onset).set_index("onset").reset_index()
        for episode in reversed(result.episodes if result else ())
        if result and (found := of_episode(counts, result, episode)) and abridged(found)
    ]
    return pd.concat(parts, ignore_index=True) if parts else None


def panels(found: tocsin.Breakdown) -> dict[str, list[Row]]:
    """By column. All bars share one scale, and stop at none and at all of the excess."""
    tables = abridged(found)
    shares = [each[["excess_share", "usual_share"]].to_numpy().max() for each in tables.values()]
    full = min(max(shares, default=1), 1)
    return {
        column: [
            Row(
                row["value"],
                bool(row["concentrated"]),
                f"{decimal(100 * row['excess_share'], 0)}%",
                share_in_words(row["usual_share"]).replace("under ", "<").replace("over ", ">"),
                decimal(row["observed"], 0),
                cases(row["expected"]),
                round(100 * min(max(row["excess_share"] / full, 0), 1), 1),
                round(100 * row["usual_share"] / full, 1),
            )
            for row in rows.to_dict("records")
        ]
        for column, rows in tables.items()
    }


def notes(found: tocsin.Breakdown) -> list[str]:
    beyond = (found.to_frame()["excess_share"] >= 1.005).any()
    return [*found.notes, *["A share passes 100% where others are below expected."] * bool(beyond)]


def _main_series(
    counts: tocsin.Counts | None, subject: AnyResult
) -> tuple[str, tocsin.Result | None]:
    system = system_of(subject)
    if counts is None or (name := system.total) is None or not system.episodes.get(name):
        return "", None
    return name, system.result(name)
