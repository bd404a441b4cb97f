"""The one error that bad input raises."""

from typing import TYPE_CHECKING

from tocsin.wording import quoted

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

    from tocsin.counts import Reading

# By pydantic's type of error, with the names that its context has.
_REASONS = {
    "greater_than": "it should be above {gt:,.12g}",
    "greater_than_equal": "it should be at least {ge:,.12g}",
    "less_than": "it should be below {lt:,.12g}",
    "less_than_equal": "it should be at most {le:,.12g}",
    "float_parsing": "it should be a plain number",
    "int_parsing": "it should be a whole number",
    "int_from_float": "it should be a whole number",
}


class InputError(ValueError):
    """A file or a setting that cannot be used. Each problem names the value and a remedy.

    For a file, `reading` holds what had been understood of it.
    """

    def __init__(self, *problems: str, reading: "Reading | None" = None) -> None:
        super().__init__(*problems)
        self.problems = problems
        self.reading = reading

    def __str__(self) -> str:
        return "\n".join(self.problems)


def in_plain_words(error: "ErrorDetails") -> str:
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if not error["loc"]:
        return f"{reason}."
    name = error["loc"][0]
    if error["type"] == "extra_forbidden":
        return f"There is no setting {quoted(name)}. Check its spelling."
    if error["type"].startswith("date_"):
        reason = "write dates as year-month-day, such as 2010-12-31"
    elif error["type"] in _REASONS:
        reason = _REASONS[error["type"]].format_map(error.get("ctx", {}))
    return f"The setting {name} cannot be {quoted(error['input'])}: {reason}."
