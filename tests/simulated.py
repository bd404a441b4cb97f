"""Simulated counts, and a plain CUSUM that shares no code with the library's."""

import numpy as np
import pandas as pd

PAPER_PHI = 69.99
AS_IN_THE_PAPER = {"model": "paper", "calibration": "independent"}


def paper_means(days, population=925_000):
    """Table 1 of Alencar, Ho & Albarracin (2015)."""
    angle = 2 * np.pi * ((days - pd.Timestamp("2006-01-01")).days.to_numpy() + 1) / 365
    weekday = np.array([0.040, 0, 0, 0, 0, -0.158, -0.207])[days.day_of_week]
    return (
        population / 1e5 * np.exp(1.227 - 0.173 * np.cos(angle) - 0.045 * np.sin(angle) + weekday)
    )


def influenza_means(weeks):
    """From 20 a week in summer to 8,000 in February."""
    return 20 * np.exp(3 + 3 * np.cos(2 * np.pi * (weeks.day_of_year.to_numpy() - 45) / 365))


def draw(rng, means, phi, size=None):
    if np.isinf(phi):
        return rng.poisson(means, size)
    return rng.negative_binomial(phi, phi / (phi + means), size)


def frame_of(counts, start="2018-01-01", freq="D"):
    days = pd.date_range(start, periods=len(counts), freq=freq)
    return pd.DataFrame({"date": days, "count": np.asarray(counts, dtype=float)})


def seasonal_frame(seed=1, days=1095, scale=1.0, phi=PAPER_PHI):
    """From 1 January 2018, with a mean of about 30 times `scale`."""
    means = scale * paper_means(pd.date_range("2018-01-01", periods=days))
    return frame_of(draw(np.random.default_rng(seed), means, phi))


def plain_cusum(steps, h, start=0.0):
    """Alarms and final values of restarting charts: a row a day, a column a chart."""
    value, alarms = start + np.zeros(steps.shape[1:]), np.zeros(steps.shape, dtype=bool)
    for day, step in enumerate(steps):
        value = np.maximum(0, value + step)
        alarms[day] = value > h
        value[alarms[day]] = 0
    return alarms, value


def phi_of(baseline, mean):
    return mean / (baseline.variance_ratio - 1) if baseline.variance_ratio else baseline.phi or 1e8


def lr_alarms(counts, result):
    """The alarms of the two sums of a result's LR chart, worked out again from the density.

    `counts` has a column for each future, and a row a day over one or more repeats of the
    monitored periods. The model must be one whose expected counts do not follow them.
    """
    design = result.charts["LR"].design
    mean = np.resize(result.periods["expected"], len(counts))[:, None]
    phi = phi_of(result.baseline, mean)

    def log_ratio(raised):
        return counts * np.log(raised / mean) - (counts + phi) * np.log1p(
            (raised - mean) / (phi + mean)
        )

    steps = [log_ratio(design.shift * mean) - design.k]
    if surge := design.surge:
        steps.append(surge.weight * log_ratio(mean + surge.size * np.sqrt(mean + mean**2 / phi)))
    sums, alarms = np.zeros((len(steps), counts.shape[1])), np.zeros(counts.shape, dtype=bool)
    for day, step in enumerate(np.stack(steps, axis=1)):
        sums = np.maximum(0, sums + step)
        alarms[day] = (sums > design.h).any(axis=0)
        sums[:, alarms[day]] = 0
    return alarms
