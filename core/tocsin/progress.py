"""How long work says where it has got to."""

from collections.abc import Callable

Progress = Callable[[float, str], None]  # the share done, and what is being done


def silently(done: float, message: str) -> None:
    """Progress that nobody watches."""
