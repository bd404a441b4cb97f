"""What was understood of a file, the same on the Data page and from `tocsin read`."""

import pandas as pd

import tocsin
from tocsin.counts import LAYOUTS
from tocsin.nouns import guess_noun, how_many
from tocsin.wording import counted, listed, quoted
from tocsin_app.reports.formatting import period_span

Facts = list[tuple[str, str]]


def counts_table(counts: tocsin.Counts, rows: int | None = None) -> pd.DataFrame:
    """Date, group and count, the last as whole numbers."""
    frame = counts.frame.iloc[:rows]
    return frame[["date", "group"]].assign(count=frame["count"].round().astype("Int64"))


def extent(counts: tocsin.Counts, noun: str | None = None) -> Facts:
    frequency = counts.frequency
    gaps = counted(counts.unknown, "unknown count" if counts.groups else frequency.unit)
    return [
        ("Period", period_span(counts.start, frequency.last_day(counts.end), frequency)),
        ("Length", counted(len(counts.dates), frequency.unit)),
        ("Total", how_many(counts.total, noun or guess_noun(counts.reading.count))),
        ("Gaps", gaps if counts.unknown else "No gaps"),
    ]


def understood(counts: tocsin.Counts) -> Facts:
    reading = counts.reading
    population = "As given" if "population" in counts.frame else "Not used"
    counted_from = "One for each row" if reading.layout == "cases" else "The cells"
    facts = [
        ("Sheet", quoted(reading.sheet) if reading.sheet else ""),
        ("Layout", LAYOUTS[reading.layout] if reading.layout else ""),
        ("Dates", _names(reading.date) or "The column headings"),
        ("Counts", _names(reading.count) or counted_from),
        ("Grouped by", _names(reading.group)),
        ("Groups", f"{len(counts.groups):,}: {_names(counts.groups)}" if counts.groups else ""),
        ("Population", quoted(reading.population) if reading.population else population),
        ("Covariates", _names(reading.covariates)),
    ]
    return [(name, value) for name, value in facts if value]


def _names(names: tuple[str, ...]) -> str:
    return listed([quoted(name) for name in names], 4)
