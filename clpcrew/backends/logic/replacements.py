"""The pairings that could take the place of a part of a plan, from the compiled search.

Cheap pairings seldom fit together, and those that do may all break the same unseen constraint. So
the part's LP is solved many times, each with a toll on the links that the last ones used.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from clpcrew.backends.contract import Problem
from clpcrew.backends.spaces import space_of
from clpcrew.columns.kernel import NO_LIMIT, Floats
from clpcrew.columns.pool import Columns, join_columns, no_columns
from clpcrew.columns.pricing.pricer import Request
from clpcrew.columns.pricing.scope import Search
from clpcrew.model.plan import Pairing
from clpcrew.model.schedule import DAY, Leg


@dataclass(frozen=True)
class Tuning:
    noise: tuple[float, ...] = (0.0, 0.5, 1.5)
    """The duals know nothing of the extras, so they are shaken, by these shares of their mean."""
    from_a_leg: int = 6
    nodes: int = 20_000
    margin: int = DAY
    """A replacement may begin so long before the first leg to cover, and end so long after."""
    uncovered: float = 20.0
    """What the LP pays for leaving a leg, in mean duals."""
    toll: float = 1.0
    """The most that one use adds to a link, in mean duals."""
    own_toll: float = 0.2
    """The share of that for a link of the part itself, which the extras are known to accept."""
    covers: int = 14
    """The LPs for one part."""


_TUNING = Tuning()


class Replacements:
    def __init__(
        self, problem: Problem, duals: Mapping[str, float], plan: Sequence[Pairing], seed: int
    ) -> None:
        """Without duals, each leg is taken to be worth its share of its pairing in the plan."""
        duals = duals or {
            x.id: each.cost / len(each.operated) for each in plan for x in each.operated
        }
        self._space, self._schedule = space_of(problem), problem.schedule
        self._by_id, self._dice = duals, np.random.default_rng(seed)
        worth = np.array([duals.get(x.id, 0.0) for x in problem.schedule.legs])
        self._scale = max(1.0, float(np.median(np.abs(worth))))
        self._duals = np.pad(worth, (0, self._space.rows.count - len(worth)))

    def waste(self, pairing: Pairing) -> float:
        return pairing.cost - sum(self._by_id.get(leg.id, 0) for leg in pairing.operated)

    def beside(
        self, rest: Sequence[Pairing], part: Sequence[Pairing], most: int, near: Sequence[Leg] = ()
    ) -> list[Pairing]:
        """The part and about so many others, for what the rest leaves around it and these legs."""
        space, legs = self._space, self._space.rows.legs
        demand = space.rows.demand - space.columns(rest).usage(space.rows.count)
        hours, near = None, [*near, *(x.leg for each in part for x in each.legs)]
        if near and self._schedule.calendar.period is None:
            first, last = min(x.departure for x in near), max(x.arrival for x in near)
            hours = first - _TUNING.margin, last + _TUNING.margin
        pricer, model = space.pricer(hours), _Model(demand, legs, _TUNING.uncovered * self._scale)
        search = Search(keep=_TUNING.from_a_leg, threshold=NO_LIMIT, nodes=_TUNING.nodes)
        model.add(own := space.columns(part))
        for noise in _TUNING.noise:
            duals = self._duals.copy()
            duals[:legs] += noise * self._scale * self._dice.uniform(-0.5, 1, legs)
            model.add(pricer.price(Request(duals, demand, search)).columns)
            model.add(pricer.price(Request(model.solved()[2], demand, search)).columns)
        found = dict.fromkeys(self._covers(model, own.number, most))
        others = space.pairings(model.columns.take(np.array([*found], np.int64)))
        return list(dict.fromkeys([*part, *others]))

    def _covers(self, model: "_Model", own: int, most: int) -> Iterator[int]:
        """Each LP's columns, and some that nearly are. The first few columns are the part's own."""
        columns = model.columns
        steps = np.column_stack([-2 - columns.home, columns.codes]).astype(np.int64)
        names = np.where(steps[:, 1:] < 0, 0, (steps[:, :-1] << 32) + steps[:, 1:] + 1)
        distinct, links = np.unique(names, return_inverse=True)
        links, tolls = links.reshape(names.shape), np.zeros(len(distinct))
        rates = _TUNING.toll * self._scale * (distinct != 0)
        rates[links[:own]] *= _TUNING.own_toll
        new = np.ones(columns.number, np.bool_)
        for left in range(_TUNING.covers if columns.number else 0, 0, -1):
            values, reduced, _ = model.solved(tolls[links].sum(axis=1))
            cover = np.flatnonzero(values > 1e-6)
            new[cover] = False
            nearly = np.flatnonzero(new)[np.argsort(reduced[new], kind="stable")]
            nearly = nearly[: max(0, most - int((~new).sum())) // left]
            new[nearly] = False
            yield from (*cover.tolist(), *nearly.tolist())
            used = np.unique(links[cover])
            tolls[used] += rates[used] * self._dice.random(len(used)) ** 2


class _Model:
    """The LP of a demand. Any of its rows can be bought off at the price."""

    def __init__(self, demand: Floats, legs: int, price: float) -> None:
        self._count, self.columns = len(demand), no_columns()
        self._rows = rows = np.flatnonzero((demand > 0) | (np.arange(len(demand)) >= legs))
        self._highs: Any = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
            self._highs.setOptionValue(name, value)
        self._highs.setOptionValue("simplex_strategy", 4)  # Primal: the last basis stays feasible.
        count, each = len(rows), np.arange(len(rows), dtype=np.int32)
        lower = np.where(rows < legs, 1.0, -np.inf)
        self._highs.addRows(count, lower, demand[rows], 0, each[:0], each[:0], lower[:0])
        self._append(np.full(count, price), each, each, np.where(rows < legs, 1.0, -1.0))

    def add(self, columns: Columns) -> None:
        new = columns.take(~columns.among(self.columns)).distinct()
        self.columns = join_columns([self.columns, new])
        held = np.arange(new.rows.shape[1]) < new.size[:, None]
        count = len(self._rows)
        # A pairing of over a week may ride one leg twice, and HiGHS takes one entry a row.
        cells = np.nonzero(held)[0] * count + np.searchsorted(self._rows, new.rows[held])
        cells, which = np.unique(cells, return_inverse=True)
        start = np.searchsorted(cells, np.arange(new.number) * count)
        values = np.bincount(which, new.coefficients[held]).astype(np.float64)
        self._append(new.cost.astype(np.float64), start, cells % max(1, count), values)

    def _append(self, costs: Floats, start: Any, rows: Any, values: Floats) -> None:
        limits = np.zeros(len(costs)), np.full(len(costs), np.inf)
        entries = start.astype(np.int32), rows.astype(np.int32), values
        self._highs.addCols(len(costs), costs, *limits, len(rows), *entries)

    def solved(self, tolls: Floats | None = None) -> tuple[Floats, Floats, Floats]:
        """Each column's value and reduced cost, and each row's dual."""
        first, duals = len(self._rows), np.zeros(self._count)
        if tolls is not None:
            places = np.arange(first, first + len(tolls), dtype=np.int32)
            self._highs.changeColsCost(len(tolls), places, self.columns.cost + tolls)
        self._highs.run()
        solution = self._highs.getSolution()
        duals[self._rows] = solution.row_dual
        return np.array(solution.col_value)[first:], np.array(solution.col_dual)[first:], duals
