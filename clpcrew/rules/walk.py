"""Generic traversals of typed expressions."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import cast

from clpcrew.rules.typed import (
    HOME_FIELDS,
    TRUE,
    Aggregate,
    Apply,
    Attribute,
    Expr,
    Fold,
    Level,
    Lookup,
    Neighbour,
    Op,
    Param,
    Property,
    Table,
    Use,
    Var,
    Window,
)


def children(expr: Expr) -> tuple[Expr, ...]:
    match expr:
        case Apply() | Lookup():
            return expr.args
        case Fold():
            return (expr.where, expr.body)
        case Neighbour():
            return (expr.body,)
        case Window():
            return (*expr.starts, expr.body)
    return ()


def map_children(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    match expr:
        case Apply() | Lookup():
            return replace(expr, args=tuple(map(change, expr.args)))
        case Fold():
            return replace(expr, where=change(expr.where), body=change(expr.body))
        case Neighbour():
            return replace(expr, body=change(expr.body))
        case Window():
            starts = tuple(cast(Fold, change(start)) for start in expr.starts)
            return replace(expr, starts=starts, body=change(expr.body))
    return expr


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node, parents first."""
    pending = [expr]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def distinct_nodes(expr: Expr) -> list[Expr]:
    """Each node once, however often it is shared, and after its children."""
    found: dict[int, Expr] = {}

    def visit(node: Expr) -> None:
        if id(node) not in found:
            for child in children(node):
                visit(child)
            found[id(node)] = node

    visit(expr)
    return list(found.values())


def bound_by(expr: Expr) -> tuple[Var, ...]:
    if isinstance(expr, Fold):
        return expr.vars
    return (expr.var,) if isinstance(expr, Neighbour | Window) else ()


def free_vars(expr: Expr) -> frozenset[Var]:
    inner = frozenset[Var]().union(*map(free_vars, children(expr))).difference(bound_by(expr))
    if isinstance(expr, Attribute | Use | Fold | Neighbour | Window):
        return inner | {expr.of}
    return inner


def rename(expr: Expr, names: Mapping[Var, Var]) -> Expr:
    """Replace free variables. The new ones must not be bound within `expr`."""
    bound = bound_by(expr)
    inner = {old: new for old, new in names.items() if old not in bound} if bound else names
    expr = map_children(expr, lambda child: rename(child, inner))
    if isinstance(expr, Attribute | Use | Fold | Neighbour | Window) and expr.of in names:
        return replace(expr, of=names[expr.of])
    return expr


def substitute(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """Replace whole subexpressions, outermost first."""
    if expr in values:
        return values[expr]
    return map_children(expr, lambda child: substitute(child, values))


def conjuncts(expr: Expr) -> list[Expr]:
    """Conditions that are all true exactly when `expr` is. It splits FOR EACH too."""
    match expr:
        case Apply(op=Op.AND):
            return [part for arg in expr.args for part in conjuncts(arg)]
        case Fold(op=Aggregate.ALL):
            return [replace(expr, body=part) for part in conjuncts(expr.body)]
    return [] if expr == TRUE else [expr]


def as_for_each(expr: Expr) -> Fold | None:
    """What a cap on MAX OF, or a floor under MIN OF, demands of each element."""
    match expr:
        case Apply(op=Op.LE | Op.LT, args=(Fold(op=Aggregate.MAX) as fold, limit)):
            test = replace(expr, args=(fold.body, limit))
        case Apply(op=Op.LE | Op.LT, args=(limit, Fold(op=Aggregate.MIN) as fold)):
            test = replace(expr, args=(limit, fold.body))
        case _:
            return None
    return replace(fold, type=test.type, op=Aggregate.ALL, body=test)


def consecutive(expr: Expr) -> tuple[Var, Var, Expr] | None:
    """`(a, b, condition)` if `expr` demands a condition of every element `a` and the next, `b`."""
    match expr:
        case Fold(op=Aggregate.ALL, vars=(first, second)) if expr.where == TRUE:
            return first, second, expr.body
    return None


def reads_home(expr: Expr) -> bool:
    """Whether a flat expression reads the pairing's base or resource period."""
    return any(isinstance(node, Attribute) and node.field in HOME_FIELDS for node in walk(expr))


def over_siblings(expr: Expr) -> bool:
    """Whether it is an aggregate over JOBS of a job, which are those of the job's pairing."""
    return isinstance(expr, Fold) and expr.of.level is expr.vars[0].level is Level.JOB


def reads_other_jobs(expr: Expr) -> bool:
    """Whether a flat expression steps to a job's neighbour, or ranges over its siblings."""
    return any(
        over_siblings(node) or (isinstance(node, Neighbour) and node.of.level is Level.JOB)
        for node in walk(expr)
    )


def parameters_read(
    expr: Expr,
    properties: Mapping[tuple[Level, str], Property],
    tables: Mapping[str, Table],
    *,
    needed_only: bool = False,
) -> set[str]:
    """Those that a named expression reads, itself or through properties and tables.

    With `needed_only`, not those that it reads only as `default(parameter, ...)`.
    """
    names: set[str] = set()
    seen: set[object] = set()
    pending = [expr]
    while pending:
        match node := pending.pop():
            case Param():
                names.add(node.name)
            case Apply(op=Op.DEFAULT, args=(Param(), fallback)) if needed_only:
                pending.append(fallback)
                continue
            case Use() if (key := (node.of.level, node.name)) not in seen:
                seen.add(key)
                pending.append(properties[key].body)
            case Lookup() if node.table not in seen:
                seen.add(node.table)
                rows = tables[node.table].rows
                pending += [part for row in rows for part in (row.condition, row.value)]
        pending += children(node)
    return names
