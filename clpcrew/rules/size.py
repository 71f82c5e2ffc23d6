"""Limits on how large an expression is once its properties and tables are written out."""

from collections.abc import Mapping
from typing import NamedTuple

from clpcrew.rules.diagnostics import RuleError, error
from clpcrew.rules.typed import (
    TRUE,
    Aggregate,
    Expr,
    Fold,
    Key,
    Level,
    Lookup,
    Param,
    Parameter,
    Place,
    Property,
    Table,
    Use,
    Window,
)
from clpcrew.rules.walk import bound_by, children

MAX_DEPTH = 100
MAX_NODES = 300_000
MAX_LOOPS = 5
# A flat window repeats parts of its body in up to this many starts.
_WINDOW_GROWTH = 8


class Size(NamedTuple):
    nodes: int
    depth: int
    binders: int
    """The most binders within one another."""
    loops: int
    keys: int = 0
    """How often a table's variables occur."""


class Measure:
    """Shared subexpressions are measured once, so the work is linear in the text."""

    def __init__(
        self,
        properties: Mapping[tuple[Level, str], Property],
        tables: Mapping[str, Table],
        parameters: Mapping[str, Parameter],
    ) -> None:
        self._properties, self._tables, self._parameters = properties, tables, parameters
        self._known: dict[int, tuple[Expr, Size]] = {}

    def __call__(self, expr: Expr) -> Size:
        if id(expr) not in self._known:
            self._known[id(expr)] = (expr, self._measure(expr))
        return self._known[id(expr)][1]

    def check(self, expr: Expr, place: Place | None, already: int = 0) -> None:
        size = self(expr)
        if size.depth > MAX_DEPTH:
            raise too_deep(place)
        if size.nodes + already > MAX_NODES:
            cause = f"written out in full, the rules are over the limit of {MAX_NODES:,} operations"
            raise error(cause, place)
        if size.loops > MAX_LOOPS:
            raise error(f"this has more than {MAX_LOOPS} loops within one another", place)

    def _measure(self, expr: Expr) -> Size:
        if isinstance(expr, Use):
            size = self(self._properties[expr.of.level, expr.name].body)
            return size._replace(depth=size.depth + 1)
        if isinstance(expr, Param) and isinstance(held := self._parameters[expr.name].value, tuple):
            return Size(len(held), 1, 0, 0)
        inner = _together([self(child) for child in children(expr)])
        if isinstance(expr, Lookup):
            rows = self._tables[expr.table].rows
            cells = _together([self(part) for row in rows for part in (row.condition, row.value)])
            nodes = cells.nodes + cells.keys * inner.nodes // len(expr.args)
            return inner._replace(nodes=nodes, depth=inner.depth + cells.depth + 1)
        return Size(
            1 + inner.nodes * (_WINDOW_GROWTH if isinstance(expr, Window) else 1),
            1 + inner.depth,
            bool(bound_by(expr)) + inner.binders,
            _is_loop(expr) + inner.loops,
            isinstance(expr, Key) + inner.keys,
        )


def too_deep(place: Place | None) -> RuleError:
    return error(f"with the definitions it uses, this is more than {MAX_DEPTH} levels deep", place)


def _together(sizes: list[Size]) -> Size:
    nodes, depths, binders, loops, keys = zip(Size(0, 0, 0, 0), *sizes, strict=True)
    return Size(sum(nodes), max(depths), max(binders), max(loops), sum(keys))


def _is_loop(expr: Expr) -> bool:
    if isinstance(expr, Fold):
        return expr.op not in (Aggregate.FIRST, Aggregate.LAST) or expr.where != TRUE
    return isinstance(expr, Window)
