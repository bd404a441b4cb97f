"""Which monitored series stands in each cell and margin of a matrix."""

from tocsin.regions.plan import Plan

Cell = tuple[str | None, str | None]  # a label of each column; None is all of its labels


def series_by_cell(plan: Plan) -> dict[Cell, str]:
    """A margin of one group is that group, and one of every group is the total."""
    if (matrix := plan.matrix) is None:
        return {}
    by_rows: dict[tuple[int, ...], str] = {
        (row,): name for row, name in enumerate(plan.counts.groups)
    }
    for name, (kind, row) in plan.members.items():
        if kind == "subtotal":
            by_rows[plan.subtotals[row].rows] = name
        elif kind == "total" and not plan.hides_total:
            by_rows[plan.added] = name
    cells: dict[Cell, str] = {pair: name for name, pair in matrix.labels.items()}
    for side, label, rows in matrix.margins(plan.counts.groups):
        if rows in by_rows:
            cells[(None, label) if side else (label, None)] = by_rows[rows]
    if not plan.hides_total:
        cells[None, None] = by_rows[plan.added]
    return cells


def parts_of(plan: Plan, name: str) -> list[str]:
    """The series that a total or a subtotal may be taken to speak for."""
    kind, row = plan.members[name]
    if kind == "subtotal":
        return [plan.counts.groups[each] for each in plan.subtotals[row].rows]
    return [other for other in plan.members if other != name] if kind == "total" else []
