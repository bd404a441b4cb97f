"""The base of every validated group of settings."""

from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from tocsin.errors import InputError, in_plain_words

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails


def _as_list(value: object) -> object:
    return () if value is None else [value] if isinstance(value, str) else value


Names = Annotated[tuple[str, ...], BeforeValidator(_as_list)]  # one name, or several


class Options(BaseModel):
    """A field's description is the remedy that follows any problem with its value."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def of(cls, **options: Any) -> Self:
        """Validated, with an InputError in plain words."""
        try:
            return cls(**options)
        except ValidationError as error:
            # A union reports each alternative; the first says enough.
            first = {each["loc"][:1]: each for each in reversed(error.errors())}
            raise InputError(*map(cls._explained, reversed(first.values()))) from None

    def changed(self, **options: Any) -> Self:
        return self.of(**(self.model_dump() | options))

    @classmethod
    def _explained(cls, error: "ErrorDetails") -> str:
        field = cls.model_fields.get(str(error["loc"][0])) if error["loc"] else None
        remedy = field.description if field else None
        return f"{in_plain_words(error)} {remedy}." if remedy else in_plain_words(error)
