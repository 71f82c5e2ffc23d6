"""Partial evaluation of one expression after another, and of the definitions that they use."""

from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from clpcrew.rules import build
from clpcrew.rules.analysis.facts import Facts
from clpcrew.rules.flatten import Flattener, with_parameter
from clpcrew.rules.operators import simplify
from clpcrew.rules.specialise.definitions import MARK, Definitions
from clpcrew.rules.specialise.knowledge import Knowledge
from clpcrew.rules.specialise.opener import IN_WINDOW
from clpcrew.rules.specialise.symbolic import rewritten
from clpcrew.rules.specialise.tables import specialise_look_up
from clpcrew.rules.typed import (
    FALSE,
    TRUE,
    Apply,
    Attribute,
    Const,
    Expr,
    Field,
    Fold,
    Key,
    Level,
    Lookup,
    Op,
    Param,
    RuleSet,
    Use,
    Var,
    Window,
)
from clpcrew.rules.walk import map_children, walk

_LEG, _PLAN = Var(Level.LEG), Var(Level.PLAN)
_IN_A_PAIRING = Var(Level.PLAN, "one pairing")
_DEEPEST_SPLIT = 2


class Variant(StrEnum):
    """The copies that may be made of a property. The value ends the copy's name."""

    GENERAL = ""
    OPERATED = "operated"
    DEADHEAD = "deadhead"
    AS_WRITTEN = "as_written"


class Scope(NamedTuple):
    known: Knowledge
    opaque: frozenset[Var]
    """Variables that stand for no ordinary leg, job or pairing: a plan, or a window's part.

    Whatever reads one keeps its shape, on which its meaning or its rows in the model depend.
    """


class Rewriter:
    def __init__(self, rules: RuleSet, facts: Facts) -> None:
        self._rules = rules
        self.definitions = Definitions()
        self.known = Knowledge(self.definitions, facts)
        self._top = Scope(self.known, frozenset({IN_WINDOW, _PLAN}))
        self._opener = self.definitions.opener
        self._flattener = Flattener(self.definitions.properties, self.definitions.tables, {})
        self._tables_as_written: dict[str, str] = {}
        self._reading: dict[tuple[int, Var], bool] = {}

    def rewrite(self, expr: Expr) -> Expr:
        """An expression with the same value for every activity that the schedule can form."""
        return self._rewrite(expr, self._top)

    def as_written(self, expr: Expr) -> Expr:
        """The expression with its parameters filled in, which flattens as it did before."""
        match expr:
            case Use():
                return self._use(expr, Variant.AS_WRITTEN)
            case Lookup():
                return self._whole_table(expr, tuple(map(self.as_written, expr.args)))
        return simplify(map_children(with_parameter(expr, self._rules.parameters), self.as_written))

    def _rewrite(self, expr: Expr, scope: Scope) -> Expr:
        if isinstance(expr, Const | Param):
            return self.as_written(expr)
        if isinstance(expr, Use) and expr.of in scope.opaque:
            return self.as_written(expr)
        node = self._with_new_children(with_parameter(expr, self._rules.parameters), scope)
        if isinstance(node, Const) or self._is_opaque(node, scope):
            return simplify(node)
        node = rewritten(node, scope.known)
        constant = None if isinstance(node, Const) else scope.known.constant(node)
        return replace(constant, place=expr.place) if constant else node

    def _is_opaque(self, node: Expr, scope: Scope) -> bool:
        return not scope.opaque.isdisjoint(self._opener.shape(self._opener.open(node)).free)

    def _assuming(self, scope: Scope, condition: Expr, outcome: bool) -> Scope:
        if self._is_opaque(condition, scope):
            return scope
        return Scope(scope.known.assuming(condition, outcome), scope.opaque)

    def _with_new_children(self, expr: Expr, scope: Scope) -> Expr:
        match expr:
            case Use():
                return self._use(expr, self._variant_for(expr, scope))
            case Lookup():
                return self._look_up(expr, scope)
            case Apply(op=Op.AND | Op.OR):
                return self._connective(expr, scope)
            case Apply(op=Op.IF):
                return self._choice(expr, scope)
            case Fold():
                return expr if build.endpoint_field(expr) else self._fold(expr, scope)
            case Window():
                return self._window(expr, scope)
        return map_children(expr, lambda child: self._rewrite(child, scope))

    def _connective(self, expr: Apply, scope: Scope) -> Expr:
        every, args = expr.op is Op.AND, list[Expr]()
        for arg in expr.args:
            if args and not self._is_opaque(args[-1], scope):
                scope = Scope(scope.known.after(args[-1], expr.op), scope.opaque)
            args.append(self._rewrite(arg, scope))
            if args[-1] == (FALSE if every else TRUE):
                return args[-1]
        return replace(expr, args=tuple(args))

    def _choice(self, expr: Apply, scope: Scope) -> Expr:
        args: list[Expr] = []
        for written, value in zip(expr.args[::2], expr.args[1::2], strict=False):
            test = self._rewrite(written, scope)
            if test != FALSE:
                args += (test, self._rewrite(value, self._assuming(scope, test, True)))
                if isinstance(test, Const):
                    return simplify(replace(expr, args=(*args, Const(expr.type, None))))
                scope = self._assuming(scope, test, False)
        args.append(self._rewrite(expr.args[-1], scope))
        return replace(expr, args=tuple(args)) if len(args) > 1 else args[0]

    def _fold(self, fold: Fold, scope: Scope) -> Expr:
        if fold.of.level is Level.PLAN:
            # The analysis takes all times to be of one pairing, and every leg to have a base.
            first_pairing = (
                fold.vars[0].level is Level.PAIRING and _IN_A_PAIRING not in scope.opaque
            )
            scope = Scope(
                scope.known, scope.opaque | {_IN_A_PAIRING if first_pairing else fold.vars[0]}
            )
        where = self._rewrite(fold.where, scope)
        kept = TRUE if self._is_opaque(where, scope) else where
        inner = Scope(scope.known.within(fold.vars, kept), scope.opaque)
        body = self._rewrite(fold.body, inner)
        if len(fold.vars) == 1:
            body = self._split(fold.body, body, fold.vars[0], inner)
        return replace(fold, where=where, body=body)

    def _window(self, window: Window, scope: Scope) -> Expr:
        inner = Scope(scope.known, scope.opaque | {window.var})
        new = replace(window, body=self._rewrite(window.body, inner))
        if new.body == TRUE or self._is_opaque(new, scope) or scope.known.of(new).is_true:
            return self.as_written(window) if self._is_opaque(new, scope) else TRUE
        # Which positions a window takes depends on the aggregates in it.
        old = self.as_written(window)
        same = self._opener.open(new) is self._opener.open(old)
        return new if same or self._positions(new) == self._positions(old) else old

    def _positions(self, window: Expr) -> list[tuple[Var, ...]] | None:
        flat = self._flattener.flatten(window)
        if not isinstance(flat, Window):
            return None
        return [tuple(Var(var.level) for var in start.vars) for start in flat.starts]

    def _split(self, written: Expr, general: Expr, leg: Var, scope: Scope) -> Expr:
        """One copy for a deadhead and one for an operated leg, if together they are smaller."""
        riding = build.attribute(Field.DEADHEAD, leg)
        if leg.level is not Level.LEG or self._is_opaque(general, scope) or leg in scope.opaque:
            return general
        # Copies of copies would multiply.
        nested = self._opener.shape(self._opener.open(general)).height > _DEEPEST_SPLIT
        if nested or not self._depends_on_riding(general, leg) or scope.known.constant(riding):
            return general
        copies = (self._rewrite(written, self._assuming(scope, riding, c)) for c in (True, False))
        split = rewritten(Apply(general.type, Op.IF, (riding, *copies)), scope.known)
        size = self.definitions.measure
        return split if size(split).nodes < size(general).nodes else general

    def _depends_on_riding(self, expr: Expr, leg: Var) -> bool:
        node = self._opener.open(expr)
        if (id(node), leg) not in self._reading:
            read = {n.field for n in walk(node) if isinstance(n, Attribute) and n.of == leg}
            narrower = self.known.facts.supply.has_closed_legs and bool(read)
            self._reading[id(node), leg] = narrower or Field.DEADHEAD in read
        return self._reading[id(node), leg]

    def _variant_for(self, use: Use, scope: Scope) -> Variant:
        if use.of.level is Level.LEG:
            riding = scope.known.constant(build.attribute(Field.DEADHEAD, use.of))
            general = self._use(replace(use, of=_LEG), Variant.GENERAL)
            if riding and self._depends_on_riding(general, _LEG):
                return Variant.DEADHEAD if riding.value else Variant.OPERATED
        return Variant.GENERAL

    def _use(self, use: Use, variant: Variant) -> Expr:
        level, name = use.of.level, f"{use.name}{MARK}{variant}"
        made = self.definitions.properties
        if (level, name) not in made:
            written = self._rules.properties[level, use.name]
            made[level, name] = replace(
                written, name=name, body=self._copy(written.body, level, variant)
            )
        body = made[level, name].body
        return body if isinstance(body, Const) else replace(use, name=name)

    def _copy(self, body: Expr, level: Level, variant: Variant) -> Expr:
        if variant is Variant.AS_WRITTEN:
            return self.as_written(body)
        if variant is Variant.GENERAL:
            return self._split(body, self.rewrite(body), Var(level), self._top)
        riding = build.attribute(Field.DEADHEAD, _LEG)
        return self._rewrite(body, self._assuming(self._top, riding, variant is Variant.DEADHEAD))

    def _look_up(self, expr: Lookup, scope: Scope) -> Expr:
        whole = self._whole_table(expr, tuple(self._rewrite(arg, scope) for arg in expr.args))
        if not isinstance(whole, Lookup) or self._is_opaque(whole, scope):
            return whole
        keys = [scope.known.of(arg) for arg in whole.args]
        names = [self._opener.open(Key(arg.type, n)) for n, arg in enumerate(whole.args)]
        facts = zip(map(id, names), keys, strict=True)
        cells = Scope(self.known.knowing(facts, self._opener.shape(names[0]).free), frozenset())
        return specialise_look_up(whole, keys, self.definitions, lambda c: self._rewrite(c, cells))

    def _whole_table(self, expr: Lookup, args: tuple[Expr, ...]) -> Expr:
        """A look-up in the table with its parameters filled in."""
        name = expr.table if MARK in expr.table else self._table_as_written(expr.table)
        if not all(isinstance(arg, Const) for arg in args):
            return replace(expr, table=name, args=args)
        return self._flattener.flatten(replace(expr, table=name, args=args))

    def _table_as_written(self, name: str) -> str:
        if name not in self._tables_as_written:
            table = self._rules.tables[name]
            rows = tuple(
                replace(r, condition=self.as_written(r.condition), value=self.as_written(r.value))
                for r in table.rows
            )
            self._tables_as_written[name] = self.definitions.add_table(replace(table, rows=rows))
        return self._tables_as_written[name]
