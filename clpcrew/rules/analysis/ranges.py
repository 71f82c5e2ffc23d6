"""Ranges of values, and what each operator makes of them."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

from clpcrew.rules.operators import apply_op
from clpcrew.rules.typed import MAX_QUOTIENT, TEXTS, Apply, Const, Op, Scalar, Type, Value

_MOST_COMBINATIONS = 256
_ARITHMETIC = (Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.FLOORDIV, Op.MOD, Op.MIN, Op.MAX, Op.CAST)
_ROUNDING = 1 + 1e-9
"""More than a sum of reals can gain by being rounded at each step."""


class Range(NamedTuple):
    """The values from `low` to `high`, and perhaps void. False is 0, true is 1, and text is 0."""

    low: float
    high: float
    void: bool = False
    members: frozenset[Any] | None = None
    """The values themselves, void aside, while they are few enough to list."""

    @property
    def empty(self) -> bool:
        """Whether it holds nothing, void aside."""
        return self.low > self.high

    @property
    def magnitude(self) -> float:
        return 0 if self.empty else max(-self.low, self.high)

    @property
    def may_be_true(self) -> bool:
        return not self.empty and self.high >= 1

    @property
    def may_be_false(self) -> bool:
        return not self.empty and self.low <= 0

    @property
    def is_true(self) -> bool:
        return self.low == self.high == 1 and not self.void

    def or_void(self, void: bool = True) -> "Range":
        return Range(self.low, self.high, True, self.members) if void else self

    def not_void(self) -> "Range":
        return self._replace(void=False)

    def meet(self, other: "Range") -> "Range":
        low, high = max(self.low, other.low), min(self.high, other.high)
        void = self.void and other.void
        lists = [each for each in (self.members, other.members) if each is not None]
        if not lists:
            return Range(low, high, void) if low <= high else NOTHING.or_void(void)
        common = lists[0].intersection(*lists[1:])
        return listed((v for v in common if low <= (0 if isinstance(v, str) else v) <= high), void)

    def without(self, values: Iterable[Scalar]) -> "Range":
        return self if self.members is None else listed(self.members.difference(values), self.void)

    def whole(self) -> "Range":
        """The whole numbers in a finite range."""
        return Range(math.ceil(self.low), math.floor(self.high), self.void)

    def floored(self) -> "Range":
        return self if self.empty else Range(math.floor(self.low), math.floor(self.high), self.void)

    def constant(self, kind: Type) -> Const | None:
        """The only value, if there is just one and rule text can spell it."""
        if self.empty or self.void:
            return Const(kind, None) if self.empty and self.void else None
        if kind in TEXTS:
            text = min(self.members) if self.members and len(self.members) == 1 else None
            return Const(kind, text) if text is not None and text.isprintable() else None
        if self.low != self.high:
            return None
        return Const(kind, {Type.BOOLEAN: bool, Type.REAL: float}.get(kind, int)(self.low))


NOTHING = Range(math.inf, -math.inf, members=frozenset())
VOID = NOTHING.or_void()
ANYTHING = Range(-math.inf, math.inf)
"""But not void."""
NOUGHT = Range(0, 0)


def listed(values: Iterable[Value], void: bool = False) -> Range:
    members: frozenset[Any] = frozenset(values)
    if None in members:
        members, void = members - {None}, True
    if not members:
        return NOTHING.or_void(void)
    if isinstance(next(iter(members)), str):
        return Range(0, 0, void, members)
    return Range(min(members) + 0, max(members) + 0, void, members)


def outcomes(*, true: bool, false: bool, void: bool = False) -> Range:
    return Range(int(not false), int(true), void) if true or false else NOTHING.or_void(void)


def union(parts: Iterable[Range]) -> Range:
    lows, highs, voids, lists = zip(NOTHING, *parts, strict=True)
    members = None if None in lists else frozenset[Any]().union(*lists)
    return Range(min(lows), max(highs), any(voids), members)


def meet_all(parts: Iterable[Range]) -> Range:
    """The values, void aside, that lie in every part."""
    return reduce(Range.meet, parts, ANYTHING)


def total(each: Range, most: int, sure: Range | None, real: bool) -> Range:
    """The sum of up to `most` addends. `sure` is the range of one that is certain to be there."""
    others = (most - (sure is not None)) * (_ROUNDING if real else 1)
    rest = combine(Op.MUL, Range(0, others), each) if others > 0 else NOTHING
    return combine(Op.ADD, sure or NOUGHT, union((rest, NOUGHT)))


def connective(args: Sequence[Range], *, every: bool) -> Range:
    """AND if `every`, or else OR."""
    true, false = ([arg.may_be_true for arg in args], [arg.may_be_false for arg in args])
    undecided = true if every else false
    void = any(arg.void for arg in args) and all(
        arg.void or passes for arg, passes in zip(args, undecided, strict=True)
    )
    if every:
        return outcomes(true=all(true), false=any(false), void=void)
    return outcomes(true=any(true), false=all(false), void=void)


def operate(node: Apply, args: Sequence[Range]) -> Range:
    """An operator that reads all its arguments, and nothing else."""
    op, first, void = node.op, args[0], any(arg.void for arg in args)
    lists = [arg.members for arg in args if arg.members is not None]
    all_listed = len(lists) == len(args)
    if all_listed and op in _ARITHMETIC and math.prod(map(len, lists)) <= _MOST_COMBINATIONS:
        return listed((apply_op(op, node.type, each) for each in product(*lists)), void)
    match op:
        case Op.NOT:
            return outcomes(true=first.may_be_false, false=first.may_be_true, void=void)
        case Op.IS_VOID:
            return outcomes(true=void, false=not first.empty)
        case Op.DEFAULT:
            return union((first.not_void(), args[1])) if first.void else first
        case Op.CAST:
            return first._replace(members=None) if node.type is Type.REAL else first.floored()
        case Op.EQ | Op.IN if all_listed:
            tested, others = lists[0], frozenset().union(*lists[1:])
            differs = tested - others if op is Op.IN else len(tested | others) > 1
            return outcomes(true=bool(tested & others), false=bool(differs), void=void)
        case Op.EQ | Op.IN if op is Op.IN or node.args[0].type in TEXTS:
            possible = any(not first.meet(member).empty for member in args[1:])
            return outcomes(true=possible, false=True, void=void)
    return combine(op, *args)


def combine(op: Op, a: Range, b: Range) -> Range:
    """A binary operator on numbers that is void when an argument is."""
    result = NOTHING if a.empty or b.empty else _BINARY[op](a, b)
    by_zero = b.low <= 0 <= b.high and op in (Op.DIV, Op.FLOORDIV, Op.MOD)
    return result.or_void(a.void or b.void or by_zero)


def _corners(function: Callable[[float, float], float], a: Range, b: Range) -> Range:
    values = [function(x, y) for x in (a.low, a.high) for y in (b.low, b.high)]
    return Range(min(values), max(values))


def _divide(a: Range, b: Range) -> Range:
    if b.low <= 0 <= b.high:
        low = 0 if a.low >= 0 and b.low >= 0 else -MAX_QUOTIENT
        return Range(low, MAX_QUOTIENT)
    return _corners(lambda x, y: max(-MAX_QUOTIENT, min(MAX_QUOTIENT, x / y)), a, b)


def _floor_divide(a: Range, b: Range) -> Range:
    sides = (b.meet(Range(1, math.inf)), b.meet(Range(-math.inf, -1)))
    return union(_corners(lambda x, y: x // y, a, side) for side in sides if not side.empty)


def _remainder(a: Range, b: Range) -> Range:
    if b.low == b.high > 0 and a.low // b.low == a.high // b.low:
        return Range(a.low % b.low, a.high % b.low)
    return Range(min(0, b.low + 1), max(0, b.high - 1))


_BINARY: dict[Op, Callable[[Range, Range], Range]] = {
    Op.ADD: lambda a, b: Range(a.low + b.low, a.high + b.high),
    Op.SUB: lambda a, b: Range(a.low - b.high, a.high - b.low),
    Op.MUL: lambda a, b: _corners(lambda x, y: x * y if x and y else 0, a, b),
    Op.DIV: _divide,
    Op.FLOORDIV: _floor_divide,
    Op.MOD: _remainder,
    Op.MIN: lambda a, b: Range(min(a.low, b.low), min(a.high, b.high)),
    Op.MAX: lambda a, b: Range(max(a.low, b.low), max(a.high, b.high)),
    Op.LT: lambda a, b: outcomes(true=a.low < b.high, false=a.high >= b.low),
    Op.LE: lambda a, b: outcomes(true=a.low <= b.high, false=a.high > b.low),
    Op.EQ: lambda a, b: outcomes(
        true=not a.meet(b).empty, false=not a.low == a.high == b.low == b.high
    ),
}
