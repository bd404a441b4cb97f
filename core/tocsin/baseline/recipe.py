"""What the user has asked of a baseline's fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from tocsin.baseline.terms import Terms


@dataclass(frozen=True)
class Recipe:
    terms: Terms  # the paper's, with the user's own in place
    fixed: Mapping[str, Any]  # the terms that the user has set
    discount_outbreaks: bool
    ordinary: tuple[tuple[date, date], ...] = ()  # never to be taken for an abnormal era
    new_levels: tuple[date, ...] = ()
