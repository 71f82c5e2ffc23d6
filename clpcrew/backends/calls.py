"""The calls that a child process makes to a back end, kept apart so that it imports little."""

import time
from collections.abc import Callable
from dataclasses import replace

from clpcrew.backends.child import seconds_left
from clpcrew.backends.contract import Backend, Note, Problem, Report, Settings
from clpcrew.backends.registry import load_backend, load_reader
from clpcrew.model.errors import BackendError, InputError
from clpcrew.model.plan import Plan

_BATCH = 1000
_BATCH_SECONDS = 0.1


def solve_with(
    name: str, problem: Problem, settings: Settings, deadline: float | None, report: Report
) -> Plan:
    """A back end's plan, in the time that is left once it has been imported."""

    def solve(level: Problem, own: Settings, hear: Report) -> Plan:
        backend = _able_backend(name, level, own, hear)
        limit = min(
            (x for x in (own.time_limit, seconds_left(deadline)) if x is not None), default=None
        )
        plan = backend.solve(level, replace(own, time_limit=limit), hear)
        if not isinstance(plan, Plan):
            raise BackendError(f"it returned {type(plan).__name__}, and not a Plan")
        return plan

    settings = replace(settings, time_limit=seconds_left(deadline))
    if problem.extras or not problem.rules.soft:
        return solve(problem, settings, report)
    from clpcrew.backends.levels import solve_in_levels

    return solve_in_levels(solve, problem, settings, report)


def send_batches(
    kind: str,
    counting: bool,
    name: str,
    problem: Problem,
    settings: Settings,
    report: Callable[[object], None],
) -> None:
    """Report a back end's `jobs` or `pairings` in lists; when counting, lists of None."""
    batch: list[object] = []
    due = 0.0
    backend = _able_backend(name, problem, settings, report)
    if not hasattr(backend, kind):
        raise InputError(f"the {name} back end does not list {kind}")
    for item in getattr(backend, kind)(problem, settings, report):
        batch.append(None if counting else item)
        if len(batch) >= _BATCH or time.monotonic() >= due:
            report(batch)
            batch, due = [], time.monotonic() + _BATCH_SECONDS
    report(batch)


def _able_backend(name: str, problem: Problem, settings: Settings, report: Report) -> Backend:
    """`auto` chooses without importing anything, so its choice may yet decline the problem."""
    if problem.extras:
        return load_reader(name)
    backend = load_backend(name)
    free = settings.backend == "auto" and settings.form == "successor"
    if free and not (settings.encodings or settings.solver_options):
        refusal = getattr(backend, "refusal", None)
        if refusal and (reason := refusal(problem)):
            report(Note(f"back end native after all: {reason}"))
            return load_backend("native")
    return backend
