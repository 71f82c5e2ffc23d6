"""Choosing a task's floors. Any mean of the compiler's is a floor too, and is often far higher.

Under `max(time away, credit)`, each floor weighs the two in its own way. An LP's duals make many
pairings about as dear in both, and a search is blind unless some floor has nearly their weight.
"""

from clpcrew.columns.kernel import MIXES, NO_LIMIT, Floats, inlined, kernel
from clpcrew.columns.network import Arcs
from clpcrew.columns.pricing.completion import (
    Bounds,
    Task,
    is_root,
    largest,
    mix_at,
    plus,
    root_floor,
)


@inlined
def _add_root_floors(arcs: Arcs, task: Task, bounds: Bounds, totals: Floats) -> None:
    for root in range(task.start, task.roots_stop):
        here = mix_at(bounds.here[root - task.start, 0])
        if is_root(arcs, task, root) and largest(here) < NO_LIMIT:
            floors = plus(root_floor(arcs, task, bounds, root), here)
            for mix in range(MIXES):
                totals[mix] += floors[mix]


@kernel
def choose_mix(arcs: Arcs, task: Task, bounds: Bounds, totals: Floats) -> tuple[int, int]:
    """The weakest floor at the roots, and the first of the two neighbours that are best together.

    `totals` is scratch, all zero.
    """
    _add_root_floors(arcs, task, bounds, totals)
    best = 0
    for mix in range(1, MIXES - 1):
        best = mix if totals[mix] + totals[mix + 1] > totals[best] + totals[best + 1] else best
    weakest = -1
    for mix in range(MIXES):
        if not best <= mix <= best + 1 and (weakest < 0 or totals[mix] < totals[weakest]):
            weakest = mix
    return weakest, best


@kernel
def remix(floors: Floats, weakest: int, best: int) -> None:
    """In each row, put the mean of the two best floors in place of the weakest."""
    for row in floors:
        row[weakest] = (row[best] + row[best + 1]) / 2
