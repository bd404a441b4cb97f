"""Notes on what the designs attain, and on where they may mislead."""

from collections.abc import Iterator

from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.settings import Settings
from tocsin.notes import Note, Remedy, routine, warning
from tocsin.thresholds.simulation import LONGEST_YEARS
from tocsin.wording import listed, number, run_length

SMALL_MEAN = 1.0
_OFF_TARGET = 1.1
_PROMISED_ERROR = 0.03


def design_notes(fit: CalibratedFit, settings: Settings, arl0: float) -> Iterator[str]:
    frequency = fit.baseline.series.frequency
    yield from _calibration_notes(fit, settings)
    yield from _surge_notes(fit, settings)
    too_quiet: list[str] = []
    jumped: list[str] = []
    for code, design in fit.designs.items():
        attained = run_length(design.arl0, frequency)
        if code in settings.h:
            yield (
                f"{code} uses your h = {design.h:g} with k = {design.k:g}, "
                f"which give one false alarm every {attained}."
            )
        elif design.arl0 > _OFF_TARGET * arl0:
            (too_quiet if design.h == 0 else jumped).append(f"{code} (every {attained})")
    if too_quiet:
        text = f"Even with h = 0, false alarms are rarer than asked for on {listed(too_quiet)}."
        if fit.baseline.expected(fit.baseline.series).mean() < 1:
            yield f"{text} Cases are so rare that a single one alarms."
        else:
            smaller = max(round(settings.rise / 2.5), 1)
            yield Note(
                f"{text} A rise of {number(settings.rise)}% is easy to see in counts this large: "
                "choose a smaller rise to catch.",
                remedy=Remedy(f"Look for a rise of {smaller}%", {"rise": smaller}),
            )
    if jumped:
        yield (
            "With counts this small a threshold cannot be set finely, so false alarms are "
            f"rarer than asked for on {listed(jumped)}."
        )
    if not fit.scoring.allows_offsets:
        dispersion = f"The counts are very overdispersed (φ = {number(fit.scoring.phi)}), so"
        if "GN" in fit.designs:
            yield routine(
                f"{dispersion} GN runs without its scale factor. Its alarms are not affected."
            )
        if "JK" in fit.designs and settings.jk_offsets:
            yield routine(f"{dispersion} JK runs without its offsets.")
    usual = float(fit.baseline.expected(fit.baseline.series).mean())
    if usual < SMALL_MEAN and "RE" not in fit.designs:
        yield warning(
            f"The counts are small, {number(usual)} a {frequency.unit} on average. The rare-event "
            "chart (RE) is made for such counts.",
            "Use the rare-event chart",
            **_rare_events(settings),
        )
    if (delay := fit.designs[str(settings.lead)].delay) > frequency.per_year:
        larger = min(max(2 * settings.rise, 100), 10_000)
        yield warning(
            f"{settings.lead} is nearly blind to a rise of {number(settings.rise)}%: it would take "
            f"{run_length(delay, frequency)} to catch one, so no alarm does not rule one out. "
            "Accept more false alarms, or look for a larger rise.",
            f"Look for a rise of {larger:g}%",
            rise=larger,
        )
    if settings.min_cases > 1:
        yield (
            f"An alarm needs at least {settings.min_cases} cases since the chart left zero. "
            "False alarms may be rarer, and delays longer, than stated."
        )
    if not settings.restart:
        yield (
            f"The charts carry on after an alarm, so one rise can alarm {frequency.unit} after "
            f"{frequency.unit}. "
            "The stated false-alarm rates are those of charts that restart."
        )


def _rare_events(settings: Settings) -> dict[str, object]:
    return {"charts": ["RE"], "lead": None, "k": {}, "h": {}, "rise": max(settings.rise, 100)}


def _surge_notes(fit: CalibratedFit, settings: Settings) -> Iterator[str]:
    if "LR" not in fit.designs or fit.designs["LR"].surge:
        return
    if settings.watches_surges():
        needs = "thresholds above zero"
        if not settings.method.composite_at_rare_rates:
            needs = f"a false alarm at least every {LONGEST_YEARS} years, and {needs}"
        yield f"LR has no second sum for surges here. That needs {needs}."
    elif settings.changed(h={}, shift=None).watches_surges():
        yield warning(
            "With your own h or Δ, LR watches for surges only if you turn that on.",
            "Watch for surges too",
            surge=True,
        )


def _calibration_notes(fit: CalibratedFit, settings: Settings) -> Iterator[str]:
    frequency, lead = fit.baseline.series.frequency, fit.designs[str(settings.lead)]
    if (naive := lead.if_independent) and naive.h < lead.h:
        quicker = naive.delay < lead.delay and number(naive.delay) != number(lead.delay)
        instead = f" instead of {number(naive.delay)}" if quicker else " all the same"
        yield routine(
            f"Assuming independent {frequency.units} and an exact baseline, {settings.lead} would "
            f"false-alarm every {run_length(naive.arl0, frequency)}, not every "
            f"{run_length(lead.arl0, frequency)}. The honest threshold catches a rise of "
            f"{number(settings.rise)}% in {run_length(lead.delay, frequency)}{instead}."
        )
    noticeable = 3 / fit.baseline.fitted.sum() ** 0.5
    if settings.calibration == "independent" and fit.lag_one > noticeable:
        yield warning(
            f"The thresholds assume independent {frequency.units}, but each {frequency.unit}'s "
            f"residual correlates {fit.lag_one:.2f} with the one before. Expect more false "
            "alarms than stated, or use the robust calibration.",
            "Use the robust calibration",
            calibration="robust",
        )
    if (error := max(design.arl0_error for design in fit.designs.values())) > _PROMISED_ERROR:
        yield routine(
            f"The simulated false-alarm rates have a standard error of up to {error:.0%}."
        )
