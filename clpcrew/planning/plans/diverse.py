"""Plans unlike each other: each shares as few links as it can with those before it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from clpcrew.backends.logic.engine import Values
from clpcrew.backends.logic.partition import solve_partition
from clpcrew.backends.logic.ranking import Ranker, parts_of
from clpcrew.columns.matrix import SideRow, integers
from clpcrew.columns.mip import solve_mip
from clpcrew.model.plan import Pairing, Status
from clpcrew.planning.plans.listed import Found

Candidates = Callable[[Sequence[Pairing], Sequence[Pairing]], list[Pairing]]
"""Given the rest of a plan and a part of it, the pairings that could take the part's place."""

_PART_LEGS = 70
_NODES, _PART_NODES = 500, 10
_TRIES = 5
"""A plan that the objective of a modeller's own program puts too far off is ruled out."""


def links(pairing: Pairing) -> Iterator[tuple[object, ...]]:
    """What a crew does after each leg: the next leg, a rest and then one, or going home."""
    yield None, pairing.legs[0].leg.id
    for job in pairing.jobs:
        yield from ((a.leg.id, b.leg.id) for a, b in pairwise(job.legs))
    yield from ((a.legs[-1].leg.id, "rest", b.legs[0].leg.id) for a, b in pairwise(pairing.jobs))
    yield pairing.legs[-1].leg.id, None


class Diverse:
    def __init__(self, ranker: Ranker, by_solver: bool, first: Found, ceiling: Values) -> None:
        """Only the solver can keep constraints on the plan that were not lifted."""
        self._ranker, self._by_solver, self._first, self._ceiling = (
            ranker,
            by_solver,
            first,
            ceiling,
        )
        self._tried: list[frozenset[Pairing]] = []
        self._shared = Counter[tuple[object, ...]]()
        self.proved = True
        """Whether each plan so far was proved the least like those before it."""
        self._note(first[0])

    def _note(self, plan: Sequence[Pairing]) -> None:
        self._tried.append(frozenset(plan))
        self._shared.update({link for each in plan for link in links(each)})

    def among(self, pairings: Sequence[Pairing]) -> Iterator[Found]:
        """Of all the legal pairings."""
        room = self._ceiling[0] - self._first[1][0]
        return self._accepted(lambda: self._unlike(pairings, [], self._first[0], room, _NODES))

    def part_by_part(self, candidates: Candidates) -> Iterator[Found]:
        self.proved = False
        return self._accepted(lambda: self._sweep(candidates))

    def _accepted(self, propose: Callable[[], list[Pairing] | None]) -> Iterator[Found]:
        failures = 0
        while failures < _TRIES and (plan := propose()) is not None:
            values = self._ranker.values(plan)
            near = values is not None and all(
                value <= self._ceiling.get(at, 0) for at, value in values.items() if at >= 0
            )
            if values is None or not near or frozenset(plan) in self._tried:
                failures, self.proved = failures + 1, False
                self._tried.append(frozenset(plan))
            else:
                self._note(plan)
                yield plan, values

    def _sweep(self, candidates: Candidates) -> list[Pairing]:
        """The room that one part does not use is passed on to the next."""
        plan, room = list(self._first[0]), self._ceiling[0] - self._first[1][0]
        parts = list(parts_of(plan, _PART_LEGS, len(self._tried)))
        for left, part in zip(range(len(parts), 0, -1), parts, strict=True):
            gone = set(part)
            rest = [each for each in plan if each not in gone]
            columns = list(dict.fromkeys([*part, *candidates(rest, part)]))
            if found := self._unlike(columns, rest, part, room // left, _PART_NODES):
                room -= self._ranker.linear_value(found) - self._ranker.linear_value(plan)
                plan = found
        return plan

    def _unlike(
        self,
        columns: Sequence[Pairing],
        rest: Sequence[Pairing],
        part: Sequence[Pairing],
        room: int,
        nodes: int,
    ) -> list[Pairing] | None:
        """The plan in which the part is replaced, at no more than so much above its cost."""
        ranking, own = self._ranker.ranking(columns, rest), set(part)
        matrix, start = ranking.matrix, integers(at for at, x in enumerate(columns) if x in own)
        sides = list(matrix.sides)
        for priority, weights in ranking.levels.items():
            net = weights.columns - matrix.column_sums(weights.rows)
            if priority >= 0:
                sides.append(
                    SideRow("near", net, upper=int(net[start].sum()) + room * (not priority))
                )
        for tried in self._tried if not rest else ():
            signs = integers(1 if each in tried else -1 for each in columns)
            sides.append(SideRow("another", signs, upper=len(tried) - 1))
        likeness = integers(sum(self._shared[link] for link in links(each)) for each in columns)
        matrix = replace(matrix, costs=likeness, sides=tuple(sides))
        known = start.tolist() if rest else None
        if self._by_solver:
            engine = self._ranker.engine
            found = solve_partition(engine, matrix, ranking.details, node_limit=nodes, start=known)
        else:
            found = solve_mip(matrix, node_limit=nodes, start=known)
        self.proved &= found.status in (Status.OPTIMAL, Status.INFEASIBLE)
        return None if found.cost is None else [*rest, *(columns[at] for at in found.columns)]
