"""Notes on what the designs attain, and on where they may mislead."""

from collections.abc import Iterator

from tocsin.baseline.series import Series
from tocsin.monitoring.settings import Settings
from tocsin.monitoring.stage import Stage
from tocsin.wording import counted, listed, number, run_length

_OFF_TARGET = 1.1


def design_notes(stage: Stage, settings: Settings, arl0: float) -> Iterator[str]:
    frequency = stage.baseline.series.frequency
    too_quiet: list[str] = []
    jumped: list[str] = []
    for code, design in stage.designs.items():
        attained = run_length(design.arl0, frequency)
        if code in settings.h:
            yield (
                f"{code} uses your h = {design.h:g} with k = {design.k:g}, "
                f"which give one false alarm every {attained}."
            )
        elif design.arl0 > _OFF_TARGET * arl0:
            (too_quiet if design.h == 0 else jumped).append(f"{code} (every {attained})")
    if too_quiet:
        sparse = stage.baseline.expected(stage.baseline.series).mean() < 1
        yield (
            f"Even with h = 0, false alarms are rarer than asked for on {listed(too_quiet)}. "
        ) + (
            "Cases are so rare that a single one alarms."
            if sparse
            else f"A rise of {number(settings.rise)}% is easy to see in counts this large: "
            "choose a smaller rise to catch."
        )
    if jumped:
        yield (
            "With counts this small the false-alarm rate moves in jumps, so false alarms are "
            f"rarer than asked for on {listed(jumped)}."
        )
    if not stage.scoring.allows_offsets:
        dispersion = f"The counts are very overdispersed (φ = {number(stage.scoring.phi)}), so"
        if "GN" in stage.designs:
            yield f"{dispersion} GN runs without its scale factor. Its alarms are not affected."
        if "JK" in stage.designs and settings.jk_offsets:
            yield f"{dispersion} JK runs without its offsets."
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


def season_notes(stage: Stage, monitored: Series) -> Iterator[str]:
    if unseen := int((monitored.known & ~stage.baseline.covers(monitored)).sum()):
        yield (
            "The baseline has no counts from the time of year of "
            f"{counted(unseen, 'monitored ' + monitored.frequency.unit)}. "
            "Expected counts there are extrapolated: treat their alarms with care."
        )
