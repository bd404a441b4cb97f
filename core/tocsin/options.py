"""The base of every validated group of settings."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from tocsin.errors import InputError, in_plain_words


def _as_list(value: object) -> object:
    return () if value is None else [value] if isinstance(value, str) else value


Names = Annotated[tuple[str, ...], BeforeValidator(_as_list)]  # one name, or several


class Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def of(cls, **options: Any) -> Self:
        """Validated, with an InputError in plain words."""
        try:
            return cls(**options)
        except ValidationError as error:
            # A union reports each alternative; the first says enough.
            first = {each["loc"][:1]: each for each in reversed(error.errors())}
            raise InputError(*map(in_plain_words, reversed(first.values()))) from None

    def changed(self, **options: Any) -> Self:
        return self.of(**(self.model_dump() | options))
