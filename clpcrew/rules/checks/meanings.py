"""What a term can stand for while it is checked: a value, an activity, a sequence or a set."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from clpcrew.rules import build
from clpcrew.rules.checks.signatures import AMOUNTS, ORDERED, calculate, coerce, require
from clpcrew.rules.diagnostics import error
from clpcrew.rules.syntax.tree import TableDefinition
from clpcrew.rules.typed import (
    TRUE,
    Aggregate,
    Const,
    Expr,
    Field,
    Fold,
    Level,
    Node,
    Op,
    Param,
    Place,
    Type,
    Var,
)
from clpcrew.rules.vocabulary import ACTIVITY_NAMES, AGGREGATES

Wrap = Callable[[Expr], Expr]


def unchanged(expr: Expr) -> Expr:
    return expr


@dataclass(frozen=True)
class Item:
    """One activity. `wrap` puts an expression over `var` inside the binders that reach it."""

    var: Var
    wrap: Wrap = unchanged


@dataclass(frozen=True)
class Series:
    """Elements of an activity or, with a `body`, a value for each."""

    vars: tuple[Var, ...]
    of: Item
    where: Expr = TRUE
    body: Expr | None = None

    def fold(self, op: Aggregate, body: Expr, place: Place) -> Expr:
        inner = Fold(body.type, op, self.vars, self.of.var, self.where, body, place=place)
        return self.of.wrap(inner)

    def values(self) -> Expr | None:
        if self.body is None and self.vars[0].level in (Level.BASE, Level.DAY):
            return build.attribute(Field.VALUE, self.vars[0])
        return self.body


@dataclass(frozen=True)
class Members:
    """A set or sequence that is written out, and the parameter that holds it, if any."""

    members: tuple[Expr, ...]
    type: Type | None
    ordered: bool = False
    parameter: Param | None = None


Meaning = Expr | Item | Series | Members | TableDefinition


@dataclass(frozen=True)
class Scope:
    file: str
    subjects: tuple[Var, ...] = ()
    """The activities whose properties need no OF, innermost last."""
    names: Mapping[str, Meaning] = field(default_factory=dict)
    """Local constants, elements named by FOR EACH, and a table's variables."""
    in_table: bool = False

    def about(self, subject: Var) -> "Scope":
        return replace(self, subjects=(*self.subjects, subject))

    def naming(self, names: Mapping[str, Meaning]) -> "Scope":
        return replace(self, names={**self.names, **names})


def describe(meaning: Meaning) -> str:
    match meaning:
        case Item():
            return f"a {ACTIVITY_NAMES[meaning.var.level]}"
        case Series(body=None):
            return f"a sequence of {ACTIVITY_NAMES[meaning.vars[0].level]} elements"
        case Series():
            return "a sequence of values"
        case Members():
            return "a set"
    return "a single value" if isinstance(meaning, Node) else "a table"


def aggregate(word: str, over: Meaning, place: Place) -> Meaning:
    """COUNT OF, SUM OF and their like."""
    if not isinstance(over, Series | Members):
        raise error(f"{word} OF needs a sequence or a set, not {describe(over)}", place)
    if word == "AVG":
        total, count = aggregate("SUM", over, place), aggregate("COUNT", over, place)
        assert isinstance(total, Node) and isinstance(count, Node)
        return calculate("/", total, count, place)
    op = AGGREGATES[word]
    if op in (Aggregate.FIRST, Aggregate.LAST):
        ordered = over.ordered if isinstance(over, Members) else over.of.var.level is not Level.PLAN
        if not ordered:
            raise error(f"{word} OF needs a sequence, and a set has no order", place)
    if isinstance(over, Members):
        return build.integer(len(over.members)) if word == "COUNT" else _of_members(op, over, place)
    body = build.integer(1) if word == "COUNT" else over.values()
    if body is not None:
        return over.fold(op, _checked(op, body, place), place)
    if op in (Aggregate.FIRST, Aggregate.LAST):
        return Item(over.vars[0], lambda inner: over.fold(op, inner, place))
    raise error(f"{word} OF needs values, as in '{word} OF flightTime OF ELEMENTS'", place)


def _checked(op: Aggregate, value: Expr, place: Place) -> Expr:
    if op in (Aggregate.ALL, Aggregate.ANY):
        return coerce(value, Type.BOOLEAN, f"each value of {op.name} OF", place)
    if op in (Aggregate.SUM, Aggregate.MIN, Aggregate.MAX):
        require(value, AMOUNTS if op is Aggregate.SUM else ORDERED, f"{op.name} OF", place)
    return value


def _of_members(op: Aggregate, over: Members, place: Place) -> Expr:
    values = [_checked(op, member, place) for member in over.members]
    if op in (Aggregate.ALL, Aggregate.ANY):
        every = op is Aggregate.ALL
        return build.truth(Op.AND if every else Op.OR, Const(Type.BOOLEAN, every), *values)
    if not values:
        kind = over.type or Type.INTEGER
        return build.zero(kind) if op is Aggregate.SUM else Const(kind, None)
    if op in (Aggregate.FIRST, Aggregate.LAST):
        return values[0 if op is Aggregate.FIRST else -1]
    return _balanced(Op.ADD if op is Aggregate.SUM else Op[op.name], values)


def _balanced(op: Op, values: list[Expr]) -> Expr:
    half = len(values) // 2
    if not half:
        return values[0]
    return build.arithmetic(op, _balanced(op, values[:half]), _balanced(op, values[half:]))
