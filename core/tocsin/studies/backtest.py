"""`backtest`: each past year monitored from the years before it."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd

from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.phases import DEFAULT_BASELINE_YEARS, series_of
from tocsin.monitoring.result import Result
from tocsin.monitoring.run import monitor, resolve
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress, silently
from tocsin.studies.backtest_result import Backtest
from tocsin.studies.known_outbreaks import in_known_outbreaks
from tocsin.wording import date_range, listed

_SHORTEST_DAYS = 358  # a year of weeks may start as late as 7 January


def backtest(
    counts: Counts | pd.DataFrame,
    *,
    settings: Settings | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Backtest:
    """Monitor each calendar year with a baseline of the one to five years before it.

    Arguments are as for `monitor`. `baseline` is not used, since each year has its own.
    """
    counts, settings = resolve(counts, settings, options)
    end, report = min(counts.end, settings.until or counts.end), progress or silently
    years = range(counts.start.year, end.year + 1)
    results: dict[int, Result] = {}
    skipped: dict[int, str] = {}
    for done, year in enumerate(years):

        def within_year(share: float, message: str, done: int = done) -> None:
            report((done + share) / len(years), f"{years[done]}: {message}")

        try:
            results[year] = _one_year(counts, year, end, settings, within_year)
        except InputError as error:
            skipped[year] = " ".join(error.problems)
    if not results:
        raise InputError(
            f"No year can be backtested: the counts cover {date_range(counts.start, counts.end)}. "
            "A backtest needs a year of counts before a 1 January, and some after it.",
            *(f"{year}: {reason}" for year, reason in skipped.items()),
        )
    series = series_of(counts, settings)
    known = {year: in_known_outbreaks(result, series) for year, result in results.items()}
    notes = (*counts.notes, *_notes(counts, settings, results))
    return Backtest(results, skipped, notes, _in_outbreaks=known)


def _one_year(
    counts: Counts, year: int, end: date, settings: Settings, progress: Progress
) -> Result:
    if (date(year, 1, 1) - counts.start).days < _SHORTEST_DAYS:
        raise InputError("Less than a year of counts comes before it.")
    dates = counts.frame["date"]
    if counts.frame["count"][(dates.dt.year == year) & (dates <= pd.Timestamp(end))].isna().all():
        raise InputError("None of its counts is known.")
    first = max(date(year - DEFAULT_BASELINE_YEARS, 1, 1), counts.start)
    return monitor(
        counts,
        settings=settings,
        progress=progress,
        baseline=(first, date(year - 1, 12, 31)),
        until=min(date(year, 12, 31), end),
    )


def _notes(counts: Counts, settings: Settings, results: dict[int, Result]) -> Iterator[str]:
    yield (
        "A known outbreak is one that you excluded, or that stands out from the years around it. "
        "The other alarms may include small real ones: check the dates against what you know."
    )
    if settings.baseline:
        yield "The baseline period that you set is not used here: each year has its own."
    if short := [str(year) for year in results if (date(year, 1, 1) - counts.start).days < 723]:
        yield (
            f"The baseline of {listed(short)} is shorter than two years, so it cannot show how "
            "much one year differs from the next."
        )
