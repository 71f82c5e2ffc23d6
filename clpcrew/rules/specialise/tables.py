"""A table made for one look-up: without the rows it cannot reach, overlaps or idle keys."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.operators import fold_constants
from clpcrew.rules.specialise.definitions import Definitions
from clpcrew.rules.specialise.grids import Box, Grid, joined, uncovered
from clpcrew.rules.syntax.tables import MAX_TABLE_VALUES
from clpcrew.rules.typed import FALSE, TRUE, Const, Expr, Key, Lookup, Row, Table
from clpcrew.rules.walk import map_children, walk

_MOST_ROWS_SEPARATED = 600
"""Removing overlaps compares every two rows."""
_GROWTH = 2


def specialise_look_up(
    look_up: Lookup,
    keys: Sequence[Range],
    definitions: Definitions,
    rewrite: Callable[[Expr], Expr],
) -> Expr:
    """`keys` are the arguments' values, and `rewrite` simplifies a cell in the light of them."""
    table, grid = definitions.tables[look_up.table], definitions.grid(look_up.table, keys)
    disjoint = False
    if grid is None:
        rows = list(_possible_rows(table, rewrite))
    else:
        live = grid.reached_by(keys)
        boxes = [(box, rewrite(value)) for box, value in grid.within(live)]
        rows, disjoint = _separate_rows(grid, boxes, live)
    while rows and rows[-1].value == Const(table.type, None):
        rows.pop()  # A miss is void as well.
    if not rows:
        return Const(table.type, None, place=look_up.place)
    if rows[0].condition == TRUE:
        return fold_constants(with_keys(rows[0].value, dict(enumerate(look_up.args))))
    table, used = _without_idle_keys(replace(table, rows=tuple(rows)))
    name = definitions.add_table(table, disjoint=disjoint)
    return replace(look_up, table=name, args=tuple(look_up.args[index] for index in used))


def with_keys(cell: Expr, keys: dict[int, Expr]) -> Expr:
    if isinstance(cell, Key):
        return keys[cell.index]
    return map_children(cell, lambda child: with_keys(child, keys))


def _possible_rows(table: Table, rewrite: Callable[[Expr], Expr]) -> Iterator[Row]:
    """For a table with tests of any kind, or with a key that may be void."""
    for row in table.rows:
        condition = rewrite(row.condition)
        if condition == FALSE:
            continue
        if isinstance(condition, Const) and condition.value is None:
            return
        yield replace(row, condition=condition, value=rewrite(row.value))
        if condition == TRUE:
            return


def _separate_rows(grid: Grid, boxes: list[tuple[Box, Expr]], live: Box) -> tuple[list[Row], bool]:
    """Rows without overlaps, and True; or, where those would be far more, rows in the old order."""

    def rows(chosen: list[tuple[Box, Expr]]) -> list[Row]:
        return [row for box, value in chosen for row in grid.rows(box, value, live)]

    if len(boxes) > _MOST_ROWS_SEPARATED:
        return rows(boxes), False
    most = min(MAX_TABLE_VALUES, _GROWTH * len(boxes))
    earlier = [box for box, _ in boxes]
    pieces = [uncovered(box, earlier[:n], most) for n, box in enumerate(earlier)]
    shown = [(box, left) for box, left in zip(boxes, pieces, strict=True) if left != []]
    if None not in pieces:
        separate = rows(
            joined([(part, value) for (_, value), left in shown for part in left or ()])
        )
        if len(separate) <= most:
            return separate, True
    return rows([box for box, _ in shown]), False


def _without_idle_keys(table: Table) -> tuple[Table, list[int]]:
    cells = (cell for row in table.rows for cell in (row.condition, row.value))
    used = sorted({node.index for cell in cells for node in walk(cell) if isinstance(node, Key)})
    if len(used) == len(table.keys):
        return table, used
    keys: dict[int, Expr] = {old: Key(table.keys[old][1], new) for new, old in enumerate(used)}
    rows = tuple(
        replace(row, condition=with_keys(row.condition, keys), value=with_keys(row.value, keys))
        for row in table.rows
    )
    return replace(table, keys=tuple(table.keys[index] for index in used), rows=rows), used
