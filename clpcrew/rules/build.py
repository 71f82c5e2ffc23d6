"""Short constructors for typed expressions. They check nothing."""

from collections.abc import Iterable

from clpcrew.rules.typed import (
    TRUE,
    Aggregate,
    Apply,
    Attribute,
    Const,
    Expr,
    Field,
    Fold,
    Level,
    Op,
    Type,
    Var,
)

ELEMENT_LEVEL = {Level.JOB: Level.LEG, Level.PAIRING: Level.JOB, Level.PLAN: Level.PAIRING}
FIELD_TYPES = {
    Field.DEPARTURE: Type.DATETIME,
    Field.ARRIVAL: Type.DATETIME,
    Field.ORIGIN: Type.AIRPORT,
    Field.DESTINATION: Type.AIRPORT,
    Field.DEADHEAD: Type.BOOLEAN,
    Field.FLIGHT_NO: Type.STRING,
    Field.ID: Type.STRING,
    Field.AIRCRAFT: Type.STRING,
    Field.FLEET: Type.STRING,
    Field.BASE: Type.AIRPORT,
    Field.CREW: Type.STRING,
    Field.RESOURCE_START: Type.DATETIME,
    Field.RESOURCE_END: Type.DATETIME,
    Field.STANDBY: Type.DURATION,
    Field.RIDERS: Type.INTEGER,
    Field.PERIOD: Type.INTEGER,
}
_ENDS = (Field.DEPARTURE, Field.ARRIVAL, Field.ORIGIN, Field.DESTINATION)
_VALUE_TYPES = {Level.BASE: Type.AIRPORT, Level.DAY: Type.INTEGER, Level.WINDOW: Type.DATETIME}


def integer(value: int) -> Const:
    return Const(Type.INTEGER, value)


def duration(minutes: int) -> Const:
    return Const(Type.DURATION, minutes)


def zero(kind: Type) -> Const:
    return Const(kind, 0.0 if kind is Type.REAL else 0)


def truth(op: Op, *args: Expr) -> Apply:
    """An operator with a boolean result."""
    return Apply(Type.BOOLEAN, op, args)


def both(first: Expr, second: Expr) -> Expr:
    return second if first == TRUE else truth(Op.AND, first, second)


def all_of(conditions: Iterable[Expr]) -> Expr:
    needed = [each for each in conditions if each != TRUE] or [TRUE]
    return needed[0] if len(needed) == 1 else truth(Op.AND, *needed)


def for_each(run: Iterable[Var], of: Var, condition: Expr) -> Fold:
    return Fold(Type.BOOLEAN, Aggregate.ALL, tuple(run), of, TRUE, condition)


def count(whole: Var) -> Fold:
    """COUNT OF ELEMENTS."""
    element = Var(ELEMENT_LEVEL[whole.level], "counted")
    return Fold(Type.INTEGER, Aggregate.SUM, (element,), whole, TRUE, integer(1))


def between(earlier: Expr, later: Expr) -> Apply:
    return Apply(Type.DURATION, Op.SUB, (later, earlier))


def length(whole: Var) -> Apply:
    """From the first departure to the last arrival."""
    return between(endpoint(Field.DEPARTURE, whole), endpoint(Field.ARRIVAL, whole))


def arithmetic(op: Op, left: Expr, right: Expr) -> Apply:
    """An operator whose result has the type of its left argument."""
    return Apply(left.type, op, (left, right))


def convert(expr: Expr, kind: Type) -> Expr:
    """The same number in another type, rounded to the nearest if it was a real."""
    if expr.type is kind:
        return expr
    if expr.type is Type.REAL:
        expr = arithmetic(Op.ADD, expr, Const(Type.REAL, 0.5))
    return Apply(kind, Op.CAST, (expr,), place=expr.place)


def attribute(field: Field, of: Var) -> Attribute:
    kind = _VALUE_TYPES[of.level] if field is Field.VALUE else FIELD_TYPES[field]
    return Attribute(kind, field, of)


def endpoint(field: Field, of: Var) -> Expr:
    """The departure, arrival, origin or destination of a leg, a job or a pairing."""
    if of.level is Level.LEG:
        return attribute(field, of)
    op = Aggregate.FIRST if field in (Field.DEPARTURE, Field.ORIGIN) else Aggregate.LAST
    level = ELEMENT_LEVEL[of.level]
    element = Var(level, "leg1" if level is Level.LEG else "job2")
    return Fold(FIELD_TYPES[field], op, (element,), of, TRUE, endpoint(field, element))


def endpoint_field(expr: Expr) -> Field | None:
    """The inverse of `endpoint`, for a job or a pairing."""
    inner = expr
    while isinstance(inner, Fold):
        inner = inner.body
    if not (isinstance(expr, Fold) and isinstance(inner, Attribute)):
        return None
    return next((f for f in _ENDS if f is inner.field and expr == endpoint(f, expr.of)), None)
