"""Finds the folders that ship beside the code."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def resource_dir(name: Literal["assets", "data"]) -> Path:
    """The folder inside the installed package, or else at the top of the checkout.

    A wheel carries these folders in the package; an editable install does not.
    """
    packaged = _PACKAGE / name
    return packaged if packaged.is_dir() else _PACKAGE.parents[1] / name
