"""Job generation. A fleet has too many jobs to store, so they are built afresh for each set of
prices: from each first leg, a sweep through time extends the prefixes that wait at each airport,
and compares those that reach the same place, so that only the ones that might win go on.
"""

from typing import NamedTuple

from clpcrew.columns.kernel import NO_LIMIT, UNLIMITED, Floats, address, call, inlined, kernel
from clpcrew.columns.network import Network
from clpcrew.columns.pricing.jobs import (
    JobTable,
    admit,
    drop_worst,
    empty_table,
    finish_job,
    join_tables,
    rough_price,
)
from clpcrew.columns.pricing.labels import (
    END,
    LATEST,
    USED,
    WORK,
    Lists,
    Thinning,
    enlist,
    last_step,
    merge_dear,
    narrow,
    new_labels,
    push,
    unlink,
)
from clpcrew.model.errors import BackendError

BLOCK = 512
"""Jobs are built for so many first nodes at a time."""

_DONE, _NO_JOB_ROOM, _NO_LABEL_ROOM, _TOO_MUCH_WORK = range(4)
_WORK_PER_LEG, _WORK_IN_ALL = 1_000_000, 2_000_000_000
_WORK_MERGED = 30_000_000
"""A few first legs at a hub take most of the work, and merging all of theirs loses much."""
_UNMERGED_PER_LEG, _UNMERGED_IN_ALL = 60_000, 200_000_000
_MOST_LABELS = 2**22
_MOST_JOBS_PER_LEG = 1_500
_MOST_JOBS = 4_000_000


class TooManyJobsError(BackendError):
    """The rules allow more jobs than can be told apart in reasonable time and memory."""


class _Sweep(NamedTuple):
    lists: Lists
    prices: Floats
    cheapest_ride: float
    reach: int
    most_work: int
    work_unmerged: int
    table: JobTable


def generate_jobs(network: Network, prices: Floats, nodes: range, thinning: Thinning) -> JobTable:
    """The jobs from some nodes. A step priced at NO_LIMIT or above is not taken.

    Each node does with as little merging as its work allows: none, that asked for, or all.
    """
    parts: list[JobTable] = []
    start, job_room, label_room = nodes.start, 64 * len(nodes) + 64, 4096
    everywhere, whole = max(1, len(network.nodes)), thinning.width == UNLIMITED
    most_work = max(_WORK_PER_LEG, _WORK_IN_ALL // everywhere) if whole else UNLIMITED
    most_work = _WORK_MERGED if thinning.merge_beyond < NO_LIMIT else most_work
    most_jobs = BLOCK * max(_MOST_JOBS_PER_LEG, _MOST_JOBS // everywhere) if whole else UNLIMITED
    unmerged = max(_UNMERGED_PER_LEG, _UNMERGED_IN_ALL // everywhere)
    while start < nodes.stop or not parts:
        table = empty_table(network, start, nodes.stop, job_room)
        lists = Lists(network.calls, network.arcs, new_labels(network, label_room), thinning)
        reached, ending = _label_nodes(
            _Sweep(
                lists, prices, network.cheapest_ride, network.job_reach, most_work, unmerged, table
            )
        )
        offsets = table.offsets[: reached - start + 1]
        parts.append(table.part(start, offsets, slice(offsets[-1])).trimmed())
        start = reached
        label_room *= 4 if ending == _NO_LABEL_ROOM else 1
        job_room *= 2 if ending == _NO_JOB_ROOM else 1
        too_many = sum(len(part.value) for part in parts) > most_jobs
        if ending == _TOO_MUCH_WORK or label_room > _MOST_LABELS or too_many:
            leg = network.nodes[min(reached, nodes.stop - 1)].leg.id
            raise TooManyJobsError(f"too many jobs start with leg {leg}; tighten a limit on jobs")
    return join_tables(parts)


@inlined
def _gather(s: Lists, slot: int, airport: int) -> None:
    """Move the labels that can first take a node to its airport's list."""
    labels, label, joined = s.labels, s.labels.head[slot], False
    while label != END:
        following = labels.following[label]
        if enlist(s, airport, label):
            joined = True
            if s.thinning.width != UNLIMITED:
                narrow(s, airport, labels.length[label])
        label = following
    if joined and s.thinning.merge_beyond < NO_LIMIT:
        merge_dear(s, airport)


@inlined
def _extend(sweep: _Sweep, label: int, node: int) -> None:
    """Take a label on to a node, operated and ridden, as far as the rules allow."""
    s, prices = sweep.lists, sweep.prices
    labels, length = s.labels, s.labels.length[label]
    # Once most legs are taken, nearly all the work would go on rides to where one has been.
    ridden = labels.score[label] + sweep.cheapest_ride
    worth_riding = ridden < labels.cheapest[s.arcs.destination[node]] + s.thinning.slack
    for step in range(2 * node, 2 * node + 1 + worth_riding):
        new = labels.counters[USED]
        if prices[step] >= NO_LIMIT or new == len(labels.value) - 1:  # The last is kept spare.
            continue
        for at in range(length):
            labels.steps[new, at] = labels.steps[label, at]
        labels.steps[new, length] = step
        labels.counters[WORK] += 1
        states = (s.calls.context, address(labels.state[label]), address(labels.state[new]))
        if call(s.calls.job_add, (*states, address(labels.steps[new]), length + 1)):
            labels.length[new] = length + 1
            labels.value[new] = labels.value[label] + prices[step]
            labels.score[new] = labels.score[label] + prices[step]
            labels.counters[USED] += enlist(s, len(labels.head) - 1, new)


@inlined
def _board(sweep: _Sweep, airport: int, node: int) -> None:
    """Offer a departure to all who wait at its airport, and drop those who have waited too long."""
    s = sweep.lists
    labels, before, label = s.labels, END, s.labels.head[airport]
    while label != END and labels.counters[WORK] <= sweep.most_work:
        landed = s.arcs.arrival[last_step(labels, label) >> 1]
        if s.arcs.departure[node] - landed > s.arcs.longest_connection:
            unlink(labels, airport, before, label)
        else:
            _extend(sweep, label, node)
            before = label
        label = labels.following[label]


@inlined
def _land(sweep: _Sweep, first: int, node: int, group: int) -> int:
    """Write the labels that took a node as jobs from row `group` on, and have them wait for their
    connections. Returns the end of those jobs, or END if the table is full."""
    s = sweep.lists
    labels, table, count, airport = s.labels, sweep.table, group, s.arcs.destination[node]
    margin, width, slack, merge_beyond = s.thinning
    dearest = labels.cheapest[airport] + slack
    if merge_beyond < NO_LIMIT:
        merge_dear(s, len(labels.head) - 1)
    label, slot = labels.head[-1], s.arcs.first_connection[node] - first
    labels.head[-1] = END
    while label != END:
        if count == len(table.value):
            return END
        length, following = labels.length[label], labels.following[label]
        prefix = (address(labels.state[label]), address(labels.steps[label]), length)
        features = address(table.features[count])
        if call(s.calls.job_close, (s.calls.context, *prefix, features)):
            for at in range(table.steps.shape[1]):
                table.steps[count, at] = labels.steps[label, at] if at < length else -1
            table.value[count] = labels.value[label]
            call(s.calls.job_floors, (s.calls.context, 0, features, address(table.floors[count])))
            labels.score[label] = rough_price(table, count)
            labels.counters[WORK] += count - group if margin < NO_LIMIT else 0
            if slack >= NO_LIMIT or labels.score[label] < dearest:
                labels.cheapest[airport] = min(labels.cheapest[airport], labels.score[label])
                count = admit(s.calls, table, group, count, margin)
            if count - group > width + 1:
                count = drop_worst(table, group, count)
        if length < labels.steps.shape[1] and node - first < slot < sweep.reach:
            push(labels, slot, label)
        label = following
    for job in range(group, count):
        finish_job(s.calls, s.arcs, table, job, node)
    return count


@inlined
def _label_node(sweep: _Sweep, first: int, count: int) -> tuple[int, int]:
    """Add the jobs from one node to the table's first `count`. Returns their end, and why."""
    s, labels, arcs = sweep.lists, sweep.lists.labels, sweep.lists.arcs
    latest = arcs.departure[first] + arcs.longest_job
    labels.head[:], labels.cheapest[:] = END, NO_LIMIT
    labels.counters[USED], labels.counters[WORK], labels.counters[LATEST] = 1, 0, latest
    _extend(sweep, 0, first)
    for node in range(first, min(first + sweep.reach, len(arcs.departure))):
        airport = sweep.reach + arcs.origin[node]
        _gather(s, node - first, airport)
        if arcs.arrival[node] <= latest:
            _board(sweep, airport, node)
        if labels.head[-1] != END:
            count = _land(sweep, first, node, count)
        if count == END:
            return count, _NO_JOB_ROOM
        if labels.counters[USED] == len(labels.value) - 1:
            return count, _NO_LABEL_ROOM
        if labels.counters[WORK] > sweep.most_work:
            return count, _TOO_MUCH_WORK
    return count, _DONE


@kernel
def _label_nodes(sweep: _Sweep) -> tuple[int, int]:
    """Fill the table. Returns the first node not done, and why."""
    table, (calls, arcs, labels, asked) = sweep.table, sweep.lists
    first, stop, attempt = table.start, table.start + len(table.offsets) - 1, 0
    labels.length[0], labels.value[0], labels.score[0] = 0, 0.0, 0.0
    may_merge = asked.merge_beyond < NO_LIMIT
    while first < stop:
        thinning = Thinning(*asked[:3], (NO_LIMIT, asked.merge_beyond, -NO_LIMIT)[attempt])
        work = sweep.work_unmerged if may_merge and not attempt else sweep.most_work
        lists, row = Lists(calls, arcs, labels, thinning), first - table.start
        one = _Sweep(lists, sweep.prices, sweep.cheapest_ride, sweep.reach, work, work, table)
        count, ending = _label_node(one, first, table.offsets[row])
        if ending == _TOO_MUCH_WORK and may_merge and attempt < 2:
            attempt += 1
        elif ending != _DONE:
            return first, ending
        else:
            table.offsets[row + 1], first, attempt = count, first + 1, 0
    return stop, _DONE
