"""What a condition that holds implies about some quantity in it."""

import math
from collections.abc import Iterator
from fractions import Fraction

from clpcrew.rules.analysis.analyser import Analyser
from clpcrew.rules.analysis.linear import ROUNDING, Atom, Linear, linear
from clpcrew.rules.analysis.ranges import ANYTHING, NOTHING, Range, meet_all, union
from clpcrew.rules.typed import TEXTS, Apply, Expr, Op, Type

_NOT_NUMBERS = (Type.BOOLEAN, *TEXTS)

Ordering = tuple[Expr, Expr, bool]
"""The smaller value, the larger, and whether they are known to differ."""


def orderings(test: Apply, outcome: bool) -> Iterator[Ordering]:
    """What `<` or `<=` says, of its sides and of the operands of a `max` below or a `min` above."""
    small, large = test.args if outcome else test.args[::-1]
    return _with_operands(small, large, (test.op is Op.LT) == outcome)


def _with_operands(small: Expr, large: Expr, strict: bool) -> Iterator[Ordering]:
    yield small, large, strict
    if isinstance(small, Apply) and small.op is Op.MAX:
        for arg in small.args:
            yield from _with_operands(arg, large, strict)
    elif isinstance(large, Apply) and large.op is Op.MIN:
        for arg in large.args:
            yield from _with_operands(small, arg, strict)


class Implication:
    """Bounds the whole number `target`. Its first atom tells how much of it a form holds."""

    def __init__(self, target: Linear, analyser: Analyser) -> None:
        self._target = analyser.to_edges(target)
        self._lead: Atom = next(iter(self._target.terms))
        self._analyser = analyser

    def given(self, condition: Expr, outcome: bool = True) -> Range:
        """The target's range wherever `condition` comes out as `outcome`."""
        possible = self._analyser.of(condition)
        if not (possible.may_be_true if outcome else possible.may_be_false):
            return NOTHING
        match condition:
            case Apply(op=Op.NOT):
                return self.given(condition.args[0], not outcome)
            case Apply(op=Op.AND | Op.OR):
                parts = [self.given(arg, outcome) for arg in condition.args]
                return meet_all(parts) if (condition.op is Op.AND) == outcome else union(parts)
            case Apply(op=Op.IF):
                return self._given_choice(condition.args, outcome)
            case Apply(op=Op.DEFAULT, args=(first, second)):
                taken = (first, second) if self._analyser.of(first).void else (first,)
                return union(self.given(each, outcome) for each in taken)
            case Apply(op=Op.LE | Op.LT):
                return meet_all(self._at_most(*each) for each in orderings(condition, outcome))
            case Apply(op=Op.EQ, args=(a, b)) if outcome and a.type not in _NOT_NUMBERS:
                both_ways = (*_with_operands(a, b, False), *_with_operands(b, a, False))
                return meet_all(self._at_most(*each) for each in both_ways)
        return ANYTHING

    def _given_choice(self, args: tuple[Expr, ...], outcome: bool) -> Range:
        reached, branches = ANYTHING, []
        for test, value in zip(args[::2], args[1::2], strict=False):
            branches.append(meet_all([reached, self.given(test), self.given(value, outcome)]))
            reached = reached.meet(self.given(test, False))
        return union([*branches, reached.meet(self.given(args[-1], outcome))])

    def _at_most(self, small: Expr, large: Expr, strict: bool) -> Range:
        form = self._analyser.to_edges(linear(small).plus(linear(large), -1))
        factor = Fraction(form.terms.get(self._lead, 0)) / self._target.terms[self._lead]
        if not factor:
            return ANYTHING
        rest = Fraction(self._analyser.of_linear(form.plus(self._target, -factor)).low)
        # Whole numbers leave a gap of one; reals are given room for their rounding.
        room = ROUNDING if small.type is Type.REAL else -strict
        bound = (room - rest) / factor
        if factor > 0:
            return Range(-math.inf, math.floor(bound))
        return Range(math.ceil(bound), math.inf)
