"""The flags that say which counts to read: one for each field of `tocsin.ReadOptions`."""

import re
import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tocsin_app.cli.settings_flags import pairs
from tocsin_app.examples import EXAMPLES

if TYPE_CHECKING:
    from tocsin import Counts, ReadOptions

MEANING = "unknown|zero"
Text = str | None
Texts = list[str] | None


def flag(text: str, metavar: str | None = "COLUMN", *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Reading the file")


@dataclass(frozen=True)
class SourceFlags:
    file: Annotated[
        Path | None, typer.Argument(help="The counts; - is standard input.", metavar="FILE")
    ] = None
    example: Annotated[Text, flag(f"Instead of a file: {', '.join(EXAMPLES)}.", "NAME")] = None
    sheet: Annotated[Text, flag("A workbook's sheet, or an archive's file.", "NAME")] = None
    layout: Annotated[
        Text,
        flag("Rows of periods or cases; or group-columns or period-columns.", "NAME"),
    ] = None
    date: Annotated[Texts, flag("The dates. Repeat it for year and week, or month.")] = None
    reported: Annotated[Text, flag("The dates of report, to allow for late reports.")] = None
    count: Annotated[Texts, flag("The counts. Repeat it for a column for each group.")] = None
    group: Annotated[Texts, flag("A column that names groups. Repeatable.")] = None
    where: Annotated[
        Texts,
        flag("Keep only these rows: a value, J00..J99, 65.. or J1*. Repeatable.", "COLUMN=VALUE"),
    ] = None
    population: Annotated[
        Text, flag("A column, a number, or a file of yearly figures.", "COLUMN|NUMBER|FILE")
    ] = None
    no_population: Annotated[
        bool, flag("Ignore the file's population.", None, "--no-population")
    ] = False
    frequency: Annotated[Text, flag("Sum days to weeks or months.", "weekly|monthly")] = None
    date_order: Annotated[Text, flag("day-first, month-first or year-first.", "ORDER")] = None
    weeks: Annotated[Text, flag("Weeks from Monday, or from Sunday.", "iso|mmwr")] = None
    decimal: Annotated[Text, flag("The decimal mark.", ".|,")] = None
    encoding: Annotated[Text, flag("The text's encoding, such as cp1250.", "NAME")] = None
    blank: Annotated[Text, flag("What a blank count means.", MEANING)] = None
    dash: Annotated[Text, flag("What a dash means.", MEANING)] = None
    absent: Annotated[Text, flag("What a date with no row means.", MEANING)] = None
    negative: Annotated[Text, flag("What a negative count means.", MEANING)] = None
    repeated: Annotated[Text, flag("What to do with a repeated date.", "sum|last")] = None
    cumulative: Annotated[bool | None, flag("The numbers are running totals.", None)] = None
    totals: Annotated[Text, flag("Leave totals out, or read them as data.", "detect|keep")] = None

    def read(self, covariates: tuple[str, ...], progress: Callable[[float, str], None]) -> "Counts":
        import tocsin
        from tocsin.wording import listed, quoted

        if self.example is not None and self.example not in EXAMPLES:
            raise tocsin.InputError(
                f"There is no example {quoted(self.example)}. Choose from {listed(list(EXAMPLES))}."
            )
        options = self.options(covariates)
        if self.file is not None and self.example is None:
            source = sys.stdin.buffer if str(self.file) == "-" else self.file
            return tocsin.read(source, options=options, progress=progress)
        if self.file is not None or self.example is None:
            raise tocsin.InputError(f"Give either a file or --example {' or '.join(EXAMPLES)}.")
        example = EXAMPLES[self.example]
        counts = tocsin.read(example.path, options=options, progress=progress)
        return replace(counts, notes=(f"Example: {example.title}. {example.source}", *counts.notes))

    def default_settings(self) -> dict[str, object]:
        """An example comes with its settings."""
        example = EXAMPLES.get(self.example or "")
        return example.settings if example else {}

    def options(self, covariates: tuple[str, ...]) -> "ReadOptions":
        from tocsin import ReadOptions

        where: dict[str, list[str]] = {}
        for text in self.where or ():
            text = re.sub(r"^([^=]+?) ?([<>]=? ?[\d.]+)$", r"\1=\2", text)  # age>=65
            for column, value in pairs("where", [text], "Region=North").items():
                where.setdefault(column, []).append(value)
        example = EXAMPLES.get(self.example or "")
        given = asdict(self) | {
            "where": where,
            "population": self._population(),
            "covariates": covariates,
        }
        fields = ReadOptions.model_fields
        chosen = {name: given[name] for name in fields if given[name] is not None}
        return ReadOptions.of(**(dict(example.reading if example else {}) | chosen))

    def _population(self) -> object:
        from tocsin import InputError
        from tocsin.reading.population import read_population

        if self.population is None:
            return False if self.no_population else None
        if self.no_population:
            raise InputError("Give either --population or --no-population, not both.")
        try:
            return float(self.population)
        except ValueError:
            path = Path(self.population)
        try:
            is_file = bool(path.suffix) and path.is_file()
        except OSError:  # too long for a file's name
            is_file = False
        return read_population(path) if is_file else self.population
