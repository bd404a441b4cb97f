from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from tocsin_app.cli.command import command
from tocsin_app.cli.output import Format, FormatFlag, show

_FILE_BYTES = 20_000_000


@command
def proportions(
    file: Annotated[Path | None, Argument(help="Negatives per set, or outcomes.")] = None,
    values: Annotated[str | None, Option(help='In place of a file, such as "12 14 9".')] = None,
    kind: Annotated[
        Literal["auto", "negatives", "outcomes"], Option(help="What the values are.")
    ] = "auto",
    column: Annotated[str | None, Option(help="The column that holds them.")] = None,
    usual: Annotated[float | None, Option(help="The usual proportion, such as 0.2.")] = None,
    changed: Annotated[float | None, Option(help="The proportion to catch.")] = None,
    positives: Annotated[int, Option(help="Positives per set.")] = 1,
    arl0: Annotated[float, Option(help="Sets per false alarm.")] = 100,
    method: Annotated[
        Literal["likelihood-ratio", "odds"], Option(help="odds is StatsToDo's chart.")
    ] = "likelihood-ratio",
    start: Annotated[
        str, Option(help="zero, fast (h/2) or a previous chart's last value.")
    ] = "fast",
    h: Annotated[float | None, Option(help="Your own threshold.")] = None,
    restart: Annotated[bool, Option(help="Return to zero after an alarm.")] = False,
    form: FormatFlag = Format.TEXT,
) -> None:
    """Chart a proportion, such as that of births by caesarean."""
    from tocsin import InputError
    from tocsin.proportions.text import monitor_text

    if (file is None) == (values is None):
        raise InputError("Give either a file or --values.")
    if usual is None or changed is None:
        raise InputError("Give both proportions, such as --usual 0.2 --changed 0.3.")
    chart = monitor_text(
        _read(file) if file else values or "",
        kind=kind,
        column=column,
        usual=usual,
        changed=changed,
        positives=positives,
        arl0=arl0,
        method=method,
        start=start,
        h=h,
        restart=restart,
    )
    show(chart, form)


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
