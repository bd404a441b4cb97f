from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from tocsin_app.cli.command import command
from tocsin_app.cli.output import Format, FormatFlag, Printable, show

_FILE_BYTES = 20_000_000
_CHART, _CALCULATOR = "The chart of a proportion", "The calculator for counts"


class Kind(StrEnum):
    AUTO = "auto"
    NEGATIVES = "negatives"
    OUTCOMES = "outcomes"


class Method(StrEnum):
    LIKELIHOOD_RATIO = "likelihood-ratio"
    ODDS = "odds"


def _flag(text: str, panel: str) -> Any:
    return Option(help=text, rich_help_panel=panel)


@dataclass(frozen=True)
class ChartFlags:
    values: Annotated[str | None, _flag('In place of a file, such as "12 14 9".', _CHART)] = None
    usual: Annotated[float | None, _flag("The usual proportion, such as 0.2.", _CHART)] = None
    changed: Annotated[float | None, _flag("The proportion to catch.", _CHART)] = None
    positives: Annotated[int | None, _flag("Positives per set; 1 if not given.", _CHART)] = None
    kind: Annotated[Kind | None, _flag("What the values are.", _CHART)] = None
    column: Annotated[str | None, _flag("The column that holds them.", _CHART)] = None
    method: Annotated[Method | None, _flag("odds is StatsToDo's chart.", _CHART)] = None
    restart: Annotated[bool | None, _flag("Return to zero after an alarm.", _CHART)] = None


@dataclass(frozen=True)
class CalculatorFlags:
    mean: Annotated[float | None, _flag("The usual mean count.", _CALCULATOR)] = None
    changed_mean: Annotated[float | None, _flag("The mean to catch.", _CALCULATOR)] = None
    variance: Annotated[float | None, _flag("The usual variance, if not Poisson.", _CALCULATOR)] = (
        None
    )
    k: Annotated[float | None, _flag("Your own reference value.", _CALCULATOR)] = None


@command
def proportions(
    chart: ChartFlags,
    calculator: CalculatorFlags,
    file: Annotated[Path | None, typer.Argument(help="Negatives per set, or outcomes.")] = None,
    arl0: Annotated[
        float | None, Option(help="Mean run to a false alarm: 100 sets, or 500 periods of counts.")
    ] = None,
    start: Annotated[
        str | None,
        Option(help="zero or fast (h/2); a previous chart's last value; for counts, steady."),
    ] = None,
    h: Annotated[float | None, Option(help="Your own threshold.")] = None,
    form: FormatFlag = Format.TEXT,
) -> None:
    """Chart a proportion, or with --mean work out k, h and run lengths for counts."""
    import tocsin

    shared = _given({"arl0": arl0, "start": start, "h": h})
    of_chart, of_counts = _given(vars(chart)), _given(vars(calculator))
    if not of_counts:
        show(_chart(file, of_chart | shared), form)
    elif file or of_chart or not {"mean", "changed_mean"} <= of_counts.keys():
        raise tocsin.InputError(
            "The calculator needs --mean and --changed-mean, and takes none of a chart's input."
        )
    else:
        show(tocsin.design_cusum(**of_counts, **shared), form)


def _given(flags: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value.value if isinstance(value, StrEnum) else value
        for name, value in flags.items()
        if value is not None
    }


def _chart(file: Path | None, settings: dict[str, Any]) -> Printable:
    from tocsin import InputError
    from tocsin.proportions.text import monitor_text

    typed = settings.pop("values", None)
    if (file is None) == (typed is None):
        raise InputError("Give either a file or --values. For the calculator, give --mean.")
    if not {"usual", "changed"} <= settings.keys():
        raise InputError("Give both proportions, such as --usual 0.2 --changed 0.3.")
    return monitor_text(_read(file) if file else typed, **settings)


def _read(file: Path) -> str:
    from tocsin import InputError
    from tocsin.wording import quoted

    try:
        with file.open("rb") as stream:
            content = stream.read(_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{quoted(file)} cannot be read: {error.strerror}.") from None
    if len(content) > _FILE_BYTES:
        raise InputError("The file is larger than 20 MB. Keep only the column to chart.")
    is_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    return content.decode("utf-16" if is_utf16 else "utf-8", errors="replace")
