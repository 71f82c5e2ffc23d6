"""The master LP by restarted, reflected Halpern PDHG with diagonal steps.

Unlike simplex it starts from the last round's answer at no cost, and a hundred cheap steps are
enough to steer pricing. Slack variables are implicit: a row's dual stops at its ceiling.
"""

import time
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from clpcrew.columns.kernel import Flags, Floats, Ints, inlined, kernel
from clpcrew.columns.master import barrier
from clpcrew.columns.master.sliced import LANES, Sliced, multiply, padded, slice_both_ways
from clpcrew.columns.pool import Columns
from clpcrew.columns.workers import Workers

_STEP = 0.99
_ENTRIES_PER_THREAD = 15_000


class _Side(NamedTuple):
    """The primal or the dual variables. They move by `step * (gain - matrix @ other side)`."""

    matrix: Sliced
    gain: Floats
    step: Floats
    low: Floats
    high: Floats
    point: Floats
    anchor: Floats
    result: Floats
    reflected: Floats


class Model(NamedTuple):
    """Cover `demand` with `columns`; no dual may pass its `ceiling`, which for a limit is 0."""

    columns: Columns
    demand: Floats
    ceiling: Floats
    unmet: Flags
    """The rows that matter even when no column touches them."""
    largest_value: float = 2.0
    """Above what any column needs, so that the limit has no dual of its own."""


class FirstOrder:
    """Solves one master after another, on as many threads as turn out to help."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._seconds_per_entry_alone = 0.0
        self._rounds_alone, self._patience = 1, 1

    def improve(
        self, model: Model, values: Floats, duals: Floats, weight: float, restarts: int, steps: int
    ) -> None:
        """Move `values` and `duals` toward the optimum. `weight` favours the duals' steps."""
        rows, primal, dual = _sides(model, values, duals, weight)
        entries = len(primal.matrix.across)
        parts = self._threads_for(entries)
        column_cuts, row_cuts = primal.matrix.cuts(parts), dual.matrix.cuts(parts)
        meeting = barrier.new_barrier(parts)

        def run(part: int) -> None:
            mine = (column_cuts[part], column_cuts[part + 1], row_cuts[part], row_cuts[part + 1])
            _iterate(primal, dual, mine, restarts, steps, meeting)

        started = time.perf_counter()
        self._workers.map(run, range(parts))
        self._learn(parts, (time.perf_counter() - started) / max(1, entries * restarts * steps))
        duals[:] = 0.0
        values[:], duals[rows] = primal.result[: len(values)], dual.result[: len(rows)]

    def _threads_for(self, entries: int) -> int:
        if self._rounds_alone or not barrier.AVAILABLE:
            return 1
        return max(1, min(self._workers.count, entries // _ENTRIES_PER_THREAD))

    def _learn(self, parts: int, seconds_per_entry: float) -> None:
        # Threads meet twice a step, which is ruinous on a busy machine. The numbers come out the
        # same on any number of threads, so it is safe to go by the clock.
        if parts == 1:
            self._seconds_per_entry_alone = seconds_per_entry
            self._rounds_alone = max(0, self._rounds_alone - 1)
        elif seconds_per_entry > self._seconds_per_entry_alone:
            loss = seconds_per_entry / self._seconds_per_entry_alone
            self._rounds_alone = int(self._patience * loss)
            self._patience = min(2 * self._patience, 32)
        else:
            self._patience = max(1, self._patience // 2)


def _sides(model: Model, values: Floats, duals: Floats, weight: float) -> tuple[Ints, _Side, _Side]:
    """The rows in play, in order of size, and both sets of variables."""
    columns, height = model.columns, len(duals)
    sizes, tops, totals = np.zeros(height, np.int32), np.zeros(height), np.zeros(height)
    column_totals = np.empty(columns.number)
    weighted = _measure(columns, sizes, tops, totals, column_totals)
    in_play = np.flatnonzero(model.unmet | (sizes > 0))
    rows = in_play[np.argsort(sizes[in_play], kind="stable")].astype(np.int32)
    local = np.empty(height, np.int32)
    local[rows] = np.arange(len(rows))
    by_column, by_row = slice_both_ways(columns, sizes[rows], local, weighted)
    # Pock and Chambolle's step sizes, for rows scaled to a largest coefficient of 1.
    top, ceiling = np.where(sizes[rows] > 0, tops[rows], 1.0), model.ceiling[rows]
    primal_step = -_STEP / weight / np.maximum(column_totals, 1.0)
    dual_step = _STEP * weight / (top * (totals[rows] + top))
    primal = _side(by_column, values, columns.cost, primal_step, 0.0, model.largest_value)
    start = np.minimum(duals[rows], ceiling)
    return rows, primal, _side(by_row, start, model.demand[rows], dual_step, -np.inf, ceiling)


def _side(matrix: Sliced, start: Floats, *gain_step_low_high: ArrayLike) -> _Side:
    arrays = np.zeros((8, padded(len(start)) + 1))
    for array, content in zip(arrays, (*gain_step_low_high, start, start, start), strict=False):
        array[: len(start)] = content
    return _Side(matrix, *arrays)


@kernel
def _measure(columns: Columns, sizes: Ints, tops: Floats, totals: Floats, scaled: Floats) -> bool:
    """Each row's entries, largest and sum, and each column's scaled sum. Is any entry not 1?"""
    weighted = False
    for column in range(len(scaled)):
        for at in range(columns.size[column]):
            row, coefficient = columns.rows[column, at], columns.coefficients[column, at]
            weighted |= coefficient != 1.0
            sizes[row] += 1
            tops[row], totals[row] = (
                max(tops[row], abs(coefficient)),
                totals[row] + abs(coefficient),
            )
    for column in range(len(scaled)):
        scaled[column] = 0.0 if weighted else columns.size[column]
        for at in range(columns.size[column] * weighted):
            scaled[column] += abs(columns.coefficients[column, at]) / tops[columns.rows[column, at]]
    return weighted


@inlined
def _move(side: _Side, begin: int, end: int, other: Floats, pull: float) -> None:
    """One step of some slices' variables, reflected and then pulled toward their anchors."""
    multiply(side.matrix, begin, end, other, side.result)
    lines = slice(LANES * begin, LANES * end)
    _project(side.result[lines], side.gain[lines], side.step[lines], side.point[lines])
    _clip(side.result[lines], side.low[lines], side.high[lines])
    _reflect(side.reflected[lines], side.result[lines], side.point[lines], side.anchor[lines], pull)


# Three short loops over few arrays, so that the compiler vectorises each.
@inlined
def _project(product: Floats, gain: Floats, step: Floats, point: Floats) -> None:
    for at in range(len(product)):
        product[at] = point[at] + step[at] * (gain[at] - product[at])


@inlined
def _clip(moved: Floats, low: Floats, high: Floats) -> None:
    for at in range(len(moved)):
        raised = moved[at] if moved[at] > low[at] else low[at]
        moved[at] = raised if raised < high[at] else high[at]


@inlined
def _reflect(reflected: Floats, moved: Floats, point: Floats, anchor: Floats, pull: float) -> None:
    for at in range(len(moved)):
        mirror = 2 * moved[at] - point[at]
        reflected[at], point[at] = mirror, mirror + pull * (anchor[at] - mirror)


@inlined
def _restart(side: _Side, begin: int, end: int) -> None:
    for at in range(LANES * begin, LANES * end):
        side.point[at] = side.anchor[at] = side.result[at]


@kernel
def _iterate(
    primal: _Side,
    dual: _Side,
    mine: tuple[int, int, int, int],
    restarts: int,
    steps: int,
    meeting: barrier.Barrier,
) -> None:
    for _ in range(restarts):
        for step in range(steps):
            _move(primal, mine[0], mine[1], dual.point, 1 / (step + 2))
            barrier.meet(meeting)
            _move(dual, mine[2], mine[3], primal.reflected, 1 / (step + 2))
            barrier.meet(meeting)
        _restart(primal, mine[0], mine[1])
        _restart(dual, mine[2], mine[3])
        barrier.meet(meeting)
