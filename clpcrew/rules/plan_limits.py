"""A Solution's constraints as rows of the partitioning model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce

from clpcrew.model.schedule import Schedule
from clpcrew.rules import build
from clpcrew.rules.activities import plan_activity
from clpcrew.rules.analysis.analyser import range_of
from clpcrew.rules.analysis.linear import linear
from clpcrew.rules.diagnostics import RuleError, error
from clpcrew.rules.evaluate import Bindings, Evaluator
from clpcrew.rules.flatten import flatten
from clpcrew.rules.operators import simplify
from clpcrew.rules.typed import (
    FALSE,
    TRUE,
    Aggregate,
    Apply,
    Attribute,
    Const,
    Constraint,
    Expr,
    Field,
    Fold,
    Level,
    Op,
    RuleSet,
    Type,
    Var,
)
from clpcrew.rules.walk import as_for_each, conjuncts, free_vars, map_children, rename, walk

_PLAN, _PAIRING = Var(Level.PLAN), Var(Level.PAIRING)
Key = tuple[str | int, ...]


@dataclass(frozen=True)
class PlanRow:
    """`lower <= the sum of coefficient over the plan's pairings <= upper`."""

    name: str
    key: Key
    """The base, day or leg that FOR EACH picked."""
    lower: float | None
    upper: float | None
    coefficient: Expr
    """Flat, of `Var(Level.PAIRING)`, and never void."""
    comment: str = ""


@dataclass(frozen=True)
class SeatLimit:
    """The most crews that may deadhead on a leg, by its id. Other legs have no limit."""

    name: str
    seats: Mapping[str, int]
    comment: str = ""


@dataclass(frozen=True)
class PlanLimits:
    rows: tuple[PlanRow, ...] = ()
    seats: tuple[SeatLimit, ...] = ()


def plan_limits(rules: RuleSet, schedule: Schedule, bases: Sequence[str]) -> PlanLimits:
    """A constraint that is not a limit on a sum over pairings is refused, by name."""
    rows: list[PlanRow] = []
    seats: list[SeatLimit] = []
    of_plan = replace(rules, constraints=rules.constraints_of(Level.PLAN))
    for constraint in flatten(of_plan).constraints if of_plan.constraints else ():
        reader = _Reader(constraint, Evaluator(schedule))
        reader.read(constraint.body, {_PLAN: plan_activity((), bases, schedule)}, ())
        rows += reader.rows
        if reader.seats:
            seats.append(SeatLimit(constraint.name, reader.seats, constraint.comment))
    return PlanLimits(tuple(rows), tuple(seats))


@dataclass
class _Reader:
    constraint: Constraint
    evaluator: Evaluator
    rows: list[PlanRow] = field(default_factory=list)
    seats: dict[str, int] = field(default_factory=dict)

    def read(self, condition: Expr, bindings: Bindings, key: Key) -> None:
        for part in conjuncts(self._settle(condition, bindings)):
            match part:
                case Const():
                    self._add(key, 1, None, build.integer(0))
                case Fold(op=Aggregate.ALL) if part.vars[0].level is not Level.PAIRING:
                    self._read_each(part, bindings, key)
                case Apply(op=Op.LE | Op.LT | Op.EQ) if part.args[0].type is not Type.BOOLEAN:
                    self._read_comparison(part, bindings, key)
                case _:
                    self._read_quantifier(part, key)

    def _settle(self, expr: Expr, bindings: Bindings) -> Expr:
        """Evaluate whatever does not depend on the pairings chosen."""
        if free_vars(expr) <= bindings.keys() and not any(map(_reads_pairings, walk(expr))):
            return Const(expr.type, self.evaluator.value(expr, bindings))
        return simplify(map_children(expr, lambda child: self._settle(child, bindings)))

    def _read_each(self, each: Fold, bindings: Bindings, key: Key) -> None:
        if any(map(_reads_pairings, walk(each.where))):
            raise self._refusal()
        for run in self.evaluator.runs(each, bindings):
            picked = run[each.vars[0]]
            label = picked.planned.leg.id if picked.planned else picked.value
            assert isinstance(label, str | int)
            self.read(each.body, run, (*key, label))

    def _read_quantifier(self, part: Expr, key: Key) -> None:
        """FOR EACH, ANY OF and NOT ANY OF pairings are limits on a count."""
        match part:
            case Fold(op=Aggregate.ALL):
                self._add(key, None, 0, _count(part, build.truth(Op.NOT, _or(part.body, FALSE))))
            case Fold(op=Aggregate.ANY) if part.vars[0].level is Level.PAIRING:
                self._add(key, 1, None, _count(part, part.body))
            case Apply(
                op=Op.NOT, args=(Fold(op=Aggregate.ANY, vars=(Var(Level.PAIRING),)) as some,)
            ):
                self._add(key, None, 0, _count(some, _or(some.body, TRUE)))
            case _:
                raise self._refusal()

    def _read_comparison(self, test: Apply, bindings: Bindings, key: Key) -> None:
        extreme = as_for_each(test)
        if extreme and _reads_pairings(extreme) and any(isinstance(a, Const) for a in test.args):
            self._add(key, 1, None, _count(extreme, TRUE))
            return self._read_quantifier(extreme, key)
        if (average := _without_average(test)) is not None:
            count, test = average
            self._add(key, 1, None, _count(count, TRUE))
        form = linear(test.args[0]).plus(linear(test.args[1]), -1)
        terms = {atom: Fraction(weight) for atom, weight in form.terms.items()}
        sums = [atom for atom in terms if isinstance(atom, Fold) and _sums_pairings(atom)]
        riders = [atom for atom in terms if isinstance(atom, Attribute)]
        if form.low != form.high or not (len(sums) == len(terms) or len(riders) == len(terms) == 1):
            raise self._refusal()
        # Whole coefficients make a strict limit exact, and suit the logic back ends.
        scale = math.lcm(*(weight.denominator for weight in terms.values()))
        whole = scale <= 1000 and all(each.type is not Type.REAL for each in sums)
        scale = scale if whole else 1
        sign = -1 if terms and all(weight < 0 for weight in terms.values()) else 1
        if test.op is Op.LT and not whole:
            raise self._refusal("a strict limit on a sum of reals; use <= or >=")
        exact = -form.low * scale
        most = (math.ceil(exact) - 1 if test.op is Op.LT else math.floor(exact)) if whole else exact
        least = (math.ceil(exact) if whole else exact) if test.op is Op.EQ else None
        if riders:
            if least is not None or sign < 0:
                raise self._refusal()
            return self._limit_seats(
                riders[0], math.floor(most / (terms[riders[0]] * scale)), bindings
            )
        ends = [None if end is None else float(sign * end) for end in (least, most)][::sign]
        weighted = list(_weighted(sums, [terms[each] * scale * sign for each in sums], whole))
        add = reduce(lambda a, b: build.arithmetic(Op.ADD, a, b), weighted or [build.integer(0)])
        self._add(key, ends[0], ends[1], add)
        for each in sums:
            if range_of(each.body).void:
                self._add(key, None, 0, _count(each, build.truth(Op.IS_VOID, each.body)))

    def _limit_seats(self, riders: Attribute, most: int, bindings: Bindings) -> None:
        planned = bindings[riders.of].planned
        assert planned is not None
        if most < 0:
            self._add((planned.leg.id,), 1, None, build.integer(0))
        self.seats[planned.leg.id] = max(0, min(most, self.seats.get(planned.leg.id, most)))

    def _add(self, key: Key, lower: float | None, upper: float | None, coefficient: Expr) -> None:
        if not free_vars(coefficient) <= {_PAIRING}:
            raise self._refusal()
        name, comment = self.constraint.name, self.constraint.comment
        self.rows.append(PlanRow(name, key, lower, upper, coefficient, comment))

    def _refusal(self, what: str = "not a limit on a COUNT OF or SUM OF its pairings") -> RuleError:
        cause = f"Solution constraint '{self.constraint.name}' cannot be planned for: it is {what}"
        return error(cause, self.constraint.place)


def _reads_pairings(node: Expr) -> bool:
    if isinstance(node, Attribute):
        return node.field is Field.RIDERS
    return isinstance(node, Fold) and node.vars[0].level is Level.PAIRING


def _sums_pairings(fold: Fold) -> bool:
    return fold.op is Aggregate.SUM and _reads_pairings(fold)


def _or(expr: Expr, otherwise: Expr) -> Expr:
    return build.arithmetic(Op.DEFAULT, expr, otherwise) if range_of(expr).void else expr


def _summand(fold: Fold) -> Expr:
    nothing = build.zero(fold.type)
    choice = Apply(fold.type, Op.IF, (_or(fold.where, FALSE), _or(fold.body, nothing), nothing))
    return rename(simplify(choice), {fold.vars[0]: _PAIRING})


def _count(fold: Fold, condition: Expr) -> Expr:
    where = simplify(build.truth(Op.AND, fold.where, condition))
    return _summand(replace(fold, type=Type.INTEGER, where=where, body=build.integer(1)))


def _weighted(sums: list[Fold], weights: list[Fraction], whole: bool) -> Iterator[Expr]:
    for fold, weight in zip(sums, weights, strict=True):
        factor = build.integer(int(weight)) if whole else Const(Type.REAL, float(weight))
        summand = build.convert(_summand(fold), factor.type)
        yield summand if weight == 1 else build.arithmetic(Op.MUL, factor, summand)


def _without_average(test: Apply) -> tuple[Fold, Apply] | None:
    """A limit on a sum over a count, multiplied out, with that count."""
    for side, other in ((0, 1), (1, 0)):
        match test.args[side], test.args[other]:
            case Apply(op=Op.DIV, args=(total, Apply(args=(Fold() as count,)) as real)), Const():
                if _sums_pairings(count) and count.body == build.integer(1):
                    scaled = build.arithmetic(Op.MUL, test.args[other], real)
                    return count, replace(test, args=(total, scaled)[:: 1 - 2 * side])
    return None
