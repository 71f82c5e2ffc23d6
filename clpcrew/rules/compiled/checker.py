"""The compiled checker, as a search engine sees it.

A *step* is `2 * node + deadhead`. Each function takes the context first, and then 64-bit words:
numbers, or the addresses of states that the caller holds. A *trail* is the address of three words
(the addresses of a pairing's int32 steps and job ends, and the number of jobs). A trail of 0 skips
the opaque rules, which read more than the state, and makes an opaque cost a lower bound.

    job_add(state, dst, steps, n)         add the last of n steps; 0 if no legal job starts so
    job_close(state, steps, n, features)  is the job legal? Writes all that pairings read of it
    job_floors(home, features, out)       the job's part of each of the four `Floors`
    job_may_operate(a, b)                 may a job that starts at node a go on to operate b?
    job_possible(home, features)          may a pairing of this home hold the job?
    rest_possible(home, a, b)             may a rest lie between nodes a and b?
    job_rest_possible(features, b)        may node b start the job after this one?
    pairing_start(home, dst)
    may_depart(state, b)                  may node b start the next job?
    pairing_add(state, dst, features, trail)
    pairing_close(state, trail)           the cost, or ILLEGAL
    row_values(state, trail, out)         the coefficient in each row of the plan's limits
    row_price(state, trail)               their sum under `set_row_weights`
    row_floor(state)                      the least such sum of any pairing that starts so
    X_regret(a, b)                        the most that going on from a can cost above going on
                                          from b, without a trail; infinite if only a may fail
    job_excess(a, b)                      the same, for the ways on that both may take
    job_merge(a, b, n)                    give a the better of each resource, and n 1024ths of b's
                                          lead in what may cost

Job and feature regrets compare jobs with the same first and last node. Pairing regrets compare
prefixes with the same home that may both depart on the same next node.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clpcrew.model.plan import PlannedLeg
from clpcrew.model.schedule import Schedule
from clpcrew.rules.compiled.extents import Extents
from clpcrew.rules.compiled.generator import ARGUMENTS, ILLEGAL, REAL_RESULTS, Generator
from clpcrew.rules.compiled.native import MachineCode
from clpcrew.rules.compiled.options import ALL_TECHNIQUES, Techniques
from clpcrew.rules.compiled.ordering import Probes, most_useful_first
from clpcrew.rules.compiled.program import Program
from clpcrew.rules.compiled.sampling import Sample
from clpcrew.rules.compiled.terms import HOME, Array
from clpcrew.rules.compiled.timetable import Home, Timetable
from clpcrew.rules.flatten import flatten
from clpcrew.rules.plan_limits import PlanRow
from clpcrew.rules.typed import Expr, RuleSet

__all__ = ["ILLEGAL", "Checker", "Floors", "Home", "Techniques", "compile_checker"]

FEWEST_NODES_TO_ORDER = 64
"""A search over fewer is over before a better order could pay for its sample."""
_SAMPLED_CALLS = 4000


@dataclass(frozen=True)
class Floors:
    """Each of four sums bounds the cost: `constant + span * time away + job_floors of each job`.

    They hold for pairings that start and end at bases.
    """

    span: tuple[float, ...]
    constant: tuple[float, ...]
    by_home: bool
    """Whether `job_floors` depends on the home."""


class Checker:
    """Machine code for one rule set over one list of nodes. Widths are in words."""

    def __init__(
        self, rules: RuleSet, timetable: Timetable, rows: Sequence[Expr], techniques: Techniques
    ) -> None:
        self._cost, self._rows, self.timetable = rules.cost, rows, timetable
        self.program = program = Program(rules, timetable, rows, techniques)
        self._extents = Extents(program.conditions)
        self._generator = generator = Generator(program)
        self._compile(techniques.adaptive_order and len(timetable.nodes) >= FEWEST_NODES_TO_ORDER)
        self.address = {name: code.address(name) for name, code in self._codes.items()}
        self.job_width, self.pairing_width = generator.job.width, generator.pairing.width
        self.feature_width, self.row_count = generator.features.width, len(rows)
        self.has_opaque, self.waits = program.has_opaque, program.job.waits
        self.floors: Floors | None = Floors(
            tuple(each.span for each in program.floors),
            tuple(each.constant for each in program.floors),
            any(HOME.free <= each.per_element.free for each in program.floors),
        )
        self.set_row_weights([0.0] * len(rows))

    def _compile(self, adapt: bool) -> None:
        generator, stages = self._generator, self.program.stages
        generator.write_all()
        probes = Probes(generator, [n for n in stages if adapt and len(stages[n].checks) > 1])
        code = MachineCode(generator.take_text())
        self._block = generator.context.build()
        self.context: int = self._block.ctypes.data
        self._codes = dict.fromkeys(ARGUMENTS, code)
        if adapt:
            sample = Sample(generator, code, self.context, _SAMPLED_CALLS, filtered=True)
            for name, measured in probes.measure(code, sample).items():
                stages[name].checks[:] = [each.check for each in most_useful_first(measured)]
            # The same checks in another order read the same tables, so the context stays.
            rewritten = generator.write_stages()
            self._codes |= dict.fromkeys(rewritten, MachineCode(generator.take_text()))

    def call(self, name: str, *arguments: int | Array) -> float:
        """One function, from Python, unchecked. An array stands for its address."""
        function = self._codes[name].callable(name, len(ARGUMENTS[name]), name in REAL_RESULTS)
        words = (each.ctypes.data if isinstance(each, np.ndarray) else each for each in arguments)
        result: float = function(self.context, *words)
        return result

    def set_row_weights(self, weights: Sequence[float]) -> None:
        """Price the rows of the plan's limits. No other thread may be calling the checker."""
        if len(weights) != self.row_count:
            raise ValueError(f"{self.row_count} rows need as many weights, not {len(weights)}")
        self._weights = np.array(weights, np.float64)
        start = self._generator.weights
        self._block[start : start + self._weights.nbytes] = self._weights.view(np.uint8)
        for prices in self._generator.prices.values():
            prices.update(self._block, weights)

    def row_price_floors(self) -> Array:
        """By home: no legal pairing's rows are priced lower under the current weights."""
        floors = np.zeros(len(self.timetable.homes))
        if self._rows:
            floors += (self._weights[:, None, None] * self._row_ranges).min(axis=2).sum(axis=0)
        return floors

    def row_extents(self) -> Array:
        """The lowest and highest coefficient in each row."""
        ends = [(each.min(), each.max()) for each in self._row_ranges]
        return np.array(ends).reshape(-1, 2)

    @property
    def leg_floors(self) -> list[Array]:
        """Tables by step, each of whose sums over a pairing's steps is at most its cost."""
        return [each for each in self.program.leg_floors if each is not None]

    @cached_property
    def cost_range(self) -> tuple[float, float]:
        """The lowest and highest cost that a legal pairing could have."""
        return self._extents.of(self._cost, self.program.conditions.cost)

    @cached_property
    def _row_ranges(self) -> Array:
        return self._extents.by_base(self._rows, self.program.coefficients)


def compile_checker(
    rules: RuleSet,
    schedule: Schedule,
    nodes: Sequence[PlannedLeg],
    homes: Sequence[Home],
    rows: Sequence[PlanRow] = (),
    techniques: Techniques = ALL_TECHNIQUES,
) -> Checker:
    """Compile the rules for `nodes`, which are legs of the schedule, perhaps shifted."""
    coefficients = [row.coefficient for row in rows]
    return Checker(flatten(rules), Timetable(schedule, nodes, homes), coefficients, techniques)
