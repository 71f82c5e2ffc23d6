"""Constructors that simplify as they build.

Whatever depends on one leg or one home alone becomes a table here, so it is computed only once.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from clpcrew.rules.compiled.arrays import operate
from clpcrew.rules.compiled.ranges import ends_of
from clpcrew.rules.compiled.terms import (
    ENTRY,
    LOOPS,
    ONE,
    PICKS,
    ZERO,
    Array,
    Kind,
    Table,
    Term,
    const,
    counter,
    distance,
    intern,
    legs_of,
    split,
)

_WHOLE = PICKS | {Kind.AT_MOST, Kind.FLOOR}
_UNROLLED = 2
COMBINED_BY = {Kind.SUM: Kind.ADD, Kind.LEAST: Kind.MIN, Kind.GREATEST: Kind.MAX}


def verbatim(kind: Kind, args: Sequence[Term], detail: Any = None) -> Term:
    """The term as it stands, unless its range is one value."""
    if kind is Kind.TABLE:
        real = detail.values.dtype.kind == "f"
    else:
        real = kind is Kind.TO_REAL or (kind not in _WHOLE and args[-1].real)
    low, high = ends_of(kind, tuple(args), detail, real)
    return const(low) if low == high else intern(kind, tuple(args), detail, real, low, high)


def _column(term: Term) -> Term | None:
    """The table with one index of which `term` is a plain multiple, plus a constant."""
    inner = term.args[0] if term.kind is Kind.LINEAR and len(term.args) == 1 else term
    return inner if inner.kind is Kind.TABLE and len(inner.args) == 1 else None


def _axis(term: Term) -> tuple[Term, int] | None:
    column = _column(term)
    return None if column is None else (column.args[0], len(column.detail.values))


def _at_entry(term: Term) -> Term:
    if term.kind is Kind.LINEAR:
        return verbatim(Kind.LINEAR, [_at_entry(term.args[0])], term.detail)
    return term if term.is_const else verbatim(Kind.TABLE, [ENTRY], term.detail)


def _entries(term: Term) -> Array:
    if term.kind is Kind.LINEAR:
        return operate(Kind.LINEAR, term.detail, [_entries(term.args[0])])
    return np.asarray(term.detail if term.is_const else term.detail.values)


@lru_cache(maxsize=128)
def _computed(kind: Kind, args: tuple[Term, ...], detail: Any) -> Table:
    values = operate(kind, detail, [_entries(arg) for arg in args])
    return Table.of(values, verbatim(kind, args, detail))


def apply(kind: Kind, *args: Term, detail: Any = None) -> Term:
    """An operation, done now if its arguments are constants or tables with the same one index."""
    axes = {_axis(arg) for arg in args if not arg.is_const}
    if not axes:
        return const(operate(kind, detail, [_entries(arg) for arg in args]).item())
    axis = axes.pop()
    if axes or axis is None:
        return verbatim(kind, args, detail)
    return verbatim(Kind.TABLE, [axis[0]], _computed(kind, tuple(map(_at_entry, args)), detail))


def lookup(table: Table, *indices: Term) -> Term:
    return apply(Kind.TABLE, *indices, detail=table)


def _grouped(terms: Iterable[Term], key: Callable[[Term], Any]) -> list[list[Term]]:
    groups: dict[Any, list[Term]] = {}
    for term in sorted(terms, key=lambda each: each.order):
        groups.setdefault(key(term) or term, []).append(term)
    return list(groups.values())


def linear(parts: Iterable[tuple[Term, int]], constant: int = 0) -> Term:
    """A sum of multiples. Tables with one index merge, and so do sums over one range."""
    factors: dict[Term, int] = {}
    for term, factor in parts:
        inner, offset = split(term)
        constant += factor * offset
        for atom, multiple in inner.items():
            factors[atom] = factors.get(atom, 0) + factor * multiple
    groups = _grouped((atom for atom, factor in factors.items() if factor), _merge_key)
    if any(len(group) > 1 for group in groups):
        return linear([_merged(group, factors) for group in groups], constant)
    atoms = [group[0] for group in groups]
    coefficients = tuple(factors[atom] for atom in atoms)
    if not atoms or (coefficients == (1,) and not constant):
        return atoms[0] if atoms else const(constant)
    return verbatim(Kind.LINEAR, atoms, (coefficients, constant))


def _merge_key(term: Term) -> object:
    return term.args[:2] if term.kind is Kind.SUM else _axis(term)


def _merged(group: list[Term], factors: Mapping[Term, int]) -> tuple[Term, int]:
    first = group[0]
    if len(group) == 1:
        return first, factors[first]
    if first.kind is Kind.TABLE:
        return apply(Kind.LINEAR, *group, detail=(tuple(factors[each] for each in group), 0)), 1
    variable = counter("+".join(sorted({each.detail.detail for each in group})))
    bodies = [(substitute(each.args[2], {each.detail: variable}), factors[each]) for each in group]
    return loop(Kind.SUM, variable, first.args[0], first.args[1], linear(bodies), ZERO), 1


def plus(left: Term, right: Term | int) -> Term:
    if isinstance(right, int):
        return linear([(left, 1)], right)
    if not left.real:
        return linear([(left, 1), (right, 1)])
    addends = [each for each in (left, right) if not each.is_const or each.detail]
    return addends[0] if len(addends) == 1 else apply(Kind.ADD, left, right)


def minus(left: Term, right: Term) -> Term:
    if left.real:
        return plus(left, times(right, const(-1.0)))
    return linear([(left, 1), (right, -1)])


def times(left: Term, right: Term) -> Term:
    if left.is_const:
        left, right = right, left
    if right.is_const and not right.real:
        return linear([(left, right.detail)])
    return apply(Kind.MUL, left, right)


def extreme(kind: Kind, terms: Iterable[Term]) -> Term:
    """MIN or MAX, which on flags are AND and OR."""
    flat = {part for term in terms for part in (term.args if term.kind is kind else (term,))}
    merged = [apply(kind, *each) if each[1:] else each[0] for each in _grouped(flat, _axis)]
    if kind is Kind.MIN:
        best = min(merged, key=lambda term: (term.high, term.low))
        kept = {best, *(term for term in merged if term.low < best.high)}
    else:
        best = max(merged, key=lambda term: (term.low, term.high))
        kept = {best, *(term for term in merged if term.high > best.low)}
    return apply(kind, *sorted(kept, key=lambda term: term.order)) if len(kept) > 1 else best


def all_of(*flags: Term) -> Term:
    return extreme(Kind.MIN, flags or (ONE,))


def any_of(*flags: Term) -> Term:
    return extreme(Kind.MAX, flags or (ZERO,))


def negate(flag: Term) -> Term:
    """NOT, moved inward so that conjunctions come to the top."""
    if flag.kind in (Kind.MIN, Kind.MAX) and all(arg.is_flag for arg in flag.args):
        return (any_of if flag.kind is Kind.MIN else all_of)(*map(_negated, flag.args))
    if flag.kind in (Kind.LEAST, Kind.GREATEST) and all(arg.is_flag for arg in flag.args[2:]):
        start, stop, body, initial = flag.args
        kind = Kind.GREATEST if flag.kind is Kind.LEAST else Kind.LEAST
        return loop(kind, flag.detail, start, stop, _negated(body), negate(initial))
    return linear([(flag, -1)], 1)


_negated = lru_cache(maxsize=128)(negate)


def at_most(left: Term, right: Term) -> Term:
    if left.real:
        return apply(Kind.AT_MOST, left, right)
    return apply(Kind.AT_MOST_ZERO, minus(left, right))


def below(left: Term, right: Term) -> Term:
    return negate(at_most(right, left)) if left.real else at_most(plus(left, 1), right)


def equal(left: Term, right: Term) -> Term:
    difference = None if left.real else minus(left, right)
    if difference is None or 0 in (difference.low, difference.high):
        return all_of(at_most(left, right), at_most(right, left))
    return apply(Kind.IS_ZERO, difference)


def select(condition: Term, yes: Term, no: Term) -> Term:
    if condition.is_const or yes is no:
        return yes if condition is ONE else no
    if yes.is_flag and no.is_const and no.is_flag:
        return any_of(negate(condition), yes) if no is ONE else all_of(condition, yes)
    if no.is_flag and yes.is_const and yes.is_flag:
        return any_of(condition, no) if yes is ONE else all_of(negate(condition), no)
    apart = None if yes.real else distance(yes, no)
    if apart is not None:
        return linear([(no, 1), (condition, apart)])
    return apply(Kind.SELECT, condition, yes, no)


def loop(kind: Kind, variable: Term, start: Term, stop: Term, body: Term, initial: Term) -> Term:
    """An aggregate of `body` while `variable` runs from `start` up to `stop`."""
    count = distance(stop, start)
    if count is not None and count <= _UNROLLED:
        return _unrolled(kind, variable, [plus(start, i) for i in range(count)], body, initial)
    if kind in PICKS and body.is_const:
        return start if (kind is Kind.FIRST) == (body is ONE) else plus(stop, -1)
    if not body.free & variable.free and kind not in PICKS:
        if kind is not Kind.SUM:
            return select(below(start, stop), combine(kind, initial, body), initial)
        if not body.real:
            return times(body, extreme(Kind.MAX, [minus(stop, start), ZERO]))
    if kind is Kind.SUM and body.kind is Kind.LINEAR and len(body.args) == 1:
        (factor,), constant = body.detail
        if not constant:
            return linear([(loop(kind, variable, start, stop, body.args[0], initial), factor)])
    return verbatim(kind, [start, stop, body, initial], variable)


def _unrolled(kind: Kind, variable: Term, places: list[Term], body: Term, initial: Term) -> Term:
    result = initial
    if kind in PICKS and places:
        result, *places = places if kind is Kind.LAST else places[::-1]
    for place in places:
        value = substitute(body, {variable: place})
        result = select(value, place, result) if kind in PICKS else combine(kind, result, value)
    return result


def combine(kind: Kind, total: Term, value: Term) -> Term:
    """One turn of a SUM, LEAST or GREATEST loop."""
    return plus(total, value) if kind is Kind.SUM else extreme(COMBINED_BY[kind], [total, value])


def rebuild(term: Term, args: Sequence[Term]) -> Term:
    """The same operation on other arguments."""
    if all(new is old for new, old in zip(args, term.args, strict=True)):
        return term
    match term.kind:
        case Kind.LINEAR:
            return linear(zip(args, term.detail[0], strict=True), term.detail[1])
        case Kind.MIN | Kind.MAX:
            return extreme(term.kind, args)
        case Kind.SELECT:
            return select(*args)
        case Kind.ADD:
            return plus(*args)
        case Kind.MUL:
            return times(*args)
        case Kind.LEGS:
            return legs_of(*args)
        case Kind.STEP:
            step: Term = term.detail.step(*args)
            return step
    if term.kind in LOOPS:
        return loop(term.kind, term.detail, *args)
    return apply(term.kind, *args, detail=term.detail)


def rewrite(term: Term, replacement: Callable[[Term], Term | None]) -> Term:
    """Replace subterms, outermost first. None leaves one to be rebuilt from its arguments."""
    done: dict[Term, Term] = {}

    def visit(each: Term) -> Term:
        if each not in done:
            done[each] = replacement(each) or rebuild(each, [visit(arg) for arg in each.args])
        return done[each]

    return visit(term)


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace inputs."""
    names = {each.detail for each in values}

    def replacement(each: Term) -> Term | None:
        if names.isdisjoint(each.free):
            return each
        if each.kind in LOOPS and each.detail in values:
            inner = {old: new for old, new in values.items() if old is not each.detail}
            scopes = (values, values, inner, values)
            return rebuild(each, list(map(substitute, each.args, scopes)))
        return values.get(each)

    return rewrite(term, replacement)


def conjuncts(flag: Term) -> list[Term]:
    """Flags that are all true exactly when this one is."""
    if flag.kind is Kind.MIN and all(arg.is_flag for arg in flag.args):
        return [part for arg in flag.args for part in conjuncts(arg)]
    if is_for_all(flag):
        start, stop, body, _ = flag.args
        return [loop(Kind.LEAST, flag.detail, start, stop, part, ONE) for part in conjuncts(body)]
    return [] if flag is ONE else [flag]


def is_for_all(term: Term) -> bool:
    return term.kind is Kind.LEAST and term.args[3] is ONE and term.args[2].is_flag
