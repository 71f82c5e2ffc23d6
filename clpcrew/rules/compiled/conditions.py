"""A rule set's constraints as conditions on a job, or on a pairing."""

from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from clpcrew.model.errors import InputError
from clpcrew.rules import build, walk
from clpcrew.rules.compiled.algebra import any_of, conjuncts, lookup, minus, negate, substitute
from clpcrew.rules.compiled.bounds import Bounds
from clpcrew.rules.compiled.lowering import Scope
from clpcrew.rules.compiled.machine import Machine
from clpcrew.rules.compiled.options import Techniques
from clpcrew.rules.compiled.sequences import Sequence
from clpcrew.rules.compiled.sweeps import Place
from clpcrew.rules.compiled.terms import HOME, JOBS, THIS, Kind, Term, const, unknown
from clpcrew.rules.compiled.timetable import Timetable
from clpcrew.rules.compiled.windows import CappedWindows
from clpcrew.rules.limits import Limits, derive_limits
from clpcrew.rules.typed import Constraint, Expr, Level, RuleSet, Var, Window

SINCE = unknown("since", -(2**40), 2**40)
"""Windows that are over by this time are not tested."""
_MOST_HOMES = 32
_PLAIN_SIZE = 150
"""Larger rules, such as tables written out, are slow to read limits from and seldom set one."""


class Condition(NamedTuple):
    rule: str
    holds: Term


class Conditions:
    """Lowers a flat rule set. A job constraint that reads more than its job is a pairing's."""

    def __init__(self, rules: RuleSet, timetable: Timetable, techniques: Techniques) -> None:
        self._rules, self.timetable, self._techniques = rules, timetable, techniques
        self.legs = Sequence(timetable.clock, THIS)
        self.jobs = Sequence(timetable.clock)
        self.limits = cache(self._limits)
        windows = CappedWindows(self.limits) if techniques.incremental_windows else lambda *_: None
        self.scope = Scope(timetable, {Var(Level.JOB): Place(THIS)}, windows)
        self.of_job: list[Condition] = []
        self.of_pairing: list[Condition] = []
        for constraint in rules.constraints:
            if constraint.level is not Level.PLAN:
                self._add(constraint)
        self.cost, void = self.scope.lower(rules.cost)
        self.of_pairing += [Condition("cost", part) for part in conjuncts(negate(void))]

    def _limits(self, level: Level) -> Limits | None:
        """What the short rules without windows demand of a pairing, or of a job judged alone."""
        alone = level is Level.JOB
        plain = tuple(
            each
            for each in self._rules.constraints
            if _is_plain(each.body) and (not alone or _of_job_alone(each))
        )
        try:
            rules = replace(self._rules, constraints=plain)
            return derive_limits(rules, self.timetable.schedule, jobs_only=alone)
        except InputError:
            return None

    def _add(self, constraint: Constraint) -> None:
        body, alone = constraint.body, _of_job_alone(constraint)
        if constraint.level is Level.JOB and not alone:
            for part in walk.conjuncts(body) if self._techniques.pruning else ():
                self._add_necessary(constraint.name, self.scope.lower(part).value)
            body = build.for_each([Var(Level.JOB)], Var(Level.PAIRING), body)
        flags = map(self._flag, walk.conjuncts(body))
        (self.of_job if alone else self.of_pairing).extend(
            Condition(constraint.name, part) for flag in flags for part in conjuncts(flag)
        )

    def _add_necessary(self, rule: str, holds: Term) -> None:
        """Prune a job that no home and no other jobs could make legal, such as one too long."""

        def known(term: Term) -> bool | None:
            if term.kind in (Kind.STEP, Kind.LEGS):
                return term.args[0] is THIS
            return False if term in (HOME, JOBS, THIS) else None

        homes = range(len(self.timetable.homes))
        cases = {substitute(holds, {HOME: const(home)}): None for home in homes[:_MOST_HOMES]}
        of_some_home = any_of(*cases) if len(homes) <= _MOST_HOMES else holds
        for part in conjuncts(Bounds(known).of(of_some_home).upper):
            if part.free <= THIS.free and Machine(self.legs).can_fold(part):
                self.of_job.append(Condition(rule, part))

    def _flag(self, expr: Expr) -> Term:
        if isinstance(expr, Window) and self._techniques.incremental_windows:
            return self.scope.window(expr, SINCE).value
        return self.scope.lower(expr).value


def _is_plain(body: Expr) -> bool:
    nodes = list(islice(walk.walk(body), _PLAIN_SIZE))
    return len(nodes) < _PLAIN_SIZE and not any(isinstance(node, Window) for node in nodes)


def _of_job_alone(constraint: Constraint) -> bool:
    body = constraint.body
    return constraint.level is Level.JOB and not (
        walk.reads_home(body) or walk.reads_other_jobs(body)
    )


def span_of(sequence: Sequence) -> Term:
    """From the first departure to the last arrival."""
    clock = sequence.clock
    arrival = lookup(clock.arrival, sequence.last_step)
    return minus(arrival, lookup(clock.departure, sequence.first_step))
