"""Planning fleets apart: a crew operates one fleet, and may ride on any."""

import time
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace

from clpcrew.backends.child import seconds_left
from clpcrew.backends.contract import Note, Problem, Settings
from clpcrew.backends.rulings import lifted
from clpcrew.backends.solver_pool import solvers_at
from clpcrew.backends.solvers import OneSolver, Solvers
from clpcrew.formats.plans.wording import counted
from clpcrew.model.errors import InputError
from clpcrew.model.plan import Pairing, Plan, Status
from clpcrew.planning.attempt import Run, SolveError, attempt
from clpcrew.planning.audit import audited
from clpcrew.planning.spread import spread
from clpcrew.rules.typed import Level


def fleets_of(problem: Problem) -> dict[str, frozenset[str]]:
    """The ids of the legs to operate by fleet, smallest fleet first."""
    ids: dict[str, set[str]] = {}
    for leg in problem.schedule.legs:
        if problem.open_legs is None or leg.id in problem.open_legs:
            ids.setdefault(leg.fleet, set()).add(leg.id)
    return {fleet: frozenset(ids[fleet]) for fleet in sorted(ids, key=lambda f: (len(ids[f]), f))}


def solve_apart(
    problem: Problem, fleets: Mapping[str, frozenset[str]], settings: Settings, run: Run
) -> Plan:
    """One plan of each fleet's own. Time is shared by size, and time saved is passed on.

    On a cluster, each worker takes a fleet at a time.
    """
    _refuse_what_joins_fleets(problem, settings)
    if run.solver:
        return _solve_on(OneSolver(run.solver), problem, fleets, settings, run)

    def over() -> bool:
        return run.stop.is_set() or seconds_left(run.deadline) == 0

    with solvers_at(settings.cluster, run.report, over) as solvers:
        return _solve_on(solvers, problem, fleets, replace(settings, cluster=None), run)


def _solve_on(
    solvers: Solvers,
    problem: Problem,
    fleets: Mapping[str, frozenset[str]],
    settings: Settings,
    run: Run,
) -> Plan:
    plans: dict[str, Plan] = {}
    failures: list[SolveError] = []

    def solve_fleet(fleet: str, own_run: Run) -> Plan | SolveError:
        ids = fleets[fleet]
        own_run.report(Note(f"fleet {fleet or 'none'}: {counted(len(ids), 'leg')}"))
        own = replace(
            settings, start=_within(settings.start, ids), fixed=_within(settings.fixed, ids)
        )
        left = [len(legs) for name, legs in fleets.items() if name not in plans]
        share = 1.0 if len(left) <= solvers.count else solvers.count * len(ids) / sum(left)
        own_run = replace(own_run, deadline=_part_of(run.deadline, min(1.0, share)))
        try:
            return attempt(replace(problem, open_legs=ids), own, own_run)
        except SolveError as error:
            return error

    # Side by side, the largest should not be left to run alone at the end.
    waiting = deque(fleets if solvers.count == 1 else reversed(list(fleets)))
    with closing(spread(solve_fleet, waiting, solvers, run)) as results:
        for fleet, result in results:
            if isinstance(result, SolveError):
                failures.append(result)
                waiting.clear()
                result = result.plan or Plan(Status.FEASIBLE)
            elif result.cost is None and not failures:
                return replace(result, bound=None)
            plans[fleet] = result
    if failures:
        usable = not (problem.cover_all or problem.extras or settings.fixed)
        so_far = [*plans.values(), Plan(Status.FEASIBLE)]
        failures[0].plan = _joined(problem, so_far) if usable else None
        raise failures[0]
    return _joined(problem, [plans[fleet] for fleet in fleets])


def _refuse_what_joins_fleets(problem: Problem, settings: Settings) -> None:
    limits = [each.name for each in problem.rules.constraints_of(Level.PLAN)]
    limits += (each.name for each in problem.rules.soft if each.level is Level.PLAN)
    limits += (x.name for x in lifted(problem)[1] if x.route in ("rows", "solver"))
    if limits:
        cause = f"{limits[0]} limits the whole plan, and cannot be shared among fleets"
        raise InputError(f"{cause}; plan one at a time with --fleet, or drop --by-fleet")
    if problem.resources is not None:
        raise InputError("standby crew cannot be shared among fleets; plan one with --fleet")
    for pairing in settings.fixed:
        if len({leg.fleet for leg in pairing.operated}) != 1:
            first = pairing.legs[0].leg.id
            raise InputError(f"the fixed pairing that starts with {first} is not of one fleet")


def _within(pairings: Sequence[Pairing], ids: frozenset[str]) -> tuple[Pairing, ...]:
    return tuple(
        pairing
        for pairing in pairings
        if pairing.operated and all(leg.id in ids for leg in pairing.operated)
    )


def _part_of(deadline: float | None, share: float) -> float | None:
    now = time.monotonic()
    return None if deadline is None else now + share * (deadline - now)


def _joined(problem: Problem, plans: Sequence[Plan]) -> Plan:
    bounds = [plan.bound for plan in plans if plan.bound is not None]
    proved = all(plan.status is Status.OPTIMAL for plan in plans)
    whole = Plan(
        Status.OPTIMAL if proved else Status.FEASIBLE,
        bound=sum(bounds) if len(bounds) == len(plans) else None,
        pairings=tuple(pairing for plan in plans for pairing in plan.pairings),
        uncovered=tuple(each for plan in plans for each in plan.uncovered),
    )
    return audited(problem, whole)
