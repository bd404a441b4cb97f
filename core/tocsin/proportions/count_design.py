"""What the design calculator answers."""

import math
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

import pandas as pd

from tocsin.proportions.lattice import Start

STARTS: dict[Start, str] = {"zero": "Zero", "fast": "h/2 (fast)", "steady": "Steady state"}


@dataclass(frozen=True)
class RunLengths:
    """Mean periods to an alarm, from each start."""

    zero: float
    fast: float
    steady: float


@dataclass(frozen=True, repr=False)
class CountDesign:
    mean: float
    changed_mean: float
    size: float | None  # of the negative binomial; none for Poisson counts
    start: Start
    target: float | None  # the ARL0 asked for; none if h was given
    k: float
    k_unrounded: float
    k_lattice: Fraction  # the k for which the run lengths are exact
    h: float
    in_control: RunLengths
    out_of_control: RunLengths  # its steady state is that of the changed counts, as in CUSUMdesign
    delay_after_usual: float  # for a change that follows a long usual spell

    def __repr__(self) -> str:
        return self.summary()

    @property
    def upward(self) -> bool:
        return self.changed_mean > self.mean

    @property
    def arl0(self) -> float:
        return float(getattr(self.in_control, self.start))

    @property
    def rule(self) -> str:
        k = f"{float(self.k_lattice):.6g}"
        if not math.isclose(float(k), self.k_lattice, rel_tol=1e-12):
            k = str(self.k_lattice)
        step = f"count − {k}" if self.upward else f"{k} − count"
        return f"Each period add {step}, never going below zero. Alarm on reaching {self.h:.6g}."

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [
            f"A change that follows a long usual spell is caught in {self.delay_after_usual:,.2f} "
            "periods on average. The steady-state delay is shorter: as in R's CUSUMdesign, it is "
            "counted from a moment when the change is under way, without the alarm's own period."
        ]
        if not math.isclose(self.k, self.k_lattice, rel_tol=1e-9):
            notes.append(f"The run lengths are exact for k = {self.k_lattice}, so chart with that.")
        if self.target and self.arl0 > 1.25 * self.target:
            notes.append(
                f"Counts move the chart in jumps, so no h gives an ARL0 between {self.target:g} "
                f"and {self.arl0:,.1f}."
            )
        return tuple(notes)

    def summary(self) -> str:
        family = "Poisson" if self.size is None else f"Negative binomial (size {self.size:.4g})"
        rows = [
            f"{STARTS[start]:<14}{usual:>14,.2f}{changed:>16,.2f}"
            for start, usual, changed in zip(
                STARTS,
                asdict(self.in_control).values(),
                asdict(self.out_of_control).values(),
                strict=True,
            )
        ]
        return "\n".join(
            [
                f"{family} counts, mean {self.mean:g} to {self.changed_mean:g}",
                f"k = {self.k:.7g} (unrounded {self.k_unrounded:.7g}), h = {self.h:.7g}",
                self.rule,
                "",
                f"{'ARL from':<14}{'In control':>14}{'Out of control':>16}",
                *rows,
                "",
                *self.notes,
            ]
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "start": list(STARTS),
                "k": self.k,
                "k_lattice": float(self.k_lattice),
                "h": self.h,
                "arl0": list(asdict(self.in_control).values()),
                "arl1": list(asdict(self.out_of_control).values()),
            }
        )

    def to_dict(self) -> dict[str, Any]:
        derived = {"k_lattice": float(self.k_lattice), "arl0": self.arl0, "notes": list(self.notes)}
        return asdict(self) | derived
