"""Large-neighbourhood search on the logic solver, for what cannot be lifted.

The plan under the lifted rules is cut down until the program accepts it. Then a few related
pairings at a time are freed, and the solver picks anew among others that could take their place.
"""

import math
import random
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

from clpcrew.backends.contract import Event, Note, Progress, Report, Settings, WarmStart
from clpcrew.backends.logic.engine import COVER, Stalled, Values
from clpcrew.backends.logic.ranking import Ranker, hinted, parts_of
from clpcrew.backends.logic.replacements import Replacements
from clpcrew.columns.matrix import integers
from clpcrew.model.plan import Pairing, Plan, Status, net_gap_percent
from clpcrew.model.schedule import DAY, Leg


@dataclass(frozen=True)
class Tuning:
    relaxed_share: float = 0.35
    """Of a time limit, for the plan that the search starts from."""
    gap: float = 0.5
    """In percent, where none is asked for."""
    legs: tuple[int, int, int] = (24, 60, 120)
    """The fewest legs in a neighbourhood, those of the first, and the most."""
    columns_a_leg: int = 5
    mending: float = 0.8
    """The share of neighbourhoods around a leg that only the relaxed plan covers, if any is."""
    misses: int = 2
    most_insistence: int = 8
    """So many misses add an uncovered leg's own weight to it, at most so many times."""
    effort: int = 250
    """For one neighbourhood. It grows if the solver finishes within that, and else shrinks."""
    first_efforts: tuple[int, ...] = (1000, 20_000)
    """For the first plan that the program accepts."""
    idle_a_leg: float = 0.2
    least_idle: int = 60
    """So many neighbourhoods in a row without gain end the search."""


_TUNING = Tuning()


def search_neighbourhoods(
    ranker: Ranker,
    relax: Callable[[Settings, Report], Plan],
    bounded: bool,
    settings: Settings,
    report: Report,
) -> Plan:
    """`relax` solves a relaxation, whose bound holds here too if `bounded`."""
    limit, duals = settings.time_limit, dict[str, float]()
    deadline = math.inf if limit is None else time.monotonic() + limit

    def hear(event: Event) -> None:
        if isinstance(event, WarmStart):
            duals.update(event.duals)
        elif isinstance(event, Progress):
            report(Progress(event.stage, None, event.bound if bounded else None))
        elif not isinstance(event, Plan):
            report(event)

    share = None if limit is None else _TUNING.relaxed_share * limit
    relaxed = relax(replace(settings, time_limit=share), hear)
    if relaxed.cost is None:
        return relaxed
    if not bounded:
        relaxed = replace(relaxed, status=Status.FEASIBLE, bound=None)
    replacements = Replacements(ranker.problem, duals, relaxed.pairings, settings.seed)
    return _Search(ranker, replacements, relaxed, settings, report, deadline).run()


class _Found(NamedTuple):
    """A plan that the program accepts."""

    pairings: list[Pairing]
    values: Values

    def beats(self, other: "_Found") -> bool:
        levels = sorted({*self.values, *other.values}, reverse=True)
        own, theirs = ([x.values.get(at, 0) for at in levels] for x in (self, other))
        return own < theirs


class _Search:
    def __init__(
        self,
        ranker: Ranker,
        replacements: Replacements,
        relaxed: Plan,
        settings: Settings,
        report: Report,
        deadline: float,
    ) -> None:
        self._ranker, self._replacements, self._report = ranker, replacements, report
        self._relaxed, self._settings, self._deadline = relaxed, settings, deadline
        self._dice, self._size = random.Random(settings.seed), float(_TUNING.legs[1])
        self._best: _Found | None = None
        self._current: _Found | None = None
        self._misses = Counter[Leg]()
        """How often each leg stayed uncovered in its own neighbourhood."""
        self._tries = Counter[Pairing]()

    def run(self) -> Plan:
        self._report(Progress("repairing"))
        self._begin()
        if self._best is None:
            self._report(Note("warning: the logic solver found no plan that keeps the extras"))
        legs = len(self._ranker.problem.schedule.legs)
        idle, patience = 0, int(max(_TUNING.least_idle, _TUNING.idle_a_leg * legs))
        while self._current and idle < patience and not self._done():
            self._report(Progress("searching neighbourhoods"))
            before = self._best
            if idle == patience // 2:
                self._current, self._misses = self._best or self._current, Counter()
            self._improve(self._current.pairings, insists=idle < patience // 2)
            idle = idle + 1 if self._best is before else 0
        return self._plan()

    def _begin(self) -> None:
        """Keep what can be kept of the start, or of the relaxed plan; failing that, look wider."""
        fixed = self._settings.fixed
        start, relaxed = (
            [x for x in each if x not in fixed]
            for each in (self._settings.start, self._relaxed.pairings)
        )
        for plan in [start] * bool(start) + [relaxed]:
            self._choose(plan, fixed, plan, _TUNING.first_efforts[0])
        if self._best is None:
            self._grow(relaxed)
        columns = dict.fromkeys(relaxed)
        for turn, effort in enumerate(_TUNING.first_efforts):
            for part in [*parts_of(relaxed, _TUNING.legs[1], turn)] or [[]]:
                if self._best or self._late():
                    return
                rest = [x for x in (*fixed, *relaxed) if x not in part]
                columns |= dict.fromkeys(self._candidates(rest, part, []))
            self._choose(list(columns), fixed, relaxed, effort)

    def _grow(self, pairings: Sequence[Pairing]) -> None:
        """For constraints that only test a finished plan: add halves, and halves of those."""
        kept, waiting = list(self._settings.fixed), [list(pairings)]
        self._choose([], kept, [], _TUNING.effort)
        while waiting and self._current and not self._late():
            part, before = waiting.pop(), self._current
            self._choose([], [*kept, *part], [], _TUNING.effort)
            if self._current is not before:
                kept += part
            elif len(part) > 1:
                waiting += (part[len(part) // 2 :], part[: len(part) // 2])

    def _improve(self, plan: Sequence[Pairing], insists: bool) -> None:
        """Free the pairings near an uncovered leg or a wasteful pairing, and choose again."""
        dice, (fewest, _, most) = self._dice, _TUNING.legs
        uncovered = self._ranker.choices.legs_left(plan)
        given_up = {each.leg for each in self._relaxed.uncovered}
        lost = [leg for leg in uncovered if leg not in given_up]
        free = [each for each in plan if each not in self._settings.fixed]
        seeds = lost if lost and dice.random() < _TUNING.mending else []
        if not seeds and free:
            wasteful = max(free, key=self._promise)
            self._tries[wasteful] += 1
            seeds = [each.leg for each in wasteful.legs]
        if not (seeds := seeds or uncovered):
            return
        seed = dice.choice(seeds)
        freed = self._near(seed, free, dice.uniform(fewest, self._size))
        rest = [each for each in plan if each not in freed]
        finished = self._choose(self._candidates(rest, freed, [seed]), rest, [], _TUNING.effort)
        self._size = min(most, max(fewest, self._size * (1.1 if finished else 0.85)))
        if insists and seed in lost and self._current:
            self._misses[seed] += seed in self._ranker.choices.legs_left(self._current.pairings)

    def _promise(self, pairing: Pairing) -> float:
        waste = max(0, self._replacements.waste(pairing)) + abs(pairing.cost) / 100 + 1
        return waste * self._dice.random() / (1 + self._tries[pairing])

    def _near(self, seed: Leg, free: Sequence[Pairing], size: float) -> list[Pairing]:
        """Pairings of about so many legs, close to this one in time and place."""
        problem = self._ranker.problem
        places = {seed.origin, seed.destination}.difference(problem.bases)
        period = problem.schedule.calendar.period

        def distance(pairing: Pairing) -> float:
            if any(each.leg.id == seed.id for each in pairing.legs):
                return 0
            waits = (abs(x.leg.departure - seed.departure) for x in pairing.legs)
            days = min(min(w, period - w) if period else w for w in waits) / DAY
            elsewhere = not any(x.leg.origin in places for x in pairing.legs)
            return (0.3 + days) * (1 + elsewhere) * self._dice.lognormvariate(0, 0.6)

        freed, legs = [], 0
        for pairing in sorted(free, key=distance):
            if legs < size:
                freed.append(pairing)
                legs += len(pairing.operated)
        return freed

    def _candidates(
        self, rest: Sequence[Pairing], freed: Sequence[Pairing], near: Sequence[Leg]
    ) -> list[Pairing]:
        legs = max(_TUNING.legs[0], sum(len(each.operated) for each in freed))
        found = self._replacements.beside(rest, freed, _TUNING.columns_a_leg * legs, near)
        return list(compress(found, self._ranker.extras.allows(found)))

    def _choose(
        self,
        columns: Sequence[Pairing],
        rest: Sequence[Pairing],
        hint: Sequence[Pairing],
        effort: int,
    ) -> bool:
        """Take any plan that is no worse. Whether the solver saw all there is to see.

        A leg weighs more for each miss, until others give way to it. They may be easier to cover.
        """
        ranking, choices = hinted(self._ranker.ranking(columns, rest), hint), self._ranker.choices
        legs, at = choices.legs_left(rest), COVER if COVER in ranking.levels else 0
        weights = ranking.levels[at]
        times = integers(self._misses[x] // _TUNING.misses for x in legs)
        more = weights.rows * times.clip(None, _TUNING.most_insistence)
        dearer = {leg: int(x) for leg, x in zip(legs, more, strict=True) if x}

        def charged(pairings: Sequence[Pairing], values: Values, sign: int) -> Values:
            left = choices.legs_left(pairings) if dearer else ()
            return {**values, at: values.get(at, 0) + sign * sum(dearer.get(x, 0) for x in left)}

        ranking = replace(
            ranking,
            matrix=replace(ranking.matrix, penalties=0 * more),  # --cover-all is met in the end.
            levels={**ranking.levels, at: weights._replace(rows=weights.rows + more)},
            ceiling=self._current and charged(*self._current, 1),
            effort=effort,
            hasty=True,
        )
        finished = False
        with suppress(Stalled):
            for pairings, values in self._ranker.plans(ranking):
                self._current = _Found(pairings, charged(pairings, values, -1))
                if self._late():
                    break
            finished = True
        if self._current and (self._best is None or self._current.beats(self._best)):
            self._best = self._current
            if (plan := self._plan()).cost is not None:
                self._report(plan)
        return finished

    def _late(self) -> bool:
        return time.monotonic() > self._deadline

    def _done(self) -> bool:
        plan, wanted = self._plan(), self._settings.gap
        price = (plan.cost or 0) - sum(each.cost for each in plan.pairings)
        gap = net_gap_percent(self._best and self._best.values.get(0), plan.bound, price)
        close = gap is not None and gap <= (_TUNING.gap if wanted is None else wanted)
        return self._late() or plan.status is Status.OPTIMAL or close

    def _plan(self) -> Plan:
        """The relaxed plan's bound holds if nothing that outranks the cost is worse than there."""
        if self._best is None:
            return Plan(Status.UNKNOWN)
        plan, values = self._ranker.choices.plan(self._best.pairings), self._best.values
        relaxed = self._relaxed
        if plan.uncovered and self._ranker.problem.cover_all:
            return Plan(Status.UNKNOWN)
        if values.get(COVER, 0) > len(relaxed.uncovered) or any(0 < at < COVER for at in values):
            return plan
        levels = {at: value for at, value in values.items() if at != COVER}
        same = relaxed.status is Status.OPTIMAL and levels == relaxed.objective
        return replace(plan, status=Status.OPTIMAL if same else plan.status, bound=relaxed.bound)
