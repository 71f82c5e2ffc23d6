"""One run, stage by stage: the relaxation, a bound, a dive, and then windows."""

import time
from itertools import cycle

import numpy as np

from clpcrew.backends.contract import Problem, Progress, Report, Settings
from clpcrew.backends.native import stages
from clpcrew.backends.native.choosing import Choice, Chooser, chosen
from clpcrew.backends.native.clock import Clock
from clpcrew.backends.native.goal import Goal, uncovered_prices
from clpcrew.backends.native.proof import Proof
from clpcrew.backends.native.prover import Prover
from clpcrew.backends.native.record import Record
from clpcrew.backends.native.warm import warm_duals, warm_start
from clpcrew.backends.native.windows import Windows
from clpcrew.columns.crossover import cross
from clpcrew.columns.dive import Dive, round_greedily
from clpcrew.columns.farm import Farm
from clpcrew.columns.generate import generate, shelve_hopeless_legs
from clpcrew.columns.master.master import Master, Terms
from clpcrew.columns.mending import mended, stranded_legs
from clpcrew.columns.pool import Columns, join_columns
from clpcrew.columns.probing import affordable_width, affords_proof, few_rival_jobs, first_duals
from clpcrew.columns.restricted import restrict
from clpcrew.columns.rough import bound_by_legs
from clpcrew.model.plan import Plan

_RUSH = 2.0
"""The share at which a dive fixes half of what is left at each step."""
_NEARER = 0.9
"""The bound is polished once a plan is this share of the gap from the estimate, and again as the
plan comes as much nearer."""
_LUCK = 0.75
"""How much of its own share of the gap the largest window may yet close by chance."""


class Run:
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        farm: Farm,
        chooser: Chooser,
        clock: Clock,
        report: Report,
    ) -> None:
        self._chooser, self._clock, self._report, self._settings = chooser, clock, report, settings
        self._stages = stages.STANDBY if problem.resources else stages.FLEET
        self._space = space = farm.space
        fixed, prices = space.columns(settings.fixed), uncovered_prices(problem)
        demand = space.rows.demand - fixed.usage(space.rows.count)
        rough = bound_by_legs(space, prices, demand)
        early = None if prices is None or rough is None else int(fixed.cost.sum() + rough.value)
        report(Progress("pricing", bound=early))
        guess, scale, seen = first_duals(space, farm, demand)
        self._goal = goal = Goal(prices, space, scale, float(seen.cost.max(initial=0)))
        self._record = record = Record(problem, space, goal, fixed, report)
        if rough is not None:
            record.prove(rough.value, rough.penalty)
        terms = Terms(
            chooser.sieve(space),
            affordable_width(space, guess, demand),
            few_rival_jobs(space, guess, demand, scale),
        )
        duals = warm_duals(space, settings.warm, demand, guess)
        self._root = root = Master(
            space, farm, goal.costing, demand, duals, self._stages.root, terms, farm.workers
        )
        beyond_reach = np.flatnonzero(demand[: root.legs] * ~space.reachable)
        root.shelve(beyond_reach)
        record.give_up_on(beyond_reach)
        known = space.columns([*settings.start, *(settings.warm.columns if settings.warm else ())])
        known = known.take(known.fit(root.room) & ~known.among(fixed)).distinct()
        known = terms.sieve(known) if terms.sieve else known
        root.add(join_columns([known, seen]).distinct())
        self._given = known.take(known.pack(np.arange(known.number), root.room))
        root.values = root.columns.among(self._given).astype(np.float64)
        self._windows = Windows(farm, goal, record, chooser, clock, self._stages, settings.seed)
        able = affords_proof(space, guess, demand)
        self._prover = Prover(
            problem, goal, record, clock, self._stages, farm.workers, able, self._gap
        )
        self._chance = np.random.default_rng(settings.seed % 2**64)
        self._nearer = _NEARER

    @property
    def _small(self) -> bool:
        return len(self._root.live) <= self._stages.small

    @property
    def _gap(self) -> float:
        asked = self._settings.gap
        return (0.0 if self._small else self._stages.fleet_gap) if asked is None else asked

    def solve(self) -> Plan:
        record, stages = self._record, self._stages
        self._offer(self._given)
        generate(self._root, stages.rounds_before_first_plan, stop=self._after_round)
        if record.impossible:
            return record.plan()
        if not self._given.number and not self._small:
            self._dive(_RUSH, 1, "pricing")
        self._relax()
        # Where exact pricing is dear, a plan at hand shows how little of it will do.
        bound_first = self._given.number or self._root.terms.affords_rivals
        if bound_first:
            self._prove()
        if not (self._given.number and record.within(self._gap)):
            self._dive(stages.dive_share, stages.dive_rounds, "diving")
        if not bound_first:
            self._prove()
        self._report(warm_start(self._root))
        if self._chooser.by_logic and not self._small:
            self._sweep(stages.first_logic_window, exactly=True, whole=True)
        if self._small and not self._done():
            Proof(self._root, self._goal, record, self._chooser, self._clock).close_gap(self._gap)
        self._improve()
        record.tell("improving", at_once=True)
        if not self._clock.past():
            self._report(warm_start(self._root, record.best))
        return record.plan()

    def _relax(self) -> None:
        root, prover, stages = self._root, self._prover, self._stages
        tolerance = max(stages.closeness * self._gap, stages.finest) / 100
        # A small problem's proof has a simplex of its own, which needs only a start.
        rounds = stages.small_rounds if self._small else stages.most_rounds
        if not (self._space.sees_all_rules or self._small):
            self._root = root = prover.start_loosely(root, tolerance)
        generate(root, rounds, tolerance, self._after_round)
        self._settle_hopeless_legs()

    def _prove(self) -> None:
        root, prover = self._root, self._prover
        if self._space.sees_all_rules or not (self._small or prover.loose_will_do(root)):
            prover.prove(root)

    def _after_round(self) -> bool:
        """Keep what a round of the root has found. Returns whether its time is up."""
        if self._root.rounds in self._stages.hopeless_rounds:
            self._settle_hopeless_legs()
        self._record.offer(round_greedily(self._root))
        self._record.tell("pricing")
        return self._clock.past(self._stages.relaxed) or self._record.impossible

    def _settle_hopeless_legs(self) -> None:
        if not self._clock.past():
            shelve_hopeless_legs(self._root)
            self._prover.prove_hopeless(self._root)

    def _done(self) -> bool:
        return self._record.within(self._gap) or self._clock.past()

    def _offer(self, plan: Columns) -> None:
        """Keep a plan, or its better parts. Limits on the whole plan may cut it down first."""
        record, penalty = self._record, self._goal.strict.penalty
        record.offer(plan)
        record.offer(cross(record.best, plan, penalty, len(record.demand)))
        if not (plan.number and self._goal.rank(plan, record.demand).excess):
            return
        for columns in (plan, join_columns([plan, self._root.columns]).distinct()):
            choice = Choice(restrict(columns, record.demand, penalty), (), 1, self._clock.left())
            if (allowed := chosen(columns, self._chooser.choose(choice))) is not None:
                record.offer(allowed)
                return

    def _dive(self, share: float, rounds: int, stage: str) -> None:
        dive, started = Dive(self._root.fork(self._stages.dive), share, rounds), time.monotonic()
        for steps, _ in enumerate(dive.steps(), 1):
            self._record.offer(dive.plan())
            self._record.tell(stage)
            if self._clock.past():
                break
            # Steps fall short of their share, so twice as many are allowed for.
            affordable = self._clock.left(self._stages.dived) * steps / (time.monotonic() - started)
            dive.share = min(_RUSH, max(share, 2 * dive.left / max(affordable, 1e-9)))
        self._offer(dive.plan() if share == _RUSH or self._small else self._mended(dive.plan()))
        self._record.tell(stage, at_once=True)

    def _mended(self, plan: Columns) -> Columns:
        for _ in range(self._stages.mends):
            stranded = self._chance.permutation(stranded_legs(self._root, plan))
            if not len(stranded) or self._clock.past():
                break
            other = mended(self._root, plan, stranded, self._stages.dive)
            plan = min(plan, other, key=lambda each: self._goal.rank(each, self._record.demand))
        return plan

    def _sweep(self, legs: int, exactly: bool, whole: bool = False) -> None:
        for _ in self._windows.sweep(self._root, legs, exactly, whole):
            self._record.tell("improving")
            self._polish_if_in_reach()
            if self._clock.past() or (self._done() and not whole):
                return

    def _patience(self) -> int:
        """How many idle sweeps end the run: more where one lucky window would reach the gap."""
        stages = self._stages
        if self._settings.time_limit is not None and not self._small:
            return stages.timed_patience
        share = min(1.0, max(stages.windows) / max(1, len(self._root.live)))
        return stages.patience * (4 if self._record.within((1 + _LUCK * share) * self._gap) else 1)

    def _improve(self) -> None:
        """Sweep with windows of several sizes, until a few sweeps in a row gain next to nothing."""
        record, stages, idle, sizes = self._record, self._stages, 0, cycle(self._stages.windows)
        is_content = self._settings.gap is None and self._settings.time_limit is None
        self._polish_if_in_reach()
        while idle < self._patience() and not self._done():
            before, legs = record.rank, next(sizes)
            if self._chooser.by_logic:
                legs = min(legs // 2, stages.exact_window)
            self._sweep(legs, exactly=legs <= stages.exact_window)
            left = before.cost - self._prover.estimate(self._root) if is_content else 0.0
            worthwhile = max(5e-5 * abs(record.best.cost.sum()), stages.worthwhile * left)
            gained = before.cost - record.rank.cost > worthwhile or record.rank[:2] < before[:2]
            idle = 0 if gained else idle + 1
            self._windows.thorough |= idle > 0 and not self._chooser.by_logic
            if self._prover.able and not self._done():
                self._raise_bound(idle)

    def _polish_if_in_reach(self) -> None:
        """A bound nearer the estimate may be all that the gap needs."""
        hoped = self._record.net_gap(self._record.fixed_cost + self._prover.estimate(self._root))
        if hoped is not None and hoped < self._nearer * self._gap and not self._done():
            self._nearer *= _NEARER
            self._prover.polish(self._root)

    def _raise_bound(self, idle: int) -> None:
        """When windows stall, the rest of the gap may be the bound's."""
        prover, root = self._prover, self._root
        # Cuts are dear: dearest under opaque rules, whose exact pricing a loose bound avoids.
        is_near = self._record.within(self._stages.cuts_reach * self._gap)
        may_end_run = is_near and not prover.loose_will_do(root)
        if idle and prover.suspects_shortage(root):
            prover.surge(root)
        elif idle > (0 if may_end_run else 2) and not prover.has_cut:
            prover.cut(root)
        elif idle == 2 and not prover.polishes:
            prover.polish(root)
