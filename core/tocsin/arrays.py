"""Array types, and the decorator for compiled loops."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

MAD_TO_SD = 1.4826  # from a normal sample's median absolute deviation

_Function = TypeVar("_Function", bound=Callable[..., object])


def trailing_sums(values: Floats, length: int) -> Floats:
    """Of each value and the `length` − 1 before it, as far as there are any."""
    totals = np.cumsum(values, dtype=np.float64)
    return np.append(totals[:length], totals[length:] - totals[:-length])


def compiled(function: _Function) -> _Function:
    """Compile on first use. Never `parallel=True`: it gives wrong numbers after a fork."""
    # Reordering sums lets loops vectorise. NaN and infinity keep their meaning.
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}
    jit: Callable[..., Callable[[_Function], object]] = numba.njit
    try:
        return cast(_Function, jit(cache=True, **options)(function))
    except RuntimeError:  # a read-only install with nowhere to keep the compiled code
        return cast(_Function, jit(**options)(function))
