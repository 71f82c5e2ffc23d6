"""When each condition is tested: as a sequence grows, or once it is finished."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.compiled.algebra import (
    any_of,
    at_most,
    conjuncts,
    is_for_all,
    lookup,
    plus,
    substitute,
)
from clpcrew.rules.compiled.bounds import Growth, GrowthBounds
from clpcrew.rules.compiled.conditions import SINCE, Condition
from clpcrew.rules.compiled.machine import Machine, Unfoldable
from clpcrew.rules.compiled.options import Techniques
from clpcrew.rules.compiled.ranges import is_leg_column
from clpcrew.rules.compiled.sequences import Sequence
from clpcrew.rules.compiled.terms import ONE, ZERO, Kind, Term, const, split


@dataclass(frozen=True)
class Check:
    """A test that the generated code makes."""

    rule: str
    holds: Term
    opaque: bool = False
    """Whether it loops over the legs so far, in place of reading the state."""


class Requirement(NamedTuple):
    """A condition on the final state, and when it is sure to hold whatever is added."""

    holds: Term
    secured: Term


class Turn(NamedTuple):
    """What a condition on every element demands of the first, and of each later one."""

    condition: Term
    first: Term
    later: Term


class Checks:
    """The tests for one sequence: on adding its first element, a later one, and on closing it."""

    def __init__(self, sequence: Sequence, conditions: list[Condition], techniques: Techniques):
        self.sequence, self.machine = sequence, Machine(sequence)
        self.first: list[Check] = []
        self.later: list[Check] = []
        self.closing: list[Check] = []
        self.turns: list[Turn] = []
        self.requirements: list[Requirement] = []
        self.opaque: list[Condition] = []
        self.waits = Range(0, math.inf)
        """The plain limits on a job's connections. Regrets leave them to the search."""
        self._techniques = techniques
        self._bounds = GrowthBounds(Growth(sequence))
        seen = set()
        for condition in conditions:
            if condition.holds not in seen:
                seen.add(condition.holds)
                self._place(condition)

    def folded(self, term: Term, by_nodes: bool = False) -> Term | None:
        if not self._techniques.folding and self.sequence.reads(term):
            return None
        try:
            return self.machine.fold(term, by_nodes)
        except Unfoldable:
            return None

    def _place(self, condition: Condition) -> None:
        rule, term = condition
        folded = None if SINCE.free <= term.free else self.folded(term)
        if folded is None:
            self._place_opaque(condition)
        elif self._techniques.pruning and self._is_on_each(term) and folded in self.machine.slots:
            slot = self.machine.slots[folded]
            later = substitute(slot.later, {folded: ONE})
            if (waits := self._waits_allowed(term)) is None:
                self.turns.append(Turn(term, slot.first, later))
            else:
                self.waits, later = self.waits.meet(waits), self.machine.by_last_step(later)
            self._on_adding(rule, slot.first, later)
        else:
            self._place_folded(condition, folded)

    def _is_on_each(self, term: Term) -> bool:
        """A condition on each leg of one job is not one on each job."""
        return is_for_all(term) and self.sequence.element(term) is None

    def _waits_allowed(self, term: Term) -> Range | None:
        """If a condition does no more than limit every wait between two legs, the limits."""
        (start, stop, body, _), legs, clock = term.args, self.sequence, self.sequence.clock
        if legs.job is None or (start, stop, body.kind) != (ONE, legs.size, Kind.AT_MOST_ZERO):
            return None
        parts, constant = split(body.args[0])
        tables = {p.args[0]: f * p.detail.values for p, f in parts.items() if is_leg_column(p)}
        landed, leaving = (clock.step(legs.job, plus(term.detail, back)) for back in (-1, 0))
        for sign in (1, -1) if len(parts) == 2 and set(tables) == {landed, leaving} else ():
            early = tables[landed] + sign * clock.arrival.values
            late = tables[leaving] - sign * clock.departure.values
            if not np.ptp(early) and not np.ptp(late):
                limit = -sign * int(early[0] + late[0] + constant)
                return Range(0, limit) if sign > 0 else Range(limit, math.inf)
        return None

    def _place_folded(self, condition: Condition, folded: Term) -> None:
        secured, possible = self._bounds.of(condition.holds)
        self.requirements.append(Requirement(folded, self.folded(secured) or ZERO))
        early = self.folded(possible) if self._techniques.pruning else None
        if early is not None:
            self._on_adding(condition.rule, *self.machine.after(early))
        if early is not folded:
            self.closing.append(Check(condition.rule, folded))

    def _place_opaque(self, condition: Condition) -> None:
        rule, term = condition
        self.opaque.append(condition)
        incremental = self._techniques.pruning and self._techniques.incremental_windows
        if incremental and (newest := self._of_newest(term)) is not None:
            self._on_adding(rule, newest, newest, opaque=True)
            return
        self.closing.append(Check(rule, substitute(term, {SINCE: const(SINCE.low)}), opaque=True))
        if self._techniques.pruning:
            possible = substitute(self._bounds.of(term).upper, {SINCE: self._newest_departure()})
            self._on_adding(rule, possible, possible, opaque=True)

    def _of_newest(self, term: Term) -> Term | None:
        """What a condition demands of the newest element, if the earlier need no second look."""
        if SINCE.free <= term.free:
            return None
        either = term.args if term.kind is Kind.MAX else (term,)
        excuses = [each for each in either if self._bounds.exact(each)]
        demands = [each for each in either if each not in excuses]
        if len(demands) != 1 or not self._bounds.judges_each_once(demands[0]):
            return None
        (start, size, body, _), place = demands[0].args, demands[0].detail
        return any_of(*excuses, at_most(size, start), substitute(body, {place: plus(size, -1)}))

    def _newest_departure(self) -> Term:
        clock, job = self.sequence.clock, self.sequence.job
        last = plus(self.sequence.size, -1)
        return lookup(
            clock.departure, clock.step(last, ZERO) if job is None else clock.step(job, last)
        )

    def _on_adding(self, rule: str, first: Term, later: Term, opaque: bool = False) -> None:
        self.first += [Check(rule, part, opaque) for part in conjuncts(first)]
        self.later += [Check(rule, part, opaque) for part in conjuncts(later)]
