"""Warnings about rules that are well-typed, but are probably not what was meant."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from clpcrew.model.errors import InputError
from clpcrew.model.schedule import DAY, Calendar, Schedule
from clpcrew.rules.activities import Activity
from clpcrew.rules.analysis.analyser import Analyser
from clpcrew.rules.analysis.implied import Implication
from clpcrew.rules.analysis.linear import Linear, linear
from clpcrew.rules.evaluate import Evaluator
from clpcrew.rules.flatten import Flattener, flattener_of
from clpcrew.rules.limits import derive_limits
from clpcrew.rules.plan_limits import plan_limits
from clpcrew.rules.typed import (
    Aggregate,
    Apply,
    Attribute,
    Const,
    Diagnostic,
    Expr,
    Field,
    Fold,
    Level,
    Neighbour,
    Op,
    RuleSet,
    Table,
    Type,
    Value,
    Var,
)
from clpcrew.rules.walk import children, conjuncts, walk

_TESTS = (Op.LT, Op.LE, Op.EQ, Op.IN)
_CONNECTIVES = (Op.AND, Op.OR, Op.NOT, Op.IF)
_MAX_ROW_TESTS = 300_000
_MAX_QUANTITIES = 20
_NO_LEGS = Schedule(Calendar.DATED, ())


def lint(rules: RuleSet) -> list[Diagnostic]:
    """The warnings of loading, and those that take more work to find, in order of place."""
    flattener, analyser = flattener_of(rules), Analyser()
    found = list(rules.warnings)
    for defined in rules.properties.values():
        # Loading vouches only for what is used, and where: alone, a property may mean nothing.
        with suppress(InputError, OverflowError, ValueError):
            found += _never_true(flattener.flatten(defined.body), analyser, defined.body)
    for each in rules.constraints:
        flat = flattener.flatten(each.body)
        found += _never_true(flat, analyser, each.body)
        if isinstance(flat, Const) and not flat.value:
            found.append(Diagnostic(f"'{each.name}' can never hold", each.place))
        found += _uncaught_voids(flat, analyser)
    for table in rules.tables.values():
        found += _unreachable_rows(table, flattener)
    found += _unplannable(rules)
    unique = {(each.cause, each.place): each for each in found}.values()
    return sorted(unique, key=lambda d: (d.place.file, d.place.line) if d.place else ("~", 0))


def _never_true(flat: Expr, analyser: Analyser, written: Expr) -> Iterator[Diagnostic]:
    """The innermost impossible conditions, among those written in this very definition."""
    own = {node.place for node in walk(written) if isinstance(node, Apply)} - {None}
    impossible = [
        node
        for node in walk(flat)
        if isinstance(node, Apply)
        and node.type is Type.BOOLEAN
        and node.place in own
        and node.op is not Op.IS_VOID
        and _is_impossible(node, analyser)
    ]
    for node in impossible:
        if not any(inner in impossible for inner in children(node)):
            over_midnight = node.op is Op.AND and any(n.type is Type.TIME for n in walk(node))
            hint = "; a period that runs over midnight needs OR" if over_midnight else ""
            yield Diagnostic(f"this condition can never hold{hint}", node.place)


def _is_impossible(condition: Apply, analyser: Analyser) -> bool:
    if not analyser.of(condition).may_be_true:
        return True
    if condition.op is not Op.AND:
        return False
    parts = conjuncts(condition)
    tests = [part for part in parts if isinstance(part, Apply)]
    if any(test.op is Op.NOT and test.args[0] in parts for test in tests):
        return True
    allowed: dict[Expr, set[Expr]] = {}
    for test in tests:
        if test.op in (Op.EQ, Op.IN) and all(isinstance(arg, Const) for arg in test.args[1:]):
            allowed.setdefault(test.args[0], set(test.args[1:])).intersection_update(test.args[1:])
    quantities = [arg for test in tests if test.op in (Op.LT, Op.LE) for arg in test.args]
    return not all(allowed.values()) or any(
        _has_no_room(quantity, condition, analyser) for quantity in quantities[:_MAX_QUANTITIES]
    )


def _has_no_room(quantity: Expr, condition: Expr, analyser: Analyser) -> bool:
    form = linear(quantity)
    exact = form.low == form.high and analyser.to_edges(form) == form
    if quantity.type is Type.REAL or not form.terms or not exact:
        return False
    return Implication(Linear(form.terms, form.low, form.low), analyser).given(condition).empty


def _uncaught_voids(flat: Expr, analyser: Analyser) -> Iterator[Diagnostic]:
    """A void that comes of an ordinary job or pairing, and so breaks the constraint."""
    if not analyser.of(flat).void or (isinstance(flat, Apply) and flat.op in (Op.OR, Op.IF)):
        return
    advice = "which breaks the constraint; say what should happen with default()"
    if isinstance(flat, Neighbour):
        end = "last" if flat.offset > 0 else "first"
        yield Diagnostic(f"this is void for the {end} {flat.of.level}, {advice}", flat.place)
    elif (
        isinstance(flat, Fold) and flat.op is not Aggregate.EACH and not analyser.of(flat.body).void
    ):
        yield Diagnostic(f"this is void when there are no such elements, {advice}", flat.place)
    is_default = isinstance(flat, Apply) and flat.op is Op.DEFAULT
    for child in children(flat)[is_default:]:
        yield from _uncaught_voids(child, analyser)


def _unreachable_rows(table: Table, flattener: Flattener) -> Iterator[Diagnostic]:
    """Tries a value from each stretch between those that the table's tests mention."""
    keys = tuple(Attribute(kind, Field.VALUE, Var(Level.WINDOW, name)) for name, kind in table.keys)
    conditions = [flattener.flatten(row.condition, keys) for row in table.rows]
    mentioned: dict[Expr, set[Value]] = {key: set() for key in keys}
    if not all(_note_constants(condition, mentioned) for condition in conditions):
        return
    samples = [_samples(key.type, mentioned[key]) for key in keys]
    if math.prod(map(len, samples)) * len(conditions) > _MAX_ROW_TESTS:
        return
    evaluator, reached = Evaluator(_NO_LEGS), set()
    for point in product(*samples):
        at = {key.of: Activity(Level.WINDOW, value=x) for key, x in zip(keys, point, strict=True)}
        reached.add(next((n for n, c in enumerate(conditions) if evaluator.value(c, at)), None))
    lines = set()
    for number, row in enumerate(table.rows):
        if number not in reached and row.place and row.place.line not in lines:
            lines.add(row.place.line)
            cause = f"this row of '{table.name}' is unreachable: no look-up can give this value"
            yield Diagnostic(cause, row.place)


def _note_constants(test: Expr, mentioned: dict[Expr, set[Value]]) -> bool:
    """False if the test does more than compare keys with constants."""
    if not isinstance(test, Apply):
        return True
    if test.op in _CONNECTIVES:
        return all(_note_constants(arg, mentioned) for arg in test.args)
    variables = [arg for arg in test.args if not isinstance(arg, Const)]
    if test.op not in _TESTS or len(variables) != 1 or variables[0] not in mentioned:
        return False
    mentioned[variables[0]] |= {arg.value for arg in test.args if isinstance(arg, Const)}
    return True


def _samples(kind: Type, mentioned: set[Value]) -> list[Value]:
    if kind is Type.BOOLEAN:
        return [False, True]
    if kind in (Type.STRING, Type.AIRPORT):
        return [*mentioned, "\n"]
    numbers = [value for value in mentioned if isinstance(value, int | float)] or [0]
    step = 1e-6 if kind is Type.REAL else 1
    near = {number + shift for number in numbers for shift in (-step, 0, step)}
    return [value for value in near if kind is not Type.TIME or 0 <= value < DAY]


def _unplannable(rules: RuleSet) -> Iterator[Diagnostic]:
    """What `solve` would refuse. Rules without a cost are taken for an add-on to others."""
    try:
        plan_limits(rules, _NO_LEGS, ("base",))
        if (Level.PAIRING, "cost") in rules.properties:
            derive_limits(rules, _NO_LEGS)
    except InputError as fault:
        yield Diagnostic(fault.cause, getattr(fault, "place", None))
