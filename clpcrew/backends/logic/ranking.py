"""Plans in the order of a whole objective, with the logic solver reading the extras as written."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from clpcrew.backends.contract import Problem
from clpcrew.backends.logic.choices import Choices
from clpcrew.backends.logic.engine import COVER, Details, Engine, Ranking, Values, Weights
from clpcrew.backends.logic.extras import ExtrasFilter
from clpcrew.columns.matrix import Integers, integers
from clpcrew.columns.relaxation import Relaxation
from clpcrew.model.plan import Job, Pairing
from clpcrew.rules.objective import Objective
from clpcrew.rules.typed import Place


class Ranker:
    """It remembers what each pairing weighs, so keep one for a whole run."""

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        jobs: Sequence[Job] = (),
        *,
        weighs: bool = True,
        omitted: frozenset[Place] = frozenset(),
    ) -> None:
        """Unless it `weighs`, the extras' objectives are left aside.

        The constraints at the `omitted` places are among the problem's rules already.
        """
        self.engine, self.problem, self._jobs, self._weighs = engine, problem, jobs, weighs
        self._omitted = omitted
        self.choices, self.extras = Choices(problem), ExtrasFilter(engine, problem, jobs)
        self._objective = objective = Objective(problem.rules, problem.schedule, problem.bases)
        self._terms = {priority: objective.terms(priority) for priority in objective.priorities}
        program = engine.program(self.extras.constants)
        self.covers_first = objective.covers_first or (weighs and program.outranks_cost)
        self.priorities = {*objective.priorities, *(program.priorities if weighs else ())}

    def weights(self, pairings: Sequence[Pairing]) -> list[Counter[int]]:
        """By priority, what each adds whatever else is in the plan."""
        weights = [Counter({0: each.cost}) for each in pairings]
        if self.problem.rules.soft:
            value, terms = self._objective.of_pairing, self._terms.items()
            weights = [Counter({at: value(x.pairing, p) for at, x in terms}) for p in pairings]
        if self._weighs and self.engine.weighed - {"partition"}:
            for weight, findings in zip(weights, self.extras.findings(pairings), strict=True):
                for penalty in (each for finding in findings for each in finding.penalties):
                    weight[penalty.priority] += penalty.value
        return weights

    def ranking(self, pairings: Sequence[Pairing], fixed: Sequence[Pairing]) -> Ranking:
        problem, legs = self.problem, self.choices.legs_left(fixed)
        weights, nothing = self.weights(pairings), np.zeros(len(legs), np.int64)
        levels = {
            priority: Weights(integers(each[priority] for each in weights), nothing)
            for priority in self.priorities.union(*weights)
        }
        for priority, terms in self._terms.items():
            rows = integers(self._objective.of_legs(terms.leg, [leg]) for leg in legs)
            levels[priority] = levels[priority]._replace(rows=rows)
        if self.covers_first or problem.cover_all:
            levels[COVER] = Weights(np.zeros(len(pairings), np.int64), nothing + 1)
        known = (problem.schedule, problem.bases, legs, pairings, fixed, self._jobs)
        details = Details(*known, self.extras.constants)
        matrix = self.choices.open_matrix(pairings, fixed)
        return Ranking(matrix, details, levels, weighs=self._weighs, omitted=self._omitted)

    def improving(
        self, pairings: Sequence[Pairing], fixed: Sequence[Pairing], hint: Sequence[Pairing] = ()
    ) -> Iterator[tuple[list[Pairing], Values]]:
        """Ever better plans, fixed pairings and all."""
        return self.plans(hinted(self.ranking(pairings, fixed), hint))

    def values(self, plan: Sequence[Pairing]) -> Values | None:
        """None if it breaks a constraint on the plan."""
        found = [values for _, values in self.improving([], plan)]
        return found[-1] if found else None

    def linear_value(self, plan: Sequence[Pairing]) -> int:
        """At the priority of the cost, but for the extras' weights on the whole plan."""
        uncovered = self._objective.of_legs(self._terms[0].leg, self.choices.legs_left(plan))
        return uncovered + sum(each[0] for each in self.weights(plan))

    def plans(self, ranking: Ranking) -> Iterator[tuple[list[Pairing], Values]]:
        """The values, the floor and the ceiling are those of whole plans. May raise Stalled."""
        details = ranking.details
        assert details is not None
        offset = Counter({priority: terms.constant for priority, terms in self._terms.items()})
        for each in self.weights(details.fixed):
            offset.update(each)
        # Each row is covered once or not at all, so its dual can move to the offset. What is left
        # is close to the waste of each column, which lets the solver prune early.
        duals, (columns, rows) = self.duals(ranking), ranking.levels[0]
        offset[0] += int(duals.sum())
        # Charging for uncovered legs again, below the level that counts them, changes no order.
        charge = _charge(ranking)
        again = charge * ranking.levels[COVER].rows if charge else 0
        reduced = Weights(columns - ranking.matrix.column_sums(duals), rows + again - duals)

        def shifted(values: Values, sign: int) -> Values:
            moved = {at: values.get(at, 0) + sign * offset[at] for at in {*values, *offset}}
            return {**moved, 0: moved[0] - sign * charge * values.get(COVER, 0)}

        floor, ceiling = (x and shifted(x, -1) for x in (ranking.floor, ranking.ceiling))
        ranking = replace(
            ranking, levels={**ranking.levels, 0: reduced}, floor=floor, ceiling=ceiling
        )
        for chosen, values in self.engine.ranked(ranking):
            yield [*details.fixed, *(details.pairings[x] for x in chosen)], shifted(values, 1)

    def duals(self, ranking: Ranking) -> Integers:
        """Those of the level of the cost, without side rows, rounded down."""
        (columns, rows), matrix = ranking.levels[0], ranking.matrix
        if not matrix.column_count or not matrix.row_count:
            return np.zeros(matrix.row_count, np.int64)
        plain = replace(matrix, costs=columns, penalties=rows.clip(0) + _charge(ranking), sides=())
        relaxed = Relaxation(plain).solve(np.ones(matrix.column_count, np.bool_))
        duals: Integers = np.floor(relaxed.row_duals + 1e-6).astype(np.int64)
        return duals


def _charge(ranking: Ranking) -> int:
    return 2 * int(abs(ranking.levels[0].columns).max(initial=0)) * (COVER in ranking.levels)


def hinted(ranking: Ranking, pairings: Sequence[Pairing]) -> Ranking:
    assert ranking.details is not None
    wanted = set(pairings)
    return replace(
        ranking, hint=[at for at, x in enumerate(ranking.details.pairings) if x in wanted]
    )


def parts_of(plan: Sequence[Pairing], size: int, turn: int) -> Iterator[list[Pairing]]:
    """Runs of about so many legs, in order of departure. They are cut elsewhere at each turn."""
    part: list[Pairing] = []
    legs = turn * size // 3 % size
    for pairing in sorted(plan, key=lambda each: each.departure):
        part.append(pairing)
        legs += len(pairing.operated)
        if legs >= size:
            yield part
            part, legs = [], 0
    yield from filter(None, [part])
