"""Soft constraints as the levels of an objective, and each level as a rule set of its own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from clpcrew.model.plan import Pairing, Penalty, PlannedLeg
from clpcrew.model.schedule import Leg, Schedule
from clpcrew.rules import build
from clpcrew.rules.activities import Activity, pairing_activity, plan_activity
from clpcrew.rules.analysis.analyser import range_of
from clpcrew.rules.diagnostics import error
from clpcrew.rules.evaluate import Evaluator
from clpcrew.rules.flatten import flattener_of
from clpcrew.rules.operators import fold_constants
from clpcrew.rules.typed import (
    FALSE,
    TRUE,
    Aggregate,
    Apply,
    Const,
    Constraint,
    Expr,
    Field,
    Fold,
    Level,
    Op,
    RuleSet,
    Soft,
    Type,
    Var,
)

_PLAN, _PAIRING, _JOB, _LEG = (Var(x) for x in (Level.PLAN, Level.PAIRING, Level.JOB, Level.LEG))
_NOTHING = build.integer(0)


@dataclass(frozen=True)
class Terms:
    """One level: what each pairing adds, what each uncovered leg does, and a constant. All flat."""

    pairing: Expr
    leg: Expr
    constant: int

    def times(self, factor: int, added: "Terms") -> "Terms":
        pairing, leg = (
            _added([build.arithmetic(Op.MUL, build.integer(factor), own), other])
            for own, other in ((self.pairing, added.pairing), (self.leg, added.leg))
        )
        return Terms(pairing, leg, factor * self.constant + added.constant)


class Objective:
    def __init__(self, rules: RuleSet, schedule: Schedule, bases: Sequence[str]) -> None:
        self.rules, self._bases = rules, bases
        self._flat, self._evaluator = flattener_of(rules).flatten, Evaluator(schedule)
        self.priorities = sorted({0, *(each.priority for each in rules.soft)}, reverse=True)
        self.covers_first = rules.uncovered_cost is None or self.priorities[0] > 0
        self._amounts = [self._amount(each) for each in rules.soft]
        self._kept: dict[int, Expr] = {}
        self._known: dict[tuple[int, Pairing], int] = {}

    def penalties(self, pairings: Sequence[Pairing], uncovered: Sequence[Leg]) -> list[Penalty]:
        """What each soft constraint adds for a plan."""
        found = []
        for each, amount in zip(self.rules.soft, self._amounts, strict=True):
            if each.level is Level.PLAN:
                plan = plan_activity(pairings, self._bases, self._evaluator.schedule)
                value = self._value(amount, _PLAN, plan)
            elif each.level is Level.LEG:
                value = self.of_legs(amount, uncovered)
            else:
                value = sum(self.of_pairing(amount, x) for x in pairings)
            found.append(Penalty(each.name, each.priority, value))
        return found

    def _amount(self, soft: Soft) -> Expr:
        """That of a job is summed over its pairing. A void penalty is none."""
        kept, penalty = self._flat(soft.kept), self._flat(soft.penalty)
        amount = _unless(kept, penalty)
        if soft.level is Level.JOB:
            amount = Fold(Type.INTEGER, Aggregate.SUM, (_JOB,), _PAIRING, TRUE, amount)
        return self._flat(amount)

    def terms(self, priority: int) -> Terms:
        """Raises for a penalty on the plan, which is no sum over pairings."""
        rules, by_level = self.rules, {level: list[Expr]() for level in Level}
        if priority == 0:
            by_level[Level.PAIRING].append(self._flat(rules.cost))
            by_level[Level.LEG] += map(self._flat, filter(None, [rules.uncovered_cost]))
        for each, amount in zip(rules.soft, self._amounts, strict=True):
            if each.level is Level.PLAN and not isinstance(amount, Const):
                raise error(
                    f"the penalty of '{each.name}' is no sum over pairings, which is needed here",
                    each.place,
                )
            by_level[each.level] += [amount] * (each.priority == priority)
        constant = _added(by_level[Level.PLAN])
        assert isinstance(constant, Const) and isinstance(constant.value, int)
        pairing = _added([*by_level[Level.PAIRING], *by_level[Level.JOB]])
        return Terms(pairing, _added(by_level[Level.LEG]), constant.value)

    def of_pairing(self, expr: Expr, pairing: Pairing) -> int:
        self._kept[id(expr)] = expr  # So that no other takes its id.
        key = (id(expr), replace(pairing, cost=0))
        if key not in self._known:
            self._known[key] = self._value(expr, _PAIRING, pairing_activity(pairing))
        return self._known[key]

    def of_legs(self, expr: Expr, legs: Iterable[Leg]) -> int:
        return sum(
            self._value(expr, _LEG, Activity(Level.LEG, planned=PlannedLeg(x))) for x in legs
        )

    def _value(self, expr: Expr, var: Var, activity: Activity) -> int:
        return int(self._evaluator.value(expr, {var: activity}) or 0)

    def through_pairings(self, terms: Terms) -> Expr:
        """The level as a sum over pairings alone, but for a constant.

        Where covering comes first, plans that compete leave equally many legs uncovered.
        """
        if terms.leg == _NOTHING or (self.covers_first and isinstance(terms.leg, Const)):
            return terms.pairing
        operated = build.truth(Op.NOT, build.attribute(Field.DEADHEAD, _LEG))
        saved = Fold(Type.INTEGER, Aggregate.SUM, (_LEG,), _PAIRING, operated, terms.leg)
        return self._flat(build.arithmetic(Op.SUB, terms.pairing, saved))

    def rules_for(self, terms: Terms, limits: Sequence[tuple[Expr, int]]) -> RuleSet:
        """The rules under which the cheapest plan is the best at this level.

        Each limit caps the sum of an expression over the pairings.
        """
        rules = replace(self.rules, soft=())
        cost = self.through_pairings(terms) if self.covers_first else terms.pairing
        uncovered_cost = None if self.covers_first else terms.leg
        own = self._flat(rules.cost), rules.uncovered_cost and self._flat(rules.uncovered_cost)
        if (cost, uncovered_cost) == own and not limits:
            return rules
        added = [
            Constraint(f"the objective's level {at}", Level.PLAN, self._flat(_at_most(*limit)))
            for at, limit in enumerate(limits, 1)
        ]
        if own[0] != cost:  # A pairing without a cost stays illegal.
            priced = build.truth(Op.NOT, build.truth(Op.IS_VOID, own[0]))
            added += [Constraint("the cost", Level.PAIRING, priced)] * _may_be_void(own[0])
        return with_constraints(replace(rules, cost=cost, uncovered_cost=uncovered_cost), added)


def with_constraints(rules: RuleSet, added: Iterable[Constraint]) -> RuleSet:
    """The result is no longer the pack that it began as, and names stay unique."""
    constraints = {each.name: each for each in rules.constraints}
    for each in added:
        names = (each.name + f"_{n}" * (n > 1) for n in range(1, len(constraints) + 2))
        name = next(x for x in names if x not in constraints)
        constraints[name] = replace(each, name=name)
    return replace(rules, constraints=tuple(constraints.values()), roots=())


def _unless(kept: Expr, penalty: Expr) -> Expr:
    holds = build.arithmetic(Op.DEFAULT, kept, FALSE) if _may_be_void(kept) else kept
    amount = build.arithmetic(Op.DEFAULT, penalty, _NOTHING) if _may_be_void(penalty) else penalty
    return Apply(Type.INTEGER, Op.IF, (holds, _NOTHING, amount))


def _may_be_void(expr: Expr) -> bool:
    return range_of(expr).void


def _added(terms: Sequence[Expr]) -> Expr:
    return fold_constants(reduce(lambda a, b: build.arithmetic(Op.ADD, a, b), terms or [_NOTHING]))


def _at_most(each: Expr, most: int) -> Expr:
    total = Fold(Type.INTEGER, Aggregate.SUM, (_PAIRING,), _PLAN, TRUE, each)
    return build.truth(Op.LE, total, build.integer(most))
