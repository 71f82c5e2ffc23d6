"""Necessary conditions on one or two legs, by which a search builds its network."""

from collections.abc import Iterable

from clpcrew.rules.compiled.algebra import all_of, any_of, plus, rewrite, substitute, times
from clpcrew.rules.compiled.bounds import Bounds, Growth, GrowthBounds
from clpcrew.rules.compiled.features import Features
from clpcrew.rules.compiled.machine import Machine
from clpcrew.rules.compiled.ranges import is_leg_column
from clpcrew.rules.compiled.sequences import Sequence, at_job, by_node
from clpcrew.rules.compiled.terms import (
    HOME,
    LOOPS,
    ONE,
    THIS,
    ZERO,
    Kind,
    Term,
    const,
    subterms,
    unknown,
)

A, B = unknown("a", 0, 2**31 - 1), unknown("b", 0, 2**31 - 1)
"""A filter's arguments: two nodes."""


def rests(jobs: Sequence, conditions: Iterable[Term]) -> list[Term]:
    """What a pairing's conditions demand of the job at 0, and a next one that starts at node B."""
    bounds = GrowthBounds(Growth(jobs, front=True))
    pairs = (substitute(bounds.of(term).upper, {jobs.size: const(2)}) for term in conditions)
    return [at_node(pair, Growth(Sequence(jobs.clock, ONE)), B) for pair in pairs]


def after_node(jobs: Sequence, rest: Term) -> Term:
    """One of `rests`, knowing only that the first job ends at node A."""
    return at_node(rest, Growth(Sequence(jobs.clock, ZERO), front=True, back=False), A)


def after_features(rest: Term, features: Features, available: list[Term]) -> Term:
    """One of `rests`, knowing the first job's features but not the home."""

    def known(term: Term) -> bool | None:
        return False if term is HOME or term.kind in LOOPS | {Kind.STEP, Kind.LEGS} else None

    return Bounds(known).of(features.bind_existing(at_job(rest, THIS), available)).upper


def in_any_place(turns: Iterable[list[Term]], features: list[Term]) -> Term:
    """What a job's features and the home must meet, to pass the tests of any one of its turns."""

    def known(term: Term) -> bool | None:
        return term is HOME or term in features if term.kind is Kind.INPUT else None

    return any_of(*(Bounds(known).of(all_of(*tests)).upper for tests in turns))


def on_operating(machine: Machine, tests: Iterable[Term]) -> Term:
    """What tests on adding a leg demand of operating node B, in a job that starts at node A."""

    def known(term: Term) -> bool | None:
        return term in (machine.first_step, machine.new_step) if term.kind is Kind.INPUT else None

    possible, first = Bounds(known).of(all_of(*tests)).upper, times(A, const(2))
    possible = substitute(possible, {machine.new_step: times(B, const(2))})
    return any_of(*(substitute(possible, {machine.first_step: plus(first, n)}) for n in (0, 1)))


def at_node(term: Term, growth: Growth, node: Term) -> Term:
    """A condition on a job, knowing only one node at an end of it."""
    possible = GrowthBounds(growth).of(term).upper
    operated = times(node, const(2))
    steps = [operated, plus(operated, 1)] if _tells_deadheads(possible) else [operated]
    return any_of(*(_with_step(possible, growth.sequence, step) for step in steps))


def _tells_deadheads(term: Term) -> bool:
    return any(
        is_leg_column(each) and not each.detail.same_for_deadheads for each in subterms(term)
    )


def _with_step(term: Term, legs: Sequence, step: Term) -> Term:
    """The term for a job of just this step."""
    sized = rewrite(term, lambda each: ONE if each is legs.size else None)
    return rewrite(sized, lambda each: None if legs.position(each) is None else step)


def decided_on_departure(legs: Sequence, condition: Term) -> bool:
    """Whether a condition reads no more of the job at THIS than its first node."""
    return not legs.reads(by_node(condition, {legs.first_step: B}))
