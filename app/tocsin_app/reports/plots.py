"""The geometry of the report's charts. The template turns it into SVG."""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

import tocsin
from tocsin.arrays import Flags, Floats, Ints
from tocsin.system.curve import curve_of
from tocsin.system.eras import Era, own_eras
from tocsin.wording import MONTHS
from tocsin_app.reports import captions
from tocsin_app.reports.formatting import period

WIDTH, LEFT, RIGHT, TOP, BOTTOM = 720, 52, 690, 10, 22
_MOST_DATES = 7
_TALLEST = 4  # thresholds: one huge value must not flatten the rest of a control chart


@dataclass(frozen=True)
class Plot:
    height: int
    paths: dict[str, str]  # by CSS class, from the back to the front
    levels: list[tuple[float, str]]
    dates: list[tuple[float, str]]
    dense: bool
    cut_off: bool
    caption: str = ""


@dataclass(frozen=True, eq=False)
class _Canvas:
    days: Floats  # since 1970
    frequency: tocsin.Frequency
    highest: float
    height: int

    def x(self, days: Floats) -> Floats:
        half = self.frequency.days / 2
        return np.interp(days, [self.days[0] - half, self.days[-1] + half], [LEFT, RIGHT])

    def y(self, values: Floats) -> Floats:
        return np.interp(values, [0, self.highest], [self.height - BOTTOM, TOP])

    def points(self, days: Floats, values: Floats) -> list[str]:
        return [f"{x:.1f} {y:.1f}" for x, y in zip(self.x(days), self.y(values), strict=True)]

    def line(self, values: Floats) -> str:
        """Broken at unknown values."""
        return "".join(
            f"M{' '.join(self.points(self.days[run], values[run]))}" for run in _known_runs(values)
        )

    def dots(self, values: Floats) -> str:
        """The values with no known neighbour, which a line cannot show."""
        known = np.pad(~np.isnan(values), 1)
        lone = known[1:-1] & ~known[:-2] & ~known[2:]
        return "".join(f"M{point}h0" for point in self.points(self.days[lone], values[lone]))

    def steps(self, values: Floats) -> str:
        changes = np.flatnonzero((np.diff(values, prepend=np.nan) != 0) & ~np.isnan(values))
        starts = self.x(self.days[changes] - self.frequency.days / 2)
        ends = [*starts[1:], RIGHT]
        parts = zip(starts, self.y(values[changes]), ends, strict=True)
        return "".join(f"M{start:.1f} {y:.1f}H{end:.1f}" for start, y, end in parts)

    def band(self, lower: Floats, upper: Floats) -> str:
        outlines = (
            self.points(self.days[run], upper[run]) + self.points(self.days[run], lower[run])[::-1]
            for run in _known_runs(upper)
        )
        return "".join(f"M{' '.join(outline)}z" for outline in outlines)

    def columns(self, values: Floats) -> str:
        days, values = self.days[~np.isnan(values)], values[~np.isnan(values)]
        left, right = (self.x(days + side * self.frequency.days) for side in (-0.38, 0.38))
        floor = self.height - BOTTOM
        parts = zip(left, self.y(values), right, strict=True)
        return "".join(f"M{a:.1f} {floor}V{y:.1f}H{b:.1f}V{floor}z" for a, y, b in parts)

    def triangles(self, values: Floats, where: Flags) -> str:
        points = self.points(self.days[where], values[where])
        return "".join(f"M{point}m0 -5.5l5 9h-10z" for point in points)

    def shade(self, periods: int) -> str:
        edge = self.x(self.days[periods - 1 : periods] + self.frequency.days / 2)[0]
        return f"M{LEFT} {TOP}H{edge:.1f}V{self.height - BOTTOM}H{LEFT}z"

    def bars(self, eras: list[Era]) -> str:
        """Above the eras, as far as they are in view."""
        spans = np.array([(era.start, era.end) for era in eras], "datetime64[D]").reshape(-1, 2)
        edges = self.x(spans.astype(np.float64) + np.array([-0.5, 0.5]) * self.frequency.days)
        return "".join(f"M{a:.1f} {TOP - 6}H{b:.1f}v4H{a:.1f}z" for a, b in edges if b > a)

    def plot(self, paths: dict[str, str], step: float, *, cut_off: bool = False) -> Plot:
        levels = np.arange(0, self.highest * 1.001, step)
        labels = [f"{level:,.10g}" if level < 1e6 else f"{level / 1e6:g}M" for level in levels]
        days, names = _date_ticks(self.days, self.frequency)
        return Plot(
            self.height,
            {name: path for name, path in paths.items() if path},
            list(zip(self.y(levels).round(1).tolist(), labels, strict=True)),
            list(zip(self.x(days).round(1).tolist(), names, strict=True)),
            len(self.days) > WIDTH,
            cut_off,
        )


def counts_plot(result: tocsin.Result, last: int | None = None, height: int = 200) -> Plot:
    """Observed against expected in the `last` periods, which may reach into the baseline."""
    whole, tail = curve_of(result)
    shown = whole if last is None else whole.tail(last)
    alarms = np.concatenate([np.zeros(len(result.history), bool), result.lead.alarms])
    observed, expected, lower, upper = (
        shown[name].to_numpy(np.float64) for name in ("observed", "expected", "lower", "upper")
    )
    late = tail.reindex(shown.index, columns=["observed", "due", "estimate", "lower", "upper"])
    so_far, due, estimate, least, most = late.to_numpy(np.float64, copy=True).T
    marked = np.fmax(np.fmax(observed, so_far), estimate)
    if np.isnan(estimate).all():
        due[:] = np.nan
    elif (before := len(shown) - len(tail) - 1) >= 0:  # so that the lines meet
        estimate[before] = least[before] = most[before] = observed[before]
    highest = max(float(np.nanmax([marked, expected, upper, most])), 1) * 1.05
    canvas = _Canvas(_days(shown), result.frequency, highest, height)
    past = len(shown) - len(result.periods)
    eras = own_eras(result)
    paths = {
        "baseline": canvas.shade(past) if past > 0 else "",
        "high": canvas.bars([era for era in eras if era.high]),
        "low": canvas.bars([era for era in eras if not era.high]),
        "band": canvas.band(lower, upper),
        "so-far": canvas.columns(so_far),
        "interval": canvas.band(least, most),
        "observed": canvas.line(observed),
        "lone": canvas.dots(observed),
        "expected": canvas.line(expected),
        "due": canvas.line(due),
        "estimate": canvas.line(estimate),
        "alarm": canvas.triangles(marked, alarms[-len(shown) :]),
    }
    plot = canvas.plot(paths, max(_round_step(highest / 5), 1))
    remarks = [
        captions.of_batches(result),
        captions.of_incomplete(tail, result.frequency) if len(tail) else "",
    ]
    return replace(plot, caption=" ".join(filter(None, remarks)))


def control_plot(result: tocsin.Result, run: tocsin.ChartRun, last: int) -> Plot:
    """On the same time axis as `counts_plot`."""
    days = np.concatenate([_days(result.history), _days(result.periods)])[-last:]

    def aligned(values: Floats | Flags) -> Floats:
        padded = np.pad(values.astype(np.float64), (last, 0), constant_values=np.nan)
        return padded[-len(days) :]

    values = aligned(run.values)
    threshold, peak = float(run.thresholds[-last:].max()), float(np.nanmax(values))
    cut_off = peak > _TALLEST * threshold > 0
    highest = (_TALLEST * threshold if cut_off else max(peak, threshold) * 1.1) or 1
    canvas = _Canvas(days, result.frequency, highest, 110)
    paths = {
        "threshold": canvas.steps(aligned(run.thresholds)),
        "limit": "" if run.warning_limits is None else canvas.steps(aligned(run.warning_limits)),
        "statistic": canvas.line(values),
        "lone": canvas.dots(values),
        "alarm": canvas.triangles(values, aligned(run.alarms) == 1),
    }
    return canvas.plot(paths, _round_step(highest / 4), cut_off=cut_off)


def _known_runs(values: Floats) -> list[Ints]:
    """The rows of each stretch of two or more known values."""
    rows = np.flatnonzero(~np.isnan(values))
    return [run for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(run) > 1]


def _days(periods: pd.DataFrame) -> Floats:
    return periods["date"].to_numpy().astype("datetime64[D]").astype(np.float64)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def _date_ticks(days: Floats, frequency: tocsin.Frequency) -> tuple[Floats, list[str]]:
    """The starts of months or years, or over a short span the periods themselves."""
    dates = days.astype(np.int64).astype("datetime64[D]")
    months = np.arange(dates[0].astype("datetime64[M]"), dates[-1].astype("datetime64[M]") + 1)
    months = months[months >= dates[0]]
    if len(months) < 3:
        every = math.ceil(len(days) / _MOST_DATES)
        return days[::every], [period(day, frequency) for day in dates[::every].tolist()]
    step = next(n for n in (1, 2, 3, 6, 12, 24, 60, 120, 240) if len(months) <= n * _MOST_DATES)
    starts = months[months.astype(np.int64) % step == 0].astype("datetime64[D]")
    named: list[date] = starts.tolist()
    return starts.astype(np.float64), [
        f"{MONTHS[day.month - 1][:3]} {day.year}" if step < 12 else str(day.year) for day in named
    ]
