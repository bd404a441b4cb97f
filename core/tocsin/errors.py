"""The one error that bad input raises."""

from collections.abc import Iterable


class InputError(ValueError):
    """A file or a setting that cannot be used. Each problem names the value and a remedy."""

    def __init__(self, *problems: str, columns: Iterable[str] = ()) -> None:
        super().__init__(*problems)
        self.problems = problems
        self.columns = tuple(columns)

    def __str__(self) -> str:
        return "\n".join(self.problems)
