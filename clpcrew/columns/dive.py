"""Diving: fix the columns nearest 1, price again for a few rounds, and repeat."""

from collections.abc import Iterator

import numpy as np

from clpcrew.columns.kernel import Floats, Longs
from clpcrew.columns.master import Master
from clpcrew.columns.pool import Columns, join_columns, no_columns

_NEGLIGIBLE = 0.02
_LIKELY = 0.55
_SURE = 0.97
_MOST_IDLE_STEPS = 12
_STRETCH = 8
"""In lengths of the longest pairing."""
_TAPER = 0.7
"""Steps shrink with what is left, as the last choices have the least room to be mended."""


class Dive:
    """A step fixes about `share` of the legs, and `rounds` follow. Both may change on the way."""

    def __init__(self, master: Master, share: float, rounds: int) -> None:
        self.master, self.share, self.rounds = master, share, rounds
        self.fixed = no_columns()
        self._legs = len(master.live)
        self._stretch_starts = _stretch_starts(master)

    @property
    def left(self) -> float:
        """The share of the legs that are yet to be fixed."""
        return len(self.master.live) / max(1, self._legs)

    def steps(self) -> Iterator[None]:
        master, idle = self.master, 0
        while len(master.live) and idle < _MOST_IDLE_STEPS:
            before = self.fixed.number
            if master.values.max(initial=0.0) > _NEGLIGIBLE:
                self.fixed = join_columns([self.fixed, master.fix(self._next_to_fix())])
            elif not master.held_down():
                return
            if self.fixed.number == before:
                idle += 1
                master.refresh_soon()
            for _ in range(self.rounds if len(master.live) else 0):
                master.round()
            yield

    def plan(self) -> Columns:
        """What is fixed, and a rough completion."""
        return join_columns([self.fixed, round_greedily(self.master)])

    def _next_to_fix(self) -> Longs:
        order = np.argsort(-self.master.values, kind="stable")
        values, covered = self.master.values[order], np.cumsum(self.master.columns.size[order])
        quota = self.share * self._legs * (self.left**_TAPER if self.share < 1 else 1)
        wanted = (values >= _SURE) | ((values >= _LIKELY) & (covered <= quota))
        # However fractional the LP is, the dive must end.
        wanted |= (values > _NEGLIGIBLE) & (covered <= self.share * self._legs * self.left / 4)
        _, best_of_each = np.unique(self._stretches()[order], return_index=True)
        wanted[best_of_each] |= values[best_of_each] > _NEGLIGIBLE
        return order[wanted]

    def _stretches(self) -> Longs:
        """The stretch of time that each column starts in. A step fixes a column in every one."""
        departure = self.master.space.network.arcs.departure
        starts = departure[self.master.columns.codes[:, 0] >> 2]
        stretches: Longs = np.searchsorted(self._stretch_starts, starts)
        return stretches


def _stretch_starts(master: Master) -> Floats:
    """Choices far apart hardly touch, so a long horizon needs no more steps than a short one."""
    times = master.space.departures[master.live]
    if not len(times):
        return times
    count = round(np.ptp(times) / (_STRETCH * max(1, master.space.network.arcs.longest_pairing)))
    return np.linspace(times.min(), times.max(), count + 1)[1:-1]


def round_greedily(master: Master) -> Columns:
    """Columns that fit together, taken by their value in the LP: a rough plan at no cost."""
    columns, legs = master.columns, master.legs
    penalties = np.zeros(len(master.demand))
    penalties[:legs] = master.costing.penalty
    order = np.lexsort((columns.reduced_costs(master.duals), -master.values))
    worthwhile = columns.reduced_costs(penalties)[order] < 0
    return columns.take(columns.pack(order[worthwhile], master.demand.copy()))
