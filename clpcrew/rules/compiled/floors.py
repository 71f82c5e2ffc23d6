"""Additive lower bounds on the cost, from which a search gets its completion bounds."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from clpcrew.rules.compiled.algebra import apply, extreme, plus, times
from clpcrew.rules.compiled.conditions import span_of
from clpcrew.rules.compiled.ranges import is_leg_column
from clpcrew.rules.compiled.sequences import Sequence
from clpcrew.rules.compiled.terms import (
    ONE,
    THIS,
    ZERO,
    Array,
    Kind,
    Term,
    const,
    counter,
    distance,
    split,
)
from clpcrew.rules.typed import MAX_QUOTIENT

MIXES = (1.0, 0.5, 0.15, 0.0)
"""Each floor's share, in a `max`, for the operand that grows fastest with the time away."""

_FLOAT_ERROR = 1e-6
_EACH_LEG = counter("leg at hand")


@dataclass(frozen=True)
class Form:
    """`constant`, plus multiples of terms of one element each, plus those summed over all."""

    constant: float = 0.0
    single: Mapping[Term, float] = field(default_factory=dict)
    summed: Mapping[Term, float] = field(default_factory=dict)
    """By terms of the element at hand."""


@dataclass(frozen=True)
class Floor:
    """A value is at least `constant + span * duration + per_element of each element`."""

    constant: float
    span: float
    parts: Mapping[Term, float]
    """Multiples of terms of the element at hand."""

    @property
    def per_element(self) -> Term:
        return _total(self.parts)

    def read_by(self, reading: Callable[[Term], Term]) -> "Floor":
        forms = ((Form(summed={reading(term): factor}), 1.0) for term, factor in self.parts.items())
        return replace(self, parts=_mix(forms).summed)


def leg_floors(legs: Sequence, floor: Floor, share: float) -> Array | None:
    """By step, amounts whose sum over a pairing is at most its floor, if there are such."""
    of_job, clock = FloorFinder(legs, share).floor(floor.per_element), legs.clock
    if min(floor.span, of_job.span) < 0:
        return None
    constant, by_step = _tabulated(of_job.parts, [clock.step(THIS, _EACH_LEG)])
    # A constant that counts once for a job, or a pairing, counts no more often than its legs.
    constant += min(floor.constant, 0.0) + min(of_job.constant, 0.0)
    minutes = clock.arrival.values - clock.departure.values
    amounts: Array = by_step[0] + constant + (floor.span + of_job.span) * minutes
    return amounts


def _mix(parts: Iterable[tuple[Form, float]], constant: float = 0.0) -> Form:
    single: dict[Term, float] = {}
    summed: dict[Term, float] = {}
    for form, weight in parts:
        constant += weight * form.constant
        for total, terms in ((single, form.single), (summed, form.summed)):
            for term, factor in terms.items():
                total[term] = total.get(term, 0.0) + weight * factor
    single, summed = ({t: f for t, f in each.items() if f} for each in (single, summed))
    return Form(constant, single, summed)


def _least(term: Term, factor: float) -> float:
    return factor * (term.low if factor > 0 else term.high)


class FloorFinder:
    """Derives one floor. `under(term, factor)` is a form that never exceeds `factor * term`."""

    def __init__(
        self, sequence: Sequence, share: float, ends: tuple[Array, Array] | None = None
    ) -> None:
        """`ends` says which steps may come first and last, if not all."""
        self._sequence, self._share = sequence, share
        anywhere = np.ones(sequence.clock.steps, np.bool_)
        self._may_start: Array = ends[0] if ends else anywhere
        self._may_end: Array = ends[1] if ends else anywhere
        self._at_hand = THIS if sequence.job is None else _EACH_LEG
        self._done: dict[tuple[Term, float], Form] = {}

    def floor(self, amount: Term) -> Floor:
        form = self.under(amount, 1.0)
        constant, span = self._by_span(form)
        return Floor(constant - _FLOAT_ERROR * (constant % 1 != 0), span, form.summed)

    def under(self, term: Term, factor: float) -> Form:
        key = (term, 1.0 if factor > 0 else -1.0)
        if key not in self._done:
            self._done[key] = self._find(*key) or Form(_least(*key))
        return _mix([(self._done[key], abs(factor))])

    def _find(self, term: Term, sign: float) -> Form | None:
        args = term.args
        if term is self._sequence.size:
            return Form(summed={ONE: sign})
        if self._sequence.element(term) is not None and not self._worth_opening(term):
            return Form(single={term: sign})
        match term.kind:
            case Kind.LINEAR:
                parts = split(term)[0].items()
                return _mix(((self.under(t, sign * c), 1) for t, c in parts), sign * term.detail[1])
            case Kind.ADD | Kind.TO_REAL:
                return _mix((self.under(arg, sign), 1) for arg in args)
            case Kind.FLOOR:
                return _mix([(self.under(args[0], sign), 1)], -float(sign > 0))
            case Kind.MUL | Kind.DIV | Kind.FLOORDIV:
                return self._product(term, sign)
            case Kind.MIN | Kind.MAX if (term.kind is Kind.MAX) == (sign > 0):
                return self._blend([self.under(arg, sign) for arg in args])
            case Kind.MIN | Kind.MAX | Kind.SELECT:
                choices = args[1:] if term.kind is Kind.SELECT else args
                return self._common([self.under(arg, sign) for arg in choices])
            case Kind.SUM:
                return self._sum(term, sign)
        return None

    def _worth_opening(self, term: Term) -> bool:
        """Scales and offsets come off, so that what is left is a feature already."""
        return term.kind is Kind.TO_REAL or (term.kind is Kind.LINEAR and len(term.args) == 1)

    def _product(self, term: Term, sign: float) -> Form | None:
        left, right = term.args
        if term.kind is Kind.MUL:
            # The factor that reads the least is the rate.
            rate, amount = sorted(term.args, key=lambda each: each.high - each.low)
            if rate.is_const or amount.low >= 0:
                return self.under(amount, _least(rate, sign))
        elif right.is_const and right.detail > 0 and max(-term.low, term.high) < MAX_QUOTIENT:
            lost = 1 - 1 / right.detail if term.kind is Kind.FLOORDIV and sign > 0 else 0.0
            return _mix([(self.under(left, sign / right.detail), 1)], -lost)
        return None

    def _blend(self, forms: list[Form]) -> Form:
        """A maximum is at least any convex mix of its operands."""
        varying = [form for form in forms if form.single or form.summed]
        if not varying:
            return max(forms, key=lambda form: form.constant)
        leader, *others = sorted(varying, key=lambda form: -self._by_span(form)[1])
        share = self._share
        if not others:
            # Against a constant minimum, only the last floor gives the constant a say.
            return leader if share else max(forms, key=lambda f: (f is not leader, f.constant))
        favoured = others if share >= MIXES[1] else [others[0 if share else -1]]
        return _mix([(leader, share), *((form, (1 - share) / len(favoured)) for form in favoured)])

    def _common(self, forms: list[Form]) -> Form:
        """A form below each of these."""
        single = {
            t: f for t, f in forms[0].single.items() if all(g.single.get(t) == f for g in forms)
        }
        rests = [_mix([(form, 1), (Form(single=single), -1)]) for form in forms]
        constants, spans = zip(*map(self._by_span, rests), strict=True)
        least = extreme(Kind.MIN, (_total(rest.summed) for rest in rests))
        shared = Form(min(constants), single, {} if least is const(0.0) else {least: 1.0})
        return _mix([(shared, 1), (self._span(), min(spans))])

    def _span(self) -> Form:
        return self.under(span_of(self._sequence), 1.0)

    def _sum(self, term: Term, sign: float) -> Form | None:
        """A sum over elements, or over the waits between: one over all, less the two ends."""
        start, stop, body, _ = term.args
        sequence = self._sequence
        short = distance(sequence.size, stop)
        if short is None or not start.is_const or start.detail + short > 1:
            return None
        form = self.under(body, sign)
        if form.summed:
            return None
        skipped = start.detail + short
        parts = [(Form(-skipped * form.constant, summed={ONE: form.constant}), 1.0)]
        for part, factor in form.single.items():
            offset = distance(self._sequence.element(part) or ZERO, term.detail)
            if offset is None or not -start.detail <= offset <= short:
                least = _least(part, factor)
                parts.append((Form(-skipped * least, summed={ONE: least}), 1.0))
                continue
            missed = ZERO if start.detail + offset else plus(sequence.size, -1)
            end = {sequence.moved(part, missed): -factor} if skipped else {}
            parts.append((Form(0.0, end, {sequence.moved(part, self._at_hand): factor}), 1.0))
        return _mix(parts)

    def _by_span(self, form: Form) -> tuple[float, float]:
        """The least of a form's constant and single terms: a constant, and a rate by duration."""
        sequence, clock = self._sequence, self._sequence.clock
        ends = [sequence.first_step, sequence.last_step]
        constant, (at_first, at_last) = _tabulated(form.single, ends)
        constant += form.constant
        at_first, departure = at_first[self._may_start], clock.departure.values[self._may_start]
        at_last, arrival = at_last[self._may_end], clock.arrival.values[self._may_end]
        rate = _rate(at_last, arrival)
        if abs(rate + _rate(at_first, departure)) > abs(rate) / 2:
            rate = 0.0
        origin = clock.departure.low
        least = (at_last - rate * (arrival - origin)).min()
        return constant + float(least + (at_first + rate * (departure - origin)).min()), rate


def _rate(values: Array, times: Array) -> float:
    """How fast values grow with time, as the slope of their best line."""
    centred = times - times.mean()
    spread = float((centred * centred).sum())
    slope = float(((values - values.mean()) * centred).sum()) / spread if spread else 0.0
    return float(f"{slope:.9g}")


def _tabulated(terms: Mapping[Term, float], steps: list[Term]) -> tuple[float, list[Array]]:
    """The least of a sum of multiples of terms: a constant, and a table for each of some steps."""
    constant, tables = 0.0, {step: np.zeros(step.detail.steps) for step in steps}
    for term, factor in terms.items():
        parts, offset = ({term: 1}, 0) if term.real else split(term)
        constant += factor * offset
        for part, multiple in parts.items():
            if is_leg_column(part) and part.args[0] in tables:
                tables[part.args[0]] += factor * multiple * part.detail.values
            else:
                constant += _least(part, factor * multiple)
    return constant, list(tables.values())


def _total(multiples: Mapping[Term, float]) -> Term:
    parts = (
        times(term if term.real else apply(Kind.TO_REAL, term), const(float(factor)))
        for term, factor in multiples.items()
    )
    return reduce(plus, parts) if multiples else const(0.0)
