"""Flat expressions as linear forms, in which times are recognised for what they are."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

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
from clpcrew.rules.walk import over_siblings

Number = int | Fraction

ROUNDING = Fraction(1, 10**6)
"""Room for a real that is rounded past a whole number, as `10 * 0.3` is rounded up to 3."""


@dataclass(frozen=True, slots=True)
class Moment:
    """A departure or arrival within an activity.

    `path` has a flag for each step down to a leg, true for the last element and false for the
    first, and then one that is true for that leg's arrival.
    """

    of: Var
    path: tuple[bool, ...]


Atom = Moment | Expr
_STEPS = {Level.LEG: 1, Level.JOB: 2, Level.PAIRING: 3}


def start_of(var: Var) -> Moment:
    return Moment(var, (False,) * _STEPS[var.level])


def end_of(var: Var) -> Moment:
    return Moment(var, (True,) * _STEPS[var.level])


@dataclass(frozen=True)
class Linear:
    """A sum of multiples of atoms, plus something from `low` to `high`."""

    terms: Mapping[Atom, Number] = field(default_factory=dict)
    low: Number = 0
    high: Number = 0

    def plus(self, other: "Linear", factor: Number = 1) -> "Linear":
        terms = dict(self.terms)
        for atom, weight in other.terms.items():
            terms[atom] = terms.get(atom, 0) + factor * weight
        low, high = sorted((factor * other.low, factor * other.high))
        return Linear({a: w for a, w in terms.items() if w}, self.low + low, self.high + high)

    def times(self, factor: Number) -> "Linear":
        return Linear().plus(self, factor)


def between(earlier: Moment, later: Moment) -> Linear:
    return Linear({later: 1, earlier: -1})


def linear(expr: Expr) -> Linear:
    """A form that equals `expr` whenever that is not void, taking reals as exact."""
    match expr:
        case Const(value=int() | float() as value):
            exact = Fraction(value) if isinstance(value, float) else int(value)
            return Linear({}, exact, exact)
        case Attribute(field=Field.DEPARTURE | Field.ARRIVAL):
            return Linear({Moment(expr.of, (expr.field is Field.ARRIVAL,)): 1})
        case Fold(vars=(_,)) if expr.where == TRUE and expr.of.level in _STEPS:
            found = None if over_siblings(expr) else _at_one_end(expr)
        case Apply():
            found = _arithmetic(expr)
        case _:
            found = None
    return found or Linear({expr: 1})


def _arithmetic(expr: Apply) -> Linear | None:
    match expr.op, expr.args:
        case Op.ADD | Op.SUB, (left, right):
            return linear(left).plus(linear(right), 1 if expr.op is Op.ADD else -1)
        case Op.MUL, (Const(value=int() | float() as factor), other) | (
            other,
            Const(value=int() | float() as factor),
        ):
            return linear(other).times(Fraction(factor))
        case Op.DIV, (other, Const(value=float() as divisor)) if abs(divisor) >= 1:
            return linear(other).times(1 / Fraction(divisor))
        case Op.FLOORDIV, (other, Const(value=int() as divisor)) if divisor > 0:
            lost = Linear({}, Fraction(1 - divisor, divisor), 0)
            return lost.plus(linear(other), Fraction(1, divisor))
        case Op.CAST, (other,) if other.type is Type.REAL:
            return linear(other).plus(Linear({}, -1 - ROUNDING, ROUNDING))
        case Op.CAST, (other,):
            return linear(other)
    return None


def _at_one_end(fold: Fold) -> Linear | None:
    """FIRST and LAST pass through a sum. So do MIN and MAX of a time, as elements are in order."""
    if fold.op not in (Aggregate.FIRST, Aggregate.LAST, Aggregate.MIN, Aggregate.MAX):
        return None
    element, body = fold.vars[0], linear(fold.body)
    if any(isinstance(atom, Moment) and atom.of != element for atom in body.terms):
        return None
    is_time = all(isinstance(atom, Moment) for atom in body.terms) and [*body.terms.values()] == [1]
    if fold.op in (Aggregate.MIN, Aggregate.MAX) and not is_time:
        return None
    last = fold.op in (Aggregate.LAST, Aggregate.MAX)
    steps = (last,) * (_STEPS[fold.of.level] - _STEPS[element.level])
    terms: dict[Atom, Number] = {}
    for atom, weight in body.terms.items():
        if isinstance(atom, Moment):
            terms[Moment(fold.of, steps + atom.path)] = weight
        else:
            terms[replace(fold, type=atom.type, body=atom)] = weight
    return replace(body, terms=terms)
