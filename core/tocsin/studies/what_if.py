"""`what_if`: add an outbreak to the monitored counts, and run the same charts again."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date

import numpy as np
from pydantic import Field

from tocsin.arrays import Floats
from tocsin.errors import InputError
from tocsin.monitoring.result import Result, workings
from tocsin.monitoring.run import run_fits
from tocsin.options import Options
from tocsin.studies.what_if_result import WhatIf
from tocsin.wording import counted, date_range, listed, long_date, quoted

DEFAULT_LENGTH_DAYS = 28

# The height of an outbreak over its course, from 0 to 1.
SHAPES: Mapping[str, Callable[[Floats], Floats]] = {
    "step": np.ones_like,
    "ramp": lambda course: course,
    "wave": lambda course: np.sin(np.pi * course) ** 2,
    "spike": lambda course: np.exp(-4 * course),
}


class _Outbreak(Options):
    start: date
    size: float = Field(gt=0, le=10_000)
    length: int = Field(ge=1, le=10_000)
    seed: int = Field(ge=0)


def what_if(
    result: Result,
    *,
    start: date | str,
    size: float | None = None,
    shape: str = "step",
    length: int | None = None,
    seed: int = 1,
) -> WhatIf:
    """When each of `result`'s charts would have alarmed. Baselines and thresholds are kept.

    `size` is the outbreak's peak, in per cent of the expected count: by default the rise to
    catch. `length` is in periods: by default four weeks' worth. The added cases are Poisson.
    """
    if shape not in SHAPES:
        raise InputError(f"The shape cannot be {quoted(shape)}: choose from {listed([*SHAPES])}.")
    frequency, (phases, fits) = result.frequency, workings(result)
    given = {
        "start": start,
        "size": result.settings.rise if size is None else size,
        "length": frequency.periods_in(DEFAULT_LENGTH_DAYS) if length is None else length,
        "seed": seed,
    }
    outbreak = _Outbreak.of(**given)
    monitored = phases.series[phases.first_monitored :]
    opens, closes = monitored.day(0), frequency.last_day(monitored.day(-1))
    if not opens <= outbreak.start <= closes:
        raise InputError(
            f"The outbreak cannot start on {long_date(outbreak.start)}. "
            f"Choose a monitored day, from {date_range(opens, closes)}."
        )

    first = int((monitored.dates <= np.datetime64(outbreak.start)).sum()) - 1
    rows = slice(first, min(first + outbreak.length, len(monitored)))
    heights = SHAPES[shape]((np.arange(outbreak.length) + 0.5) / outbreak.length)
    rises = (outbreak.size / 100 * heights / heights.max())[: rows.stop - first]
    means = rises * result.periods["expected"].to_numpy()[rows]
    added = np.zeros(len(monitored), dtype=np.int64)
    added[rows] = np.random.default_rng(outbreak.seed).poisson(means) * monitored.known[rows]
    counts = phases.series.counts + np.pad(added, (phases.first_monitored, 0))
    changed = replace(phases, series=phases.series.with_counts(counts))

    notes = []
    if len(rises) < outbreak.length:
        notes.append(f"The counts end {counted(len(rises), frequency.unit)} into the outbreak.")
    if unknown := int((~monitored.known[rows]).sum()):
        notes.append(f"No cases were added to {counted(unknown, 'unknown ' + frequency.unit)}.")
    rerun = run_fits(changed, fits, result.notes)
    return WhatIf(rerun, added, tuple(notes), _without=result, _rows=rows)
