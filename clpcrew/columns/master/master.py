"""The master problem: a pool of columns, and a first-order LP over it."""

import copy
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from clpcrew.columns.kernel import UNLIMITED, Flags, Floats, Longs
from clpcrew.columns.master.first_order import FirstOrder, Model
from clpcrew.columns.master.separation import broken_triples
from clpcrew.columns.master.triples import NO_TRIPLES, TriplePricing, with_triples
from clpcrew.columns.pool import Columns, join_columns, no_columns
from clpcrew.columns.pricing.pricer import Pricing
from clpcrew.columns.space import Space
from clpcrew.columns.tuning import ROOT, Effort, Ladder
from clpcrew.columns.workers import ALONE, Workers

_SPARE_COLUMNS = 300
_IN_USE = 1e-4
_SHORT, _STARVED = 0.02, 0.5
"""How much of a leg the LP leaves uncovered, for its ceiling to rise, and to rise ever faster."""
_RISE, _STARVING, _MOST_URGENCY = 0.12, 2, 20
_STEPS_A_RESTART = 50
_RECENT = 0.2
"""The newest duals' weight in their average."""


@dataclass(frozen=True)
class Costing:
    """What leaving a leg uncovered costs, and how large a leg's dual typically is."""

    penalty: Floats
    scale: float


@dataclass(frozen=True)
class Terms:
    """What a problem asks of pricing, in every master that works on it."""

    sieve: Callable[[Columns], Columns] | None = None
    """A modeller's filter on columns."""
    widest: int = UNLIMITED
    """The widest search for jobs that a round can afford."""
    affords_rivals: bool = False
    """Whether jobs are so few that beaten ones can stay, for opaque rules and cuts."""


class Master:
    """The LP relaxation of covering a demand. `generate` feeds it."""

    def __init__(
        self,
        space: Space,
        pricing: Pricing,
        costing: Costing,
        demand: Floats,
        duals: Floats,
        ladder: Ladder = ROOT,
        terms: Terms = Terms(),
        workers: Workers = ALONE,
    ) -> None:
        self.space, self.costing, self.terms, self.legs = space, costing, terms, space.rows.legs
        self._plain_pricing = pricing
        self.demand, self.duals = demand.copy(), duals.copy()
        self.average = duals.copy()
        """The duals of the last few rounds. Their mean is nearer to feasible than any of them."""
        self.columns: Columns = no_columns()
        self.values: Floats = np.empty(0)
        self.shortfall: Floats = demand[: self.legs].copy()
        self.ceiling = np.minimum(
            duals[: self.legs] + ladder[0].headroom * costing.scale, costing.penalty
        )
        """A dual free to jump to the penalty would draw pricing to that one leg for many rounds."""
        self.seen: Flags = np.zeros(self.legs, np.bool_)
        """The legs that have been in a column."""
        self.shelved: Flags = np.zeros(self.legs, np.bool_)
        """The legs taken out of the demand, as they seem to be in no pairing."""
        self.triples = NO_TRIPLES
        """The legs of the subset-row cuts, whose rows come last."""
        self.loose = False
        """Whether rules that need a pairing's history are ignored, so columns may be illegal."""
        self.only_fitting = False
        """Whether it takes only the columns that fit its demand, so that any may be fixed."""
        self.ladder, self.rung, self.rounds, self.next_shortlist = ladder, 0, 0, 0
        self.stride = 1.0
        """A factor on the duals' steps, for when they have far to go."""
        self._urgency, self._solver = np.ones(self.legs), FirstOrder(workers)

    def fork(self, ladder: Ladder | None = None) -> "Master":
        """A copy that goes its own way. With a new ladder, it is one to dive from."""
        self.renew_shortlist()  # The two share one.
        twin = copy.copy(self)
        vars(twin).update({k: v.copy() for k, v in vars(self).items() if isinstance(v, np.ndarray)})
        if ladder is not None:
            twin.ladder, twin.rung, twin.only_fitting = ladder, 0, True
            twin.shelved[:] = False
            more = (ladder[0].headroom - self.effort.headroom) * self.costing.scale
            twin.ceiling = np.minimum(self.ceiling + more, self.costing.penalty)
        return twin

    def start_from(self, plan: Columns, known: Columns, ceiling: Floats) -> None:
        """Make this a master to dive from, with a plan and what a wider master has learnt."""
        self.only_fitting, self.columns, self.values = True, plan, np.ones(plan.number)
        more = self.effort.headroom * self.costing.scale
        self.ceiling = np.minimum(ceiling + more, self.costing.penalty)
        self.add(known.distinct(), sifted=True)

    def tighten(self) -> None:
        """Heed every rule from now on, and keep only the columns that do."""
        found, self.columns, self.values = self.columns, no_columns(), np.empty(0)
        self.loose, self.rung, self.seen = False, min(self.rung, 1), np.zeros_like(self.seen)
        self.add(self.space.judged(found.codes, found.home))
        self.renew_shortlist()

    def cut(self) -> None:
        """Add rows for the triples that the LP breaks, and drop those of idle ones."""
        first = self.space.rows.count
        kept = np.flatnonzero(self.average[first:] < -1e-3 * self.costing.scale)
        new = broken_triples(self.columns, self.values, self.legs)
        rows = np.concatenate([np.arange(first), first + kept])
        self.triples = np.concatenate([self.triples[kept], new])
        self.demand = np.concatenate([self.demand[rows], np.ones(len(new))])
        self.duals = np.concatenate([self.duals[rows], np.zeros(len(new))])
        self.average = np.concatenate([self.average[rows], np.zeros(len(new))])
        self.columns = with_triples(self.columns, self.triples, first)
        self.renew_shortlist()

    @property
    def pricing(self) -> Pricing:
        if not len(self.triples):
            return self._plain_pricing
        return TriplePricing(self._plain_pricing, self.triples, self.space.rows.count)

    @property
    def effort(self) -> Effort:
        return self.ladder[self.rung]

    @property
    def live(self) -> Longs:
        return np.flatnonzero(self.demand[: self.legs] > 0)

    @property
    def whole_demand(self) -> Floats:
        """With the shelved legs."""
        demand = self.demand.copy()
        demand[: self.legs] += self.shelved
        return demand

    def whole_duals(self, penalty: Floats) -> Floats:
        """The average, with the shelved legs' at these penalties."""
        duals = self.average.copy()
        duals[: self.legs][self.shelved] = penalty[self.shelved]
        return duals

    @property
    def room(self) -> Floats:
        """What one more column may use of each row."""
        return self.space.rows.room(self.demand)

    @property
    def estimate(self) -> float:
        """The dual objective: near the LP's optimum, but proving nothing."""
        return float(self.average @ self.demand)

    @property
    def unbacked(self) -> float:
        """How far the estimate is from the cost of the LP's columns, and of the legs given up."""
        given_up = self.shortfall * (self.ceiling >= self.costing.penalty)
        cost = self.values @ self.columns.cost + given_up @ self.costing.penalty
        return abs(self.estimate - float(cost))

    def held_down(self, starving: bool = False) -> bool:
        """Whether a leg is short, or long uncovered, only as its ceiling has yet to rise."""
        short = self._urgency > _STARVING if starving else self.shortfall > _SHORT
        return bool((short & (self.ceiling < self.costing.penalty)).any())

    def renew_shortlist(self) -> None:
        self.next_shortlist = self.rounds

    def shelve(self, legs: Longs) -> None:
        self.shelved[legs], self.demand[legs], self.shortfall[legs] = True, 0.0, 0.0

    def add(self, columns: Columns, sifted: bool = False) -> None:
        """Take new columns, and let go of the worst old ones."""
        if self.only_fitting:
            columns = columns.take(columns.fit(self.room))
        new = columns.take(~columns.among(self.columns))
        if self.terms.sieve and not (sifted or self.loose):
            new = self.terms.sieve(new)
        self._note_legs_of(new)
        room = self.effort.columns_a_leg * len(self.live) + _SPARE_COLUMNS
        in_use = self.values > _IN_USE
        # Dropping what the LP stands on would uncover legs, and send their duals soaring.
        room = max(room, min(2 * room, int(1.25 * in_use.sum())))
        keep = np.arange(self.columns.number)
        if self.columns.number > room:
            reduced = self.columns.reduced_costs(self.duals)
            rank = np.where(in_use, reduced.min() - self.values, reduced)
            keep = np.argpartition(rank, room)[:room]
        keep = np.concatenate([keep, self.columns.number + np.arange(new.number)])
        every = join_columns([self.columns, new])
        # In order of size, the LP's inner loops run for the same count many times over.
        keep = keep[np.argsort(every.size[keep].astype(np.int16), kind="stable")]
        self.values = np.concatenate([self.values, np.zeros(new.number)])[keep]
        self.columns = every.take(keep)

    def _note_legs_of(self, columns: Columns) -> None:
        operated = columns.usage(len(self.demand))[: self.legs] > 0
        back = np.flatnonzero(operated & self.shelved)
        self.seen |= operated
        self.shelved[back], self.demand[back] = False, 1.0

    def solve(self) -> None:
        """Take some steps on the LP."""
        ceiling, unmet = np.zeros(len(self.demand)), self.demand < 0
        ceiling[: self.legs], unmet[: self.legs] = self.ceiling, self.demand[: self.legs] > 0
        model, effort = Model(self.columns, self.demand, ceiling, unmet), self.effort
        weight = effort.eagerness * self.stride * self.costing.scale
        self._solver.improve(
            model, self.values, self.duals, weight, effort.restarts, _STEPS_A_RESTART
        )
        self.average += _RECENT * (self.duals - self.average)
        used = self.columns.usage(len(self.demand), self.values)
        at_ceiling = self.duals[: self.legs] >= self.ceiling
        self.shortfall = np.where(at_ceiling, (self.demand - used)[: self.legs], 0.0)
        self._move_ceilings()

    def _move_ceilings(self) -> None:
        scale, effort = self.costing.scale, self.effort
        rise = self._urgency * _RISE * (np.abs(self.ceiling) + 0.2 * scale)
        # Legs that take turns to be short must all rise together, so long strides lift every one.
        lift = (self.stride - 1) * effort.headroom * scale
        near = np.maximum(self.average, self.duals)[: self.legs] + effort.headroom * scale
        moved = np.where(
            self.shortfall > _SHORT, self.ceiling + rise, np.minimum(self.ceiling, near)
        )
        self.ceiling = np.minimum(moved + lift, self.costing.penalty)
        urged = np.minimum(effort.urgency * self._urgency, _MOST_URGENCY)
        self._urgency = np.where(self.shortfall > _STARVED, urged, 1)

    def fix(self, order: Longs) -> Columns:
        """Take as many of these columns as fit, in this order, out of the demand."""
        chosen = self.columns.pack(order, self.room)
        taken = self.columns.take(chosen)
        self.demand -= taken.usage(len(self.demand))
        fits = self.columns.fit(self.room)
        fits[chosen] = False
        self.columns, self.values = self.columns.take(fits), self.values[fits]
        self.shortfall *= self.demand[: self.legs]
        return taken
