"""How to switch each mechanism off."""

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from unittest import mock

import numpy as np

from benchmarks.ablation import cases
from tocsin.constants import FITTING, LATEST
from tocsin.monitoring.expectation import Holds


@dataclass(frozen=True)
class Mechanism:
    constants: dict[str, object] = field(default_factory=dict)  # the values that switch it off
    functions: dict[str, Callable] = field(default_factory=dict)  # or what stands in, by path
    case: Callable[[], float] | None = None  # one that the corpus and the promise lack
    is_scored: bool = True  # not if it acts only at rates that they do not ask for


MECHANISMS = {
    "A rare disease's outbreaks": Mechanism({"rare_cases": -1}, case=cases.measles),
    "Long eras": Mechanism({"fewest_blocks": math.inf}),
    "Brief outbreaks and dips": Mechanism({"false_find": 1e-300}),
    "Following an open era": Mechanism(
        functions={
            "baseline.following._what_the_level_learns": lambda s, u, eras: (eras.weights == 1, ())
        },
        case=cases.old_step,
    ),
    "Special dates": Mechanism({"date_z": 1e9}, case=cases.new_year),
    "Shrinking": Mechanism(functions={"baseline.following.shrunk": lambda rich, recipe: rich}),
    "The trend": Mechanism({"yearly_rise": (0, 0)}),
    "The second form of variance": Mechanism(
        functions={"baseline.glm._is_proportional": lambda *_: False}, case=cases.quiet_days
    ),
    "The choice of half-life": Mechanism({"half_lives": (104,)}),
    "Forgetting after a shift": Mechanism({"shift_z": 1e9}, case=cases.fall),
    "The cap": Mechanism({"above_any_seen": 1e9}, case=cases.summer_rise),
    "Holding the level": Mechanism(
        functions={"monitoring.holding._holds": lambda p, e, s: Holds.none(len(e.ahead))},
        case=cases.outage,
    ),
    "The raised reference": Mechanism({"largest_allowance": 1.0}),
    "A collapse as a new level": Mechanism(
        {"lasting_collapse_days": math.inf}, case=cases.collapse
    ),
    "Departures": Mechanism({"least_mean": math.inf}),
    "The choice of scale": Mechanism({"knees": (0.5,)}),
    "No contrary prediction": Mechanism(
        functions={"charts.departure_fit._never_contrary": np.linalg.solve}
    ),
    "The deepest fall": Mechanism({"deepest_fall_z": 1e9}, case=cases.closed_day),
    "Heavy tails": Mechanism({"widening": (1.0, 1.0)}),
    "The spread's margin": Mechanism({"spread_margin": 0.0}),
    "The gross count": Mechanism({"gross_z": 1e6}, case=cases.thin_and_rare, is_scored=False),
    "Counting shared alarms once": Mechanism(
        functions={"thresholds.composite._share_together": lambda *_: 1.0},
        case=cases.rare_rate,
        is_scored=False,
    ),
}


@contextmanager
def switched_off(mechanism: Mechanism | None) -> Iterator[None]:
    with ExitStack() as stack:
        for name, value in (mechanism.constants if mechanism else {}).items():
            holder = FITTING if hasattr(FITTING, name) else LATEST
            assert hasattr(holder, name), name
            stack.enter_context(mock.patch.dict(vars(holder), {name: value}))  # it is frozen
        for path, stand_in in (mechanism.functions if mechanism else {}).items():
            stack.enter_context(mock.patch(f"tocsin.{path}", stand_in))
        yield
