"""A range table as boxes in the space of its keys, which can be cut, subtracted and joined.

Each key's values fall into classes that no test tells apart. A box has a bit mask of classes for
each key.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import groupby
from operator import and_, or_
from typing import Any

from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.build import all_of, truth
from clpcrew.rules.typed import TRUE, WHOLE, Apply, Const, Expr, Key, Op, Row, Table, Type
from clpcrew.rules.walk import conjuncts, walk

Box = tuple[int, ...]
_TESTS = (Op.LT, Op.LE, Op.EQ, Op.IN)


@dataclass(frozen=True)
class Axis:
    """Class `n` ends just before `marks[n]` or, if unordered, is it. The last is all the rest."""

    key: Key
    marks: list[Any]

    @property
    def ordered(self) -> bool:
        return self.key.type in WHOLE

    @property
    def everything(self) -> int:
        return (2 << len(self.marks)) - 1

    def class_of(self, value: Any) -> int:
        if self.ordered:
            return bisect_right(self.marks, value)
        at = bisect_left(self.marks, value)
        return at if self.marks[at : at + 1] == [value] else len(self.marks)

    def reached_by(self, values: Range) -> int:
        if self.key.type is Type.BOOLEAN:
            return values.may_be_false + 2 * values.may_be_true
        if values.members is not None:
            return reduce(or_, (1 << self.class_of(each) for each in values.members), 0)
        if not self.ordered or values.empty:
            return self.everything
        return (2 << self.class_of(values.high)) - (1 << self.class_of(values.low))

    def passing(self, test: Expr) -> int:
        if not isinstance(test, Apply):
            return 1 << self.class_of(True)
        if test.op is Op.NOT:
            return self.everything & ~self.passing(test.args[0])
        if test.op in (Op.AND, Op.OR):
            return reduce(and_ if test.op is Op.AND else or_, map(self.passing, test.args))
        if test.op in (Op.EQ, Op.IN):
            return reduce(or_, (1 << self.class_of(each) for each in _constants(test)), 0)
        below = (1 << self.class_of(_cut(test))) - 1
        return below if isinstance(test.args[0], Key) else self.everything & ~below

    def tests(self, mask: int, live: int) -> list[Expr]:
        """Tests that together pass the classes in `mask`, and no other class in `live`."""
        if mask == live:
            return [TRUE]
        classes = [n for n in range(len(self.marks) + 1) if live >> n & 1]
        if not self.ordered:
            return [self._membership(mask, classes)]
        runs = [[*run] for chosen, run in groupby(classes, lambda n: mask >> n & 1) if chosen]
        ends = [
            (
                None if run[0] == classes[0] else self.marks[run[0] - 1],
                None if run[-1] == classes[-1] else self.marks[run[-1]] - 1,
            )
            for run in runs
        ]
        if self.key.type is Type.TIME and ends[0][0] is None and ends[-1][1] is None:
            over_midnight = truth(Op.OR, self._range(*ends[-1]), self._range(*ends[0]))
            return [over_midnight, *(self._range(*each) for each in ends[1:-1])]
        return [self._range(*each) for each in ends]

    def _range(self, low: int | None, high: int | None) -> Expr:
        start, end = Const(self.key.type, low), Const(self.key.type, high)
        if low is None or high is None:
            return truth(Op.LE, self.key, end) if low is None else truth(Op.LE, start, self.key)
        if low == high:
            return truth(Op.EQ, self.key, start)
        return truth(Op.AND, truth(Op.LE, start, self.key), truth(Op.LE, self.key, end))

    def _membership(self, mask: int, classes: list[int]) -> Expr:
        by_exception = mask >> len(self.marks)
        named = [
            Const(self.key.type, self.marks[n]) for n in classes if mask >> n & 1 != by_exception
        ]
        test = truth(Op.EQ if len(named) == 1 else Op.IN, self.key, *named)
        return truth(Op.NOT, test) if by_exception else test


@dataclass(frozen=True)
class Grid:
    axes: tuple[Axis, ...]
    boxes: tuple[tuple[Box, Expr], ...]
    """With their values. The first that holds a point counts."""

    def reached_by(self, keys: Sequence[Range]) -> Box:
        return tuple(axis.reached_by(each) for axis, each in zip(self.axes, keys, strict=True))

    def within(self, live: Box) -> list[tuple[Box, Expr]]:
        """The boxes cut down to `live`, up to the first that fills it."""
        found = []
        for box, value in self.boxes:
            if all(part := overlap(box, live)):
                found.append((part, value))
                if part == live:
                    break
        return found

    def rows(self, box: Box, value: Expr, live: Box) -> Iterator[Row]:
        conditions: list[list[Expr]] = [[]]
        for axis, mask, reach in zip(self.axes, box, live, strict=True):
            conditions = [
                [*tests, test] for tests in conditions for test in axis.tests(mask, reach)
            ]
        for tests in conditions:
            yield Row(all_of(tests), value, value.place)


def grid_of(table: Table) -> Grid | None:
    """None unless each test compares one key with constants. It takes no key to be void."""
    keys = [Key(kind, index) for index, (_, kind) in enumerate(table.keys)]
    marks: list[set[Any]] = [{False, True} if key.type is Type.BOOLEAN else set() for key in keys]
    rows = []
    for row in table.rows:
        tests = [(_note_marks(test, marks), test) for test in conjuncts(row.condition)]
        if any(index is None for index, _ in tests):
            return None
        rows.append(tests)
    axes = tuple(Axis(key, sorted(each)) for key, each in zip(keys, marks, strict=True))
    boxes = []
    for tests, row in zip(rows, table.rows, strict=True):
        box = [axis.everything for axis in axes]
        for index, test in tests:
            assert index is not None
            box[index] &= axes[index].passing(test)
        boxes.append((tuple(box), row.value))
    return Grid(axes, tuple(boxes))


def overlap(first: Box, second: Box) -> Box:
    return tuple(map(and_, first, second))


def subtract(box: Box, other: Box) -> list[Box]:
    """What is left of `box`, as boxes that do not overlap."""
    common = overlap(box, other)
    if not all(common):
        return [box]
    slabs = ((*common[:n], box[n] & ~other[n], *box[n + 1 :]) for n in range(len(box)))
    return [slab for slab in slabs if all(slab)]


def uncovered(box: Box, others: Sequence[Box], most: int) -> list[Box] | None:
    """What is left of `box` without all the others, or None if that takes over `most` boxes."""
    left = [box]
    for other in others:
        if all(map(and_, box, other)):
            left = [piece for each in left for piece in subtract(each, other)]
            if len(left) > most:
                return None
    return left


def joined(boxes: list[tuple[Box, Expr]]) -> list[tuple[Box, Expr]]:
    """Disjoint boxes, with those of one value that differ in one key alone made one."""
    for n in reversed(range(len(boxes[0][0]) if boxes else 0)):
        masks: dict[tuple[Box, Box, Expr], int] = {}
        for box, value in boxes:
            rest = (box[:n], box[n + 1 :], value)
            masks[rest] = masks.get(rest, 0) | box[n]
        boxes = [((*before, mask, *after), value) for (before, after, value), mask in masks.items()]
    return boxes


def volume(box: Box) -> int:
    return math.prod(mask.bit_count() for mask in box)


def _note_marks(test: Expr, marks: list[set[Any]]) -> int | None:
    """The one key that a test compares with constants."""
    keys = {node.index for node in walk(test) if isinstance(node, Key)}
    return min(keys) if len(keys) == 1 and _add_marks(test, marks[min(keys)]) else None


def _add_marks(test: Expr, marks: set[Any]) -> bool:
    if not isinstance(test, Apply):
        return isinstance(test, Key)
    if test.op in (Op.AND, Op.OR, Op.NOT):
        return all(_add_marks(arg, marks) for arg in test.args)
    others = [arg for arg in test.args if not isinstance(arg, Const)]
    if test.op not in _TESTS or len(others) != 1 or not isinstance(others[0], Key):
        return False
    if others[0].type is Type.REAL:
        return False
    if test.op in (Op.LT, Op.LE):
        marks.add(_cut(test))
    else:
        marks.update(_constants(test))
        marks.update(each + 1 for each in _constants(test) if others[0].type in WHOLE)
    return True


def _constants(test: Apply) -> list[Any]:
    return [arg.value for arg in test.args if isinstance(arg, Const)]


def _cut(test: Apply) -> int:
    """The least value on the upper side of a comparison."""
    limit: int = _constants(test)[0]
    return limit + (isinstance(test.args[0], Key) == (test.op is Op.LE))
