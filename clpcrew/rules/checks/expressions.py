"""Resolving the names in an expression, and finding its type."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count, pairwise
from typing import Protocol

from clpcrew.rules import build
from clpcrew.rules.checks import signatures
from clpcrew.rules.checks.meanings import Item, Meaning, Members, Scope, Series, aggregate, describe
from clpcrew.rules.checks.program import refuse_repeats
from clpcrew.rules.checks.signatures import coerce, compare, unify
from clpcrew.rules.diagnostics import RuleError, error, suggestion
from clpcrew.rules.size import MAX_DEPTH, too_deep
from clpcrew.rules.syntax import tree
from clpcrew.rules.typed import (
    Aggregate,
    Apply,
    Const,
    Expr,
    Field,
    Level,
    Neighbour,
    Node,
    Op,
    Place,
    Type,
    Var,
    Window,
)
from clpcrew.rules.values import is_airport_literal
from clpcrew.rules.vocabulary import ACTIVITY_NAMES, AGGREGATES, NEIGHBOURS, SEQUENCES

_WITH_LEGS = (Level.JOB, Level.PAIRING)


class Definitions(Protocol):
    """The program's names, each checked when first needed."""

    def member(self, name: tree.Name, of: Var, *, bare: bool) -> Expr | None: ...
    def constant(self, name: tree.Name) -> Meaning | None: ...
    def constraint(self, name: tree.Name, of: Var, scope: Scope) -> Expr | None: ...
    def look_up(self, table: tree.TableDefinition, args: Sequence[Expr], place: Place) -> Expr: ...
    def names(self, level: Level | None) -> Iterable[str]: ...


class ExpressionChecker:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._numbers = count(1)
        self._depth = 0

    def value(self, term: tree.Term, scope: Scope) -> Expr:
        meaning = self.meaning(term, scope)
        if isinstance(meaning, Series) and isinstance(term, tree.ForEach):
            assert meaning.body is not None
            body = coerce(meaning.body, Type.BOOLEAN, "the body of FOR EACH", term.body.place)
            return meaning.fold(Aggregate.ALL, body, term.place)
        if not isinstance(meaning, Node):
            raise error(f"expected a value, but this is {describe(meaning)}", term.place)
        return meaning if meaning.place else replace(meaning, place=term.place)

    def condition(self, term: tree.Term, scope: Scope, what: str) -> Expr:
        return coerce(self.value(term, scope), Type.BOOLEAN, what, term.place)

    def meaning(self, term: tree.Term, scope: Scope) -> Meaning:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise too_deep(term.place)
        result: Meaning
        match term:
            case tree.Literal():
                result = Const(term.type, term.value, place=term.place)
            case tree.Name():
                result = self._name(term, scope)
            case tree.Operation(operator="OF"):
                result = self._of(term.args[0], self.meaning(term.args[1], scope), scope)
            case tree.Operation():
                result = self._operation(term, scope)
            case tree.Comparison():
                result = _chain(term.operators, self._values(term.args, scope))
            case tree.Call():
                result = signatures.call(term.function, self._values(term.args, scope), term.place)
            case tree.Index():
                result = self._index(term, scope)
            case tree.ForEach():
                result = self._for_each(term, scope)
            case _:
                assert isinstance(term, tree.TimeWindow)
                result = self._window(term, scope)
        self._depth -= 1
        return result

    def _values(self, terms: Iterable[tree.Term], scope: Scope) -> list[Expr]:
        return [self.value(term, scope) for term in terms]

    def _fresh(self, level: Level, name: str = "") -> Var:
        return Var(level, f"{name or level}_{next(self._numbers)}")

    def _name(self, name: tree.Name, scope: Scope) -> Meaning:
        text, known = name.text, self._definitions
        if text in scope.names:
            return scope.names[text]
        if text in SEQUENCES or text in NEIGHBOURS:
            fitting = [s for s in scope.subjects if text in NEIGHBOURS or s.level is not Level.LEG]
            if not fitting:
                raise error(f"{text} has no meaning here: a Flight has no elements", name.place)
            return self._of(name, Item(fitting[-1]), scope)
        for subject in reversed(scope.subjects):
            if found := known.member(name, subject, bare=True):
                return found
        if constant := known.constant(name):
            return constant
        if scope.subjects and (found := known.constraint(name, scope.subjects[-1], scope)):
            return found
        if text == "VOID":
            return Const(Type.INTEGER, None, place=name.place)
        if is_airport_literal(text):
            return Const(Type.AIRPORT, text, place=name.place)
        raise self._unknown(name, scope)

    def _unknown(self, name: tree.Name, scope: Scope) -> RuleError:
        text, names = name.text, self._definitions.names
        if scope.in_table:
            keys = ", ".join(scope.names)
            return error(f"'{text}' is not a variable of this table, which has {keys}", name.place)
        for level in (Level.LEG, Level.JOB, Level.PAIRING):
            if scope.subjects and text in names(level):
                cause = f"'{text}' belongs to a {ACTIVITY_NAMES[level]}; say which one, with OF"
                return error(cause, name.place)
        known = [*scope.names, *names(None), *SEQUENCES, *NEIGHBOURS]
        known += [each for subject in scope.subjects for each in names(subject.level)]
        return error(f"'{text}' is not defined{suggestion(text, known)}", name.place)

    def _of(self, left: tree.Term, right: Meaning, scope: Scope) -> Meaning:
        word = left.text if isinstance(left, tree.Name) else ""
        if word in AGGREGATES:
            return aggregate(word, right, left.place)
        if word in SEQUENCES:
            return self._elements(word, right, left.place)
        if isinstance(right, Item):
            if word in NEIGHBOURS:
                return self._neighbour(word, right, left.place)
            return right.wrap(self._about(left, right.var, scope))
        if isinstance(right, Series) and right.values() is None:
            return replace(right, body=self._about(left, right.vars[0], scope))
        hint = suggestion(word, AGGREGATES)
        raise error(f"OF needs an activity after it, not {describe(right)}{hint}", left.place)

    def _about(self, term: tree.Term, subject: Var, scope: Scope) -> Expr:
        if not isinstance(term, tree.Name):
            return self.value(term, scope.about(subject))
        known = self._definitions
        found = known.member(term, subject, bare=False) or known.constraint(term, subject, scope)
        if found is None:
            hint = suggestion(term.text, [*known.names(subject.level), *AGGREGATES])
            activity = ACTIVITY_NAMES[subject.level]
            raise error(f"a {activity} has no property '{term.text}'{hint}", term.place)
        return found

    def _elements(self, word: str, owner: Meaning, place: Place) -> Series:
        if isinstance(owner, Series) and owner == Series(owner.vars, owner.of):
            if owner.vars[0].level is Level.JOB and word in ("ELEMENTS", "LEGS"):
                return Series((self._fresh(Level.LEG),), owner.of)
        elif isinstance(owner, Item) and owner.var.level is not Level.LEG:
            level = SEQUENCES[word] or build.ELEMENT_LEVEL[owner.var.level]
            of_plan = owner.var.level is Level.PLAN
            if level is not Level.JOB if of_plan else level in (Level.LEG, Level.JOB):
                return Series((self._fresh(level),), owner)
        raise error(f"{describe(owner)} has no {word}", place)

    def _neighbour(self, word: str, item: Item, place: Place) -> Item:
        if item.var.level not in (Level.LEG, Level.JOB):
            raise error(f"only a Flight or a Duty has a {word}", place)
        var, offset = self._fresh(item.var.level), NEIGHBOURS[word]
        return Item(
            var, lambda x: item.wrap(Neighbour(x.type, offset, var, item.var, x, place=place))
        )

    def _operation(self, term: tree.Operation, scope: Scope) -> Meaning:
        symbol, args, place = term.operator, term.args, term.place
        match symbol:
            case "AND" | "OR" | "NOT":
                parts = [self.condition(arg, scope, f"an operand of {symbol}") for arg in args]
                return Apply(Type.BOOLEAN, Op[symbol], tuple(parts), place=place)
            case "IF":
                return self._conditional(term, scope)
            case "IS VOID":
                return build.truth(Op.IS_VOID, self.value(args[0], scope))
            case "IN":
                return membership(self.value(args[0], scope), self.meaning(args[1], scope), place)
            case "WHERE":
                return self._where(self.meaning(args[0], scope), args[1], scope, place)
            case "{}" | "{->}":
                members = unify(self._values(args, scope), "the members of a set", place)
                ordered = symbol == "{->}"
                kept = members if ordered else tuple(dict.fromkeys(members))
                return Members(kept, members[0].type if members else None, ordered)
            case "-" if len(args) == 1:
                return signatures.negate(self.value(args[0], scope), place)
        left, right = self.value(args[0], scope), self.value(args[1], scope)
        return signatures.calculate(symbol, left, right, place)

    def _conditional(self, term: tree.Operation, scope: Scope) -> Expr:
        tests = [self.condition(arg, scope, "the condition of IF") for arg in term.args[:-1:2]]
        branches = self._values((*term.args[1::2], term.args[-1]), scope)
        values = unify(branches, "the branches of IF", term.place)
        args = [part for pair in zip(tests, values, strict=False) for part in pair]
        return Apply(values[0].type, Op.IF, (*args, values[-1]), place=term.place)

    def _where(self, over: Meaning, test: tree.Term, scope: Scope, place: Place) -> Series:
        if not isinstance(over, Series) or over.vars[0].level in (Level.BASE, Level.DAY):
            cause = f"WHERE picks among legs, jobs or pairings, and this is {describe(over)}"
            raise error(cause, place)
        kept = self.condition(test, scope.about(over.vars[0]), "the condition of WHERE")
        return replace(over, where=build.both(over.where, kept))

    def _index(self, term: tree.Index, scope: Scope) -> Expr:
        table = self._name(tree.Name(term.place, term.table), scope)
        if not isinstance(table, tree.TableDefinition):
            raise error(f"'{term.table}' is not a table", term.place)
        return self._definitions.look_up(table, self._values(term.args, scope), term.place)

    def _for_each(self, term: tree.ForEach, scope: Scope) -> Series:
        over = self.meaning(term.over, scope)
        if not isinstance(over, Series) or over.body is not None:
            raise error(f"FOR EACH needs elements, not {describe(over)}", term.over.place)
        refuse_repeats(list(term.names))
        level = over.vars[0].level
        if len(term.names) > 1 and over.of.var.level is Level.PLAN:
            raise error("a Solution's elements have no order", term.names[1].place)
        run = (over.vars[0], *(self._fresh(level, name.text) for name in term.names[1:]))
        is_value = level in (Level.BASE, Level.DAY)
        names: dict[str, Meaning] = {
            name.text: build.attribute(Field.VALUE, var) if is_value else Item(var)
            for name, var in zip(term.names, run, strict=True)
        }
        return replace(over, vars=run, body=self.value(term.body, scope.naming(names)))

    def _window(self, term: tree.TimeWindow, scope: Scope) -> Expr:
        fitting = [subject for subject in scope.subjects if subject.level in _WITH_LEGS]
        if not fitting:
            raise error("FOR TIMEWINDOW slides over a Duty or a Pairing", term.place)
        whole = fitting[-1]
        part = self._fresh(whole.level, "window")
        body = self.condition(term.body, scope.about(part), "the body of FOR TIMEWINDOW")
        return Window(Type.BOOLEAN, term.length, term.step, part, whole, body, place=term.place)


def membership(value: Expr, among: Meaning, place: Place) -> Expr:
    if not isinstance(among, Members):
        raise error(f"IN needs a set, such as {{IST, SAW}}, not {describe(among)}", place)
    value, *members = unify((value, *among.members), "a value and the set it is IN", place)
    if among.parameter and tuple(members) == among.members:
        return Apply(Type.BOOLEAN, Op.IN, (value, among.parameter), place=place)
    if all(isinstance(member, Const) for member in members):
        return Apply(Type.BOOLEAN, Op.IN, (value, *members), place=place)
    return build.truth(Op.OR, *(compare("==", value, member, place) for member in members))


def _chain(operators: Sequence[tree.Name], values: Sequence[Expr]) -> Expr:
    """`a < b <= c` is a chain, but `==` between two conditions binds less tightly than `<`."""
    splits = [index for index, each in enumerate(operators) if each.text in ("==", "!=")]
    if len(splits) == 1 and len(operators) > 1:
        at = splits[0]
        sides = ((operators[:at], values[: at + 1]), (operators[at + 1 :], values[at + 1 :]))
        if all(links or parts[0].type is Type.BOOLEAN for links, parts in sides):
            left, right = (_chain(links, parts) if links else parts[0] for links, parts in sides)
            return compare(operators[at].text, left, right, operators[at].place)
    links = [
        compare(each.text, left, right, each.place)
        for each, (left, right) in zip(operators, pairwise(values), strict=True)
    ]
    if len(links) == 1:
        return links[0]
    return Apply(Type.BOOLEAN, Op.AND, tuple(links), place=operators[0].place)
