"""Closing the gap of a small problem: list every column that a better plan could use."""

import math

import numpy as np

from clpcrew.backends.native.choosing import Choice, Chooser, chosen
from clpcrew.backends.native.clock import Clock
from clpcrew.backends.native.goal import Goal
from clpcrew.backends.native.record import Record
from clpcrew.columns.bound import Bound, prove_bound
from clpcrew.columns.kernel import NO_LIMIT, Floats
from clpcrew.columns.master.master import Master
from clpcrew.columns.pool import Columns, join_columns
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Request
from clpcrew.columns.pricing.scope import Search
from clpcrew.columns.probing import none_operates
from clpcrew.columns.restricted import cheapest_per_cover, exact_duals, restrict
from clpcrew.model.plan import Status

_MOST_SIMPLEX_ROUNDS = 60
_COLUMNS_PER_ROOT = (16, 128, 1024, 8192)
_MOST_COLUMNS = 30_000
_SEARCH_NODES = 2_000_000
_MIP_NODES = 2_000


class Proof:
    """An attempt at a proof of optimality, or of infeasibility, with a bounded effort."""

    def __init__(
        self, master: Master, goal: Goal, record: Record, chooser: Chooser, clock: Clock
    ) -> None:
        self._master, self._goal, self._record = master, goal, record
        self._chooser, self._clock = chooser, clock

    def close_gap(self, gap: float) -> None:
        master, record, strict = self._master, self._record, self._goal.strict
        duals, known = self._solve_relaxation()

        def suffices(value: float) -> bool:
            record.prove(value, strict.penalty)
            return record.within(gap) or self._clock.past()

        bound = prove_bound(
            master.space,
            master.pricing,
            strict,
            record.demand,
            duals,
            suffices,
            False,
            master.terms.affords_rivals,
        )
        searches = [Search(keep, nodes=_SEARCH_NODES) for keep in _COLUMNS_PER_ROOT]
        for search in [*self._short_first(searches[1]), *searches]:
            record.tell("proving")
            if record.within(gap) or self._clock.past():
                break
            listed, beyond = self._list_columns(bound, duals, search)
            columns = join_columns([record.best, known, self._sift(listed)]).distinct()
            columns = join_columns([record.best, cheapest_per_cover(columns)]).distinct()
            if columns.number > _MOST_COLUMNS and search.keep > _COLUMNS_PER_ROOT[0]:
                break
            self._solve_listed(columns, beyond)
        if record.rank.missing and not record.within(gap):
            uncovered = np.flatnonzero(record.left[: master.legs])
            if none_operates(master.space, master.pricing, record.demand, uncovered):
                record.give_up_on(uncovered)

    def _short_first(self, search: Search) -> list[Search]:
        """Where legs come round again, a long search is lost among the same jobs on other days."""
        return [search._replace(most_jobs=1)] if self._master.space.network.arcs.may_repeat else []

    def _sift(self, columns: Columns) -> Columns:
        sieve = self._master.terms.sieve
        return sieve(columns) if sieve else columns

    def _solve_relaxation(self) -> tuple[Floats, Columns]:
        """Column generation by simplex, whose duals get to the largest penalties at once."""
        master, demand, strict = self._master, self._record.demand, self._goal.strict
        known = join_columns([self._record.best, master.columns]).distinct()
        search = Search(4, -1e-7 * strict.scale, nodes=_SEARCH_NODES // 100)
        margin = 0.0 if master.space.sees_all_rules else strict.scale
        searches = [*self._short_first(search), search]
        for _ in range(_MOST_SIMPLEX_ROUNDS):
            duals = exact_duals(known, demand, strict.penalty)
            requests = (Request(duals, demand, each, Thinning(margin)) for each in searches)
            found = (master.pricing.price(request).columns for request in requests)
            sifted = (self._sift(each.take(~each.among(known))) for each in found)
            new = next((each for each in sifted if each.number), None)
            if new is None or self._clock.past():
                break
            known = join_columns([known, new])
        return duals, known.take(known.reduced_costs(duals) < 1e-3 * strict.scale)

    def _list_columns(
        self, bound: Bound | None, duals: Floats, search: Search
    ) -> tuple[Columns, float]:
        """The columns of least reduced cost, and the least that a plan with any other can cost."""
        record, threshold, margin = self._record, NO_LIMIT, NO_LIMIT
        if bound is not None:
            duals = bound.duals
            if record.holds:
                threshold = (
                    self._goal.penalised(record.rank, self._goal.strict.penalty) - bound.value
                )
            if self._master.space.sees_all_rules:
                margin = threshold - bound.lowest
        search = search._replace(threshold=threshold)
        priced = self._master.pricing.price(Request(duals, record.demand, search, Thinning(margin)))
        complete = min(threshold, float(priced.complete_below.min(initial=NO_LIMIT)))
        if complete >= NO_LIMIT:
            return priced.columns, math.inf
        if bound is None:
            return priced.columns, -math.inf
        return priced.columns, bound.value + max(0.0, complete)

    def _solve_listed(self, columns: Columns, beyond: float) -> None:
        record, strict = self._record, self._goal.strict
        model, start = restrict(columns, record.demand, strict.penalty), range(record.best.number)
        selection = self._chooser.choose(Choice(model, start, _MIP_NODES, self._clock.left()))
        if (plan := chosen(columns, selection)) is not None:
            record.offer(plan)
        if (model.scales != 1).any():
            return
        if selection.status is Status.INFEASIBLE and beyond == math.inf:
            record.impossible = True
        elif selection.bound is not None and beyond > -math.inf:
            record.prove(min(selection.bound, beyond), strict.penalty)
