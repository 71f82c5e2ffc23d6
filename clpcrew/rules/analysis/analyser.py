"""The analyser: which values an expression can take."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Self

from clpcrew.model.schedule import DAY
from clpcrew.rules import build
from clpcrew.rules.analysis.facts import ANY_LENGTH, ANY_MOMENT, Facts
from clpcrew.rules.analysis.linear import Linear, Moment, Number, end_of, linear, start_of
from clpcrew.rules.analysis.ranges import (
    NOTHING,
    VOID,
    Range,
    combine,
    connective,
    listed,
    operate,
    outcomes,
    total,
    union,
)
from clpcrew.rules.typed import (
    HOME_FIELDS,
    MAX_MAGNITUDE,
    MAX_NUMBER,
    WHOLE,
    Aggregate,
    Apply,
    Attribute,
    Column,
    Const,
    Expr,
    Field,
    Fold,
    Level,
    Neighbour,
    Op,
    Type,
    Var,
    Window,
)

_MOST_SHIFTS = 8
_PICKS = (Aggregate.FIRST, Aggregate.LAST, Aggregate.MIN, Aggregate.MAX)
_OPTIONAL_FIELDS = {*HOME_FIELDS, Field.PERIOD} - {Field.BASE}
_BY_TYPE = {
    Type.BOOLEAN: Range(0, 1),
    Type.STRING: Range(0, 0),
    Type.AIRPORT: Range(0, 0),
    Type.TIME: Range(0, DAY - 1),
}


def range_of(expr: Expr) -> Range:
    """Of a flat expression, over any schedule."""
    return Analyser().of(expr)


class Analyser:
    """It remembers each node's range, so keep one for many questions about the same rules.

    Variables in `with_deadhead` stand for a deadhead, or for an activity that holds one.
    """

    def __init__(
        self, facts: Facts | None = None, with_deadhead: frozenset[Var] = frozenset()
    ) -> None:
        self.facts = facts or Facts()
        self._with_deadhead = with_deadhead
        self._ordered: list[tuple[Var, Var]] = []
        self._ranges: dict[int, tuple[Expr, Range]] = {}

    def of(self, expr: Expr) -> Range:
        if id(expr) not in self._ranges:
            given = self.facts.known(expr) if self.facts.known else None
            self._ranges[id(expr)] = (expr, given or self._find(expr))
        return self._ranges[id(expr)][1]

    def assuming(self, condition: Expr, outcome: bool = True) -> Self:
        """For what matters only under that outcome, from which a subclass may learn more."""
        return self

    def after(self, operand: Expr, op: Op) -> Self:
        """For the operands of AND or OR that follow this one, and so matter only if it passes."""
        return self if self.of(operand).void else self.assuming(operand, op is Op.AND)

    def _find(self, expr: Expr) -> Range:
        match expr:
            case Const():
                return listed((expr.value,))
            case Attribute():
                return self._supplied(expr) or self._attribute(expr)
            case Apply():
                return self._apply(expr)
            case Fold():
                return self._fold(expr)
            case Neighbour():
                return self.of(expr.body).or_void()
            case Window():
                return union((self.of(expr.body), Range(1, 1)))
        return _BY_TYPE.get(expr.type, Range(-MAX_MAGNITUDE, MAX_MAGNITUDE)).or_void()

    def _supplied(self, expr: Attribute) -> Range | None:
        supply, operated = self.facts.supply, False
        if supply.has_closed_legs and expr.of.level is Level.LEG:
            riding = build.attribute(Field.DEADHEAD, expr.of)
            operated = expr.field is not Field.DEADHEAD and not self.of(riding).may_be_true
        return supply.attribute(expr, operated)

    def _attribute(self, expr: Attribute) -> Range:
        field = expr.field
        if field in (Field.DEPARTURE, Field.ARRIVAL):
            return self.facts.times
        if field is Field.DEADHEAD:
            return outcomes(true=self.facts.deadheads, false=expr.of not in self._with_deadhead)
        least = -MAX_NUMBER if isinstance(field, Column) or field is Field.VALUE else 0
        amount = ANY_MOMENT if expr.type is Type.DATETIME else Range(least, MAX_NUMBER)
        optional = isinstance(field, Column) or field in _OPTIONAL_FIELDS
        return _BY_TYPE.get(expr.type, amount).or_void(optional)

    def _apply(self, expr: Apply) -> Range:
        if expr.op is Op.IF:
            return union(self._branches(expr))
        if expr.op is Op.AND or expr.op is Op.OR:
            return self._connective(expr)
        args = [self.of(arg) for arg in expr.args]
        void = any(arg.void for arg in args)
        match expr.op, expr.args:
            case Op.UTC_OFFSET, _:
                return self.facts.supply.utc_offsets(*args) or Range(-DAY, DAY, void)
            case Op.INSIDE, _:
                return ANY_LENGTH.or_void(void)
            case Op.CREDIT_LIMIT | Op.CREW_LIMIT, _:
                return Range(0, MAX_NUMBER, True)
            case Op.MOD, (moment, Const(value=period)) if period == DAY:
                clock = self._times_of_day(moment)
                return operate(expr, args) if clock is None else listed(clock, void)
            case Op.SUB | Op.LT | Op.LE | Op.EQ, (left, _) if left.type in WHOLE:
                plain = operate(expr, args)
                return plain if any(arg.empty for arg in args) else self._cancelled(expr, plain)
        return operate(expr, args)

    def _branches(self, choice: Apply) -> Iterator[Range]:
        inner = self
        for test, value in zip(choice.args[::2], choice.args[1::2], strict=False):
            possible = inner.of(test)
            yield NOTHING.or_void(possible.void)
            if possible.may_be_true:
                yield inner.assuming(test).of(value)
            if not possible.may_be_false:
                return
            inner = inner.assuming(test, False)
        yield inner.of(choice.args[-1])

    def _connective(self, expr: Apply) -> Range:
        args, inner = [self.of(expr.args[0])], self
        for earlier, operand in pairwise(expr.args):
            inner = inner.after(earlier, expr.op)
            args.append(inner.of(operand))
        # An operand with no value at all is one that the earlier ones never let through.
        reached = [arg for arg in args if arg.void or not arg.empty]
        return connective(reached or args, every=expr.op is Op.AND)

    def _cancelled(self, expr: Apply, plain: Range) -> Range:
        """A difference or comparison of whole numbers. `plain` takes no account of equal terms."""
        if expr.op is not Op.SUB:
            return plain
        return plain.meet(self.of_linear(linear(expr)).whole().or_void())

    def _times_of_day(self, expr: Expr) -> frozenset[int] | None:
        """A schedule has too many times to list, but few enough times of day."""
        match expr:
            case Attribute(field=Field.DEPARTURE | Field.ARRIVAL as field):
                return self.facts.supply.times_of_day(field)
            case Fold() if expr.op in _PICKS:
                return self._times_of_day(expr.body) if _is_supplied(expr.body) else None
            case Apply(op=Op.ADD | Op.SUB, args=(moment, shift)):
                shifts, sign = self.of(shift).members, 1 if expr.op is Op.ADD else -1
                clock = self._times_of_day(moment)
                if clock is not None and shifts is not None and len(shifts) <= _MOST_SHIFTS:
                    return frozenset((at + sign * by) % DAY for at in clock for by in shifts)
        members = self.of(expr).members
        return None if members is None else frozenset(each % DAY for each in members)

    def _fold(self, fold: Fold) -> Range:
        kept, body = self.of(fold.where), self._body(fold)
        most = self.facts.most(fold.vars[0].level, fold.of.level) - len(fold.vars) + 1
        most = max(0, most) if kept.may_be_true else 0
        certain = kept.is_true and len(fold.vars) == 1 and fold.of.level is not Level.PLAN
        sure = self._deadhead_element(fold) or (body if certain else None)
        if fold.op is Aggregate.SUM:
            return total(body, most, sure, fold.type is Type.REAL)
        if fold.op in (Aggregate.ALL, Aggregate.ANY):
            every = fold.op is Aggregate.ALL
            neutral = listed((every,))
            rest = union((neutral, body)) if most > (sure is not None) else neutral
            return connective([sure or neutral, rest], every=every)
        return body.or_void(sure is None) if most else VOID

    def _body(self, fold: Fold) -> Range:
        """The elements of a run follow one another."""
        before = len(self._ordered)
        self._ordered += pairwise(fold.vars)
        body = self.of(fold.body)
        del self._ordered[before:]
        return body

    def _deadhead_element(self, fold: Fold) -> Range | None:
        """The body at the element that holds the assumed deadhead, if that is surely kept."""
        if fold.of not in self._with_deadhead or len(fold.vars) > 1:
            return None
        inner = Analyser(self.facts, self._with_deadhead | set(fold.vars))
        return inner.of(fold.body) if inner.of(fold.where).is_true else None

    def to_edges(self, form: Linear) -> Linear:
        """The form with each moment as its activity's start or end, give or take."""
        result = replace(form, terms={})
        for atom, weight in form.terms.items():
            part = Linear({atom: 1})
            if isinstance(atom, Moment) and len(set(atom.path)) > 1:
                within_leg = len(set(atom.path[:-1])) == 1
                near = self.facts.length(Level.LEG if within_leg else Level.JOB)
                offset = Linear({}, int(near.low) if within_leg else 0, int(near.high))
                edge = end_of(atom.of) if atom.path[0] else start_of(atom.of)
                part = Linear({edge: 1}).plus(offset, -1 if atom.path[0] else 1)
            result = result.plus(part, weight)
        return result

    def of_linear(self, form: Linear) -> Range:
        """The range of a linear form, in which differences of times cancel."""
        form = self.to_edges(form)
        times = {atom: w for atom, w in form.terms.items() if isinstance(atom, Moment)}
        parts = [(w, self.of(a)) for a, w in form.terms.items() if not isinstance(a, Moment)]
        for earlier, later in self._ordered:
            parts.append((_take(times, end_of(earlier), start_of(later)), ANY_LENGTH))
        for var in dict.fromkeys(moment.of for moment in times):
            start, end, length = start_of(var), end_of(var), self.facts.length(var.level)
            parts += [(_take(times, start, end), length), (-_take(times, end, start), length)]
        added, taken = (sum(w for w in times.values() if w * sign > 0) for sign in (1, -1))
        span = self.facts.pairing_duration
        parts.append((min(added, -taken), Range(-span, span)))
        parts.append((added + taken, self.facts.times))
        found = Range(form.low, form.high)  # type: ignore[arg-type]
        for weight, part in parts:
            if weight and not part.empty:
                found = combine(Op.ADD, found, combine(Op.MUL, Range(weight, weight), part))  # type: ignore[arg-type]
        return found


def _take(times: dict[Moment, Number], earlier: Moment, later: Moment) -> Number:
    """Take as many times `later - earlier` out of `times` as it holds."""
    weight = max(0, min(times.get(later, 0), -times.get(earlier, 0)))
    if weight:
        times[later] -= weight
        times[earlier] += weight
    return weight


def _is_supplied(expr: Expr) -> bool:
    return isinstance(expr, Attribute) or (isinstance(expr, Fold) and _is_supplied(expr.body))
