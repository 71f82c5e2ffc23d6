"""Typing a table: its variables, the tests on them, and its values."""

from collections.abc import Iterator, Sequence

from clpcrew.rules import build
from clpcrew.rules.checks.expressions import ExpressionChecker, membership
from clpcrew.rules.checks.meanings import Members, Scope
from clpcrew.rules.checks.program import refuse_repeats
from clpcrew.rules.checks.signatures import NUMBERS, coerce, compare, unify, within
from clpcrew.rules.diagnostics import error
from clpcrew.rules.syntax import tree
from clpcrew.rules.typed import TRUE, Const, Expr, Key, Node, Row, Table, Type
from clpcrew.rules.values import guess_type, parse_value


def check_table(
    table: tree.TableDefinition,
    name: str,
    arg_types: Sequence[Type] | None,
    checker: ExpressionChecker,
    outer: Scope,
) -> Table:
    """`arg_types` are those of the first look-up; they settle what the cells leave open."""
    refuse_repeats(list(table.keys))
    keys = [
        Key(_key_type(table, index, arg_types[index] if arg_types else None, checker, outer), index)
        for index in range(len(table.keys))
    ]
    names = {written.text: key for written, key in zip(table.keys, keys, strict=True)}
    scope = Scope(outer.file, names={**outer.names, **names}, in_table=True)
    cells = [row.value.text for row in table.rows if isinstance(row.value, tree.Cell)]
    kind = guess_type(cells)
    values = [_value(row.value, kind, checker, scope) for row in table.rows]
    conditions = [
        [_test(term, keys[index], checker, scope) for index, term in row.tests]
        for row in table.rows
    ]
    rows = tuple(
        Row(build.all_of(tests), value, row.value.place)
        for tests, value, row in zip(
            conditions, unify(values, "a table's values", table.name.place), table.rows, strict=True
        )
    )
    typed_keys = tuple((written, key.type) for written, key in names.items())
    return Table(name, typed_keys, rows[0].value.type, rows, table.name.place)


def _key_type(
    table: tree.TableDefinition,
    index: int,
    given: Type | None,
    checker: ExpressionChecker,
    scope: Scope,
) -> Type:
    if given and given not in NUMBERS:
        return given
    tests = dict.fromkeys(term for row in table.rows for key, term in row.tests if key == index)
    parts = [part for term in tests for part in tree.terms(term)]
    if table.csv:
        kinds = {guess_type([part.text for part in parts if isinstance(part, tree.Cell)])}
    else:
        kinds = {part.type for part in parts if isinstance(part, tree.Literal)}
    if given:
        return Type.REAL if Type.REAL in kinds else given
    kinds = kinds or set(_named_types(table, parts, checker, scope))
    return max(kinds, key=list(Type).index, default=Type.BOOLEAN)


def _named_types(
    table: tree.TableDefinition, parts: list[tree.Term], checker: ExpressionChecker, scope: Scope
) -> Iterator[Type]:
    keys = {key.text for key in table.keys}
    for part in parts:
        if isinstance(part, tree.Name) and part.text not in keys and part.text.isidentifier():
            meaning = checker.meaning(part, scope)
            if isinstance(meaning, Node | Members) and meaning.type:
                yield meaning.type


def _value(term: tree.Term, kind: Type, checker: ExpressionChecker, scope: Scope) -> Expr:
    if not isinstance(term, tree.Cell):
        return checker.value(term, scope)
    try:
        return Const(kind, parse_value(term.text, kind) if term.text else None, place=term.place)
    except ValueError as fault:
        raise error(str(fault), term.place) from None


def _test(term: tree.Term, key: Key, checker: ExpressionChecker, scope: Scope) -> Expr:
    """A range, a condition on the variables, a set that holds the key, or the key's value."""
    if isinstance(term, tree.Range):
        ends = (term.low, term.high)
        low, high = (_value(end, key.type, checker, scope) if end else None for end in ends)
        return within(key, low, high, term.place) if low or high else TRUE
    if isinstance(term, tree.Cell):
        return compare("==", key, _value(term, key.type, checker, scope), term.place)
    meaning = checker.meaning(term, scope)
    if isinstance(meaning, Members):
        return membership(key, meaning, term.place)
    value = checker.value(term, scope)
    names = (part.text for part in tree.terms(term) if isinstance(part, tree.Name))
    if any(isinstance(scope.names.get(name), Key) for name in names):
        return coerce(value, Type.BOOLEAN, "a table's test", term.place)
    if value.type is Type.BOOLEAN and key.type is not Type.BOOLEAN:
        return value
    return compare("==", key, value, term.place)
