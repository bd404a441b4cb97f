"""What is known of Brazil's lists: SIH (admissions), SINAN (notifications) and SIM (deaths)."""

from tocsin.reading.table import Coded, Column, Table, joined

AGE_UNIT = "COD_IDADE"
_EVENT_DATES = ("DT_INTER", "DTOBITO", "DT_SIN_PRI", "DT_NOTIFIC")
_SIGNS = ("N_AIH", "DIAG_PRINC", "CAUSABAS", "TIPOBITO", "ID_AGRAVO", "NU_IDADE_N", "CS_SEXO")


def event_date(table: Table) -> Column | None:
    """Of one of these lists, and of no other table. SINAN's onset is preferred to its report."""
    columns = _by_name(table)
    if columns.keys().isdisjoint(_SIGNS):
        return None
    return next(
        (columns[name] for name in _EVENT_DATES if name in columns and columns[name].sample), None
    )


def ages_in_years(table: Table, column: Column) -> Coded | None:
    """Their ages carry a unit: 4 is years, 5 is years past a hundred, and less is under a year."""
    columns, name = _by_name(table), column.name.upper()
    if name == "IDADE" and AGE_UNIT in columns:
        return joined([columns[AGE_UNIT].coded, column.coded], _years)
    if name == "NU_IDADE_N" or (name == "IDADE" and "DTOBITO" in columns):
        digits = 4 if name == "NU_IDADE_N" else 3
        cells = column.coded
        padded = [cell and cell.zfill(digits) for cell in cells.values]
        return Coded(cells.codes, [_years(cell[:1], cell[1:]) for cell in padded])
    return None


def _years(unit: str, amount: str) -> str:
    if not (amount.isdecimal() and unit in tuple("012345")) or unit + amount == "000":
        return ""
    return str({"4": int(amount), "5": 100 + int(amount)}.get(unit, 0))


def _by_name(table: Table) -> dict[str, Column]:
    return {column.name.upper(): column for column in table.columns}
