"""What follows for the parts of a condition, once its outcome is known."""

import math
from collections.abc import Hashable, Iterator
from typing import Protocol

from clpcrew.rules.analysis.implied import orderings
from clpcrew.rules.analysis.ranges import ANYTHING, VOID, Range, listed
from clpcrew.rules.specialise.opener import Form, Opener
from clpcrew.rules.typed import WHOLE, Apply, Const, Expr, Op, Type

Fact = tuple[Hashable, Range]
"""The values of an open expression, by its id, or of a linear form's terms, by its key."""


class Evaluating(Protocol):
    opener: Opener

    def of(self, expr: Expr) -> Range: ...


def consequences(condition: Expr, outcome: bool, known: Evaluating) -> Iterator[Fact]:
    yield id(condition), Range(int(outcome), int(outcome))
    match condition:
        case Apply(op=Op.NOT):
            yield from consequences(condition.args[0], not outcome, known)
        case Apply(op=Op.AND | Op.OR) if (condition.op is Op.AND) == outcome:
            for operand in condition.args:
                yield from consequences(operand, outcome, known)
        case Apply(op=Op.IS_VOID, args=(tested,)):
            yield id(tested), VOID if outcome else ANYTHING
        case Apply(op=Op.LE | Op.LT):
            for each in orderings(condition, outcome):
                yield from _ordered(*each, known)
        case Apply(op=Op.EQ, args=(left, right)) if outcome:
            yield from _limited(left, known.of(right), known)
            yield from _limited(right, known.of(left), known)
        case Apply(op=Op.EQ | Op.IN):
            yield from _membership(condition, outcome, known)


def _membership(test: Apply, outcome: bool, known: Evaluating) -> Iterator[Fact]:
    tested = [arg for arg in test.args if not isinstance(arg, Const)]
    named = [arg.value for arg in test.args if isinstance(arg, Const) and arg.value is not None]
    if len(tested) == 1:
        values = listed(named) if outcome else known.of(tested[0]).without(named)
        yield from _limited(tested[0], values, known)


def _ordered(small: Expr, large: Expr, strict: bool, known: Evaluating) -> Iterator[Fact]:
    gap = strict and small.type is not Type.REAL
    yield from _limited(small, Range(-math.inf, known.of(large).high - gap), known)
    yield from _limited(large, Range(known.of(small).low + gap, math.inf), known)
    if small.type in WHOLE:
        yield from _of_terms(known.opener.form(small, large), Range(-math.inf, -gap))


def _limited(node: Expr, values: Range, known: Evaluating) -> Iterator[Fact]:
    if not isinstance(node, Const):
        yield id(node), values.not_void()
        if node.type in WHOLE and not values.empty:
            yield from _of_terms(known.opener.form(node), values)


def _of_terms(form: Form | None, span: Range) -> Iterator[Fact]:
    if form and form.key:
        low, high = (form.sign * (end - form.linear.low) for end in (span.low, span.high))
        yield form.key, Range(min(low, high), max(low, high))
