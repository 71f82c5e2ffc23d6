"""Jobs in bulk: for each first and last leg, those that no other beats."""

import math
import mmap
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from clpcrew.columns.kernel import (
    MIXES,
    NO_LIMIT,
    Calls,
    Flags,
    Floats,
    Ints,
    Longs,
    address,
    call,
    call_real,
    inlined,
    kernel,
)
from clpcrew.columns.network import Arcs, Network

_LARGE_BYTES = 2**22


class JobTable(NamedTuple):
    """Jobs in order of first node. Those from node `start + i` are `offsets[i]:offsets[i + 1]`."""

    start: int
    offsets: Longs
    steps: Ints
    """One row a job, padded with -1."""
    last: Ints
    rest_until: Ints
    """The earliest node that the next job could start with."""
    features: Longs
    floors: Floats
    value: Floats
    """The sum of the job's step prices."""

    def part(self, start: int, offsets: Longs, jobs: slice) -> "JobTable":
        """Some of the jobs, under new offsets."""
        columns: list[Any] = [column[jobs] for column in self[2:]]
        return JobTable(start, offsets, *columns)

    def trimmed(self) -> "JobTable":
        """Without the padding that every job has. The rules may allow far longer jobs."""
        width = self.steps.shape[1]
        while width > 1 and self.steps[:, width - 1].max(initial=-1) < 0:
            width -= 1
        return self._replace(steps=np.ascontiguousarray(self.steps[:, :width]))

    def among(self, jobs: Longs) -> "JobTable":
        """Only these jobs, which are in order."""
        columns: list[Any] = [column.take(jobs, axis=0) for column in self[2:]]
        return JobTable(self.start, np.searchsorted(jobs, self.offsets), *columns)


def _returnable(shape: tuple[int, ...], kind: np.dtype[Any]) -> NDArray[Any]:
    """An empty array whose memory goes back to the system, where the C library would keep it."""
    size = math.prod(shape) * kind.itemsize
    if size < _LARGE_BYTES:
        return np.empty(shape, kind)
    memory = mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    with suppress(AttributeError, OSError):  # Large pages are quicker to fill, where there are any.
        memory.madvise(mmap.MADV_HUGEPAGE)
    return np.frombuffer(memory, kind).reshape(shape)


def join_tables(parts: list[JobTable]) -> JobTable:
    """One table from those of consecutive ranges of nodes. It empties the list, to save memory."""
    if len(parts) == 1:
        return parts.pop()
    offsets = np.cumsum(np.concatenate([[0], *(np.diff(part.offsets) for part in parts)]))
    start, end = parts[0].start, offsets[-1]
    columns: list[Any] = [_returnable((end, *each.shape[1:]), each.dtype) for each in parts[0][3:]]
    steps = _returnable((end, max(part.steps.shape[1] for part in parts)), parts[0].steps.dtype)
    while parts:
        part = parts.pop()
        rows, width = slice(end - len(part.value), end), part.steps.shape[1]
        steps[rows, :width], steps[rows, width:], end = part.steps, -1, rows.start
        for column, piece in zip(columns, part[3:], strict=True):
            column[rows] = piece
    columns.insert(0, steps)
    return JobTable(start, offsets, *columns)


def empty_table(network: Network, start: int, stop: int, room: int) -> JobTable:
    return JobTable(
        start,
        np.zeros(stop - start + 1, np.int64),
        np.empty((room, network.most_job_legs), np.int32),
        np.empty(room, np.int32),
        np.empty(room, np.int32),
        np.empty((room, max(1, network.checker.feature_width)), np.int64),
        np.zeros((room, MIXES)),
        np.empty(room),
    )


@inlined
def _move_job(table: JobTable, source: int, target: int) -> None:
    for at in range(table.steps.shape[1]):
        table.steps[target, at] = table.steps[source, at]
    for at in range(table.features.shape[1]):
        table.features[target, at] = table.features[source, at]
    for at in range(MIXES):
        table.floors[target, at] = table.floors[source, at]
    table.value[target] = table.value[source]


@inlined
def _beats(calls: Calls, table: JobTable, job: int, other: int, margin: float) -> bool:
    features = (address(table.features[job]), address(table.features[other]))
    regret = call_real(calls.feature_regret, (calls.context, *features))
    return bool(table.value[job] + regret + margin <= table.value[other])


@inlined
def admit(calls: Calls, table: JobTable, group: int, new: int, margin: float) -> int:
    """Keep job `new` with the jobs `group:new`, less whichever are beaten. Returns their end."""
    if margin >= NO_LIMIT:
        return new + 1
    for other in range(group, new):
        if _beats(calls, table, other, new, margin):
            return new
    kept = group
    for other in range(group, new + 1):
        if other == new or not _beats(calls, table, new, other, margin):
            if other != kept:
                _move_job(table, other, kept)
            kept += 1
    return kept


@inlined
def rough_price(table: JobTable, job: int) -> float:
    """About what a job adds to a reduced cost, for heuristics to go by."""
    return float(table.value[job] + (table.floors[job, 2] + table.floors[job, 3]) / 2)


@inlined
def drop_worst(table: JobTable, group: int, end: int) -> int:
    """Drop the dearest of some jobs, sparing the one of least value. Returns their new end."""
    spared = group
    for job in range(group, end):
        spared = job if table.value[job] < table.value[spared] else spared
    worst = group if spared != group else group + 1
    for job in range(group, end):
        if job != spared and rough_price(table, job) > rough_price(table, worst):
            worst = job
    _move_job(table, end - 1, worst)
    return end - 1


@inlined
def finish_job(calls: Calls, arcs: Arcs, table: JobTable, job: int, last: int) -> None:
    features = address(table.features[job])
    node = arcs.first_rest_anywhere[last]
    while node < len(arcs.departure) and not call(
        calls.job_rest_possible, (calls.context, features, node)
    ):
        too_late = arcs.departure[node] - arcs.arrival[last] > arcs.longest_rest
        node = len(arcs.departure) if too_late else arcs.next_departure[node]
    table.last[job], table.rest_until[job] = last, node


@inlined
def reprice_jobs(table: JobTable, prices: Floats, begin: int, end: int) -> None:
    """Bring some jobs' values up to date with new step prices."""
    for job in range(begin, end):
        value = 0.0
        for step in table.steps[job]:
            value += prices[step] if step >= 0 else 0.0
        table.value[job] = value


@kernel
def write_floors(calls: Calls, table: JobTable, home: int) -> None:
    """Work out the jobs' floors for one home, for cost rules in which that matters."""
    for job in range(len(table.value)):
        addresses = (address(table.features[job]), address(table.floors[job]))
        call(calls.job_floors, (calls.context, home, *addresses))


@kernel
def mark_possible(calls: Calls, features: Longs, home: int, possible: Flags) -> None:
    """Jobs are built for any home, but a limit on them may go by one home's clock."""
    for job in range(len(possible)):
        possible[job] = call(calls.job_possible, (calls.context, home, address(features[job])))
