"""An objective with priorities, solved one level at a time by any back end.

Each level is a problem of its own: its terms are the cost, and the levels above are limits.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from clpcrew.backends.contract import Event, Problem, Progress, Report, Settings, WarmStart
from clpcrew.model.errors import InputError
from clpcrew.model.plan import Pairing, Plan, Status
from clpcrew.rules import build
from clpcrew.rules.flatten import flattener_of
from clpcrew.rules.objective import Objective, Terms, with_constraints
from clpcrew.rules.typed import FALSE, Const, Constraint, Expr, Level, RuleSet

Solve = Callable[[Problem, Settings, Report], Plan]
_COST_SHARES = 3
"""The level of the cost gets so many times the time of another."""
_SEEDED_LEGS, _SEED_SHARE = range(20, 121), 0.3
"""A level such as a count leaves pricing little to tell pairings apart by. Where a proof is sought
and is not trivial, the search therefore starts from the cheapest plan that suits the level best."""
_MOST_ON_THE_PLAN = 4
_LARGEST_COST = 10**11
"""Of a plan. Beyond it, an LP no longer tells whole numbers apart."""
_NO_PENALTY = build.integer(0)


def solve_in_levels(solve: Solve, problem: Problem, settings: Settings, report: Report) -> Plan:
    if not problem.rules.soft:
        return solve(problem, settings, report)
    if above := [each for each in problem.rules.soft if each.priority > 0]:
        refuse_under_a_period(problem, "an objective that outranks the cost")
    ways, clock = list(_ways(problem.rules)), _Clock(settings.time_limit)
    best, plans = _Best(problem, report), []
    if above and len(problem.schedule.legs) in _SEEDED_LEGS:
        soft = tuple(replace(x, priority=-1) for x in above if x.level is not Level.PLAN)
        cheapest = _Levels(replace(problem, rules=replace(problem.rules, soft=soft)), best, False)
        cheapest.solved(solve, replace(settings, time_limit=clock.share(_SEED_SHARE)))
        settings = replace(settings, start=best.plan.pairings) if best.plan else settings
    for left, rules in zip(range(len(ways), 0, -1), ways, strict=True):
        own = replace(settings, time_limit=clock.share(1 / left))
        plans.append(
            _Levels(replace(problem, rules=rules), best, len(ways) == 1).solved(solve, own)
        )
    possible = [each for each in plans if each.status is not Status.INFEASIBLE]
    if best.plan is None:
        return Plan(Status.UNKNOWN if possible else Status.INFEASIBLE)
    if all(each.status is Status.OPTIMAL for each in possible):
        return replace(best.plan, status=Status.OPTIMAL, bound=best.plan.objective[0])
    bounds = [each.bound for each in possible if each.bound is not None]
    comparable = len(ways) == 1 or not best.objective.covers_first
    return replace(
        best.plan, bound=min(bounds) if comparable and len(bounds) == len(possible) else None
    )


def refuse_under_a_period(problem: Problem, what: str) -> None:
    if not all(leg.needs_cover for leg in problem.schedule.legs):
        raise InputError(f"{what} would count the legs outside --period; use --from and --to")


def _ways(rules: RuleSet) -> Iterator[RuleSet]:
    """A soft constraint on the whole plan is either kept, or paid for. Both are tried."""
    whole = [each for each in rules.soft if each.level is Level.PLAN and each.kept != FALSE]
    for each in whole:
        if not isinstance(amount := flattener_of(rules).flatten(each.penalty), Const):
            raise InputError(f"to be planned for, '{each.name}' needs a constant PENALTY")
        if int(amount.value or 0) < 0:
            raise InputError(f"to be planned for, '{each.name}' needs a PENALTY of 0 or more")
    if len(whole) > _MOST_ON_THE_PLAN:
        raise InputError(f"at most {_MOST_ON_THE_PLAN} Solution constraints can have a PENALTY")
    others = tuple(each for each in rules.soft if each not in whole)
    for choice in product((False, True), repeat=len(whole)):
        pairs = list(zip(whole, choice, strict=True))
        soft = (
            replace(x, kept=FALSE, penalty=_NO_PENALTY if hard else x.penalty) for x, hard in pairs
        )
        added = [Constraint(x.name, x.level, x.kept, place=x.place) for x, hard in pairs if hard]
        own = replace(rules, soft=(*others, *soft))
        yield with_constraints(own, added) if added else own


class _Clock:
    def __init__(self, seconds: float | None) -> None:
        self._end = None if seconds is None else time.monotonic() + seconds

    def share(self, part: float) -> float | None:
        return None if self._end is None else max(0.0, part * (self._end - time.monotonic()))


class _Best:
    """The best plan by the whole objective, at its true cost."""

    def __init__(self, problem: Problem, report: Report) -> None:
        self.objective = Objective(problem.rules, problem.schedule, problem.bases)
        self.report = report
        self._plain = Objective(replace(problem.rules, soft=()), problem.schedule, problem.bases)
        self._cost = self._plain.terms(0)
        self.plan: Plan | None = None
        self._rank: tuple[int, ...] = ()

    def costed(self, pairings: Sequence[Pairing]) -> tuple[Pairing, ...]:
        return tuple(
            replace(x, cost=self._plain.of_pairing(self._cost.pairing, x)) for x in pairings
        )

    def offer(self, found: Plan, bound: int | None) -> None:
        plain, legs = self._plain, [each.leg for each in found.uncovered]
        pairings = self.costed(found.pairings)
        cost = sum(each.cost for each in pairings) + plain.of_legs(self._cost.leg, legs)
        penalties = tuple(self.objective.penalties(pairings, legs))
        plan = Plan(Status.FEASIBLE, cost, bound, pairings, found.uncovered, penalties=penalties)
        rank = (len(legs) * self.objective.covers_first, *plan.objective.values())
        if self.plan is None or rank <= self._rank:
            self.plan, self._rank = plan, rank
            self.report(plan)


class _Levels:
    def __init__(self, problem: Problem, best: _Best, alone: bool) -> None:
        """Unless it is `alone`, what it proves does not hold of every plan."""
        self._problem, self._best, self._alone = problem, best, alone
        self._objective = objective = Objective(problem.rules, problem.schedule, problem.bases)
        self._terms = {priority: objective.terms(priority) for priority in objective.priorities}
        self._sums = {at: objective.through_pairings(terms) for at, terms in self._terms.items()}
        self._bound: int | None = None

    def solved(self, solve: Solve, settings: Settings) -> Plan:
        """What is proved. The plans themselves go to the best."""
        priorities, clock = self._objective.priorities, _Clock(settings.time_limit)
        shares = [_COST_SHARES if each == 0 else 1 for each in priorities]
        best, proved = Plan(Status.UNKNOWN, pairings=settings.start), True
        for at, priority in enumerate(priorities):
            for terms, held in self._attempts(priority, best):
                own = replace(settings, time_limit=clock.share(shares[at] / sum(shares[at:])))
                plan = self._attempt(solve, priority, terms, held, best, own)
                if at == 0 or (
                    plan.cost is not None
                    and self._above(priority, plan) <= self._above(priority, best)
                ):
                    best = plan
                    break
            if best.cost is None:
                return best
            proved &= best is plan and plan.status is Status.OPTIMAL
        return Plan(Status.OPTIMAL if proved else Status.FEASIBLE, bound=self._bound)

    def _attempts(self, priority: int, best: Plan) -> Iterator[tuple[Terms, list[int]]]:
        """What to minimise, and the levels to hold as they are.

        A limit that the best plan only just meets is hard to search under. So a level that breaks
        ties is first added to a multiple of those above it, which is exact if they do not give way.
        """
        above = [each for each in self._terms if each > priority]
        if priority < 0:
            terms, size = self._terms[0], abs(self._value(0, best))
            for lower in (each for each in self._terms if priority <= each < 0):
                factor = 2 * abs(self._value(lower, best)) + 2
                terms, size = terms.times(factor, self._terms[lower]), size * factor
            if size < _LARGEST_COST:
                yield terms, [each for each in above if each > 0]
        yield self._terms[priority], above

    def _attempt(
        self,
        solve: Solve,
        priority: int,
        terms: Terms,
        held: list[int],
        best: Plan,
        settings: Settings,
    ) -> Plan:
        objective, sums = self._objective, (self._sums[each] for each in held)
        limits = [(x, sum(objective.of_pairing(x, each) for each in best.pairings)) for x in sums]
        rules = objective.rules_for(terms, limits)
        cost = objective.through_pairings(terms) if objective.covers_first else terms.pairing
        start, fixed = (self._costed(each, cost) for each in (best.pairings, settings.fixed))
        own = replace(settings, start=start, fixed=fixed, warm=None if priority else settings.warm)
        plan = solve(replace(self._problem, rules=rules), own, partial(self._hear, priority))
        self._hear(priority, plan)
        return plan

    def _above(self, priority: int, plan: Plan) -> list[int]:
        values = (self._value(each, plan) for each in self._terms if each > priority)
        return [len(plan.uncovered) * self._objective.covers_first, *values]

    def _costed(self, pairings: Sequence[Pairing], cost: Expr) -> tuple[Pairing, ...]:
        return tuple(replace(x, cost=self._objective.of_pairing(cost, x)) for x in pairings)

    def _hear(self, priority: int, event: Event) -> None:
        if isinstance(event, Plan) and event.cost is not None:
            if priority == 0 and event.bound is not None:
                self._bound = event.bound + self._value(0, event) - event.cost
            self._best.offer(event, self._bound if self._alone else None)
        elif isinstance(event, Progress):
            self._best.report(Progress(event.stage + f", priority {priority}" * (priority != 0)))
        elif isinstance(event, WarmStart):
            if priority == 0:
                self._best.report(replace(event, columns=self._best.costed(event.columns)))
        elif not isinstance(event, Plan):
            self._best.report(event)

    def _value(self, priority: int, plan: Plan) -> int:
        objective, terms = self._objective, self._terms[priority]
        pairings = sum(objective.of_pairing(terms.pairing, each) for each in plan.pairings)
        legs = objective.of_legs(terms.leg, (each.leg for each in plan.uncovered))
        return pairings + legs + terms.constant
