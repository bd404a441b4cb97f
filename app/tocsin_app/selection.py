"""What the user has chosen. The browser keeps it, so a reload finds the same analysis."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from tocsin_app.examples import DEFAULT_EXAMPLE, EXAMPLES

Role = Literal["date", "count", "population"]
NO_COLUMN = "\0"  # chosen for the population, to use none even if the file has one


class Upload(BaseModel):
    token: str
    name: str


class Selection(BaseModel):
    model_config = ConfigDict(frozen=True)

    source: Upload | str  # an upload, or the key of an example
    columns: dict[Role, str] = {}
    options: dict[str, Any] = {}  # for `tocsin.Settings.of`, which validates them
    choices: dict[str, dict[str, Any]] = {}  # of each page's own controls, by its path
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

    def with_design(self, chart: str, rise: float, k: float) -> dict[str, Any]:
        """A design as the lead chart. Its h is left to follow from k, so that the promise holds."""
        own_k, own_h = (self.options.get(name) or {} for name in ("k", "h"))
        design = {
            "lead": chart,
            "rise": rise,
            "k": own_k | {chart: k},
            "h": {code: h for code, h in own_h.items() if code != chart},
        }
        return self.dump(options=self.options | design, revision=self.revision + 1)
