"""One solve shared among workers. Each prices a run of consecutive tasks, and solves windows."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from clpcrew.backends.cluster.connection import Cluster, Remote, connect
from clpcrew.backends.contract import Note, Problem, Report
from clpcrew.backends.solvers import WorkerLostError
from clpcrew.backends.spaces import space_of
from clpcrew.columns.farm import Farm, Item, Result
from clpcrew.columns.kernel import Floats, Longs
from clpcrew.columns.pricing.completion import Task
from clpcrew.columns.pricing.pricer import Priced, Pricer, Request, join_priced
from clpcrew.columns.pricing.tasks import plan_tasks
from clpcrew.columns.space import Space
from clpcrew.columns.workers import Workers

_NO_DEMAND = np.empty(0)


@contextmanager
def cluster_farm(
    address: str, problem: Problem, local: Farm, report: Report
) -> Iterator["ClusterFarm"]:
    """A farm whose every result equals that of the local one."""
    with connect(address, report) as cluster:
        yield ClusterFarm(cluster, problem, local, report)


class Share(Farm):
    """A worker's part. It compiles the rules itself, for its own processor."""

    def __init__(self, problem: Problem, threads: int) -> None:
        super().__init__(space_of(problem), Workers(threads))

    def assign(self, tasks: Sequence[Task], last_shortlist: Request | None) -> None:
        self._own = _pricer(self.space, tasks, self.workers, last_shortlist)
        self._demand = self.space.rows.demand.copy()

    def price_own(self, request: Request, rows: Longs, demands: Floats) -> Priced:
        """The request comes without its demand, of which only these rows have changed."""
        self._demand[rows] = demands
        return self._own.price(request._replace(demand=self._demand))


class ClusterFarm(Farm):
    """When a worker is lost, the others share out all tasks anew; with none left, we price."""

    def __init__(self, cluster: Cluster, problem: Problem, local: Farm, report: Report) -> None:
        super().__init__(space := local.space, local.workers)
        self.traffic, self._report = cluster.traffic, report
        self._tasks = plan_tasks(space.network, range(len(space.network.nodes)))
        self._threads: dict[Remote, int] = {}
        self._last_shortlist: Request | None = None
        self._demand = space.rows.demand
        self._assigned = False
        self._here: Pricer | None = None
        self._hire(cluster, replace(problem, extras=()))

    def price(self, request: Request) -> Priced:
        priced = None
        while priced is None:
            priced = self._price_remotely(request) if self._threads else self._price_here(request)
        if request.shortlist and request.jobs is not None and not _gave_up(priced):
            # The caller goes on to change both arrays in place.
            duals, demand = request.duals.copy(), request.demand.copy()
            self._last_shortlist = request._replace(duals=duals, demand=demand)
        return priced

    def map(self, work: Callable[[Space, Item], Result], items: Sequence[Item]) -> list[Result]:
        while self._threads and items:
            runs = split_evenly(items, np.ones(len(items)), list(self._threads.values()))
            calls = {r: ("map", work, run) for r, run in zip(self._threads, runs, strict=True)}
            if (answers := self._ask(calls)) is not None:
                return [result for answer in answers for result in answer]
        return super().map(work, items)

    def _hire(self, cluster: Cluster, problem: Problem) -> None:
        for address, threads in list(cluster.threads().items())[: len(self._tasks)]:
            with suppress(WorkerLostError):
                self._threads[Remote(cluster, address)] = threads
        self._ask({remote: (Share, problem, count) for remote, count in self._threads.items()})

    def _price_remotely(self, request: Request) -> Priced | None:
        """None if a worker was lost on the way."""
        if not self._assigned:
            runs = split_tasks(self._tasks, list(self._threads.values()))
            shares = zip(self._threads, runs, strict=True)
            if self._ask({r: ("assign", run, self._last_shortlist) for r, run in shares}) is None:
                return None
            self._assigned, self._demand = True, self.space.rows.demand
        changed = np.flatnonzero(request.demand != self._demand)
        call = ("price_own", request._replace(demand=_NO_DEMAND), changed, request.demand[changed])
        self._demand = request.demand.copy()
        parts = self._ask(dict.fromkeys(self._threads, call))
        if parts is None:
            return None
        priced: list[Priced] = parts
        for part in filter(_gave_up, priced):
            # One pricer would have given up on all tasks, and so kept its whole shortlist.
            self._assigned = not request.shortlist
            return part
        return join_priced(parts)

    def _price_here(self, request: Request) -> Priced:
        if self._here is None:
            if self._tasks:
                self._report(Note("warning: no worker is left, so pricing goes on here"))
            self._here = _pricer(self.space, self._tasks, self.workers, self._last_shortlist)
        return self._here.price(request)

    def _ask(self, calls: dict[Remote, tuple[Any, ...]]) -> list[Any] | None:
        """Every worker's answer to its call, or None if any worker was lost."""
        answers = []
        for remote, call in calls.items():
            with self._surviving(remote):
                remote.send(*call)
        for remote in list(self._threads):
            with self._surviving(remote):
                answers.append(remote.receive())
        return answers if len(answers) == len(calls) else None

    @contextmanager
    def _surviving(self, remote: Remote) -> Iterator[None]:
        try:
            yield
        except WorkerLostError as lost:
            self._report(Note(f"warning: {lost}; its share of the work is taken over"))
            del self._threads[remote]
            self._assigned = False


def split_tasks(tasks: Sequence[Task], weights: Sequence[int]) -> list[Sequence[Task]]:
    """A run of tasks for each weight, with the nodes that they range over in that proportion."""
    sizes = np.array([task.stop - task.start for task in tasks])
    return split_evenly(tasks, sizes, weights)


def split_evenly(
    items: Sequence[Item], sizes: Floats, weights: Sequence[int]
) -> list[Sequence[Item]]:
    middles = np.cumsum(sizes) - sizes / 2
    ends = np.searchsorted(middles, np.cumsum(weights) * sizes.sum() / sum(weights)).tolist()
    return [items[begin:end] for begin, end in zip([0, *ends], ends, strict=False)]


def _gave_up(priced: Priced) -> bool:
    """Faced with too many jobs to list, a pricer tries no root, and says that it proved nothing."""
    return bool(len(priced.complete_below)) and not len(priced.tried)


def _pricer(
    space: Space, tasks: Sequence[Task], workers: Workers, last_shortlist: Request | None
) -> Pricer:
    """A pricer that is as it would be had it served from the start: a shortlist is all it keeps."""
    pricer = Pricer(space.network, space.rows, tasks, workers)
    if last_shortlist:
        pricer.price(last_shortlist)
    return pricer
