"""Results as the application needs them. One series is a system of one.

`Result` and `Regions` are public, and whatever they gain stays for ever. So what they share is a
`System` laid over either, which is free to change.
"""

from typing import overload

from tocsin.monitoring.result import Result
from tocsin.regions.result import Regions
from tocsin.system.grouped import GroupedSystem
from tocsin.system.interface import ONLY_SERIES, LastCount, System
from tocsin.system.single import SingleSystem

__all__ = ["ONLY_SERIES", "AnyResult", "LastCount", "System", "system_of"]

AnyResult = Result | Regions


@overload
def system_of(result: Result) -> SingleSystem: ...
@overload
def system_of(result: Regions) -> GroupedSystem: ...
def system_of(result: AnyResult) -> System:
    return SingleSystem(result) if isinstance(result, Result) else GroupedSystem(result)
