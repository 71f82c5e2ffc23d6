"""Flat expressions as bodies: where each has which value, and where it is void."""

from dataclasses import replace
from itertools import product

from clpcrew.rules.translate.cases import (
    ALWAYS,
    FAILS,
    HOLDS,
    MOST_CASES,
    Case,
    Outcome,
    added,
    after,
    all_of,
    any_of,
    as_one,
    compared,
    joined,
    possible,
)
from clpcrew.rules.translate.folds import Folds, Reach, Scope
from clpcrew.rules.translate.logic import (
    HOME,
    ONE,
    OPPOSITE,
    ZERO,
    Arithmetic,
    Bind,
    Body,
    Call,
    Element,
    Member,
    Number,
    Total,
    UntranslatableError,
    Variable,
)
from clpcrew.rules.typed import (
    MAX_LEGS,
    TRUE,
    Aggregate,
    Apply,
    Attribute,
    Const,
    Expr,
    Field,
    Fold,
    Neighbour,
    Op,
    Type,
    Window,
)

_ROLES = {
    Field.ORIGIN: "From",
    Field.DESTINATION: "To",
    Field.DEPARTURE: "Dep",
    Field.ARRIVAL: "Arr",
}
_COMPARISONS = {Op.LT: "<", Op.LE: "<=", Op.EQ: "="}
_LEANINGS = {">": 1, ">=": 1, "<": -1, "<=": -1, "=": 0, "!=": 0}
_MOST_TRIED = 100
"""A sum over the chosen elements becomes a plain number by trying each value that it can have."""


def endpoint(expr: Expr) -> Field | None:
    """The field, if this is where or when a job starts or ends."""
    match expr:
        case Fold(vars=(leg,), body=Attribute(field=Field() as field, of=of)) if leg == of:
            starts = field in (Field.ORIGIN, Field.DEPARTURE)
            right_end = expr.op is (Aggregate.FIRST if starts else Aggregate.LAST)
            return field if field in _ROLES and right_end and expr.where == TRUE else None
    return None


class Expressions(Folds):
    """It writes everything out. `naming` keeps the user's properties and tables apart."""

    def values(self, expr: Expr, scope: Scope, lean: int = 0) -> list[Case]:
        if isinstance(expr, Const):
            return [] if expr.value is None else [Case((), self.words.constant(expr))]
        if isinstance(expr, Attribute) and expr.field is not Field.DEADHEAD:
            return [self._attribute(expr, scope)]
        job = scope[expr.of] if isinstance(expr, Fold) else None
        if isinstance(job, Element) and (field := endpoint(expr)):
            return [Case((), job.part(_ROLES[field]))]
        if expr.type is Type.BOOLEAN:
            truths = ((ONE, HOLDS), (ZERO, FAILS))
            return [Case(b, n) for n, each in truths for b in as_one(self.test(expr, scope, each))]
        if (branches := self._branches(expr, scope)) is not None:
            return possible(
                case.given(body)
                for reach, inner in branches
                for case in self.values(inner, reach.scope, lean)
                for body in reach.bodies
            )
        if isinstance(expr, Fold):
            summed = expr.op is Aggregate.SUM
            return possible(self.sum(expr, scope) if summed else self.extreme(expr, scope, lean))
        assert isinstance(expr, Apply)
        return possible(self._operation(expr, scope, lean))

    def plain_values(self, expr: Expr, scope: Scope) -> list[Case]:
        return [self._plain(case, expr) for case in self.values(expr, scope)]

    def atomic_values(self, expr: Expr, scope: Scope, role: str) -> list[Case]:
        """Without arithmetic either, which Prolog would not work out in an argument."""
        output = self.variable(role)
        return [
            Case((*case.body, Bind("=", output, (case.term,))), output)
            if isinstance(case.term, Arithmetic)
            else case
            for case in self.plain_values(expr, scope)
        ]

    def _plain(self, case: Case, expr: Expr) -> Case:
        if not case.parts:
            return case
        span = self.words.analyser.of(expr)
        counts = all(weight == ONE for part in case.parts for _, weight in part.cases)
        if span.empty or span.high - span.low > (MAX_LEGS if counts else _MOST_TRIED):
            raise UntranslatableError("it is not linear in a sum that has many possible values")
        output, low, high = self.variable("N"), int(span.low), int(span.high)
        if case.term == ZERO and len(case.parts) == 1:
            return Case((*case.body, Total(case.parts, ":=", output, (low, high))), output)
        tried = Bind("range", output, (Number(low), Number(high)))
        return Case(compared(case.given((tried,)), "=", Case((), output)), output)

    def _attribute(self, expr: Attribute, scope: Scope) -> Case:
        if expr.field is Field.BASE:
            return Case((), HOME)
        element = scope[expr.of]
        if isinstance(element, Variable):
            return Case((), element)
        assert element is not None
        if isinstance(expr.field, Field) and expr.field in _ROLES:
            return Case((), element.part(_ROLES[expr.field]))
        name = self.words.facts.column(expr)
        output = Variable("Value", (name, element))
        return Case((Call("leg_value", (name, element.cell[1]), output),), output)

    def _branches(self, expr: Expr, scope: Scope) -> list[tuple[Reach, Expr]] | None:
        """For an expression that passes on another's value: where it passes on which."""
        match expr:
            case Neighbour():
                return [(self.neighbour(expr, scope), expr.body)]
            case Fold(op=Aggregate.FIRST | Aggregate.LAST):
                return [(self.outermost(expr, scope), expr.body)]
            case Apply(op=Op.DEFAULT, args=(first, second)):
                return [
                    (Reach(ALWAYS, scope), first),
                    (Reach(self.voids(first, scope), scope), second),
                ]
            case Apply(op=Op.IF):
                steps = self._chain(expr, scope)
                return [(Reach(taken, scope), value) for taken, _, value in steps]
        return None

    def _chain(self, choice: Apply, scope: Scope) -> list[tuple[list[Body], list[Body], Expr]]:
        """For each branch of IF: where it is taken, where its condition is void, and its value."""
        conditions, values = choice.args[:-1:2], choice.args[1::2]
        if len(conditions) > MOST_CASES:
            raise UntranslatableError(f"a choice in it has more than {MOST_CASES} branches")
        reached, steps = ALWAYS, []
        for condition, value in zip(conditions, values, strict=True):
            taken = all_of(reached, self.test(condition, scope, HOLDS))
            steps.append((taken, all_of(reached, self.voids(condition, scope)), value))
            reached = all_of(reached, self.test(condition, scope, FAILS))
        return [*steps, (reached, [], choice.args[-1])]

    def _operation(self, expr: Apply, scope: Scope, lean: int) -> list[Case]:
        op, first, last = expr.op, expr.args[0], expr.args[-1]
        if op is Op.CAST:
            return self.values(first, scope, lean)
        if op is Op.ADD or op is Op.SUB:
            sign = 1 if op is Op.ADD else -1
            pairs = product(self.values(first, scope, lean), self.values(last, scope, sign * lean))
            return [added(left, right, "+" if sign > 0 else "-") for left, right in pairs]
        if op is Op.UTC_OFFSET:
            return self._offset(expr, scope)
        if op is Op.FLOORDIV or op is Op.MOD:
            return self._quotient(expr, scope)
        pairs = product(self.values(first, scope), self.values(last, scope))
        if op is Op.MUL:
            return [self._product(left, right, expr) for left, right in pairs]
        return [case for left, right in pairs for case in self._lesser_or_greater(left, right, op)]

    def _product(self, left: Case, right: Case, expr: Apply) -> Case:
        if left.parts and right.parts:
            left = self._plain(left, expr.args[0])
        factor, other = (right, left) if left.parts else (left, right)
        return other.times(factor.term).given(factor.body)

    def _quotient(self, expr: Apply, scope: Scope) -> list[Case]:
        dividend, divisor = expr.args
        if not isinstance(divisor, Const):
            # clingo may divide before it has tested for zero.
            raise UntranslatableError("it divides by a value that is not constant")
        if not divisor.value:
            return []
        op, by = "mod" if expr.op is Op.MOD else "div", self.words.constant(divisor)
        assert isinstance(by, Number)
        least = min(0, self.words.analyser.of(dividend).low)
        lift = -(int(least) // by.value) if by.value > 0 else None
        cases = self.plain_values(dividend, scope)
        return [Case(case.body, Arithmetic(op, case.term, by, lift)) for case in cases]

    def _lesser_or_greater(self, left: Case, right: Case, op: Op) -> list[Case]:
        if not left.parts and not right.parts:
            name = op.name.lower()
            output = self.variable(name.title())
            bind = Bind(name, output, (left.term, right.term))
            return [Case((*joined(left.body, right.body), bind), output)]
        wins = "<=" if op is Op.MIN else ">="
        return [
            left.given(compared(left, wins, right)),
            right.given(compared(left, OPPOSITE[wins], right)),
        ]

    def _offset(self, expr: Apply, scope: Scope) -> list[Case]:
        airport, moment = expr.args
        if not self.words.facts.has_offsets(airport, self.words.analyser.of(moment)):
            return [Case(b, ZERO) for b in all_of(*(self._defined(x, scope) for x in expr.args))]
        cases = []
        for case, known in product(self.plain_values(airport, scope), self._defined(moment, scope)):
            offset = Variable("Offset", case.term)
            cases.append(
                Case(joined(known, case.body, (Call("utc_offset", (case.term,), offset),)), offset)
            )
        return cases

    def _defined(self, expr: Expr, scope: Scope) -> list[Body]:
        if not self.words.may_be_void(expr):
            return ALWAYS
        return any_of([case.body for case in self.values(expr, scope)])

    def voids(self, expr: Expr, scope: Scope) -> list[Body]:
        if not self.words.may_be_void(expr):
            return []
        if (branches := self._branches(expr, scope)) is not None:
            if isinstance(expr, Apply) and expr.op is Op.DEFAULT:
                branches = branches[1:]
            inner = (after(reach.bodies, self.voids(each, reach.scope)) for reach, each in branches)
            return any_of(self._no_branch(expr, scope), *inner)
        match expr:
            case Const():
                return ALWAYS
            case Attribute():
                (call,) = self._attribute(expr, scope).body
                assert isinstance(call, Call)
                return [(replace(call, negated=True),)]
            case Fold(op=Aggregate.SUM):
                return self.void_among(expr, scope)
            case Fold(op=Aggregate.MIN | Aggregate.MAX):
                return any_of(self.nothing_kept(expr, scope), self.void_among(expr, scope))
            case Apply(op=Op.FLOORDIV | Op.MOD) if not self._quotient(expr, scope):
                return ALWAYS
            case Apply() if expr.op not in (Op.AND, Op.OR):
                return any_of(*(self.voids(arg, scope) for arg in expr.args))
        return all_of(*(self.test(expr, scope, each.complement) for each in (HOLDS, FAILS)))

    def _no_branch(self, expr: Expr, scope: Scope) -> list[Body]:
        match expr:
            case Neighbour():
                return self.no_neighbour(expr, scope)
            case Fold():
                return self.nothing_kept(expr, scope)
            case Apply(op=Op.IF):
                return any_of(*(void for _, void, _ in self._chain(expr, scope)))
        return []

    def test(self, expr: Expr, scope: Scope, outcome: Outcome) -> list[Body]:
        match expr:
            case Const():
                is_asked = outcome.or_void if expr.value is None else expr.value is outcome.truth
                return ALWAYS if is_asked else []
            case Apply(op=Op.NOT):
                return self.test(expr.args[0], scope, outcome.negated)
            case Apply(op=Op.AND | Op.OR):
                return self.connected(expr.args, scope, outcome, expr.op is Op.OR)
            case Fold(op=Aggregate.ALL | Aggregate.ANY) | Window():
                return self.quantified(expr, scope, outcome)
            case Apply(op=Op.IS_VOID, args=(inner,)):
                return self.voids(inner, scope) if outcome.truth else self._defined(inner, scope)
        voids = self.voids(expr, scope) if outcome.or_void else []
        return any_of(self._decided(expr, scope, outcome.truth), voids)

    def _decided(self, expr: Expr, scope: Scope, truth: bool) -> list[Body]:
        if (branches := self._branches(expr, scope)) is not None:
            asked = Outcome(truth)
            return any_of(*(after(r.bodies, self.test(x, r.scope, asked)) for r, x in branches))
        match expr:
            case Attribute(field=Field.DEADHEAD):
                leg = scope[expr.of]
                assert isinstance(leg, Element)
                return [(Call("ridden", (leg.cell[1],), negated=not truth),)]
            case Attribute():
                return [compared(self._attribute(expr, scope), "=", Case((), Number(int(truth))))]
            case Apply(op=Op.IN, args=(value, *others)):
                members = tuple(case.term for each in others for case in self.values(each, scope))
                cases = self.atomic_values(value, scope, "Value")
                return [(*case.body, Member(case.term, members, not truth)) for case in cases]
        assert isinstance(expr, Apply)
        op = _COMPARISONS[expr.op] if truth else OPPOSITE[_COMPARISONS[expr.op]]
        (left, right), lean = expr.args, _LEANINGS[op]
        pairs = product(self.values(left, scope, lean), self.values(right, scope, -lean))
        return [case.body for case in possible(Case(compared(a, op, b), ZERO) for a, b in pairs)]
