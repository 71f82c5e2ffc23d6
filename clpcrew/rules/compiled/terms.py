"""Terms: the compiler's own small language of pure, total functions on integers and doubles.

Void, types and tables are gone by this stage, and booleans are 0 and 1. Equal terms are one
object, so `is` compares them, and each knows the range of its values.
"""

import hashlib
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from typing import Any, ClassVar
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.typed import MAX_LEGS

Array = NDArray[Any]
Number = int | float

LARGEST = 2**62
"""The loader refuses rules whose values could pass this."""


class Kind(IntEnum):
    """What a term computes, from its `args` and its `detail`."""

    CONST = auto()  # detail: the number
    INPUT = auto()  # detail: the name
    STEP = auto()  # (job position, leg position); detail: the Clock
    LEGS = auto()  # (job position): how many legs the job has
    TABLE = auto()  # one index per axis, each clamped; detail: the Table
    LINEAR = auto()  # detail: (coefficients, constant)
    MUL = auto()
    FLOORDIV = auto()  # A zero divisor counts as 1, here and in MOD and DIV.
    MOD = auto()
    MIN = auto()
    MAX = auto()
    AT_MOST_ZERO = auto()
    IS_ZERO = auto()
    SELECT = auto()  # (condition, if true, if false)
    ADD = auto()  # Doubles, as are DIV and AT_MOST; integers add by LINEAR.
    DIV = auto()
    AT_MOST = auto()
    TO_REAL = auto()
    FLOOR = auto()
    # Loops: (from, up to, body, initial value); detail: the variable, an INPUT.
    SUM = auto()
    LEAST = auto()
    GREATEST = auto()
    FIRST = auto()  # The first position at which the body is true, else the last of all.
    LAST = auto()  # The last position at which the body is true, else the first of all.


PICKS = frozenset({Kind.FIRST, Kind.LAST})
LOOPS = PICKS | {Kind.SUM, Kind.LEAST, Kind.GREATEST}


class Table:
    """A constant array. Equal arrays from `Table.of` are one object."""

    _known: ClassVar["WeakValueDictionary[bytes, Table]"] = WeakValueDictionary()

    def __init__(self, values: Array, digest: bytes, recipe: "Term | None") -> None:
        self.values = values
        self.order = int.from_bytes(digest[:7], "little")
        self.low: Number = values.min().item()
        self.high: Number = values.max().item()
        self.recipe = recipe
        """How an entry is worked out from other tables at `ENTRY`, if it was."""

    @classmethod
    def of(cls, values: Array, recipe: "Term | None" = None) -> "Table":
        values = np.ascontiguousarray(values, np.float64 if values.dtype.kind == "f" else np.int64)
        content = hashlib.sha1(values.data, usedforsecurity=False)
        content.update(f"{values.shape}{values.dtype.kind}".encode())
        digest = content.digest()
        return cls._known.get(digest) or cls._known.setdefault(digest, cls(values, digest, recipe))

    @cached_property
    def same_for_deadheads(self) -> bool:
        """Of a table by step: whether it depends on the node alone."""
        return np.array_equal(self.values[0::2], self.values[1::2])


@dataclass(frozen=True, eq=False, slots=True, weakref_slot=True)
class Term:
    kind: Kind
    args: "tuple[Term, ...]"
    detail: Any
    real: bool
    low: Number
    high: Number
    free: frozenset[str]
    """The names of the inputs that it reads."""
    loops: int
    """How deep the loops within it are nested."""
    order: int
    """A hash of its structure, to sort terms the same way in every process."""

    @property
    def range(self) -> Range:
        return Range(self.low, self.high)

    @property
    def is_const(self) -> bool:
        return self.kind is Kind.CONST

    @property
    def is_flag(self) -> bool:
        return not self.real and self.low >= 0 and self.high <= 1

    def __repr__(self) -> str:
        if self.kind in (Kind.CONST, Kind.INPUT):
            return str(self.detail)
        shown = self.kind is Kind.LINEAR or self.kind in LOOPS
        return f"{self.kind.name.lower()}{[self.detail] if shown else ''}{self.args}"


_terms: "WeakValueDictionary[tuple[Any, ...], Term]" = WeakValueDictionary()


def intern(
    kind: Kind, args: tuple[Term, ...], detail: Any, real: bool, low: Number, high: Number
) -> Term:
    """The one term with this structure. It simplifies nothing: `algebra` does."""
    key = (kind, args, detail, real, low, high)
    known = _terms.get(key)
    if known is not None:
        return known
    reads = [arg.free for arg in args]
    if kind is Kind.INPUT:
        reads = [frozenset({detail})]
    elif kind in LOOPS:
        reads[2] -= detail.free
    loops = (kind in LOOPS) + max((arg.loops for arg in args), default=0)
    order = hash((int(kind), _order_of(detail), *(arg.order for arg in args)))
    free = frozenset[str]().union(*reads)
    return _terms.setdefault(key, Term(kind, args, detail, real, low, high, free, loops, order))


def _order_of(detail: Any) -> int:
    if isinstance(detail, Term | Table):
        return detail.order
    return zlib.crc32(repr(detail).encode()) if isinstance(detail, int | float | str | tuple) else 0


def const(value: Number) -> Term:
    real = isinstance(value, float)
    value = value if real else int(value)
    return intern(Kind.CONST, (), value, real, value, value)


def unknown(name: str, low: Number, high: Number) -> Term:
    """An input: an argument, a stored value, or a loop's variable."""
    return intern(Kind.INPUT, (), name, isinstance(low, float), low, high)


def counter(name: str) -> Term:
    return unknown(name, 0, MAX_LEGS - 1)


ZERO, ONE = const(0), const(1)
JOBS = unknown("jobs", 1, MAX_LEGS)
"""How many jobs the pairing has."""
THIS = counter("this")
"""The position of the job at hand."""
HOME = unknown("home", 0, 2**31 - 1)
ENTRY = unknown("entry", 0, 2**31 - 1)


def legs_of(job: Term) -> Term:
    return intern(Kind.LEGS, (job,), None, False, 1, MAX_LEGS)


def split(term: Term) -> tuple[dict[Term, int], int]:
    """A whole number as multiples of other terms, and a constant."""
    if term.kind is Kind.LINEAR:
        coefficients, constant = term.detail
        return dict(zip(term.args, coefficients, strict=True)), constant
    return ({}, term.detail) if term.is_const else ({term: 1}, 0)


def distance(term: Term, base: Term) -> int | None:
    """`term - base`, if that is a constant."""
    (parts, constant), (base_parts, base_constant) = split(term), split(base)
    return constant - base_constant if parts == base_parts else None


def subterms(*terms: Term) -> Iterator[Term]:
    """Every distinct term within these."""
    seen, pending = set(terms), list(terms)
    while pending:
        term = pending.pop()
        yield term
        for arg in term.args:
            if arg not in seen:
                seen.add(arg)
                pending.append(arg)
