"""A bound for fleets with too many jobs to price exactly: crews as a flow through the timetable.

Of the rules, it keeps the shortest connection and rest, the longest job, and how late a job that
starts with each leg may still operate. Jobs with about the same deadline form a *shift*, which has
its own copy of those hours. A pairing is a round trip in that network, so whatever price each
place is given, the differences along it add up to nothing. An LP looks for the best prices.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clpcrew.columns.kernel import Calls, Floats, Ints, Longs, call, kernel
from clpcrew.columns.master.first_order import FirstOrder, Model
from clpcrew.columns.network import Arcs, Network
from clpcrew.columns.pool import Columns
from clpcrew.columns.rough import RoughBound, total_by_legs
from clpcrew.columns.space import Space
from clpcrew.columns.tuning import FLOW
from clpcrew.columns.workers import Workers

_NO_STEP = -1


class Moves(NamedTuple):
    """From place to place, by a step or else for free."""

    tail: Longs
    head: Longs
    step: Longs


def bounds_by_flow(
    space: Space, rough: RoughBound, demand: Floats, workers: Workers
) -> Iterator[float]:
    """True bounds, as the LP gets nearer its optimum."""
    network, legs = space.network, space.rows.legs
    moves = _moves(network)
    operates = (moves.step != _NO_STEP) & (moves.step & 1 == 0)
    leg = np.where(operates, network.arcs.leg[moves.step >> 1], _NO_STEP)
    cost = np.where(moves.step == _NO_STEP, 0.0, rough.by_step[moves.step])
    model = _model(moves, leg, cost, demand[:legs] * space.reachable, rough.penalty)
    values, duals, solver = np.zeros(len(cost)), np.zeros(len(model.demand)), FirstOrder(workers)
    duals[network.arcs.leg] = rough.by_step[0::2]
    weight = FLOW.eagerness * max(1.0, float(np.abs(duals[:legs]).mean()))
    for _ in range(FLOW.rounds):
        solver.improve(model, values, duals, weight, 1, FLOW.steps)
        price = duals[legs:].copy()
        _level(moves.tail[~operates], moves.head[~operates], cost[~operates], price)
        adds = (cost + price[moves.head] - price[moves.tail])[operates]
        yield total_by_legs(space, leg[operates], adds, rough.penalty, demand)


def _moves(network: Network) -> Moves:
    """The first places are each airport as a node leaves it, for crews that have rested.

    Then come a dead end, the airports that are bases, and the shifts. A base is one place for all
    time, as pairings start and end there at will.
    """
    arcs, nodes = network.arcs, np.arange(len(network.nodes))
    bases = [network.airport.get(home.base, -1) for home in network.homes]
    away, first_base = ~np.isin(arcs.origin, bases), len(nodes) + 1
    rested = np.where(away, nodes, first_base + arcs.origin)
    home = np.isin(arcs.destination, bases)
    released = np.where(home, first_base + arcs.destination, arcs.first_rest_anywhere)
    deadlines = arcs.arrival.copy()
    _find_deadlines(network.calls, arcs, network.job_reach, deadlines)
    shifts_at_once = min(FLOW.most_shifts, max(1, FLOW.most_places // len(nodes)))
    shift = deadlines // max(1, arcs.longest_job // shifts_at_once)
    parts = [_free(nodes[away], arcs.next_departure[away])]
    place = first_base + len(network.airport)
    for firsts in (np.flatnonzero(shift == each) for each in np.unique(shift)):
        hours, steps = _shift(network, firsts, int(deadlines[firsts].max()))
        offset, place = place - hours[0], place + len(hours)
        parts.append(_free(rested[firsts], offset + firsts))
        parts.append(Moves(offset + (steps >> 1), released[steps >> 1], steps))
        waits = _free(hours, arcs.next_departure[hours])
        for within in (waits, Moves(steps >> 1, arcs.first_connection[steps >> 1], steps)):
            tail, head, step = (each[within.head <= hours[-1]] for each in within)
            parts.append(Moves(offset + tail, offset + head, step))
    return Moves(*(np.concatenate(each).astype(np.int64) for each in zip(*parts, strict=True)))


def _shift(network: Network, firsts: Longs, deadline: int) -> tuple[Longs, Longs]:
    """The nodes that depart during jobs from these first ones, and the steps open to those."""
    arcs, over = network.arcs, network.arcs.departure[firsts[-1]] + network.arcs.longest_job
    hours = np.arange(firsts[0], np.searchsorted(arcs.departure, over, side="right"))
    operated = hours[arcs.arrival[hours] <= deadline]
    ridden = hours[(arcs.arrival[hours] <= over) & network.limits.deadheads]
    return hours, np.append(2 * operated, 2 * ridden + 1)


def _free(tail: Longs, head: Ints | Longs) -> Moves:
    return Moves(tail, head.astype(np.int64), np.full(len(tail), _NO_STEP))


def _model(moves: Moves, leg: Longs, cost: Floats, demand: Floats, penalty: Floats) -> Model:
    """A row for each leg, and one for each place, which is left as often as it is reached."""
    legs, places = len(demand), max(moves.tail.max(), moves.head.max()) + 1
    rows = np.column_stack([legs + moves.tail, legs + moves.head, leg]).astype(np.int32)
    size, none = 2 + (leg != _NO_STEP).astype(np.int32), np.zeros(len(cost), np.int64)
    signs = np.tile([1.0, -1.0, 1.0], (len(cost), 1))
    columns = Columns(rows, size, np.rint(cost).astype(np.int64), none, size, rows, signs)
    demand = np.append(demand, np.zeros(places))
    ceiling = np.append(penalty, np.full(places, np.inf))
    return Model(columns, demand, ceiling, demand > 0, np.inf)


@kernel
def _find_deadlines(calls: Calls, arcs: Arcs, reach: int, deadlines: Longs) -> None:
    """By first node: the latest arrival of any leg that the job may operate."""
    for first in range(len(deadlines)):
        for node in range(min(first + reach, len(deadlines)) - 1, first, -1):
            if arcs.arrival[node] > deadlines[first] and call(
                calls.job_may_operate, (calls.context, first, node)
            ):
                deadlines[first] = arcs.arrival[node]


@kernel
def _level(tail: Longs, head: Longs, cost: Floats, price: Floats) -> None:
    """Lower prices until none of these moves gains. None costs less than nothing, so that ends."""
    lowered = True
    while lowered:
        lowered = False
        for move in range(len(tail) - 1, -1, -1):
            if price[tail[move]] > price[head[move]] + cost[move]:
                price[tail[move]], lowered = price[head[move]] + cost[move], True
