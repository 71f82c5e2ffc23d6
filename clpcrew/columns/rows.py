"""The master problem's rows: one for each leg, then every limit as "at most"."""

from collections.abc import Sequence

import numpy as np

from clpcrew.columns.kernel import UNREACHABLE, Floats, Ints, Longs, inlined, kernel
from clpcrew.columns.network import Network
from clpcrew.columns.pool import Columns
from clpcrew.rules.plan_limits import PlanRow

_PROHIBITIVE = 1e9


class Rows:
    """Lays out the rows, and turns pairings into columns and duals into prices.

    A *demand* is a vector over these rows: 1 or 0 for a leg, by whether it is still to be
    operated, and for a limit the room that is left. Any part of a plan is posed as one.
    """

    def __init__(
        self,
        network: Network,
        wanted: Sequence[bool],
        seats: Sequence[float] | None,
        crews: Sequence[float] | None,
        plan_rows: Sequence[PlanRow],
    ) -> None:
        """`seats` is by leg and `crews` by home; None where there is no such limit."""
        self._network = network
        self.legs = len(wanted)
        self._first_seat = self.legs if seats is not None else -1
        self._first_crew = self.legs + len(seats or ()) if crews is not None else -1
        self._first_limit = self.legs + len(seats or ()) + len(crews or ())
        self.plan_row_count = len(plan_rows)
        sides = [
            (number, sign, sign * limit)
            for number, row in enumerate(plan_rows)
            for sign, limit in ((1.0, row.upper), (-1.0, row.lower))
            if limit is not None and np.isfinite(limit)
        ]
        self._source = np.array([number for number, _, _ in sides], np.int64)
        self._sign = np.array([sign for _, sign, _ in sides], np.float64)
        room = [*(seats or ()), *(crews or ()), *(limit for _, _, limit in sides)]
        self.demand: Floats = np.array([*wanted, *room], np.float64)
        self.count = len(self.demand)
        lowest, highest = network.checker.row_extents()[self._source].T
        given_back = np.where(self._sign > 0, lowest < 0, highest > 0)
        self._refillable = self._first_limit + np.flatnonzero(given_back)

    def room(self, demand: Floats) -> Floats:
        """What one more column may use. A limit to which others can give back room bars none."""
        room = demand.copy()
        room[self._refillable] = np.inf
        return room

    def step_prices(self, duals: Floats, demand: Floats) -> Floats:
        """What each step adds to a reduced cost."""
        leg = self._network.arcs.leg
        prices = np.zeros((len(leg), 2))
        prices[:, 0] = np.where(demand[leg] > 0, -duals[leg], UNREACHABLE)
        if not self._network.limits.deadheads:
            prices[:, 1] = UNREACHABLE
        elif self._first_seat >= 0:
            seat = self._first_seat + leg
            prices[:, 1] = np.where(demand[seat] >= 1, -duals[seat], UNREACHABLE)
        return prices.ravel()

    def home_prices(self, duals: Floats, demand: Floats) -> Floats:
        homes = len(self._network.homes)
        if self._first_crew < 0:
            return np.zeros(homes)
        crews = slice(self._first_crew, self._first_crew + homes)
        return np.where(demand[crews] >= 1, -duals[crews], UNREACHABLE)

    def row_weights(self, duals: Floats, demand: Floats) -> Floats:
        """What one unit of each of the rules' plan rows adds to a reduced cost."""
        # A full limit is in no column of the LP, so it has no dual there. Any is valid.
        prices = np.where(self.room(demand) == 0, _PROHIBITIVE, -duals)
        weights = prices[self._first_limit :] * self._sign
        return np.bincount(self._source, weights, self.plan_row_count).astype(np.float64)

    def columns(self, codes: Ints, home: Ints, cost: Longs, row_values: Floats) -> Columns:
        lengths = (codes >= 0).sum(axis=1)
        codes = np.ascontiguousarray(codes[:, : lengths.max(initial=1)])
        limits = row_values[:, self._source] * self._sign
        most_entries = int((lengths + (limits != 0).sum(axis=1)).max(initial=1))
        shape = (len(cost), most_entries + (self._first_crew >= 0))
        columns = Columns(
            codes,
            home,
            cost,
            np.empty(len(cost), np.int64),
            np.empty(len(cost), np.int32),
            np.zeros(shape, np.int32),
            np.zeros(shape),
        )
        starts = (self._first_seat, self._first_crew, self._first_limit)
        _fill(columns, self._network.arcs.leg, starts, np.ascontiguousarray(limits))
        return columns


@inlined
def _put(columns: Columns, column: int, row: int, coefficient: float) -> None:
    at = columns.size[column]
    columns.rows[column, at], columns.coefficients[column, at] = row, coefficient
    columns.size[column] += 1


@kernel
def _fill(columns: Columns, leg: Ints, starts: tuple[int, int, int], limits: Floats) -> None:
    first_seat, first_crew, first_limit = starts
    for column in range(len(columns.cost)):
        columns.size[column], key = 0, np.int64(columns.home[column]) + 1
        for code in columns.codes[column]:
            if code < 0:
                break
            key = (key ^ (key >> 29)) * 0x5851F42D4C957F2D + code
            if not code & 2:
                _put(columns, column, leg[code >> 2], 1.0)
            elif first_seat >= 0:
                _put(columns, column, first_seat + leg[code >> 2], 1.0)
        if first_crew >= 0:
            _put(columns, column, first_crew + columns.home[column], 1.0)
        for limit in range(limits.shape[1]):
            if limits[column, limit]:
                _put(columns, column, first_limit + limit, limits[column, limit])
        columns.key[column] = key
