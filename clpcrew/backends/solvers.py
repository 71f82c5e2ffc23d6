"""Where a back end runs: in a child that serves one solve after another, so imports once."""

import threading
import time
from contextlib import ExitStack
from typing import NamedTuple, Protocol

from clpcrew.backends.calls import solve_with
from clpcrew.backends.child import Child, Ending, Outcome
from clpcrew.backends.contract import Problem, Report, Settings, Usage
from clpcrew.backends.registry import load_backend
from clpcrew.backends.worker import follow_ups
from clpcrew.model.errors import BackendError
from clpcrew.model.plan import Plan


class Order(NamedTuple):
    """One solve, by the back end of this name."""

    backend: str
    problem: Problem
    settings: Settings
    deadline: float | None


class Solver(Protocol):
    """Carries out one order at a time, here or on a cluster."""

    def solve(self, order: Order, report: Report, stop: threading.Event) -> Outcome[Plan]: ...


class WorkerLostError(BackendError):
    """A cluster's worker has gone. Its work can be done again elsewhere."""


class Solvers(Protocol):
    """The solvers that a run may use side by side."""

    @property
    def count(self) -> int: ...

    def take(self) -> Solver | None:
        """An idle one, if there is any."""
        ...

    def give_back(self, solver: Solver) -> None: ...


class OneSolver:
    """`Solvers`, of which there is just this one."""

    count = 1

    def __init__(self, solver: Solver) -> None:
        self._idle = [solver]

    def take(self) -> Solver | None:
        return self._idle.pop() if self._idle else None

    def give_back(self, solver: Solver) -> None:
        self._idle.append(solver)


class Resident:
    """A child that stays between solves. One that is killed or fails is replaced for the next."""

    def __init__(self) -> None:
        self._child: Child[Plan] | None = None
        self._lifetime = ExitStack()

    def solve(self, order: Order, report: Report, stop: threading.Event) -> Outcome[Plan]:
        if stop.is_set():
            return Outcome(Ending.STOPPED)
        if child := self._child:
            child.follow_up(order, order.deadline, stop)
        else:
            child = Child(_serve, order, deadline=order.deadline, stop=stop)
            self._child = self._lifetime.enter_context(child)
        for event in child.events():
            if isinstance(event, Outcome):
                if child.killed:  # just after it had answered
                    self.close()
                return event
            report(event)
        self.close()
        return child.outcome

    def close(self) -> None:
        self._child = None
        self._lifetime.close()


def _serve(order: Order, report: Report) -> Plan:
    while True:
        load_backend(order.backend)
        started = time.perf_counter()
        plan = solve_with(*order, report)
        report(Usage(time.perf_counter() - started))
        report(Outcome(Ending.FINISHED, plan))  # type: ignore[arg-type]
        order = follow_ups.get()
