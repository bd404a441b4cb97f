"""What the routes take from a request."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, TypeVar

from flask import request
from pydantic import BaseModel, BeforeValidator, Field, StrictFloat, StrictInt, ValidationError

from tocsin import InputError
from tocsin.wording import listed, quoted
from tocsin_app.dashboard.access import owner
from tocsin_app.rule_text import read_rules
from tocsin_app.store.uploads import Uploads

Body = TypeVar("Body", bound=BaseModel)


_Number = StrictInt | StrictFloat | str | None  # strict, or true would pass for 1
_BlankIsNone = BeforeValidator(lambda value: None if value == "" else value)  # as a form sends it


class Saving(BaseModel):
    name: str
    selection: dict[str, Any] | None  # none until something is chosen: the opening example


class Decision(BaseModel):
    episode: int
    decision: str
    comment: str = ""


class NewLevel(BaseModel):
    date: str


class Group(BaseModel):
    group: str
    same_as: str | None = None


class Acknowledgement(BaseModel):
    signals: list[str] = Field(max_length=1000)
    comment: str = ""


class Subscription(BaseModel):
    address: str
    monitor: str | None = None
    digest: Annotated[int | None, _BlankIsNone] = None
    severity: Annotated[str | None, _BlankIsNone] = None


class Changes(BaseModel, extra="forbid"):
    """The library validates the values, in better words than a type's."""

    series: Annotated[str | None, _BlankIsNone] = None
    alert_at: _Number | dict[str, _Number] = ""  # null drops the rule
    arl0: Annotated[_Number, _BlankIsNone] = None
    rise: Annotated[_Number, _BlankIsNone] = None
    late_after: Annotated[_Number, _BlankIsNone] = None

    def settings(self) -> dict[str, Any]:
        given = self.model_dump(exclude={"series", "alert_at"}, exclude_none=True)
        if not isinstance(self.alert_at, str):
            given["alert_at"] = self.alert_at
        elif self.alert_at.strip():
            given["alert_at"] = read_rules([self.alert_at])
        return given


def parsed(kind: type[Body]) -> Body:
    try:
        return kind.model_validate_json(request.get_data() if request.is_json else b"")
    except ValidationError:
        fields = listed([quoted(name) for name in kind.model_fields], 5)
        raise InputError(f"The request was not understood. Send JSON with {fields}.") from None


def update_choices() -> dict[str, Any]:
    force = request.args.get("force", "false").lower()
    if force not in ("true", "1", "false", "0"):
        raise InputError(f"force cannot be {quoted(force)}. Give true or false.")
    covers = request.args.get("covers", "").strip()
    return {"provisional": _provisional(), "covers": covers, "force": force in ("true", "1")}


def _provisional() -> int | None:
    if not (text := request.args.get("provisional", "").strip()):
        return None
    try:
        return int(text)
    except ValueError:
        raise InputError(
            f"{quoted(text)} periods cannot be provisional. Give a whole number, such as 3."
        ) from None


@contextmanager
def sent_file(uploads: Uploads) -> Iterator[Path]:
    """The body, on disk within the limits of any upload, and deleted whatever comes of it."""
    if request.mimetype == "multipart/form-data":
        raise InputError("A form was sent. Send the file itself as the body, as curl -T does.")
    path = uploads.find(owner(), uploads.save(owner(), request.stream, request.content_length or 0))
    assert path is not None
    try:
        yield path
    finally:
        path.unlink(missing_ok=True)
