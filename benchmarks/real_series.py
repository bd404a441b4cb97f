"""Alarms outside known events, each year monitored from the years before it."""

from datetime import date

import pandas as pd

import tocsin
from benchmarks.report import SHARED, table
from tests.simulated import AS_IN_THE_PAPER

# Listed from public knowledge of the events before any backtest was run.
KNOWN_EVENTS = {
    "rio_respiratory_admissions": {},
    "nyc_ed_respiratory_65plus": {
        "influenza": ("2017-12-15", "2018-03-15"),
        "COVID-19": ("2020-03-01", "2020-03-18"),
    },
    "puerto_rico_deaths": {
        "Hurricane Hugo": ("1989-09-18", "1989-10-31"),
        "Hurricane Georges": ("1998-09-21", "1998-12-31"),
        "chikungunya": ("2014-08-01", "2015-02-28"),
        "Hurricane Maria": ("2017-09-20", "2018-03-31"),
        "COVID-19": ("2020-03-15", "2022-12-31"),
    },
}
MUST_FLAG = {
    "nyc_ed_respiratory_65plus": (("2016-01-01", "2019-12-31"), date(2020, 3, 1)),
    "puerto_rico_deaths": (("2012-01-01", "2016-12-31"), date(2017, 9, 20)),
}
METHODS = ({}, AS_IN_THE_PAPER)


def outside_events(counts: tocsin.Counts, events: dict, options: dict) -> tuple[int, int]:
    """Alarms and known days, over every year with at least two before it."""
    years = []
    for year in range(counts.start.year + 2, counts.end.year + 1):
        baseline = (f"{max(year - 5, counts.start.year)}-01-01", f"{year - 1}-12-31")
        result = tocsin.monitor(
            counts, baseline=baseline, until=f"{year}-12-31", charts=["LR"], **options
        )
        years.append(result.to_frame().dropna(subset="observed"))
    days = pd.concat(years)
    for first, last in events.values():
        days = days[~days["date"].between(first, last)]
    return int(days["alarm"].sum()), len(days)


def first_alarm(counts: tocsin.Counts, name: str, options: dict) -> str:
    if name not in MUST_FLAG:
        return "–"
    baseline, began = MUST_FLAG[name]
    until = f"{began.year}-12-31"
    days = tocsin.monitor(counts, baseline=baseline, until=until, **options).to_frame()
    alarms = days["date"][days["alarm"] & (days["date"] >= str(began))]
    return str(alarms.iloc[0].date()) if len(alarms) else "none"


def run() -> str:
    rows = []
    for name, events in KNOWN_EVENTS.items():
        counts = tocsin.read(SHARED / "data" / "series" / f"{name}.csv")
        (ours, days), (paper, _) = (outside_events(counts, events, each) for each in METHODS)
        flagged = (first_alarm(counts, name, each) for each in METHODS)
        rows.append((f"`{name}`", f"{days:,}", f"{days / 500:.1f}", ours, paper, *flagged))
    header = ("Series", "Days", "Promised", "Default", "Paper")
    return table((*header, "Event flagged: default", "Event flagged: paper"), rows)
