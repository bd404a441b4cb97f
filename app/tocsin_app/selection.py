"""What the user has chosen. The browser keeps it, so a reload finds the same analysis."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from tocsin_app.examples import DEFAULT_EXAMPLE, EXAMPLES

Role = Literal["date", "count", "population"]


class Upload(BaseModel):
    token: str
    name: str


class Selection(BaseModel):
    model_config = ConfigDict(frozen=True)

    source: Upload | str  # an upload, or the key of an example
    columns: dict[Role, str] = {}
    options: dict[str, Any] = {}  # for `tocsin.Settings.of`, which validates them
    revision: int = 0  # raised when the options change other than through their controls
    cancelled: bool = False

    @classmethod
    def of_example(cls, key: str = DEFAULT_EXAMPLE) -> Self:
        example = EXAMPLES[key]
        return cls(source=key, options={"baseline": example.baseline, "until": example.until})

    @classmethod
    def load(cls, stored: object) -> Self:
        """The stored selection, or the opening example if there is none that can be used."""
        try:
            selection = cls.model_validate(stored)
        except ValidationError:
            return cls.of_example()
        known = isinstance(selection.source, Upload) or selection.source in EXAMPLES
        return selection if known else cls.of_example()

    def dump(self, **changes: object) -> dict[str, Any]:
        """The form that the browser stores. Any change resumes a cancelled analysis."""
        return self.model_dump(mode="json") | {"cancelled": False} | changes
