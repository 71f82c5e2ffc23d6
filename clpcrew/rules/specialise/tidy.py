"""The last step: join equal definitions, inline small ones, drop dead ones, and name the rest."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from clpcrew.rules import build
from clpcrew.rules.checks.definitions import COSTS
from clpcrew.rules.specialise.definitions import MARK, Definitions
from clpcrew.rules.typed import (
    Expr,
    Fold,
    Level,
    Lookup,
    Neighbour,
    Property,
    RuleSet,
    Table,
    Use,
    Var,
    Window,
)
from clpcrew.rules.vocabulary import BUILT_IN, new_name
from clpcrew.rules.walk import children, map_children, rename

_LARGEST_INLINED = 12
"""Nodes. Engines write every property out, so inlining is for the reader, who likes names."""
Name = tuple[Level, str]


def tidy(rules: RuleSet, definitions: Definitions, written: RuleSet) -> RuleSet:
    """`rules` refers to the definitions by their working names. `written` is the user's."""
    return _Tidier(rules, definitions, written).result()


class _Tidier:
    def __init__(self, rules: RuleSet, definitions: Definitions, written: RuleSet) -> None:
        self._rules, self._made, self._written = rules, definitions, written
        self._same = self._equal_properties()
        self._uses: Counter[Name] = Counter()
        for root in self._roots():
            self._count(root)
        self._taken = {name for _, name in written.properties} | set(written.columns)
        self._taken.update(*BUILT_IN.values())
        self._properties: dict[Name, Property] = {}
        self._tables: dict[str, Table] = {}

    def result(self) -> RuleSet:
        rules = self._rules
        constraints = tuple(replace(c, body=self._finish(c.body, True)) for c in rules.constraints)
        cost = self._finish(rules.cost, False)
        uncovered_cost = rules.uncovered_cost and self._finish(rules.uncovered_cost, False)
        soft = tuple(
            replace(x, penalty=self._finish(x.penalty, False), kept=self._finish(x.kept, True))
            for x in rules.soft
        )
        order = {name: at for at, name in enumerate(self._written.properties)}
        properties = sorted(self._properties.items(), key=lambda item: order[_user_name(item[0])])
        return replace(
            rules,
            constraints=constraints,
            cost=cost,
            soft=soft,
            uncovered_cost=uncovered_cost,
            properties={(each.level, each.name): each for _, each in properties},
            tables={each.name: each for each in self._tables.values()},
        )

    def _roots(self) -> Iterator[Expr]:
        yield from (each.body for each in self._rules.constraints)
        yield from (x for each in self._rules.soft for x in (each.penalty, each.kept))
        yield from filter(None, (self._rules.cost, self._rules.uncovered_cost))

    def _equal_properties(self) -> dict[Name, Name]:
        """Copies of one property that came out alike are one; so are equal, unexplained ones."""
        first: dict[tuple[Level, int, str], Name] = {}
        same = {}
        for name, each in self._made.properties.items():
            own = _user_name(name)
            label = own[1] if each.comment or own in COSTS else ""
            same[name] = first.setdefault(
                (each.level, id(self._made.opener.open(each.body)), label), name
            )
        return same

    def _count(self, expr: Expr) -> None:
        if isinstance(expr, Use):
            name = self._same[expr.of.level, expr.name]
            self._uses[name] += 1
            if self._uses[name] == 1:
                self._count(self._made.properties[name].body)
        for child in children(expr):
            self._count(child)

    def _finish(self, expr: Expr, may_inline: bool) -> Expr:
        """Where rule text has no name for the activity at hand, a property keeps its own."""
        match expr:
            case Use():
                name = self._same[expr.of.level, expr.name]
                body = self._made.properties[name].body
                if may_inline and self._is_worth_inlining(name):
                    return rename(self._finish(body, False), {Var(expr.of.level): expr.of})
                return replace(expr, name=self._property(name).name)
            case Lookup():
                expr = replace(expr, table=self._table(expr.table).name)
            case Fold():
                where, body = self._finish(expr.where, False), self._finish(expr.body, may_inline)
                return replace(expr, where=where, body=body)
        may_inline = may_inline and not isinstance(expr, Neighbour | Window)
        return map_children(expr, lambda child: self._finish(child, may_inline))

    def _is_worth_inlining(self, name: Name) -> bool:
        defined = self._made.properties[name]
        size = _size(defined.body)
        once = self._uses[name] == 1 and size <= _LARGEST_INLINED and not defined.comment
        return size == 1 or once

    def _property(self, name: Name) -> Property:
        if name not in self._properties:
            defined = self._made.properties[name]
            own, _, variant = name[1].partition(MARK)
            copies = [each for each in self._uses if _user_name(each) == (name[0], own)]
            final = (
                new_name(f"{own}_{variant}", self._taken) if variant and len(copies) > 1 else own
            )
            self._properties[name] = replace(
                defined, name=final, body=self._finish(defined.body, True)
            )
        return self._properties[name]

    def _table(self, name: str) -> Table:
        if name not in self._tables:
            table, finish = self._made.tables[name], self._finish
            rows = tuple(
                replace(row, condition=finish(row.condition, False), value=finish(row.value, False))
                for row in table.rows
            )
            self._tables[name] = replace(
                table, name=new_name(name.partition(MARK)[0], self._taken), rows=rows
            )
        return self._tables[name]


def _user_name(name: Name) -> Name:
    return name[0], name[1].partition(MARK)[0]


def _size(expr: Expr) -> int:
    """As it reads. A window counts as too large to inline, since it hides the activity."""
    if isinstance(expr, Window):
        return _LARGEST_INLINED + 1
    return 1 if build.endpoint_field(expr) else 1 + sum(map(_size, children(expr)))
