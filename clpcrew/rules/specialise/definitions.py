"""The specialised properties and tables, under working names, as they are made."""

from collections.abc import Sequence
from dataclasses import replace

from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.size import Measure
from clpcrew.rules.specialise.grids import Grid, grid_of, volume
from clpcrew.rules.specialise.opener import Opener
from clpcrew.rules.typed import Expr, Level, Property, Table

MARK = "#"
"""In a working name, it follows the user's name. No rule text can hold it."""


class Definitions:
    def __init__(self) -> None:
        self.properties: dict[tuple[Level, str], Property] = {}
        self.tables: dict[str, Table] = {}
        self.opener = Opener(self.properties)
        self.measure = Measure(self.properties, self.tables, {})
        self._table_names: dict[Table, str] = {}
        self._grids: dict[str, Grid | None] = {}
        self._disjoint: set[str] = set()

    def add_table(self, table: Table, *, disjoint: bool = False) -> str:
        """Its working name, which equal tables share."""
        user_name = table.name.partition(MARK)[0]
        fresh = f"{user_name}{MARK}{len(self.tables)}"
        name = self._table_names.setdefault(replace(table, name=user_name), fresh)
        if name == fresh:
            self.tables[name] = replace(table, name=name)
        if disjoint:
            self._disjoint.add(name)
        return name

    def grid(self, name: str, keys: Sequence[Range]) -> Grid | None:
        """The table as boxes, if it is a range table and none of these keys can be void."""
        if any(key.void for key in keys):
            return None
        if name not in self._grids:
            self._grids[name] = grid_of(self.tables[name])
        return self._grids[name]

    def cells(self, name: str, keys: Sequence[Range]) -> tuple[list[Expr], bool]:
        """The values that a look-up with such keys can reach, and whether it can miss."""
        grid = self.grid(name, keys)
        if grid is None:
            return [row.value for row in self.tables[name].rows], True
        live = grid.reached_by(keys)
        boxes = grid.within(live)
        covered = any(box == live for box, _ in boxes[-1:]) or (
            name in self._disjoint and sum(volume(box) for box, _ in boxes) == volume(live)
        )
        return [value for _, value in boxes], not covered
