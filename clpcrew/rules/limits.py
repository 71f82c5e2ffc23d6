"""The bounds that an engine searches within, derived from the constraints."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from clpcrew.model.errors import InputError
from clpcrew.model.schedule import DAY, Schedule
from clpcrew.rules import build
from clpcrew.rules.analysis.analyser import Analyser
from clpcrew.rules.analysis.facts import ANY_LENGTH, Facts
from clpcrew.rules.analysis.implied import Implication
from clpcrew.rules.analysis.linear import Linear, between, end_of, start_of
from clpcrew.rules.analysis.ranges import Range, meet_all
from clpcrew.rules.flatten import flatten
from clpcrew.rules.operators import fold_constants
from clpcrew.rules.typed import (
    MAX_LEGS,
    MAX_SPAN,
    TRUE,
    Aggregate,
    Constraint,
    Expr,
    Field,
    Fold,
    Level,
    Neighbour,
    Op,
    RuleSet,
    Type,
    Var,
)
from clpcrew.rules.walk import (
    as_for_each,
    conjuncts,
    consecutive,
    map_children,
    over_siblings,
    rename,
    walk,
)

_JOB, _PAIRING = Var(Level.JOB), Var(Level.PAIRING)
# Each round may use what the last one found, as a limit on days uses the longest job.
_ROUNDS = 2


@dataclass(frozen=True)
class Limits:
    """Inclusive bounds that every legal pairing keeps, from departures to arrivals, in minutes."""

    min_connection: int
    max_connection: int
    min_rest: int
    max_rest: int
    max_job_duration: int
    max_job_legs: int
    max_jobs: int
    max_pairing_duration: int
    deadheads: bool

    def facts(self, schedule: Schedule) -> Facts:
        """For the analysis of legal pairings."""
        return replace(
            Facts.of(schedule),
            job_legs=self.max_job_legs,
            jobs=self.max_jobs,
            job_duration=self.max_job_duration,
            pairing_duration=self.max_pairing_duration,
            deadheads=self.deadheads,
        )


def derive_limits(rules: RuleSet, schedule: Schedule, *, jobs_only: bool = False) -> Limits:
    """With `jobs_only`, they are those of jobs judged alone, and no pairing need be bounded."""
    flat = flatten(rules)
    of_jobs, of_pairings = _demands(flat, jobs_only)
    facts = Facts.of(schedule)
    facts = replace(facts, deadheads=_allows_deadheads(of_jobs + of_pairings, facts))
    for _ in range(_ROUNDS):
        limits = _tighten(of_jobs, of_pairings, facts)
        facts = limits.facts(schedule)
    if (limits.max_job_duration if jobs_only else limits.max_pairing_duration) > MAX_SPAN // 2:
        what, activity = ("job", "Duty") if jobs_only else ("pairing", "Pairing")
        raise InputError(
            f"the rules put no bound on how long a {what} lasts (or none within "
            f"{MAX_SPAN // 2 // DAY} days); add a constraint OF {activity} such as "
            "'arrivalTime - departureTime <= 96:00'",
            ", ".join(rules.roots) or None,
        )
    return limits


def with_bounded_jobs(rules: RuleSet, schedule: Schedule) -> RuleSet:
    """For listing jobs: where only a pairing's rules bound a job's length, add that bound."""
    try:
        derive_limits(rules, schedule, jobs_only=True)
    except InputError:
        longest = build.duration(derive_limits(rules, schedule).max_job_duration)
        start, end = (build.endpoint(field, _JOB) for field in (Field.DEPARTURE, Field.ARRIVAL))
        body = build.truth(Op.LE, end, build.arithmetic(Op.ADD, start, longest))
        return replace(rules, constraints=(*rules.constraints, Constraint("", Level.JOB, body)))
    return rules


def stated_waits(flat: RuleSet, level: Level, schedule: Schedule) -> Range:
    """The connections (JOB) or rests (PAIRING) outside which a rule on neighbours surely breaks."""
    parts = [part for each in flat.constraints_of(level) for part in conjuncts(each.body)]
    own: list[Expr] = [part for part in parts if isinstance(part, Fold) and part.of.level is level]
    return _waits(own, build.ELEMENT_LEVEL[level], Analyser(Facts.of(schedule)))


def _demands(flat: RuleSet, jobs_only: bool) -> tuple[list[Expr], list[Expr]]:
    """Conditions on every job and on every pairing, in the forms that are searched for bounds."""
    # A rule that looks among a job's siblings sets no limit, and is slow to search for one.
    plain = [each for each in flat.constraints if not any(map(over_siblings, walk(each.body)))]
    of_jobs, of_pairings = (
        [part for each in plain if each.level is level for part in _spelt_out(each.body)]
        for level in (Level.JOB, Level.PAIRING)
    )
    if jobs_only:
        return of_jobs, []
    for part in of_pairings:
        match part:
            case Fold(op=Aggregate.ALL, vars=(Var(level=Level.JOB) as job,)) if part.where == TRUE:
                of_jobs += _spelt_out(rename(part.body, {job: _JOB}))
    each_job = Var(Level.JOB, "each")
    for part in of_jobs:
        whole = build.for_each([each_job], _PAIRING, rename(part, {_JOB: each_job}))
        of_pairings += _as_pair_rules(whole)
    return of_jobs, of_pairings


def _spelt_out(body: Expr) -> list[Expr]:
    """The conjuncts, and what they say of each element or of each two neighbours."""
    parts = conjuncts(body)
    parts += filter(None, [as_for_each(part) for part in parts])
    return parts + [pair for part in parts for pair in _as_pair_rules(part)]


def _as_pair_rules(part: Expr) -> Iterator[Expr]:
    """A rule on each element that reads NEXT or PREVIOUS, as a rule on two neighbours."""
    if not isinstance(part, Fold) or part.op is not Aggregate.ALL or len(part.vars) > 1:
        return
    here = part.vars[0]
    if part.where != TRUE or build.ELEMENT_LEVEL.get(part.of.level) is not here.level:
        return
    there = Var(here.level, "neighbour")

    def step(expr: Expr, offset: int) -> Expr:
        if isinstance(expr, Neighbour) and (expr.of, expr.offset) == (here, offset):
            return rename(expr.body, {expr.var: there})
        return map_children(expr, lambda child: step(child, offset))

    for offset in {node.offset for node in walk(part) if isinstance(node, Neighbour)}:
        run = (here, there) if offset > 0 else (there, here)
        yield replace(part, vars=run, body=fold_constants(step(part.body, offset)))


def _allows_deadheads(demands: list[Expr], facts: Facts) -> bool:
    assuming_one = Analyser(facts, frozenset({_JOB, _PAIRING}))
    return all(assuming_one.of(part).may_be_true for part in demands)


def _tighten(of_jobs: list[Expr], of_pairings: list[Expr], facts: Facts) -> Limits:
    analyser, leg = Analyser(facts), facts.leg_length
    connection = _waits(of_jobs, Level.LEG, analyser)
    rest = _waits(of_pairings, Level.JOB, analyser)
    all_legs = _most(of_pairings, _PAIRING, Level.LEG, analyser)
    legs = min(_most(of_jobs, _JOB, Level.LEG, analyser), all_legs)
    jobs = min(_most(of_pairings, _PAIRING, Level.JOB, analyser), all_legs)
    job = min(_longest(of_jobs, _JOB, analyser), _chain(legs, leg.high, connection))
    pairing = min(_longest(of_pairings, _PAIRING, analyser), _chain(jobs, job, rest))
    job = min(job, pairing)
    connection = connection.meet(Range(0, job - 2 * leg.low))
    rest = rest.meet(Range(0, pairing - 2 * leg.low))
    return Limits(
        *_ends(connection),
        *_ends(rest),
        int(job),
        min(legs, _fitting(job, leg.low, connection)),
        min(jobs, _fitting(pairing, leg.low, rest)),
        int(pairing),
        facts.deadheads,
    )


def _ends(waits: Range) -> tuple[int, int]:
    """Where no wait is legal, the count is limited to one, and these do not matter."""
    return (0, 0) if waits.empty else (int(waits.low), int(waits.high))


def _chain(count: int, longest: float, waits: Range) -> float:
    if waits.empty:
        return longest
    return math.inf if count >= MAX_LEGS else count * longest + (count - 1) * waits.high


def _fitting(length: float, shortest: float, waits: Range) -> int:
    if waits.empty:
        return 1
    return (
        max(1, int((length + waits.low) // max(1, shortest + waits.low))) if shortest else MAX_LEGS
    )


def _waits(demands: list[Expr], level: Level, analyser: Analyser) -> Range:
    found = [ANY_LENGTH]
    for first, second, condition in filter(None, map(consecutive, demands)):
        if first.level is level:
            gap = between(end_of(first), start_of(second))
            found.append(Implication(gap, analyser).given(condition))
    return meet_all(found)


def _longest(demands: list[Expr], whole: Var, analyser: Analyser) -> float:
    targets = [(end_of(whole), part) for part in demands]
    for part in demands:
        match part:
            # What holds of each element holds of the last, whose end is the end of the whole.
            case Fold(op=Aggregate.ALL, vars=(last,)) if part.where == TRUE and part.of == whole:
                targets.append((end_of(last), part.body))
    highs = [
        Implication(between(start_of(whole), end), analyser).given(condition).high
        for end, condition in targets
    ]
    return max(0, min([analyser.facts.length(whole.level).high, *highs]))


def _most(demands: list[Expr], whole: Var, level: Level, analyser: Analyser) -> int:
    """A limit on a sum to which every element adds something is a limit on their number."""
    most = MAX_LEGS
    for part in demands:
        for total in walk(part):
            if not isinstance(total, Fold) or total.op is not Aggregate.SUM or len(total.vars) > 1:
                continue
            own = total.of == whole and total.type is not Type.REAL
            counts = total.vars[0].level is level and analyser.of(total.where).is_true
            if own and counts and 0 < (least := analyser.of(total.body).low) < math.inf:
                cap = Implication(Linear({total: 1}), analyser).given(part).high
                most = int(max(1, min(most, cap / least)))
    return most
