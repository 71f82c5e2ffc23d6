"""ASP's sums, in which a tuple counts once however many ways there are to derive it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from clpcrew.rules.front.arithmetic import span
from clpcrew.rules.front.formulas import Sum, all_of, any_of, negation, parts
from clpcrew.rules.front.program import Struct
from clpcrew.rules.front.quantifying import Case, case_of, exists, holds, total
from clpcrew.rules.front.relations import Relations, time_of
from clpcrew.rules.front.unifying import unify, unify_all
from clpcrew.rules.front.values import (
    Binder,
    Branch,
    Coded,
    Either,
    Element,
    Key,
    UnliftableError,
    Value,
    depends_on,
    is_ground,
)
from clpcrew.rules.typed import Expr, Field, Level, Var
from clpcrew.rules.walk import rename

_MOST_VALUES = 400
_MOST_DISTINCT = 64
"""Each value of which a count asks whether it occurs is a bit that the search must carry."""


class Tuple(NamedTuple):
    branch: Branch
    terms: tuple[Value, ...]


class _Group(NamedTuple):
    """Derivations that give one tuple for each of these binders' elements."""

    binders: tuple[Binder, ...]
    terms: tuple[Value, ...]
    naming: tuple[tuple[int, Value], ...]
    """The terms that tell the elements apart, by position."""
    repeating: Binder | None = None
    """The binder, if any, of which several elements may give one tuple."""


def each_value(
    branch: Branch, value: Value, most: int = _MOST_VALUES
) -> list[tuple[Branch, Value]]:
    """One branch for each ground term that the value can be."""
    found: list[tuple[Branch, Value]] = []
    for each, case in branch.cases(value):
        if isinstance(case, Struct | tuple) and not is_ground(case := each.resolved(case)):
            ways: list[tuple[Branch, tuple[Value, ...]]] = [(each, ())]
            for part in case.args if isinstance(case, Struct) else case:
                ways = [
                    (b, (*done, x)) for way, done in ways for b, x in each_value(way, part, most)
                ]
            found += ((b, Struct(case.name, x) if isinstance(case, Struct) else x) for b, x in ways)
        else:
            found += ((b, x) for x in _domain(case, most) for b in unify(each, case, x))
    return found


def _domain(value: Value, most: int) -> Sequence[Value]:
    values: Sequence[Value] | None = [value] if is_ground(value) else None
    if isinstance(value, Coded):
        values = list(dict.fromkeys(value.coding.values()))
    elif isinstance(value, Sum) and (ends := span(value)):
        values = range(ends[0], ends[1] + 1)
    if values is None or len(values) > most:
        raise UnliftableError("an aggregate over values that are too many to take one by one")
    return values


def distinct_total(
    tuples: Iterable[Tuple],
    since: Branch,
    relations: Relations,
    weigh: Callable[[tuple[Value, ...]], Sum],
) -> Sum:
    groups: dict[_Group, list[Case]] = {}
    for each in tuples:
        for group, case in _grouped(each, since, relations):
            groups.setdefault(group, []).append(case)
    over_the_plan = (
        any(x.of.var.level is Level.PLAN for case in cases for x in case.binders)
        for cases in groups.values()
    )
    if sum(over_the_plan) > 1:
        raise UnliftableError("a count of distinct values over the plan")
    conditions = {group: exists(cases) for group, cases in groups.items()}
    unknown = [group for group in groups if not is_ground(group.terms)]
    cases = []
    earlier: list[_Group] = []
    for group, condition in conditions.items():
        rivals = earlier if group in unknown else [each for each in earlier if each in unknown]
        taken = any_of(
            all_of([conditions[x], *_same(x, group, since)])
            for x in rivals
            if _may_meet(x.terms, group.terms)
        )
        earlier.append(group)
        if group.repeating:
            taken = any_of([taken, _given_before(group, group.repeating, condition)])
        new = (*parts(condition), *parts(negation(taken)))
        cases.append(Case(group.binders, new, weigh(group.terms)))
    return total(cases)


def _given_before(group: _Group, binder: Binder, condition: Expr) -> Expr:
    """Whether an earlier element gives the same tuple."""
    (own,) = binder.elements
    other = Element(Var(own.var.level, f"{own.var.name}_before"), own.parent)
    names = {own.var: other.var}
    numbers = (each for each in group.terms if isinstance(each, Sum))
    same = [
        (x - Sum(tuple((rename(e, names), n) for e, n in x.terms), x.constant)).is_zero()
        for x in numbers
    ]
    earlier = (time_of(other) - time_of(own) + 1).not_positive()
    conditions = (*parts(rename(condition, names)), earlier, *same)
    return exists([Case((Binder((other.var,), binder.of),), conditions)])


def _same(a: _Group, b: _Group, since: Branch) -> list[Expr]:
    if (a.binders, a.naming) != (b.binders, b.naming) or a.repeating or b.repeating:
        raise UnliftableError(
            "tuples of different kinds that may coincide; a name in each would do"
        )
    return [holds(unify_all(since, a.terms, b.terms), since)]


def _may_meet(a: Value, b: Value) -> bool:
    if isinstance(a, Struct) and isinstance(b, Struct):
        return a.name == b.name and _may_meet(a.args, b.args)
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(_may_meet, a, b))
    if is_ground(a) and is_ground(b):
        return bool(a == b)
    numbers = [isinstance(each, Sum | Key) for each in (a, b)]
    return not (any(numbers) and any(isinstance(each, Struct | str) for each in (a, b)))


def _grouped(found: Tuple, since: Branch, relations: Relations) -> Iterator[tuple[_Group, Case]]:
    binders = case_of(found.branch, since).binders
    flat = list(_flat(found.terms))
    # What the goal ranges over from outside is one and the same in every tuple.
    known = [*flat, *(Key(each) for binder in since.binders for each in binder.elements)]
    naming = {
        binder: named
        for binder in binders
        if (
            named := [
                x for x in enumerate(flat) if _names(x[1], binder, found.branch, relations, known)
            ]
        )
    }
    told = set(naming)
    for binder in reversed(binders):  # An element lies in one parent.
        told |= {x for x in binders if binder in told and binder.of.var in x.vars}
    free = {var for binder in binders if binder not in told for var in binder.vars}
    if repeating := _repeating(found.terms, binders, told):
        case = Case(binders[1:], case_of(found.branch, since).conditions)
        yield _Group(binders[:1], found.terms, (), repeating), case
        return
    ways: list[tuple[Branch, tuple[Value, ...]]] = [(found.branch, ())]
    for term in found.terms:
        if depends_on(term) & free:
            ways = [
                (b, (*done, x))
                for way, done in ways
                for b, x in each_value(way, term, _MOST_DISTINCT)
            ]
        else:
            ways = [(way, (*done, term)) for way, done in ways]
    kept, rest = (tuple(x for x in binders if (x in told) is side) for side in (True, False))
    for branch, terms in ways:
        group = _Group(kept, terms, tuple(named[0] for named in naming.values()))
        yield group, Case(rest, case_of(branch, since).conditions)


def _repeating(
    terms: Sequence[Value], binders: Sequence[Binder], told: set[Binder]
) -> Binder | None:
    """The loop over legs or jobs, if the tuple is some numbers of its element, such as a day."""
    unknown = [each for each in terms if not is_ground(each)]
    if told or not binders or not unknown or not all(isinstance(each, Sum) for each in unknown):
        return None
    first, inner = binders[0], {var for each in binders[1:] for var in each.vars}
    read = depends_on(tuple(unknown))
    simple = len(first.vars) == 1 and first.of.var.level is not Level.PLAN
    return first if simple and first.vars[0] in read and read.isdisjoint(inner) else None


def _flat(terms: Sequence[Value]) -> Iterator[Value]:
    for each in terms:
        yield from _flat(each.args) if isinstance(each, Struct) and each.args else [each]


def _names(
    value: Value, binder: Binder, branch: Branch, relations: Relations, others: Sequence[Value]
) -> bool:
    """Whether no two of the binder's elements, of any parent, have this value."""
    in_a_plan = relations.root.var.level is Level.PLAN
    for element in binder.elements:
        if in_a_plan and element.var.level is Level.PAIRING:
            return bool(value == Key(element))
        within = not in_a_plan or Key(_pairing_of(element)) in others or binder.of == relations.root
        if isinstance(value, Sum):
            times = (relations.grid_time(element, end) for end in (Field.DEPARTURE, Field.ARRIVAL))
            if within and value.terms in [each.terms for each in times]:
                return True
        elif value == Key(element) or (isinstance(value, Either | Coded) and value.leg == element):
            ridden = element.var.level is Level.JOB or (
                relations.setting.deadheads
                and bool(branch.given(element.attribute(Field.DEADHEAD)))
            )
            once = not relations.setting.repeats or relations.grid_day(element) in others
            if (within and once) or not ridden:
                return True
    return False


def _pairing_of(element: Element) -> Element:
    while element.parent and element.var.level is not Level.PAIRING:
        element = element.parent
    return element
