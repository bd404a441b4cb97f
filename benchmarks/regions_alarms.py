"""The false alarms of a system of 100 regions, and what neighbourhoods gain on a thin cluster."""

from dataclasses import dataclass

import numpy as np

import tocsin
from benchmarks.report import table
from benchmarks.scenarios import autoregressive
from tests.simulated import PAPER_PHI, phi_of
from tests.simulated_regions import as_counts, region_means
from tocsin.arrays import compiled
from tocsin.regions.result import system_workings

SEED = 6
REGIONS, SIDE = 100, 10
SYSTEMS, FUTURES = 4, 150
TARGET = 500
RISES = (1.25, 1.5)


def draw(rng: np.random.Generator, means: np.ndarray, common: bool) -> np.ndarray:
    level = autoregressive(rng, (means.shape[1], 1)).T if common else 1
    return rng.poisson(means * level * rng.gamma(PAPER_PHI, 1 / PAPER_PHI, means.shape))


@compiled
def climb(steps: np.ndarray, echoes: np.ndarray) -> np.ndarray:
    """Alarms of charts with h = 1, a row each; without those that `echoes` makes an echo."""
    alarms = np.zeros(steps.shape, dtype=np.bool_)
    values, onsets, latest = np.zeros(len(steps)), np.zeros(len(steps)), np.full(len(steps), -1)
    for t in range(steps.shape[1]):
        for i in range(len(steps)):
            if values[i] == 0:
                onsets[i] = t
            values[i] = max(values[i] + steps[i, t], 0)
            if values[i] > 1:
                alarms[i, t] = not (echoes[i] & (latest >= onsets[i])).any()
                values[i], latest[i] = 0, t
    return alarms


@dataclass
class Charts:
    """Some of a system's fitted charts, ready to run on two fresh years."""

    mixing: np.ndarray  # from the regions' counts to the charts'
    slopes: np.ndarray
    intercepts: np.ndarray
    echoes: np.ndarray

    @classmethod
    def of(cls, regions: tocsin.Regions, kinds: set[str]) -> "Charts":
        plan, mixing, lines = system_workings(regions).plan, [], []
        chosen = [(name, *where) for name, where in plan.members.items() if where[0] in kinds]
        echoes = np.zeros((len(chosen), len(chosen)), dtype=bool)
        for at, (name, kind, row) in enumerate(chosen):
            mixing.append(np.ones(REGIONS) if kind == "total" else np.eye(REGIONS)[row])
            if kind == "neighbourhood":
                mixing[-1][plan.neighbourhoods.members[row]] = plan.neighbourhoods.weights[row]
                echoes[at, at - row + plan.neighbourhoods.overlapping()[row]] = True
            result = regions[name]
            design, mean = result.lead.design, np.tile(result.periods["expected"], 2)
            assert design.surge is None  # false alarms this rare leave LR its one sum
            phi = phi_of(result.baseline, mean)
            spread = np.log1p((design.shift - 1) * mean / (phi + mean))
            lines.append(
                np.array([np.log(design.shift) - spread, phi * spread + design.k]) / design.h
            )
        slopes, intercepts = np.swapaxes(lines, 0, 1)
        return cls(np.array(mixing), slopes, intercepts, echoes)

    def steps(self, counts: np.ndarray) -> np.ndarray:
        return (self.slopes * (self.mixing @ counts).round() - self.intercepts).astype(np.float32)

    def alarms_a_day(self, steps: list[np.ndarray], scale: float = 1.0) -> float:
        second_years = [climb(each / scale, self.echoes)[:, 365:] for each in steps]
        return float(np.mean([alarms.any(axis=0) for alarms in second_years]))


def system(number: int, common: bool, neighbours: int) -> tuple[np.ndarray, tocsin.Regions]:
    rng = np.random.default_rng([SEED, number, common])
    means = region_means(rng.lognormal(np.log(2), 0.7, REGIONS))
    counts = as_counts(draw(rng, means, common))
    return np.tile(means[:, -365:], 2), tocsin.monitor_groups(counts, neighbours=neighbours)


def days_per_false_alarm(common: bool, neighbours: int, systems: int) -> str:
    rates = []
    for number in range(systems):
        means, regions = system(number, common, neighbours)
        charts = Charts.of(regions, {"total", "group", "neighbourhood"})
        rng = np.random.default_rng([SEED, number, 2])
        rates.append(
            charts.alarms_a_day([charts.steps(draw(rng, means, common)) for _ in range(FUTURES)])
        )
    return f"{1 / np.mean(rates):,.0f} ({1 / max(rates):,.0f})"


def cluster_delays() -> list[list[str]]:
    means, regions = system(0, False, 8)
    rng = np.random.default_rng([SEED, 3])
    quiet = [draw(rng, means, False) for _ in range(2 * FUTURES)]
    grid = np.arange(REGIONS).reshape(SIDE, SIDE)
    clusters = [
        (grid[row : row + 3, column : column + 3].ravel(), rng.integers(100, 465))
        for row, column in rng.integers(0, SIDE - 2, (len(quiet), 2))
    ]
    rows = []
    for label, kind in (("Separate charts", "group"), ("Neighbourhoods of nine", "neighbourhood")):
        charts = Charts.of(regions, {kind})
        steps, low, high = [charts.steps(counts) for counts in quiet], 0.4, 1.3
        for _ in range(10):
            scale = (low + high) / 2
            rate = charts.alarms_a_day(steps, scale)
            low, high = (scale, high) if rate > 1 / TARGET else (low, scale)
        rows.append([label, f"{1 / rate:.0f}"])
        for rise in RISES:
            delays, extra = [], np.random.default_rng([SEED, 4])
            for counts, (inside, start) in zip(quiet, clusters, strict=True):
                risen = counts.copy()
                risen[inside, start:] += extra.poisson((rise - 1) * means[inside, start:])
                alarms = climb(charts.steps(risen)[inside] / scale, np.zeros((9, 9), dtype=bool))
                delays.append(np.append(alarms[:, start:].any(axis=0), True).argmax() + 1)
            rows[-1].append(f"{np.mean(delays):.1f} ± {np.std(delays) / len(delays) ** 0.5:.1f}")
    return rows


def run() -> str:
    rates = [
        (
            name,
            days_per_false_alarm(common, 0, SYSTEMS),
            days_per_false_alarm(common, 8, SYSTEMS // 2),
        )
        for name, common in (("Independent", False), ("With a common fluctuation", True))
    ]
    header = ("Regions", "Days per false alarm (worst system)", "With neighbourhoods too")
    delays = ("Method", "Days per false alarm", *(f"Delay at +{rise - 1:.0%}" for rise in RISES))
    return f"{table(header, rates)}\n\n{table(delays, cluster_delays())}"
