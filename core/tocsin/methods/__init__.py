"""The methods that `model` names. Each is a fit of the baseline, and a detector for LR."""

from collections.abc import Mapping
from types import MappingProxyType

from tocsin.methods.auto import Auto
from tocsin.methods.fixed_level import Logit, Paper, Static
from tocsin.methods.method import Method

METHODS: Mapping[str, Method] = MappingProxyType(
    {"auto": Auto(), "static": Static(), "paper": Paper(), "logit": Logit()}
)

__all__ = ["METHODS", "Method"]
