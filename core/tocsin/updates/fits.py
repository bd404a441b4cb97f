"""A fit as plain values. Saved monitors store this: a change needs a migration."""

import math
from dataclasses import asdict, replace
from datetime import date
from typing import Any

import numpy as np

from tocsin.baseline.glm import Fit
from tocsin.baseline.level import Level
from tocsin.baseline.logit import LogitBaseline
from tocsin.baseline.model import Baseline
from tocsin.baseline.series import BORROWED_SEASON, Series
from tocsin.baseline.terms import Columns, Terms
from tocsin.charts.departure import Departure
from tocsin.charts.scores import Scoring, Weights
from tocsin.charts.surge import Surge
from tocsin.counts.periods import Frequency
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.thresholds.search import Design, Shortcut


def fit_values(fit: CalibratedFit) -> dict[str, Any]:
    baseline, scoring = fit.baseline, fit.scoring
    columns, glm = baseline.columns, baseline.glm
    lowered = np.flatnonzero(baseline.weights != 1)
    return {
        "rows": [fit.rows.start, fit.rows.stop],
        "first": fit.first,
        "lag_one": fit.lag_one,
        "logit": isinstance(baseline, LogitBaseline),
        "borrowed": BORROWED_SEASON in baseline.series.covariates,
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
        "notes": baseline.notes,
        "choice": baseline.choice,
        "outbreaks": [list(map(str, days)) for days in baseline.outbreaks],
        "dips": [list(map(str, days)) for days in baseline.dips],
        "level": baseline.level and asdict(baseline.level),
        "overdispersion": baseline.overdispersion,
        "scoring": asdict(scoring) | {"phi": None if math.isinf(scoring.phi) else scoring.phi},
        "designs": {code: asdict(design) for code, design in fit.designs.items()},
    }


def fit_of(values: dict[str, Any], frequency: Frequency) -> CalibratedFit:
    """Without its counts, which `CalibratedFit.on` gives back. Format 1 has no level, dips or
    departure, and only the holidays in law."""
    rows = slice(*values["rows"])
    weights = np.ones(rows.stop - rows.start)
    weights[values["weights"][0]] = values["weights"][1]
    borrowed = {BORROWED_SEASON: np.zeros(0)} if values["borrowed"] else {}
    columns = Columns(
        Terms(**_with_tuples({"statutory": True} | values["terms"])),
        np.datetime64(values["span"][0]),
        np.datetime64(values["span"][1]),
        {name: np.array(seen) for name, seen in values["seen"].items()},
        values["rising"],
    )
    fit = Fit(
        np.array(values["coefficients"]),
        np.array(values["covariance"]),
        values["phi"] or math.inf,
        values["phi_se"],
        values["shrunk"],
        values["variance_ratio"],
    )
    baseline = (LogitBaseline if values["logit"] else Baseline)(
        Series(np.zeros(0, "datetime64[D]"), np.zeros(0), frequency, None, borrowed),
        weights,
        columns,
        tuple(values["names"]),
        fit,
        tuple(values["notes"]),
        values["choice"],
        _date_ranges(values["outbreaks"]),
        values["overdispersion"],
        _date_ranges(values.get("dips", [])),
        Level(**_with_tuples(values["level"])) if values.get("level") else None,
    )
    designs = {code: _design(each) for code, each in values["designs"].items()}
    return CalibratedFit(
        rows, values["first"], baseline, _scoring(values["scoring"]), designs, values["lag_one"]
    )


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


def _design(values: dict[str, Any]) -> Design:
    shortcut, surge, departure = values["if_independent"], values["surge"], values.get("departure")
    return replace(
        Design(**values),
        if_independent=Shortcut(**shortcut) if shortcut else None,
        surge=Surge(**surge) if surge else None,
        departure=Departure(**_with_tuples(departure)) if departure else None,
    )
