"""One chart run over the monitored periods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tocsin.arrays import Flags, Floats, Ints
from tocsin.baseline.series import Series
from tocsin.charts.catalogue import ALL_CHARTS, GLR, Chart
from tocsin.charts.glr import run_glr
from tocsin.charts.recursion import KINDS, Watch, least_count, run_cusum
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.schedule import rows_by_fit
from tocsin.monitoring.settings import Settings
from tocsin.thresholds.search import Design
from tocsin.wording import period_name


@dataclass(frozen=True, eq=False, repr=False)
class ChartRun:
    """The arrays have an entry for each monitored period."""

    chart: Chart
    designs: tuple[Design, ...]  # one for each fit of the baseline
    values: Floats
    thresholds: Floats
    warning_limits: Floats | None
    alarms: Flags
    needed: Ints  # the smallest count that would have alarmed
    needed_next: int
    onsets: Ints  # the period in which the climb to each value began
    kinds: tuple[str, ...]  # of each alarm: "surge", "departure" or "climb"; otherwise ""
    rises: Floats | None = None  # the GLR chart's estimate of the rise since then, per cent

    def __repr__(self) -> str:
        return f"<ChartRun {self.chart.code}: {self.design}, {self.alarms.sum()} alarms>"

    @property
    def design(self) -> Design:
        """The design that monitoring started with."""
        return self.designs[0]

    @property
    def warnings(self) -> Flags:
        if self.warning_limits is None:
            return np.zeros_like(self.alarms)
        return (self.values > self.warning_limits) & ~self.alarms


def run_chart(
    code: str, fits: Sequence[CalibratedFit], expectation: Expectation, settings: Settings
) -> ChartRun:
    parts, warning = list(rows_by_fit(fits)), settings.warning()
    completion = expectation.completion
    observed = completion.of(expectation.judged)
    # Only the lead's alarms must be kept from repeating. GLR's estimate is of the whole rise.
    leads = code == settings.lead and code != GLR.code
    expected = expectation.reference if leads else expectation.expected / expectation.shares

    detectors = [(fit.detector(code), fit.designs[code], rows) for fit, rows in parts]

    def steps(counts: Floats) -> Floats:
        return np.hstack(
            [
                detector.steps(counts[rows], expected[rows], design.k, design.h)
                for detector, design, rows in detectors
            ]
        )

    thresholds, phis = np.empty((2, len(observed)))
    for fit, rows in parts:
        thresholds[rows], phis[rows] = fit.designs[code].h, fit.scoring.phi_at(expected[rows])
    rules: dict[str, Any] = {
        "restart": settings.restart,
        "min_cases": settings.min_cases,
        "warning": warning,
        "sudden": expectation.ahead.frequency.periods_in(fits[0].constants.sudden_days),
    }
    if code == GLR.code:
        path, shifts, needed = run_glr(observed, expected, phis, thresholds, **rules)
        rises, needed = 100 * (shifts[:-1] - 1), completion.least_above(needed - 1e-6)
    else:
        watch = _watch(code, fits, expectation, observed)
        rules |= {"cases": expectation.judged, "watch": watch}
        path, rises = run_cusum(steps(observed), thresholds, **rules), None
        needed = least_count(
            lambda counts: (path.carried + steps(completion.of(counts))).max(axis=0) > path.limits,
            expected,
        )
        most = np.full(len(needed), np.inf)
        for detector, _, rows in detectors:
            if departure := detector.departure:
                limit = expectation.predicted[rows] + departure.sigma * path.room[rows]
                most[rows] = np.maximum(departure.count_at(limit), expected[rows])
        needed = np.minimum(needed, completion.least_above(most))
    whole = np.maximum(needed, path.missing_cases).astype(np.int64)
    return ChartRun(
        ALL_CHARTS[code],
        tuple(fit.designs[code] for fit in fits),
        path.values[:-1],
        thresholds[:-1],
        None if warning is None else warning.share * thresholds[:-1],
        path.alarms[:-1],
        whole[:-1],
        int(whole[-1]),
        path.onsets[:-1],
        tuple(KINDS[kind] for kind in path.kinds[:-1].tolist()),
        rises,
    )


def _watch(
    code: str, fits: Sequence[CalibratedFit], expectation: Expectation, observed: Floats
) -> Watch | None:
    departures = [fit.designs[code].departure for fit in fits]
    if not (shapes := [each.filters.shape for each in departures if each]):
        return None
    filters = np.zeros((len(fits), *np.max(shapes, axis=0)))
    innovations, numbers = np.full(len(observed), np.nan), np.zeros(len(observed), dtype=np.int64)
    for number, (departure, (_, rows)) in enumerate(
        zip(departures, rows_by_fit(fits), strict=True)
    ):
        numbers[rows] = number
        if departure:
            errors = departure.scale(observed[rows]) - expectation.predicted[rows]
            innovations[rows] = errors / departure.sigma
            windows, ages = departure.filters.shape
            filters[number, :windows, :ages] = departure.weighted_filters
    return Watch(innovations, filters, numbers, observed > expectation.reference)


def glr_notes(run: ChartRun | None, monitored: Series) -> Iterator[str]:
    if run is not None and run.rises is not None and run.alarms.any():
        last = int(np.flatnonzero(run.alarms)[-1])
        alarm, start = (
            period_name(monitored.day(row), monitored.frequency)
            for row in (last, int(run.onsets[last]))
        )
        yield (
            f"At its last alarm ({alarm}) the GLR chart estimated a rise of "
            f"{run.rises[last]:,.0f}% since {start}. Such estimates tend to be too high."
        )
