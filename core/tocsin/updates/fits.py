"""A fit as plain values. Saved monitors store this: a change needs a migration."""

import math
from dataclasses import asdict, replace
from datetime import date
from typing import Any

import numpy as np

from tocsin.baseline.glm import GlmFit
from tocsin.baseline.level import Level
from tocsin.baseline.logit import LogitBaseline
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import Series
from tocsin.baseline.terms import NO_SEASON, Columns, Terms
from tocsin.charts.departure import Departure
from tocsin.charts.scores import Scoring, Weights
from tocsin.charts.surge import Surge
from tocsin.constants import VERSIONS, Running
from tocsin.counts.periods import Frequency
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.notes import Note, Rank, rank_of
from tocsin.thresholds.search import Design, Shortcut


def fit_values(fit: CalibratedFit) -> dict[str, Any]:
    baseline, scoring = fit.baseline, fit.scoring
    columns, glm = baseline.columns, baseline.glm
    lowered = np.flatnonzero(baseline.weights != 1)
    return {
        "version": fit.constants.version,
        "rows": [fit.rows.start, fit.rows.stop],
        "first": fit.first,
        "lag_one": fit.lag_one,
        "logit": isinstance(baseline, LogitBaseline),
        "borrowed": baseline.series.season is not None,
        "weights": [lowered.tolist(), baseline.weights[lowered].tolist()],
        "terms": asdict(columns.terms),
        "span": [str(columns.origin), str(columns.end)],
        "seen": {name: values.tolist() for name, values in columns.covariates.items()},
        "rising": bool(columns.rising),
        "names": baseline.names,
        "coefficients": glm.coefficients.tolist(),
        "covariance": glm.covariance.tolist(),
        "phi": baseline.phi,
        "phi_se": glm.phi_se,
        "variance_ratio": glm.variance_ratio,
        "shrunk": bool(glm.shrunk),
        "notes": list(map(str, baseline.notes)),
        "ranks": [int(rank_of(note)) for note in baseline.notes],
        "choice": baseline.choice,
        "outbreaks": [list(map(str, days)) for days in baseline.outbreaks],
        "dips": [list(map(str, days)) for days in baseline.dips],
        "level": baseline.level and _plain(baseline.level),
        "overdispersion": baseline.overdispersion,
        "scoring": asdict(scoring) | {"phi": None if math.isinf(scoring.phi) else scoring.phi},
        "designs": {code: _plain(design) for code, design in fit.designs.items()},
    }


def fit_of(values: dict[str, Any], frequency: Frequency) -> CalibratedFit:
    """Without its counts, which `CalibratedFit.on` gives back. Format 1 has no level, dips or
    departure, and only the holidays in law."""
    rows = slice(*values["rows"])
    weights = np.ones(rows.stop - rows.start)
    weights[values["weights"][0]] = values["weights"][1]
    borrowed = np.zeros(0) if values["borrowed"] else None
    constants = VERSIONS[values.get("version", 1)]
    columns = Columns(
        Terms(**_with_tuples({"statutory": True} | values["terms"])),
        np.datetime64(values["span"][0]),
        np.datetime64(values["span"][1]),
        {name: np.array(seen) for name, seen in values["seen"].items()},
        values["rising"],
    )
    fit = GlmFit(
        np.array(values["coefficients"]),
        np.array(values["covariance"]),
        values["phi"] or math.inf,
        values["phi_se"],
        values["shrunk"],
        values["variance_ratio"],
    )
    baseline = (LogitBaseline if values["logit"] else Baseline)(
        Series(np.zeros(0, "datetime64[D]"), np.zeros(0), frequency, season=borrowed),
        weights,
        columns,
        tuple(values["names"]),
        fit,
        _notes(values),
        values["choice"],
        _date_ranges(values["outbreaks"]),
        values["overdispersion"],
        _date_ranges(values.get("dips", [])),
        _level(values["level"], constants) if values.get("level") else None,
    )
    designs = {code: _design(each, constants) for code, each in values["designs"].items()}
    scoring, first = _scoring(values["scoring"]), values["first"]
    return CalibratedFit(rows, first, baseline, scoring, designs, values["lag_one"], constants)


def _plain(part: Level | Design) -> dict[str, Any]:
    """The fit names its constants once, by their version."""
    return asdict(part, dict_factory=lambda items: {k: v for k, v in items if k != "constants"})


def _notes(values: dict[str, Any]) -> tuple[str, ...]:
    """Formats 1 and 2 kept no ranks, and their fits had one warning."""
    ranks = values.get("ranks") or [
        Rank.WARNING if text == NO_SEASON else Rank.GUESS for text in values["notes"]
    ]
    return tuple(Note(text, Rank(rank)) for text, rank in zip(values["notes"], ranks, strict=True))


def _level(values: dict[str, Any], constants: Running) -> Level:
    values = _with_tuples(values)
    if "wander" in values:  # format 2 kept the level's usual change in a year, and allowed three
        values["allowance"] = min(math.exp(3 * values.pop("wander")), 1.7)
        values["signal_sd"] = values.pop("swing")
    return Level(**values, constants=constants)


def _with_tuples(values: dict[str, Any]) -> dict[str, Any]:
    def frozen(value: object) -> object:
        return tuple(map(frozen, value)) if isinstance(value, list) else value

    return {name: frozen(value) for name, value in values.items()}


def _date_ranges(values: list[list[str]]) -> tuple[tuple[date, date], ...]:
    return tuple((date.fromisoformat(first), date.fromisoformat(last)) for first, last in values)


def _scoring(values: dict[str, Any]) -> Scoring:
    ry, rare = (
        Weights(tuple(values[name]["means"]), tuple(values[name]["values"]))
        for name in ("ry_weights", "rare_weights")
    )
    phi = values["phi"] or math.inf
    return Scoring(phi, values["shift"], values["jk_offsets"], ry, rare, values["variance_ratio"])


def _design(values: dict[str, Any], constants: Running) -> Design:
    shortcut, surge, departure = values["if_independent"], values["surge"], values.get("departure")
    return replace(
        Design(**values),
        if_independent=Shortcut(**shortcut) if shortcut else None,
        surge=Surge(**surge) if surge else None,
        departure=Departure(**_with_tuples(departure), constants=constants) if departure else None,
    )
