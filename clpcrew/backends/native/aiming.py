"""Which pairings a window frees: an even run of them, or those around a wasteful one."""

from typing import NamedTuple

import numpy as np

from clpcrew.columns.kernel import Floats, Longs
from clpcrew.columns.master.master import Master
from clpcrew.columns.pool import Columns
from clpcrew.model.schedule import HOUR

_BLUR = 6 * HOUR
_SLACK = 6 * HOUR
_WHIM = 0.3
"""The spread of the chance factor by which a pairing's waste is weighed."""
_COOLING, _CENTRE_COOLING = 0.85, 0.5
"""What is left of a leg's appeal after a window has held it, and after one was aimed at it."""


class Window(NamedTuple):
    freed: Columns
    uncovered: Floats
    """1 for each leg that is uncovered now and may be covered here."""
    hours: tuple[int, int]


class Pieces:
    """A plan's pairings, followed by its uncovered legs."""

    def __init__(self, root: Master, plan: Columns, uncovered: Longs, penalty: Floats) -> None:
        self._plan, self._uncovered, self._legs = plan, uncovered, root.legs
        starts, ends = root.space.hours(plan)
        times, lead = root.space.departures[uncovered], root.space.network.arcs.longest_pairing // 2
        self._starts = np.concatenate([starts, times - lead])
        self._ends = np.concatenate([ends, times + lead])
        self.sizes = np.concatenate([plan.size, np.ones(len(uncovered))])
        duals = root.whole_duals(penalty)
        self.waste = np.concatenate(
            [plan.reduced_costs(duals), penalty[uncovered] - duals[uncovered]]
        )
        """Reduced costs, which add up to what lies between the plan and the LP."""
        first_legs = root.space.network.arcs.leg[plan.codes[:, 0] >> 2]
        self.first_legs = np.concatenate([first_legs, uncovered])

    def times(self, random: np.random.Generator) -> Floats:
        """A moment of each piece, by which to tell neighbours. No two calls agree."""
        within = random.random() * (self._ends - self._starts)
        return self._starts + within + random.normal(0, _BLUR, len(within))

    def window(self, group: Longs) -> Window:
        pairings, wanted = self._plan.number, np.zeros(self._legs)
        wanted[self._uncovered[group[group >= pairings] - pairings]] = 1
        hours = (int(self._starts[group].min()) - _SLACK, int(self._ends[group].max()) + _SLACK)
        return Window(self._plan.take(group[group < pairings]), wanted, hours)


class Aim:
    """Chooses windows that share no piece, and remembers where it has been."""

    def __init__(self, legs: int, seed: int) -> None:
        self._random = np.random.default_rng(seed % 2**64)
        self._appeal = np.ones(legs)

    def evenly(self, pieces: Pieces, legs: int) -> list[Window]:
        """Every piece, in runs of about so many legs, the most wasteful run first."""
        order = np.argsort(pieces.times(self._random))
        offset = self._random.integers(legs) if pieces.sizes.sum() > legs else 0
        run = (np.cumsum(pieces.sizes[order]) - 1 + offset) // legs
        groups = np.split(order, np.flatnonzero(np.diff(run)) + 1) if len(order) else []
        groups.sort(key=lambda group: -pieces.waste[group].sum())
        return [pieces.window(group) for group in groups]

    def at_waste(self, pieces: Pieces, legs: int, count: int) -> list[Window]:
        """Up to `count` windows of so many legs. A few pieces tend to hold most of the waste."""
        times, free = pieces.times(self._random), np.arange(len(pieces.sizes))
        windows: list[Window] = []
        whim = self._random.lognormal(0, _WHIM, len(free))
        promise = np.maximum(pieces.waste, 1e-3) * self._appeal[pieces.first_legs] * whim
        while len(free) and len(windows) < count:
            centre = free[np.argmax(promise[free])]
            nearest = free[np.argsort(np.abs(times[free] - times[centre]), kind="stable")]
            taken = max(1, int(np.searchsorted(np.cumsum(pieces.sizes[nearest]), legs, "right")))
            group, free = nearest[:taken], nearest[taken:]
            self._appeal[pieces.first_legs[group]] *= _COOLING
            self._appeal[pieces.first_legs[centre]] *= _CENTRE_COOLING
            windows.append(pieces.window(group))
        return windows
