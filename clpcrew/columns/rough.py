"""The first bound, which needs no search. It rests on the compiler's floors by leg."""

from typing import NamedTuple

import numpy as np

from clpcrew.columns.kernel import Floats, Ints
from clpcrew.columns.space import Space


class RoughBound(NamedTuple):
    value: float
    penalty: Floats
    """By leg: what it counts for leaving one uncovered."""
    by_step: Floats
    """Amounts whose sum over a pairing's steps is at most its cost."""
    per_ride: float
    """Each deadhead of a plan puts its cost at least this much further above `value`."""


def most_pairings(space: Space, demand: Floats) -> float:
    """How many pairings a plan needs at most: each operates a leg, or helps meet a limit."""
    legs = space.rows.legs
    return float(demand[:legs].sum() + np.ceil(np.maximum(-demand[legs:], 0)).sum())


def bound_by_legs(space: Space, prices: Floats | None, demand: Floats) -> RoughBound | None:
    """Each leg at the least that it adds to any pairing.

    Where uncovered legs have no prices, they count as much as the dearest leg.
    """
    network, bounds = space.network, []
    for floors in network.checker.leg_floors:
        by_step = floors[: 2 * len(network.nodes)]
        per_ride = float(by_step[1::2].min()) if network.limits.deadheads else np.inf
        if per_ride >= 0:
            dearest = np.full(space.rows.legs, max(0.0, by_step[0::2].max()))
            penalty = dearest if prices is None else prices
            value = total_by_legs(space, network.arcs.leg, by_step[0::2], penalty, demand)
            bounds.append(RoughBound(value, penalty, by_step, per_ride))
    return max(bounds, key=lambda each: each.value, default=None)


def total_by_legs(space: Space, leg: Ints, adds: Floats, penalty: Floats, demand: Floats) -> float:
    """Each leg in demand at the least that a way to operate it adds, or at its penalty."""
    least = penalty.copy()
    np.minimum.at(least, leg, adds)
    return float(np.where(space.reachable, least, penalty) @ demand[: len(least)])
