"""A run's bounds: from the root master, or from a copy under looser or tighter terms."""

import numpy as np

from clpcrew.backends.contract import Problem
from clpcrew.backends.native.clock import Clock
from clpcrew.backends.native.goal import Goal
from clpcrew.backends.native.record import Record
from clpcrew.backends.native.stages import Stages
from clpcrew.columns.bound import prove_bound
from clpcrew.columns.flow import bounds_by_flow
from clpcrew.columns.generate import generate, shelve_hopeless_legs
from clpcrew.columns.kernel import Floats
from clpcrew.columns.master.master import Costing, Master
from clpcrew.columns.probing import none_operates
from clpcrew.columns.rough import bound_by_legs
from clpcrew.columns.tuning import LONGEST_STRIDE, TRUSTED_RUNG
from clpcrew.columns.workers import Workers

_UNLIKE = 0.2
"""Without the opaque rules an LP may fall by this share. It is then another problem."""
_MOST_CUTTINGS, _ROUNDS_A_CUTTING, _ROUNDS_TO_SETTLE = 10, 8, 30
_MOST_POLISHES, _ROUNDS_TO_POLISH, _ROUNDS_TO_SURGE = 4, 24, 160
_WORTH_CUTTING = 0.005
"""Of what lies between the LP and the plan. Cuts that gain less are the last."""
_SHORT_OF_CREW = 0.1
"""Legs that the LP leaves uncovered though each is in some pairing."""


class Prover:
    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        record: Record,
        clock: Clock,
        stages: Stages,
        workers: Workers,
        able: bool,
        gap: float,
    ) -> None:
        self._goal, self._record, self._clock, self._stages = goal, record, clock, stages
        self._workers, self._gap, self._has_flowed = workers, gap, False
        self._names_hopeless_legs = goal.covers_first or bool(problem.resources)
        self.able = able
        """False where there are too many jobs for exact pricing."""
        self.has_cut, self.polishes, self._has_surged = False, 0, False
        self._loose: Master | None = None
        self._tried_hopeless = np.zeros(0, np.int64)

    def estimate(self, master: Master) -> float:
        """About the LP's optimum, with the price of the legs that it has shelved."""
        return master.estimate + float(self._goal.prices @ master.shelved)

    def prove_hopeless(self, root: Master) -> None:
        """Prove that the shelved legs are in no pairing, where no bound would show that."""
        legs = np.flatnonzero(root.shelved & root.space.reachable)
        if self._names_hopeless_legs and not np.array_equal(legs, self._tried_hopeless):
            self._tried_hopeless = legs
            if len(legs) and none_operates(root.space, root.pricing, root.whole_demand, legs):
                self._record.give_up_on(legs)

    def prove(self, master: Master) -> None:
        """Prove a bound from a master's duals, and give it the columns met on the way."""
        self._prove(master)
        full = self._goal.strict.penalty
        underpriced = (full > master.costing.penalty) & (not self._goal.covers_first)
        is_short = master.shortfall @ underpriced > _SHORT_OF_CREW
        if self.able and is_short and not len(master.triples):
            self._prove(self._at_full_price(master))
        if not (self.able or self._has_flowed or self._clock.past()):
            self._prove_by_flow(master)

    def _prove_by_flow(self, master: Master) -> None:
        self._has_flowed, demand = True, master.whole_demand
        penalty = np.maximum(master.costing.penalty, self._goal.prices)
        rough = bound_by_legs(master.space, penalty, demand)
        for bound in bounds_by_flow(master.space, rough, demand, self._workers) if rough else ():
            if self._suffices(bound, penalty):
                return

    def _prove(self, master: Master) -> None:
        self._record.tell("bounding", at_once=True)
        if not self.able or self._clock.past():
            return
        # What holds under a lower penalty holds under the true one.
        penalty = master.costing.penalty
        penalty = np.where(master.shelved, np.maximum(penalty, self._goal.prices), penalty)
        bound = prove_bound(
            master.space,
            master.pricing,
            Costing(penalty, master.costing.scale),
            master.whole_demand,
            master.whole_duals(penalty),
            lambda value: self._suffices(value, penalty),
            master.loose,
            master.terms.affords_rivals,
        )
        master.renew_shortlist()
        if bound is None:
            self.able = master.loose or len(master.triples) > 0
        elif not len(master.triples):
            master.add(bound.columns)

    def _suffices(self, bound: float, penalty: Floats) -> bool:
        """Note a bound. Returns whether to do without a better one."""
        self._record.prove(bound, penalty)
        self._record.tell("bounding")
        return self._record.within(self._gap) or self._clock.past(self._stages.bounded)

    def _at_full_price(self, root: Master) -> Master:
        """Where crew is short, duals are as large as the full price, and so must steps be."""
        full = self._goal.strict.penalty
        duals = root.average * (full.max() / max(1.0, root.costing.penalty.max()))
        costing = Costing(full, max(root.costing.scale, float(full.mean()) / 3))
        master = Master(
            root.space, root.pricing, costing, root.demand, duals, root.ladder[1:], root.terms
        )
        master.shelve(np.flatnonzero(root.shelved))
        master.loose = root.loose
        master.add(root.columns)
        self._settle(master, 2 * _ROUNDS_TO_SETTLE)
        root.renew_shortlist()
        return master

    def start_loosely(self, root: Master, tolerance: float) -> Master:
        """Relax first without the rules that need history, for a bound and a root further on."""
        loose, stages = root.fork(), self._stages
        loose.loose, least = True, root.estimate - _UNLIKE * abs(root.estimate)

        def stop() -> bool:
            if loose.rounds in stages.hopeless_rounds:
                shelve_hopeless_legs(loose)
            self._record.tell("pricing")
            return self._clock.past(stages.loosened)

        generate(loose, stages.most_rounds, tolerance, stop)
        self.prove(loose)
        self._loose, tight = loose, loose.fork()
        if loose.estimate < least and not root.space.network.arcs.may_repeat:
            return root
        tight.tighten()
        tight.add(root.columns, sifted=True)
        return tight

    def loose_will_do(self, root: Master) -> bool:
        """Whether ignoring history costs the bound less than half of the gap."""
        bound = self._record.bound
        if self._loose is None or bound is None:
            return False
        lost = self._record.fixed_cost + self.estimate(root) - bound
        return 100 * lost < abs(root.estimate) * self._gap / 2

    def polish(self, root: Master) -> None:
        """Prove again, from duals that are nearer to feasible."""
        if not self.able or self.polishes == _MOST_POLISHES:
            return
        self.polishes += 1
        master = self._loose if self._loose and self.loose_will_do(root) else root
        master.rung = min(master.rung + 1, len(master.ladder) - 1)
        self._settle(master, _ROUNDS_TO_POLISH)
        self.prove(master)

    def suspects_shortage(self, root: Master) -> bool:
        """Whether the plan leaves a leg whose dual is still far below its price."""
        low = root.average[: root.legs] < root.costing.penalty / 2
        return not self._has_surged and bool(self._record.left[root.live] @ low[root.live])

    def surge(self, root: Master) -> None:
        """Prove again after long strides. In a large LP, a few duals' slow rise goes unnoticed."""
        self._has_surged, root.rung, root.stride = True, TRUSTED_RUNG, LONGEST_STRIDE
        self._settle(root, _ROUNDS_TO_SURGE)
        self.prove(root)

    def cut(self, root: Master) -> None:
        """Raise the bound past the LP's with subset-row cuts, where pricing can afford them."""
        self.has_cut = True
        if not root.terms.affords_rivals:
            return
        master = root.fork()
        trusted = root.ladder[TRUSTED_RUNG:]
        master.ladder, master.rung = trusted[:1], 0
        for done in range(_MOST_CUTTINGS):
            before = master.estimate
            master.cut()
            if not len(master.triples):
                return
            self._settle(master, _ROUNDS_A_CUTTING)
            worthwhile = _WORTH_CUTTING * (self._record.rank.cost - self.estimate(master))
            # The first cuts take a while to show in the estimate.
            if self._clock.past(self._stages.cut) or (
                done > 1 and master.estimate - before < worthwhile
            ):
                break
        master.ladder = trusted
        self._settle(master, _ROUNDS_TO_SETTLE)
        self.prove(master)

    def _settle(self, master: Master, rounds: int) -> None:
        def stop() -> bool:
            self._record.tell("bounding")
            return self._clock.past(self._stages.cut)

        master.renew_shortlist()
        generate(master, rounds, stop=stop)
