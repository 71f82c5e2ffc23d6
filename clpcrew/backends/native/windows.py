"""Improving a plan by freeing the pairings of a few days, and solving that part again."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clpcrew.backends.native.aiming import Aim, Pieces, Window
from clpcrew.backends.native.choosing import Choice, Chooser, chosen
from clpcrew.backends.native.clock import Clock
from clpcrew.backends.native.goal import Goal
from clpcrew.backends.native.record import Record
from clpcrew.backends.native.stages import Stages
from clpcrew.columns.crossover import cross
from clpcrew.columns.dive import Dive
from clpcrew.columns.farm import Farm
from clpcrew.columns.generate import generate
from clpcrew.columns.kernel import Floats
from clpcrew.columns.master.master import Master, Terms
from clpcrew.columns.master.triples import without_triples
from clpcrew.columns.pool import Columns, join_columns, no_columns
from clpcrew.columns.restricted import cheapest_per_cover, restrict
from clpcrew.columns.space import Space
from clpcrew.columns.tuning import Ladder

_SIDE_BY_SIDE = 8
"""Windows solved from one state of the plan. The number of workers must not show."""
_DAYS = 3
"""Of one task of pricing. A window has so few jobs that a task costs more to set up than to run."""
_ROUNDS, _DIVE_SHARE, _DIVE_ROUNDS = 12, 0.1, 3
# The size of a window's exact model, and of the search in it.
_COLUMNS_A_LEG, _NODES = 3, 20
_CUTTINGS, _ROUNDS_A_CUTTING = 2, 4
_DIVED_A_LEG = 1
"""How many columns of earlier dives are kept."""
_WARM = 20
"""A window's duals have settled as far as the root's after so many rounds."""


class Part(NamedTuple):
    """All that it takes to solve one window, here or on a worker."""

    window: Window
    demand: Floats
    duals: Floats
    ceiling: Floats
    stride: float
    known: Columns
    dived: Columns
    """Those of earlier dives."""
    goal: Goal
    terms: Terms
    ladder: Ladder
    chooser: Chooser
    exactly: bool
    cuts: bool
    seconds: float


class Windows:
    """Sweeps over the best plan, guided by the root master's duals and columns."""

    def __init__(
        self,
        farm: Farm,
        goal: Goal,
        record: Record,
        chooser: Chooser,
        clock: Clock,
        stages: Stages,
        seed: int,
    ) -> None:
        self._farm, self._goal, self._record, rows = farm, goal, record, farm.space.rows
        self._chooser, self._clock, self._ladder = chooser, clock, stages.window
        self.thorough = False
        """Whether windows get cuts, and the columns of earlier dives."""
        self._dived = no_columns()
        self._aim = Aim(rows.legs, seed)
        # Windows that share a limit would each spend all the room that is left in it.
        self._apart = rows.count == rows.legs and not chooser.by_logic
        self._batch = _SIDE_BY_SIDE if self._apart else 1

    def sweep(self, root: Master, legs: int, exactly: bool, whole: bool) -> Iterator[None]:
        """Solve windows of about so many legs, pausing after each batch.

        Together they are as large as the plan. Only a `whole` sweep is sure to hold all of it.
        """
        for batch in (self._even_batches if whole else self._aimed_batches)(root, legs):
            parts = [self._part(root, window, exactly) for window in batch]
            if self._apart and root.terms.sieve is None:
                results = self._farm.map(resolve, parts)
            else:
                results = [resolve(self._farm.space, part) for part in parts]
            for window, (columns, _) in zip(batch, results, strict=True):
                if columns is not None:
                    self._record.offer(join_columns([self._rest(window), columns]), ties=True)
            met = [*(dived for _, dived in results), *(window.freed for window in batch)]
            room = _DIVED_A_LEG * root.legs
            self._dived = join_columns([*met, self._dived]).distinct().take(slice(room))
            yield

    def _rest(self, window: Window) -> Columns:
        best = self._record.best
        return best.take(~best.among(window.freed))

    def _pieces(self, root: Master) -> Pieces:
        # Where pricing cannot see every rule, a shelved leg may only have been missed.
        hopeless = root.shelved & (root.space.sees_all_rules and root.terms.sieve is None)
        hopeless |= ~root.space.reachable
        uncovered = np.flatnonzero(self._record.left[: root.legs] * ~hopeless)
        return Pieces(root, self._record.best, uncovered, self._goal.costing.penalty)

    def _even_batches(self, root: Master, legs: int) -> Iterator[list[Window]]:
        windows = self._aim.evenly(self._pieces(root), legs)
        for begin in range(0, len(windows), self._batch):
            yield windows[begin : begin + self._batch]

    def _aimed_batches(self, root: Master, legs: int) -> Iterator[list[Window]]:
        windows = len(root.live) / legs
        # A batch that held most of the plan would have no choice of aim.
        count = min(self._batch, 2 * max(1, int(windows / 4)))
        for _ in range(max(1, round(windows / count))):
            yield self._aim.at_waste(self._pieces(root), legs, count)

    def _part(self, root: Master, window: Window, exactly: bool) -> Part:
        record, chooser = self._record, self._chooser
        demand = record.left.copy()
        demand[: root.legs] = window.uncovered
        demand += window.freed.usage(len(demand))
        room, none = root.space.rows.room(demand), no_columns()
        return Part(
            window,
            demand,
            root.whole_duals(root.costing.penalty),
            np.where(root.shelved, root.costing.penalty, root.ceiling),
            root.stride,
            root.columns.take(root.columns.fit(room)),
            self._dived.take(self._dived.fit(room)) if self.thorough else none,
            self._goal,
            root.terms,
            self._ladder,
            chooser,
            exactly,
            self.thorough and not exactly,
            self._clock.left(),
        )


def resolve(space: Space, part: Part) -> tuple[Columns | None, Columns]:
    """The best pairings found for a window, and those of its dive."""
    clock, goal, demand, freed = Clock(part.seconds), part.goal, part.demand, part.window.freed
    if clock.past():
        return None, no_columns()
    master = _relaxed(space, part)
    known, duals = master.columns, master.average.copy()
    dive = Dive(master, _DIVE_SHARE, _DIVE_ROUNDS)
    for _ in dive.steps():
        if clock.past():
            break
    dived = without_triples(dive.plan(), len(demand)) if len(master.triples) else dive.plan()
    mixed = cross(freed, dived, goal.strict.penalty, len(demand))
    best = min(mixed, dived, freed, key=lambda each: goal.rank(each, demand))
    if not part.exactly:
        return best, dived
    room = int(_COLUMNS_A_LEG * demand[: master.legs].sum())
    promising = known.take(np.argsort(known.reduced_costs(duals), kind="stable")[:room])
    others = cheapest_per_cover(join_columns([freed, dived, promising, part.dived]))
    columns = join_columns([best, others]).distinct()
    model = restrict(columns, demand, goal.strict.penalty)
    choice = Choice(model, range(best.number), _NODES, clock.left())
    return chosen(columns, part.chooser.choose(choice)), dived


def _relaxed(space: Space, part: Part) -> Master:
    pricing, costing = space.pricer(part.window.hours, days=_DAYS), part.goal.costing
    master = Master(space, pricing, costing, part.demand, part.duals, part.ladder, part.terms)
    master.rounds, master.stride = _WARM, part.stride
    master.start_from(part.window.freed, part.known, part.ceiling)
    generate(master, _ROUNDS)
    for _ in range(_CUTTINGS if part.cuts else 0):
        master.cut()
        generate(master, _ROUNDS_A_CUTTING)
    return master
