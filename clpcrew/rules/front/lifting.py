"""A modeller's program as constraints and costs of the rule tree, as far as it can be."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from clpcrew.model.plan import Route
from clpcrew.rules.diagnostics import RuleError
from clpcrew.rules.flatten import Flattener
from clpcrew.rules.front.arithmetic import number
from clpcrew.rules.front.asp import AspRunner
from clpcrew.rules.front.counting import distinct_total
from clpcrew.rules.front.formulas import Sum, negation
from clpcrew.rules.front.linear import as_terms, covers_all, plan_constraints
from clpcrew.rules.front.program import Background, Demand, Program
from clpcrew.rules.front.prolog import PrologRunner
from clpcrew.rules.front.quantifying import case_of, holds, total
from clpcrew.rules.front.relations import Relations, Setting
from clpcrew.rules.front.values import Branch, UnliftableError
from clpcrew.rules.size import MAX_LOOPS, Measure
from clpcrew.rules.typed import FALSE, TRUE, Constraint, Expr, Level, Place, Soft

_MOST_OPERATIONS = 50_000
_MOST_FINES = 2
"""A limit on the plan that may be broken at a price doubles the problems to solve."""
_SLOWEST_FIRST = ("solver", "filtered", "rows", "compiled")
_SURPRISES = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
"""A program may put any term anywhere. The solver then takes it, and says what is wrong."""
_START = Branch({})


@dataclass
class Lifted:
    constraints: list[Constraint] = field(default_factory=list)
    soft: list[Soft] = field(default_factory=list)
    left: list[Demand] = field(default_factory=list)
    """What only the program itself can enforce or weigh."""
    taken: list[Route] = field(default_factory=list)
    """For each demand."""
    of_sequences: list[Constraint] = field(default_factory=list)
    """The constraints that were written of jobs and pairings, and so bear on lists of those."""
    cover_all: bool = False
    reads_own_legs: bool = False
    """Whether what it says of jobs and pairings is known to read no legs but theirs."""
    places: set[Place] = field(default_factory=set)
    """The lines whose constraints on the plan are all lifted."""

    @property
    def fines(self) -> int:
        """How many weights are the price of breaking a limit on the plan, and so are no sums."""
        return sum(each.kept != FALSE for each in self.soft)

    @property
    def left_only_adds(self) -> bool:
        """Whether the weights that are left are plainly never negative, and not above the cost."""
        weights = (each.weight for each in self.left if each.weight)
        return all(
            isinstance(x.amount, int)
            and isinstance(x.priority, int)
            and x.amount >= 0 >= x.priority
            for x in weights
        )

    @property
    def routes(self) -> tuple[Route, ...]:
        """For each name, that of its slowest part."""
        names = dict.fromkeys(each.name for each in self.taken)
        slowest = sorted(self.taken, key=lambda each: _SLOWEST_FIRST.index(each.route))
        return tuple(next(each for each in slowest if each.name == name) for name in names)


def lift(program: Program, setting: Setting, background: Background) -> Lifted:
    meant = replace(program, clauses={**background.library, **program.clauses})
    lifter = _Lifter(meant, setting, background)
    lifted = lifter.lifted
    for demands in _units(program):
        first = demands[0]
        try:
            with _room_to_recurse():
                route, reason = lifter.soft(demands) if first.weight else lifter.hard(first), ""
        except (UnliftableError, RuleError, RecursionError, *_SURPRISES) as error:
            lifted.left += demands
            route = "solver" if first.weight or first.level is Level.PLAN else "filtered"
            reason = (
                str(error) if isinstance(error, UnliftableError) else "a form that is not foreseen"
            )
        lifted.taken += (Route(each.name, route, reason) for each in demands)
    whole = all(each.level is Level.PLAN for each in lifted.left)
    lifted.places -= {each.place for each in lifted.left}
    lifted.reads_own_legs = whole and not any(x.read_other_legs for x in lifter.of_sequences)
    return lifted


def _units(program: Program) -> list[list[Demand]]:
    """ASP's weak constraints of one phase and priority share one set of tuples."""
    units: dict[object, list[Demand]] = {}
    varies = any(x.weight and not isinstance(x.weight.priority, int) for x in program.demands)
    for at, demand in enumerate(program.demands):
        shared = demand.weight and not program.ordered
        key = (demand.level, varies or demand.weight.priority) if demand.weight and shared else at
        units.setdefault(key, []).append(demand)
    return list(units.values())


@contextmanager
def _room_to_recurse() -> Iterator[None]:
    """Each call in a program is a few in Python."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 10_000))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


class _Lifter:
    def __init__(self, program: Program, setting: Setting, background: Background) -> None:
        self._program, self._setting, self._background = program, setting, background
        self.of_sequences: list[Relations] = []
        self.lifted = Lifted()

    def _runner(self, level: Level) -> AspRunner | PrologRunner:
        relations = Relations(self._setting, level)
        self.of_sequences += [relations] * (level is not Level.PLAN)
        runner = PrologRunner if self._program.ordered else AspRunner
        return runner(self._program, relations, self._background)

    def hard(self, demand: Demand) -> str:
        """Its route. That no leg stay uncovered is a demand which the engine knows as it is."""
        kept = negation(holds(self._runner(demand.level).run(_START, demand.body), _START))
        lifted, whole, parts = self.lifted, demand.level is Level.PLAN, [(demand.level, kept)]
        if whole:
            parts = [] if covers_all(kept) else plan_constraints(_flat(kept), self._setting)
        made = [Constraint(demand.name, at, _flat(body), place=demand.place) for at, body in parts]
        lifted.constraints += made
        if not whole:
            lifted.of_sequences += made
            return "compiled"
        lifted.places.add(demand.place)
        lifted.cover_all |= covers_all(kept)
        return "rows" if covers_all(kept) or Level.PLAN in dict(parts) else "compiled"

    def soft(self, demands: Sequence[Demand]) -> str:
        first, runner = demands[0], self._runner(demands[0].level)
        weights = [each.weight for each in demands if each.weight]
        if not isinstance(priority := weights[0].priority, int) or any(
            each.priority != priority for each in weights
        ):
            raise UnliftableError("a priority that is not a constant")
        value: Sum
        if isinstance(runner, AspRunner):
            elements = (((w.amount, *w.key), x.body) for w, x in zip(weights, demands, strict=True))
            tuples = runner.tuples(_START, elements)
            value = distinct_total(tuples, _START, runner.relations, lambda x: number(_START, x[0]))
        else:
            found = runner.run(_START, first.body)
            if first.level is Level.PLAN and holds(found, _START) != TRUE:
                raise UnliftableError("an objective that is a constraint too")
            value = total(case_of(x, _START, number(x, weights[0].amount)) for x in found)
        terms: list[tuple[Level, Expr, Expr]] = [(first.level, value.expr, FALSE)]
        if first.level is Level.PLAN:
            terms = as_terms(value, self._setting)
        if self.lifted.fines + sum(kept != FALSE for *_, kept in terms) > _MOST_FINES:
            raise UnliftableError(f"over {_MOST_FINES} prices for breaking a limit on the plan")
        self.lifted.soft += [
            Soft(first.name, level, priority, _flat(penalty), _flat(kept), place=first.place)
            for level, penalty, kept in terms
        ]
        return "compiled"


def _flat(expr: Expr) -> Expr:
    size = Measure({}, {}, {})(expr)
    if size.nodes > _MOST_OPERATIONS or size.loops > MAX_LOOPS:
        raise UnliftableError("an expression too large")
    return Flattener({}, {}, {}).flatten(expr)
