"""`design`: the paper's Tables 2 and 3, worked out for the user's own baseline."""

from collections.abc import Iterator
from typing import Any, get_args

import numpy as np
import pandas as pd

from tocsin.arrays import Floats
from tocsin.charts.catalogue import ALL_CHARTS
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.calibration import Calibrator
from tocsin.monitoring.phases import phases_of, series_of
from tocsin.monitoring.run import resolve
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress, silently
from tocsin.studies.design_result import CONVENTIONS, Convention, DesignStudy
from tocsin.thresholds.engine import Engine
from tocsin.thresholds.formulas import approximate_design, normal_design
from tocsin.thresholds.roots import rounded
from tocsin.thresholds.search import Design, natural_k, quickest_k
from tocsin.thresholds.zero_start import ZeroStart, false_alarm_by, median_run_length
from tocsin.wording import listed, number, quoted

Row = dict[str, Any]

RISES = (25.0, 50.0, 75.0, 100.0)
# Table 2's k, from the natural one, in shares of the rise's effect on the mean score.
_K_STEPS = (-0.36, -0.24, -0.12, 0.0, 0.12, 0.24, 0.36, 0.5)
_EQUATIONS = "Equations 14 and 15"
_STANDARDISED = ("RS", "JG", "DR")  # the scores that the formulas take for standard normal


def design(
    counts: Counts | pd.DataFrame,
    *,
    settings: Settings | None = None,
    progress: Progress | None = None,
    convention: Convention = "any-day",
    **options: Any,
) -> DesignStudy:
    """Compare choices of chart, k and h on the baseline that `monitor` would fit.

    `convention` is the delay that k is to shorten: that of a rise on "any-day" of the year, or
    the paper's, from zero on the "first-day". Other arguments are as for `monitor`.
    """
    if convention not in get_args(Convention):
        raise InputError(
            f"The convention cannot be {quoted(convention)}: choose {' or '.join(CONVENTIONS)}."
        )
    counts, asked = resolve(counts, settings, options)
    settings = _with_tunable_charts(asked)
    phases = phases_of(series_of(counts, settings), settings)
    settings, report = phases.settings, progress or silently
    report(0, "Fitting the baseline")
    calibrator = Calibrator.fit(phases.series[: phases.first_monitored], settings)
    trials, lead = _Trials(calibrator, settings, phases.arl0, convention), str(settings.lead)

    cells = [(code, rise) for code in settings.charts for rise in sorted({*RISES, settings.rise})]
    steps, best, over_k, formulas = len(cells) + len(_K_STEPS) + 4, [], [], []
    for done, (code, rise) in enumerate(cells, start=1):
        report(done / steps, f"Designing {ALL_CHARTS[code].name} for a rise of {number(rise)}%")
        best.append(trials.calibrated(code, rise, trials.quickest(code, rise)))
    leading = [row for row in best if row["chart"] == lead]
    chosen = next(row for row in leading if row["rise"] == settings.rise)
    for done, k in enumerate(trials.range_of_k(lead, chosen["k"]), start=len(cells)):
        report(done / steps, f"Trying k = {k:g}")
        over_k.append(trials.calibrated(lead, settings.rise, k))
    for row in trials.textbook(leading):
        report(1 - 2 / steps, "Checking the textbook formulas")
        formulas.append(row)

    k, h = chosen["k"], chosen["h"]
    engine = trials.designed(lead, settings.rise, k)[1]
    chances = false_alarm_by(engine, k, h, chosen["arl0"])
    return DesignStudy(
        settings,
        counts.frequency,
        convention,
        best=pd.DataFrame(best),
        over_k=pd.DataFrame(over_k),
        formulas=pd.DataFrame(formulas),
        run_lengths=pd.DataFrame({"periods": np.arange(len(chances)) + 1, "chance": chances}),
        by_month=_by_month(calibrator, engine.alarm_rates(k, h)),
        notes=(
            *counts.notes,
            *phases.notes,
            *calibrator.baseline.notes,
            *_doubts(asked, best, formulas),
        ),
    )


def _with_tunable_charts(settings: Settings) -> Settings:
    charts = [code for code in settings.charts if ALL_CHARTS[code].tunable] or ["LR"]
    lead = settings.lead if settings.lead in charts else None
    return settings.changed(charts=charts, lead=lead, k={}, h={})


class _Trials:
    def __init__(
        self, calibrator: Calibrator, settings: Settings, target: float, convention: Convention
    ) -> None:
        self._calibrator, self._settings = calibrator, settings
        self._target, self._convention = target, convention
        self._designs: dict[tuple[str, float, float], tuple[Design, Engine]] = {}

    def engine(self, code: str, rise: float) -> Engine:
        return self._calibrator.engine(code, self._settings.shift or 1 + rise / 100)

    def designed(self, code: str, rise: float, k: float) -> tuple[Design, Engine]:
        """The design that `monitor` arrives at when it is given this k, and its run lengths."""
        if (code, rise, k) not in self._designs:
            found = self._calibrator.design(code, self._target, rise=1 + rise / 100, k=k)
            self._designs[code, rise, k] = found
        return self._designs[code, rise, k]

    def quickest(self, code: str, rise: float) -> float:
        engine, factor = self.engine(code, rise), 1 + rise / 100
        natural = natural_k(engine, factor)
        if not engine.can_compare_k(self._target):
            return natural
        if self._convention == "first-day":
            return quickest_k(ZeroStart(engine), self._target, factor)[0]
        if code == "LR" and self._settings.watches_surges():
            own = self._calibrator.design(code, self._target, rise=factor)
            self._designs[code, rise, own[0].k] = own
            return own[0].k
        return quickest_k(engine, self._target, factor)[0]

    def range_of_k(self, code: str, best: float) -> list[float]:
        engine, factor = self.engine(code, self._settings.rise), 1 + self._settings.rise / 100
        middle, effect = natural_k(engine, factor), engine.mean_score(factor) - engine.mean_score()
        others = [rounded(middle + step * effect, 3) for step in _K_STEPS]
        return sorted({best, *(k for k in others if abs(k - best) > 0.04 * effect)})

    def calibrated(self, code: str, rise: float, k: float) -> Row:
        found, engine = self.designed(code, rise, k)
        chances = false_alarm_by(engine, k, found.h, found.arl0)
        return {
            "chart": code,
            "rise": rise,
            "k": k,
            "h": found.h,
            "arl0": found.arl0,
            "median_run_length": median_run_length(chances, found.arl0),
            "delay_any_day": found.delay,
            "delay_first_day": ZeroStart(engine).delay(k, found.h, 1 + rise / 100),
        }

    def textbook(self, leading: list[Row]) -> Iterator[Row]:
        """Equation 14 needs a delay to aim for: the one that the lead chart attains."""
        column = CONVENTIONS[self._convention].column
        designs = [
            (_EQUATIONS, row["rise"], approximate_design(self._target, row[column]))
            for row in leading
        ]
        designs.append(("Normal ARL formula", self._settings.rise, normal_design(self._target)))
        for code in _STANDARDISED:
            engine = self.engine(code, self._settings.rise)
            for formula, rise, pair in designs:
                if pair is not None:
                    k, h = round(pair[0], 2), round(pair[1], 2)
                    row = {"formula": formula, "chart": code, "rise": rise, "k": k, "h": h}
                    yield row | {"arl0": engine.arl0(k, h)}


def _by_month(calibrator: Calibrator, rates: Floats) -> pd.DataFrame:
    months = pd.DatetimeIndex(calibrator.baseline.design_year().dates).month.to_numpy()
    seen = np.unique(months)
    alarms = np.bincount(months, weights=rates)[seen]
    return pd.DataFrame(
        {
            "month": seen,
            "false_alarms": alarms,
            "share": alarms / (alarms.sum() or 1),
            "even_share": np.bincount(months)[seen] / len(months),
        }
    )


def _doubts(settings: Settings, best: list[Row], formulas: list[Row]) -> Iterator[str]:
    if fixed := [code for code in settings.charts if not ALL_CHARTS[code].tunable]:
        yield f"Not in these tables, for having no k to choose: {listed(fixed)}."
    if settings.k or settings.h:
        yield "Your own k and h are set aside here: these tables search for them."
    if any(row["h"] == 0 for row in best):
        yield "Where h is 0, one high count alarms, and false alarms may be rarer than asked for."
    solved = {row["rise"] for row in formulas if row["formula"] == _EQUATIONS}
    if unsolved := sorted({row["rise"] for row in best} - solved):
        yield (
            f"Equation 14 has no solution for a rise of {listed([f'{x:g}%' for x in unsolved])}: "
            "the delay is too close to the time between false alarms."
        )
    if settings.calibration != "independent":
        yield "Run lengths are simulated, so differences of a few per cent between rows are noise."
