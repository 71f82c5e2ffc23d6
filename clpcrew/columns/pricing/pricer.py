"""Pricing: the pairings of least reduced cost under given duals."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from clpcrew.columns.kernel import UNLIMITED, UNREACHABLE, Flags, Floats, Ints, Longs
from clpcrew.columns.network import Network
from clpcrew.columns.pool import Columns, join_columns, no_columns
from clpcrew.columns.pricing.charges import NO_CHARGES, charges_by_leg
from clpcrew.columns.pricing.completion import Task
from clpcrew.columns.pricing.jobs import JobTable, join_tables, mark_possible
from clpcrew.columns.pricing.labelling import BLOCK, TooManyJobsError, generate_jobs
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.scope import Found, Search
from clpcrew.columns.pricing.shortlist import Shortlist
from clpcrew.columns.pricing.tasks import Batch, Prices, is_wanted
from clpcrew.columns.rows import Rows
from clpcrew.columns.workers import Workers

_LOWEST_ROW_PRICE = -1e15


class Request(NamedTuple):
    """One round of pricing."""

    duals: Floats
    demand: Floats
    search: Search
    jobs: Thinning | None = Thinning()
    """How to build the jobs afresh. None: use the shortlist."""
    shortlist: Shortlist | None = None
    """Renew the shortlist. With a limit on the jobs' width, only that is then searched."""
    triples: tuple[Ints, Floats] | None = None
    """Legs in threes, and for each three the price of operating two or more of them."""
    roots: Flags | None = None
    """By root: whether to search it. None: all."""


class Priced(NamedTuple):
    """What a round found, in an order that does not depend on how the work was shared."""

    columns: Columns
    reduced: Floats
    root: Longs
    complete_below: Floats
    """By root: no pairing below this reduced cost was missed, unless its jobs were not listed."""
    tried: Longs
    """By root: how many jobs were put to the checker."""


_NOTHING = Priced(
    no_columns(), np.empty(0), np.empty(0, np.int64), np.empty(0), np.empty(0, np.int64)
)


class Pricing(Protocol):
    """A pricer, here or spread over a cluster."""

    def price(self, request: Request) -> Priced: ...


class Pricer:
    """Prices some consecutive tasks on local threads."""

    def __init__(
        self, network: Network, rows: Rows, tasks: Sequence[Task], workers: Workers
    ) -> None:
        self._network, self._rows, self._workers = network, rows, workers
        pieces = workers.split(0, len(tasks), pieces_each=3) if tasks else []
        self._batches = [
            Batch(network, tasks[piece.start : piece.stop], rows.plan_row_count) for piece in pieces
        ]
        self._tasks = tasks
        self._all = np.ones(
            max((t.slot + t.roots_stop - t.start for t in tasks), default=0), np.bool_
        )
        self._start = min((task.start for task in tasks), default=0)
        self._stop = max((task.stop for task in tasks), default=0)
        self._reach: dict[int, tuple[int, int]] = {}
        for task in tasks:
            start, stop = self._reach.get(task.home, (task.start, task.stop))
            self._reach[task.home] = min(start, task.start), max(stop, task.stop)

    def price(self, request: Request) -> Priced:
        prices, search = self._prices(request), request.search
        search = search._replace(relaxed=search.relaxed or not self._network.needs_history)
        if request.jobs is None:
            found = self._workers.map(lambda b: b.search_shortlist(prices, search), self._batches)
        else:
            try:
                table = self.jobs(prices, request.jobs)
            except TooManyJobsError:
                return _NOTHING._replace(complete_below=np.array([-UNREACHABLE]))
            whole = request.jobs.width == UNLIMITED or not request.shortlist
            given = (table, self._possible(table), prices, search, request.shortlist, whole)
            found = self._workers.map(lambda batch: batch.search_table(*given), self._batches)
        return self._collect(found)

    def jobs(self, prices: Prices, thinning: Thinning) -> JobTable:
        """Those that the wanted roots can reach."""
        reached = np.zeros(len(prices.steps), np.bool_)
        for task in self._tasks:
            reached[2 * task.start : 2 * task.stop] |= is_wanted(task, prices.wanted)
        steps = np.where(reached, prices.steps, UNREACHABLE)

        def generate(nodes: range) -> JobTable:
            return generate_jobs(self._network, steps, nodes, thinning)

        cuts = [
            self._start,
            *range(self._start // BLOCK * BLOCK + BLOCK, self._stop, BLOCK),
            self._stop,
        ]
        pieces = [range(begin, end) for begin, end in pairwise(cuts)]
        return join_tables(self._workers.map(generate, pieces))

    def _possible(self, table: JobTable) -> dict[int, Flags]:
        """By home: which jobs its pairings may hold, of those that its tasks reach."""

        def mark(home: int) -> Flags:
            flags, (start, stop) = np.zeros(len(table.value), np.bool_), self._reach[home]
            jobs = slice(table.offsets[start - table.start], table.offsets[stop - table.start])
            mark_possible(self._network.calls, table.features[jobs], home, flags[jobs])
            return flags

        return dict(zip(self._reach, self._workers.map(mark, self._reach), strict=True))

    def _prices(self, request: Request) -> Prices:
        rows, checker = self._rows, self._network.checker
        if rows.plan_row_count:
            checker.set_row_weights(rows.row_weights(request.duals, request.demand).tolist())
        rows_floor = np.maximum(checker.row_price_floors(), _LOWEST_ROW_PRICE)
        steps = rows.step_prices(request.duals, request.demand)
        charges = charges_by_leg(*request.triples, rows.legs) if request.triples else NO_CHARGES
        homes = rows.home_prices(request.duals, request.demand)
        wanted = self._all if request.roots is None else request.roots
        return Prices(steps, homes, rows_floor, charges, wanted)

    def _collect(self, found: Sequence[Found]) -> Priced:
        if not found:
            return _NOTHING
        every = Found(*(np.concatenate(column) for column in zip(*found, strict=True)))
        columns = self._rows.columns(every.codes, every.home, every.cost, every.row_values)
        return Priced(columns, every.reduced, every.root, every.complete_below, every.tried)


def join_priced(parts: Sequence[Priced]) -> Priced:
    """The results of consecutive runs of tasks, as one."""
    columns, *arrays = zip(*parts, strict=True)
    return Priced(join_columns(columns), *(np.concatenate(array) for array in arrays))
