"""A term's range from its arguments', by the analyser's arithmetic and the order of legs."""

from functools import partial, reduce
from typing import Any

from clpcrew.rules.analysis.ranges import NOUGHT, Range, combine, total, union
from clpcrew.rules.compiled.clock import comes_after
from clpcrew.rules.compiled.terms import PICKS, Kind, Number, Term
from clpcrew.rules.typed import Op

_BEYOND = 10**30
"""Ranges stop here, far past any real value, so that products of them stay finite."""
_OPS = {
    Kind.ADD: Op.ADD,
    Kind.MUL: Op.MUL,
    Kind.MIN: Op.MIN,
    Kind.MAX: Op.MAX,
    Kind.AT_MOST: Op.LE,
}
_QUOTIENTS = {Kind.DIV: Op.DIV, Kind.FLOORDIV: Op.FLOORDIV, Kind.MOD: Op.MOD}


def ends_of(kind: Kind, args: tuple[Term, ...], detail: Any, real: bool) -> tuple[Number, Number]:
    found = _range(kind, args, detail)
    low, high = (max(-_BEYOND, min(_BEYOND, end)) for end in (found.low, found.high))
    return (float(low), float(high)) if real else (int(low), int(high))


def _range(kind: Kind, args: tuple[Term, ...], detail: Any) -> Range:
    if kind in _OPS:
        return reduce(partial(combine, _OPS[kind]), (arg.range for arg in args))
    match kind, args:
        case Kind.TABLE, _:
            return Range(detail.low, detail.high)
        case Kind.LINEAR, _:
            return _linear(args, *detail)
        case Kind.SELECT, (_, yes, no):
            return union((yes.range, no.range))
        case Kind.TO_REAL | Kind.FLOOR, (number,):
            return number.range.floored()
        case Kind.AT_MOST_ZERO | Kind.IS_ZERO, (number,):
            return combine(Op.EQ if kind is Kind.IS_ZERO else Op.LE, number.range, NOUGHT)
        case _, (dividend, divisor):
            # A zero divisor counts as 1.
            has_zero = divisor.low <= 0 <= divisor.high
            divisors = union((divisor.range, Range(1, 1))) if has_zero else divisor.range
            return combine(_QUOTIENTS[kind], dividend.range, divisors)
    return _loop(kind, *args)


def _loop(kind: Kind, start: Term, stop: Term, body: Term, initial: Term) -> Range:
    if kind in PICKS:
        return union((start.range, Range(stop.low - 1, stop.high - 1)))
    runs = stop.low > start.high
    if kind is Kind.SUM:
        return total(
            body.range, int(stop.high - start.low), body.range if runs else None, body.real
        )
    best = combine(Op.MIN if kind is Kind.LEAST else Op.MAX, initial.range, body.range)
    return best if runs else union((best, initial.range))


def _linear(args: tuple[Term, ...], coefficients: tuple[int, ...], constant: int) -> Range:
    parts = dict(zip(args, coefficients, strict=True))
    low: Number = constant
    high: Number = constant
    for early, late, strict in _ordered_columns(args):
        clock = early.args[0].detail
        first, second = parts.pop(early), parts.pop(late)
        low += clock.least(early.detail, first, late.detail, second, strict)
        high -= clock.least(early.detail, -first, late.detail, -second, strict)
    for part, factor in parts.items():
        low += factor * (part.low if factor > 0 else part.high)
        high += factor * (part.high if factor > 0 else part.low)
    return Range(low, high)


def _ordered_columns(args: tuple[Term, ...]) -> list[tuple[Term, Term, bool]]:
    """Two values of legs whose order is known: it tells that a wait is never negative."""
    columns = [arg for arg in args if is_leg_column(arg)]
    if len(columns) == 2:
        for early, late in (columns, columns[::-1]):
            strict = comes_after(late.args[0], early.args[0])
            if strict is not None:
                return [(early, late, strict)]
    return []


def is_leg_column(term: Term) -> bool:
    return term.kind is Kind.TABLE and len(term.args) == 1 and term.args[0].kind is Kind.STEP
