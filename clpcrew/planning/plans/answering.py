"""The child's side of `request.py`."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, compress, islice
from typing import Any

from clpcrew.backends.calls import solve_with
from clpcrew.backends.contract import Event, Note, Problem, Settings, WarmStart
from clpcrew.backends.logic.backend import LogicBackend
from clpcrew.backends.logic.engine import Stalled, Values
from clpcrew.backends.logic.judge import Judge
from clpcrew.backends.logic.lifted import with_lifted, with_soft
from clpcrew.backends.logic.planner import MOST_PAIRINGS
from clpcrew.backends.logic.ranking import Ranker
from clpcrew.backends.registry import load_backend, reader_of_extras
from clpcrew.model.errors import BackendError
from clpcrew.model.plan import Pairing, Plan, Status, Uncovered
from clpcrew.planning.audit import IllegalPlanError
from clpcrew.planning.check import check
from clpcrew.planning.names import named
from clpcrew.planning.plans.diverse import Diverse
from clpcrew.planning.plans.listed import Found, Listed, connections, widened
from clpcrew.planning.plans.wanted import Connections, Counted, Wanted
from clpcrew.planning.reasons import with_reasons

_SOLVING_SHARE = 0.5
"""Of a time limit, for the best plan."""
_WITHIN_AT_SIZE = 1.0
"""In percent. Plans that cost exactly as much as an unproved one are of little interest."""
_TRIED_AT_SIZE = 3
_COLUMNS_A_PART = 400
_EFFORT_AT_SIZE = 2000


def answer(
    backend: str,
    problem: Problem,
    settings: Settings,
    wanted: Wanted,
    question: str,
    deadline: float | None,
    report: Callable[[Any], None],
) -> bool:
    """Report the answers, and return whether they are complete."""
    warm = [WarmStart()]

    def hear(event: Event) -> None:
        if isinstance(event, WarmStart):
            warm.append(event)
        elif not isinstance(event, Plan):
            report(event)

    now = time.monotonic()
    end = None if deadline is None else now + _SOLVING_SHARE * (deadline - now)
    first = solve_with(backend, problem, settings, end, hear)
    if first.cost is None:
        return first.status is Status.INFEASIBLE
    search = _Search(problem, settings, wanted, first, warm[-1], report)
    if question == "always":
        for shared in search.always():
            report(Connections(tuple(sorted(shared))))
    elif question == "list":
        for found in search.plans():
            report(search.checked(found))
    else:
        for number, _ in enumerate(search.plans(), 1):
            report(Counted(number))
    return search.complete


def _until_stalled(found: Iterator[Found]) -> Iterator[Found]:
    with suppress(Stalled):
        yield from found


class _Search:
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        wanted: Wanted,
        first: Plan,
        warm: WarmStart,
        report: Callable[[Any], None],
    ) -> None:
        reader = load_backend(reader_of_extras(problem) or "asp")
        assert isinstance(reader, LogicBackend)
        self._problem, self._settings, self._wanted, self._warm = problem, settings, wanted, warm
        self._judge = judge = Judge(reader, problem, lambda _: None)
        jobs, self._listed = reader.listed(problem, Settings(), MOST_PAIRINGS)
        self.complete = self._listed is not None
        self._lifted = with_lifted(problem, judge.lifted)
        routes = {each.route for each in judge.lifted.routes}
        self._by_solver = "solver" in routes or judge.lifted.fines > 0
        if self._by_solver:
            self._ranker = Ranker(judge.engine, problem, jobs)
        else:  # Then clingo serves, whichever language the extras were in.
            asp = load_backend("asp")
            assert isinstance(asp, LogicBackend)
            self._ranker = Ranker(asp.engine((), Settings()), with_soft(self._lifted, judge.lifted))
        if self._listed is None:
            report(Note("the pairings are too many to list, so the answer is not complete"))
        pairings = self._listed or self._allowed([*first.pairings, *warm.columns])
        usable = set(self._ranker.choices.legs_left(()))
        self._pairings = [x for x in dict.fromkeys(pairings) if usable.issuperset(x.operated)]
        self._all = Listed(self._ranker, self._pairings, None if self.complete else _EFFORT_AT_SIZE)
        self._first, self._best = first, self._best_from(first)
        self._plain, self._memo = replace(problem, extras=()), dict[Any, Any]()
        self._reasons: dict[tuple[str, ...], tuple[Uncovered, ...]] = {}

    def _allowed(self, pairings: Sequence[Pairing]) -> list[Pairing]:
        return list(compress(pairings, self._judge.extras.allows(pairings)))

    def _best_from(self, first: Plan) -> Found:
        if (values := self._ranker.values(first.pairings)) is None:
            raise IllegalPlanError("the best plan does not keep the limits on the plan")
        found = list(first.pairings), values
        if first.status is not Status.OPTIMAL and (self.complete or not self._wanted.diverse):
            with suppress(Stalled):
                found = self._all.best(found) or found
        return found

    def _ceiling(self, otherwise: float | None = None) -> Values:
        within = otherwise if self._wanted.within is None else self._wanted.within
        return self._best[1] if within is None else widened(self._best[1], within)

    def plans(self) -> Iterator[Found]:
        best, diverse, within = self._wanted
        if diverse:
            return self._diverse(diverse, None if self.complete else _WITHIN_AT_SIZE)
        if best:
            ceiling = None if within is None else self._ceiling()
            return islice(_until_stalled(self._all.in_order(self._best[1], ceiling)), best)
        return _until_stalled(self._all.up_to(self._ceiling()))

    def _diverse(self, count: int, within: float | None) -> Iterator[Found]:
        diverse = Diverse(self._ranker, self._by_solver, self._best, self._ceiling(within))
        if self.complete:
            others = diverse.among(self._pairings)
        else:
            from clpcrew.backends.logic.replacements import Replacements  # It imports numba.

            source = Replacements(
                self._lifted, self._warm.duals, self._best[0], self._settings.seed
            )

            def candidates(rest: Sequence[Pairing], part: Sequence[Pairing]) -> list[Pairing]:
                return self._allowed(source.beside(rest, part, _COLUMNS_A_PART))

            others = diverse.part_by_part(candidates)
        yield from islice(chain([self._best], others), count)
        self.complete &= diverse.proved

    def always(self) -> Iterator[set[tuple[str, str]]]:
        if self.complete:
            yield from self._all.always(self._best[0], self._ceiling())
            return
        shared = connections(self._best[0])
        for pairings, _ in self._diverse(1 + _TRIED_AT_SIZE, None):
            yield (shared := shared & connections(pairings))

    def checked(self, found: Found) -> Plan:
        """Like `audited`, but it keeps the judge of the extras, and the reasons, between plans."""
        pairings = sorted(found[0], key=lambda each: (each.departure, each.legs[0].leg.id))
        claim = Plan(Status.FEASIBLE, pairings=tuple(pairings))
        verdict = check(self._plain, claim, memo=self._memo)
        ruling = self._judge.ruling(verdict.pairings)
        for name, *_ in (*((each.rule,) for each in verdict.violations), *ruling.breaches):
            raise BackendError(f"a plan that was found breaks {name}; that is a fault in clpcrew")
        penalties = (*verdict.penalties, *ruling.penalties)
        plan = replace(claim, cost=verdict.cost, pairings=verdict.pairings, penalties=penalties)
        plan = replace(
            plan, uncovered=tuple(map(Uncovered, verdict.uncovered)), extras=ruling.routes
        )
        plan = self._standing(plan, found[1])
        if (left := tuple(leg.id for leg in verdict.uncovered)) not in self._reasons:
            unproved = replace(plan, status=Status.FEASIBLE)
            self._reasons[left] = with_reasons(self._problem, unproved).uncovered
        return named(replace(plan, uncovered=self._reasons[left]), (), self._problem.last_number)

    def _standing(self, plan: Plan, values: Values) -> Plan:
        best = self._best[1]
        if any(value != best.get(at, 0) for at, value in values.items() if at > 0):
            return plan
        if self._listed is None and self._first.status is not Status.OPTIMAL:
            return replace(plan, bound=self._first.bound)
        same = all(value == best.get(at, 0) for at, value in values.items())
        return replace(plan, status=Status.OPTIMAL if same else plan.status, bound=best[0])
