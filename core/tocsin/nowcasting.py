"""`nowcast`: what the latest counts will come to, once their late reports are in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from tocsin.arrays import Floats, trailing_sums
from tocsin.counts import Counts
from tocsin.counts.periods import Frequency
from tocsin.delays.lateness import Lateness
from tocsin.errors import InputError
from tocsin.notes import ranked, warning
from tocsin.options import Options
from tocsin.text_tables import bullets, text_table, wrapped
from tocsin.wording import counted, date_range, long_date, number, period_name, quoted

_TOTAL = "Total"
_SHOWN = 14
_PLAUSIBLY_NONE = 7.0  # expected reports; if none came of more, the file stops short
_VERY_WIDE = 4.0  # upper over lower


class _Question(Options):
    as_of: date | None = None
    window: int = Field(1, ge=1, le=366, description="It is a number of periods, such as 7")


@dataclass(frozen=True, eq=False, repr=False)
class Nowcast:
    as_of: date
    window: int
    frequency: Frequency
    notes: tuple[str, ...]
    _frames: Mapping[str, pd.DataFrame] = field(kw_only=True)  # the total's first

    def __repr__(self) -> str:
        return self.summary()

    @property
    def headline(self) -> str:
        last, unit = self._total.iloc[-1], self.frequency.unit
        when = period_name(last["date"].date(), self.frequency)
        what = f"the {counted(self.window, unit)} to {when}" if self.window > 1 else when
        so_far = f"As of {long_date(self.as_of)}, {what} had {_figure(last['observed'])} reported"
        if np.isnan(last["estimate"]):
            return f"{so_far}, and the rest cannot be estimated"
        return (
            f"{so_far}, and should reach about {_figure(last['estimate'])} "
            f"(95%: {_figure(last['lower'])} to {_figure(last['upper'])})"
        )

    def to_frame(self) -> pd.DataFrame:
        """A row a period: `date`, `observed`, `estimate`, `lower` and `upper`, for the window that
        ends with it. Grouped counts also have `group`, with the total first."""
        if len(self._frames) == 1:
            return self._total.copy()
        every = pd.concat(self._frames, names=["group", None]).reset_index(level=0)
        return every[["date", "group", *every.columns[2:]]].reset_index(drop=True)

    def to_dict(self) -> dict[str, Any]:
        """The total's periods, with each group's under "groups". What is unknown is None."""
        periods, *groups = map(_records, self._frames.values())
        return {
            "as_of": str(self.as_of),
            "window": self.window,
            "frequency": str(self.frequency),
            "periods": periods,
            "groups": dict(zip(list(self._frames)[1:], groups, strict=True)),
            "notes": list(self.notes),
        }

    def summary(self) -> str:
        header = ("So far", "Estimate", "Lower", "Upper")
        latest = self._total.tail(_SHOWN).itertuples(index=False)
        rows = [(str(day.date()), *map(_figure, rest)) for day, *rest in latest]
        tables = [text_table([(self.frequency.unit.capitalize(), *header), *rows])]
        if groups := list(self._frames.items())[1:]:
            rows = [(quoted(name)[1:-1], *map(_figure, own.iloc[-1, 1:])) for name, own in groups]
            tables.append(text_table([("Latest, by group", *header), *rows]))
        return "\n\n".join(
            filter(None, [wrapped(f"{self.headline}."), *tables, bullets(self.notes)])
        )

    @property
    def _total(self) -> pd.DataFrame:
        return next(iter(self._frames.values()))


def nowcast(counts: Counts, as_of: date | str | None = None, window: int = 1) -> Nowcast:
    """Estimate the sums of `window` periods from the reports that were in on the day `as_of`,
    by default the last. The counts must have been read with their dates of report."""
    asked = _Question.of(as_of=as_of, window=window)
    if not isinstance(counts, Counts) or counts.arrivals is None:
        raise InputError(
            "The counts have no dates of report, so their delays are unknown. Name that column "
            "when the file is read, as reported."
        )
    if asked.as_of:
        counts = _as_known_on(counts, asked.as_of)
    whole = counts.combined()
    late = Lateness.of(whole)
    assert late is not None
    assert counts.arrivals is not None
    late, more, notes = _up_to_its_day(late)
    name = _TOTAL + "*" * (_TOTAL in counts.groups)
    frames = {name: estimates(late, np.append(whole.grids()["count"][0], more), asked.window)}
    for row, (group, own) in enumerate(zip(counts.groups, counts.grids()["count"], strict=False)):
        observed = np.append(own, more)
        part = late.of_part(counts.arrivals.of_rows([row]), late.days, ~np.isnan(observed))
        frames[group] = estimates(part, observed, asked.window)
    notes += [*late.notes(), *_on_width(frames[name])]
    return Nowcast(
        late.as_of, asked.window, counts.frequency, ranked([*counts.notes, *notes]), _frames=frames
    )


def estimates(late: Lateness, observed: Floats, window: int = 1) -> pd.DataFrame:
    """Of one series, whose counts so far are `observed` in the periods `late.days`."""
    sums = trailing_sums(np.nan_to_num(observed), window)
    sums[trailing_sums(1.0 * np.isnan(observed), window) > 0] = sums[: window - 1] = np.nan
    extra, triangle = np.zeros((3, len(sums))), late.triangle
    rows, ages = triangle.still_open(late.days)
    if late.estimate:
        extra[:, rows] = np.array(late.estimate.interval(window))[:, ages]
    else:
        extra[:, rows[ages < triangle.longest]] = np.nan
    estimate, lower, upper = sums + extra
    dates = late.days.astype("datetime64[D]").astype("datetime64[s]")
    columns = {"observed": sums, "estimate": estimate.round(1), "lower": np.floor(lower)}
    return pd.DataFrame({"date": dates, **columns, "upper": np.ceil(upper.round(1))})


def _as_known_on(counts: Counts, day: date) -> Counts:
    assert counts.arrivals is not None
    days = np.array([counts.arrivals.first_day, counts.arrivals.as_of], dtype="datetime64[D]")
    first, last = max(days[0].item(), counts.start), days[1].item()
    if not first <= day <= last:
        raise InputError(
            f"There can be no nowcast as of {long_date(day)}. Choose a day on which reports were "
            f"coming in, from {date_range(first, last)}."
        )
    return counts.known_on(day)


def _up_to_its_day(late: Lateness) -> tuple[Lateness, Floats, list[str]]:
    """With zeros for the last periods, if they have no row only as nothing has come of them yet."""
    more = late.triangle.days[late.triangle.days > late.days[-1]]
    # Of days summed to weeks or months, the unfinished one was left out, and may have cases.
    gaps = np.diff(np.unique(late.arrivals.reported))
    within = gaps.min(initial=31) < late.frequency.days / 2
    if not len(more) or not late.estimate or within:
        return late, np.zeros(0), []
    last = len(more) + np.arange(3)
    totals = (late.estimate.seen + late.estimate.to_come)[0]
    due = totals.take(last, mode="clip").mean() * late.shares(more)[0].sum()
    if due > _PLAUSIBLY_NONE or len(more) > late.triangle.longest:
        text = (
            f"Reports run {counted(len(more), late.frequency.unit)} past the last count, and about "
            f"{number(due)} cases of that time should be in. It is taken as unknown, not as zero."
        )
        return late, np.zeros(0), [warning(text)]
    known = np.append(late.known, np.ones(len(more), dtype=bool))
    return replace(late, days=np.append(late.days, more), known=known), np.zeros(len(more)), []


def _on_width(frame: pd.DataFrame) -> Iterator[str]:
    if frame["upper"].iloc[-1] > _VERY_WIDE * (frame["lower"].iloc[-1] + 5):
        yield warning(
            "The latest estimate is very rough, since little is in or delays have been changing. "
            "Go by its interval, or by a longer window."
        )


def _figure(value: float) -> str:
    return "unknown" if np.isnan(value) else f"{value:,.0f}"


def _records(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    plain = frame.astype(object).where(frame.notna(), None)
    return plain.assign(date=frame["date"].dt.strftime("%Y-%m-%d")).to_dict("records")
