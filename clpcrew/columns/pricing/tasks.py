"""Pricing cut into independent tasks, and the running of a batch of them on one thread."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from clpcrew.columns.kernel import (
    MIXES,
    NO_LIMIT,
    UNREACHABLE,
    Calls,
    Flags,
    Floats,
    Longs,
    inlined,
    kernel,
)
from clpcrew.columns.network import Arcs, Network
from clpcrew.columns.pricing.charges import Charges
from clpcrew.columns.pricing.completion import (
    Bounds,
    Mix,
    Task,
    compute_bounds,
    mix_at,
    score_jobs,
    shifted,
)
from clpcrew.columns.pricing.followers import Verdicts, estimate_ways_home, new_verdicts
from clpcrew.columns.pricing.jobs import JobTable, reprice_jobs, write_floors
from clpcrew.columns.pricing.mixing import choose_mix, remix
from clpcrew.columns.pricing.path import start_path
from clpcrew.columns.pricing.scope import Found, Path, Scope, Search
from clpcrew.columns.pricing.search import search_roots
from clpcrew.columns.pricing.shortlist import Listed, Shortlist, join_shortlists, share_out
from clpcrew.columns.pricing.waiting import Waiting, empty_queues, new_waiting
from clpcrew.model.schedule import DAY, HOUR

_BASES_A_DAY = 2
"""A task has a day's roots, so that it needs only the legs that those can reach. But every task
scores all of their jobs, so with many bases it has a further day for each so many."""
_ROOTS_SPAN = 4 * HOUR
_MOST_COUNTED_JOBS = 8
_NO_FLOOR = -1e15
_NO_VERDICTS = new_verdicts(0)


def plan_tasks(
    network: Network, nodes: range, latest: int | None = None, days: int = 1
) -> list[Task]:
    """Tasks, in order of time, for the pairings that lie within `nodes` and end by `latest`."""
    arcs, tasks = network.arcs, []
    starts = np.arange(nodes.start, min(nodes.stop, network.first_period))
    latest = int(arcs.arrival.max(initial=0)) if latest is None else latest
    days = max(days, len({home.base for home in network.homes}) // _BASES_A_DAY)
    period = (arcs.departure // DAY - arcs.departure[:1] // DAY) // days
    for number, home in enumerate(network.homes):
        base, (opens, closes) = network.airport.get(home.base, -1), network.hours_of(home)
        closes = min(closes, latest)
        times = arcs.departure[starts]
        roots = starts[(arcs.origin[starts] == base) & (times >= opens) & (times <= closes)]
        cuts = np.flatnonzero(np.diff(period[roots])) + 1
        for window in np.split(roots, cuts) if len(roots) else ():
            first, last = int(window[0]), int(window[-1])
            end = min(int(arcs.departure[last]) + arcs.longest_pairing, closes)
            stop = min(int(np.searchsorted(arcs.departure, end, side="right")), nodes.stop)
            tasks.append(Task(number, base, first, last + 1, stop, end, 0, 0))
    tasks.sort(key=lambda task: (task.start, task.home))
    slots = np.cumsum([0, *(task.roots_stop - task.start for task in tasks)])
    return [task._replace(slot=int(slot)) for task, slot in zip(tasks, slots, strict=False)]


@kernel
def is_wanted(task: Task, roots: Flags) -> bool:
    for slot in range(task.slot, task.slot + task.roots_stop - task.start):  # noqa: SIM110
        if roots[slot]:
            return True
    return False


class Prices(NamedTuple):
    """The duals, as the search reads them."""

    steps: Floats
    homes: Floats
    rows_floor: Floats
    charges: Charges
    wanted: Flags
    """By root: whether to search it."""


class Batch:
    """Consecutive tasks, and the scratch space to search them in."""

    def __init__(self, network: Network, tasks: Sequence[Task], plan_rows: int) -> None:
        self._network, self._plan_rows = network, plan_rows
        self.tasks = [task._replace(slot=task.slot - tasks[0].slot) for task in tasks]
        self.first_slot = tasks[0].slot
        self._slots = self.tasks[-1].slot + tasks[-1].roots_stop - tasks[-1].start
        origin = network.arcs.origin
        self._roots = [int((origin[t.start : t.roots_stop] == t.base).sum()) for t in tasks]
        reach = max(task.stop - task.start for task in tasks)
        self._bounds = _new_bounds(network, reach)
        self._path = _new_path(network, reach)
        self._waiting = new_waiting(reach, network.checker.pairing_width)
        self._shortlist: Listed | None = None
        self._verdicts, self._most_listed = _NO_VERDICTS, 0

    def search_table(
        self,
        table: JobTable,
        possible: Mapping[int, Flags],
        prices: Prices,
        search: Search,
        shortlist: Shortlist | None,
        whole: bool,
    ) -> Found:
        """Search among the `whole` table, or else only among a new shortlist from it."""
        found, count, kept, rates = self._new_found(search), 0, [], []
        limit = max(search.threshold, shortlist.limit if shortlist else -NO_LIMIT)
        for task in self.tasks:
            task, jobs = self._view(task, table, possible[task.home])
            scores, mix = np.full(len(jobs.value), UNREACHABLE), (0, 0)
            if is_wanted(task._replace(slot=task.slot + self.first_slot), prices.wanted):
                self._score(task, jobs, prices, limit, scores)
                mix = choose_mix(self._network.arcs, task, self._bounds, np.zeros(MIXES))
            rates.append(np.array([self._bounds.span, self._bounds.constant]))
            remix(rates[-1], *mix)
            if whole:
                usable = _remixed(jobs, np.flatnonzero(scores < search.threshold), mix)
                listed = Listed(np.array([task]), np.array(rates[-1:]), usable)
                count = self._run(listed, prices, search, found, count, False)
            if shortlist:
                kept.append(_remixed(jobs, share_out(jobs, scores, shortlist), mix))
        if shortlist:
            self._shortlist = join_shortlists(self.tasks, rates, kept)
            self._verdicts = _NO_VERDICTS
            self._most_listed = max(len(jobs.value) for jobs in kept)
        return self._trim(found, count) if whole else self.search_shortlist(prices, search)

    def search_shortlist(self, prices: Prices, search: Search) -> Found:
        """Search only among the jobs that looked best at the last `search_table`."""
        assert self._shortlist is not None
        if search.guided and self._verdicts is _NO_VERDICTS:
            self._verdicts = new_verdicts(len(self._shortlist.table.value))
        found = self._new_found(search)
        return self._trim(found, self._run(self._shortlist, prices, search, found, 0, True))

    def _run(
        self,
        listed: Listed,
        prices: Prices,
        search: Search,
        found: Found,
        count: int,
        reprice: bool,
    ) -> int:
        network, bounds = self._network, self._bounds
        if search.guided:
            bounds = bounds._replace(after=np.empty((self._most_listed, *bounds.here.shape[1:])))
        prices = prices._replace(wanted=prices.wanted[self.first_slot :])
        scratch = (bounds, self._verdicts, self._path, self._waiting)
        return _run_tasks(
            network.calls,
            network.arcs,
            listed,
            prices,
            search,
            *scratch,
            found,
            count,
            reprice,
        )

    def _view(self, task: Task, table: JobTable, possible: Flags) -> tuple[Task, JobTable]:
        """The task's own part of a table, with the jobs that its home cannot have priced out."""
        offsets = table.offsets[task.start - table.start : task.stop - table.start + 1]
        own = slice(offsets[0], offsets[-1])
        jobs = table.part(task.start, offsets - offsets[0], own)
        jobs = jobs._replace(value=np.where(possible[own], jobs.value, UNREACHABLE))
        floors = self._network.checker.floors
        if floors is not None and floors.by_home:
            jobs = jobs._replace(floors=np.empty_like(jobs.floors))
            write_floors(self._network.calls, jobs, task.home)
        return task._replace(table_start=task.start), jobs

    def _score(
        self, task: Task, jobs: JobTable, prices: Prices, limit: float, scores: Floats
    ) -> None:
        """For each job, a floor under the task's pairings that use it, if that is below a limit."""
        arcs, extra = self._network.arcs, prices.homes[task.home] + prices.rows_floor[task.home]
        bounds = self._bounds._replace(constant=tuple(c + extra for c in self._bounds.constant))
        compute_bounds(arcs, task, jobs, bounds)
        score_jobs(arcs, task, jobs, bounds, limit, np.full_like(bounds.here, UNREACHABLE), scores)

    def _new_found(self, search: Search) -> Found:
        room = search.passes * search.keep * sum(self._roots)
        return Found(
            np.empty((room, len(self._path.steps)), np.int32),
            np.empty(room, np.int64),
            np.empty(room),
            np.empty((room, self._plan_rows)),
            np.empty(room, np.int32),
            np.empty(room, np.int64),
            np.full(self._slots, NO_LIMIT),
            np.zeros(self._slots, np.int64),
        )

    def _trim(self, found: Found, count: int) -> Found:
        found.root[:count] += self.first_slot
        by_column: list[Any] = [array[:count] for array in found[:-2]]
        return Found._make([*by_column, found.complete_below, found.tried])


def _remixed(table: JobTable, jobs: Longs, mix: tuple[int, int]) -> JobTable:
    table = table.among(jobs)
    remix(table.floors, *mix)
    return table


def _new_bounds(network: Network, reach: int) -> Bounds:
    counts_jobs = network.most_jobs <= _MOST_COUNTED_JOBS
    shape = (reach, network.most_jobs if counts_jobs else 1, MIXES)
    floors = network.checker.floors
    rates, constant = (floors.span, floors.constant) if floors else ([0] * 4, [_NO_FLOOR] * 4)
    mixes = cast(Mix, tuple(map(float, rates))), cast(Mix, tuple(map(float, constant)))
    after = np.empty((0, *shape[1:]))
    # Crews work about a job a day, so a count of jobs may stand in for the deadline.
    in_time = counts_jobs and network.most_jobs * DAY <= network.arcs.longest_pairing
    span = DAY if in_time else _ROOTS_SPAN
    return Bounds(np.empty(shape), np.empty(shape), after, *mixes, int(counts_jobs), span)


def _new_path(network: Network, reach: int) -> Path:
    depth = network.most_jobs + 1
    most_legs = min(network.most_jobs * network.most_job_legs, len(network.nodes))
    return Path(
        np.zeros(depth, np.int64),
        np.zeros(depth, np.int64),
        np.zeros(depth, np.int64),
        np.zeros(depth, np.int64),
        np.zeros(depth),
        np.zeros(depth),
        np.zeros((depth, MIXES)),
        np.zeros(depth),
        np.zeros((depth, max(1, network.checker.pairing_width)), np.int64),
        np.zeros(most_legs, np.int32),
        np.zeros(network.most_jobs, np.int32),
        np.zeros(3, np.int64),
        np.zeros(2 * reach),
        np.zeros(network.arcs.leg.max(initial=0) + 1, np.bool_),
    )


@kernel
def _run_tasks(
    calls: Calls,
    arcs: Arcs,
    listed: Listed,
    prices: Prices,
    search: Search,
    bounds: Bounds,
    verdicts: Verdicts,
    path: Path,
    waiting: Waiting,
    found: Found,
    count: int,
    reprice: bool,
) -> int:
    table = listed.table
    for number, t in enumerate(listed.tasks):
        task = Task(t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7])
        if not is_wanted(task, prices.wanted):
            continue
        if reprice:
            begin, end = task.start - task.table_start, task.stop - task.table_start
            reprice_jobs(table, prices.steps, table.offsets[begin], table.offsets[end])
        span, constant = mix_at(listed.rates[number, 0]), mix_at(listed.rates[number, 1])
        priced = Bounds(*bounds[:3], span, shifted(constant, prices.homes[task.home]), *bounds[5:])
        path.value[0], path.toll[:], stop = prices.homes[task.home], 0.0, task.roots_stop
        empty_queues(waiting)
        while stop > task.start:
            start, sooner = _next_roots(arcs, task, stop, bounds.roots_span)
            scope = Scope(
                calls, arcs, sooner, table, priced, search, path, waiting, found, *prices[2:]
            )
            if search.guided:
                estimate_ways_home(scope, verdicts)
            else:
                compute_bounds(arcs, sooner, table, priced)
            start_path(scope)
            count, stop = search_roots(scope, (start, stop), count), start
    return count


@inlined
def _next_roots(arcs: Arcs, task: Task, stop: int, span: int) -> tuple[int, Task]:
    """Where the last roots before `stop` with about one deadline start, and the task with that."""
    start, latest = stop - 1, min(task.latest, arcs.departure[stop - 1] + arcs.longest_pairing)
    while start > task.start and (
        latest - arcs.departure[start - 1] - arcs.longest_pairing < span
        or arcs.origin[start - 1] != task.base
    ):
        start -= 1
    return start, Task(*task[:5], latest, task.slot, task.table_start)
