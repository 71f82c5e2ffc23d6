"""What a logic solver does for the shared driver: the three phases, and nothing else."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from clpcrew.columns.matrix import Integers, Matrix
from clpcrew.columns.relaxation import dearest_columns
from clpcrew.model.plan import Job, Pairing, Penalty, PlannedLeg
from clpcrew.model.schedule import DAY, Leg, Schedule
from clpcrew.rules.typed import Level, Place

if TYPE_CHECKING:
    from clpcrew.rules.front.program import Background, Program
    from clpcrew.rules.translate.translation import Translation

Phase = Literal["jobs", "pairings", "partition"]
PHASES: tuple[Phase, ...] = ("jobs", "pairings", "partition")
LEVELS: Mapping[Phase, Level] = {
    "jobs": Level.JOB,
    "pairings": Level.PAIRING,
    "partition": Level.PLAN,
}

COVER = 2**30
"""The priority of covering legs, where that comes first."""
Values = Mapping[int, int]
"""An objective's, by priority. One that is missing is 0."""

Placement = tuple[tuple[int, int], ...]
"""A pairing as (day from 1, job from 0), in any order."""


class Stalled(Exception):
    """A search used up its effort. What it yielded stands, but there may be more."""


@dataclass(frozen=True)
class Instance:
    """The input of the job and pairing phases."""

    schedule: Schedule
    bases: tuple[str, ...]
    constants: Mapping[str, int | str]
    """The encodings' parameters: whole numbers, or `true`, `false` and `off`."""
    facts: Sequence[str] = ()
    """Beyond the legs and bases: the calendar, and what the rules read of legs."""
    translation: "Translation | None" = None
    """The rules, unless the hand-written encodings hold them."""
    closed: frozenset[str] = frozenset()
    """The ids of legs that can only be ridden."""

    def day_of(self, minute: int) -> int:
        """The row of the grids."""
        return (minute - int(self.constants.get("first_midnight", 0))) // DAY + 1

    def on_day(self, day: int, leg: Leg, deadhead: bool = False) -> PlannedLeg:
        return PlannedLeg(leg, (day - self.day_of(leg.departure)) * DAY, deadhead)


@dataclass(frozen=True)
class JobSum:
    """A limit on the sum of weights over a pairing's jobs. Jobs not named weigh nothing."""

    weights: Mapping[int, int]
    most: int


@dataclass(frozen=True)
class Query:
    """Which of the legal pairings are wanted."""

    among: Sequence[int]
    sums: tuple[JobSum, ...] = ()
    most_jobs: int | None = None
    effort: int | None = None
    """Stall after about this many milliseconds' worth of steps: the same steps on any machine."""
    is_hopeless: Callable[[Placement], bool] | None = None
    """Whether no legal pairing begins with these jobs, in order. A solver may use it to prune."""


@dataclass(frozen=True)
class Details:
    """What a matrix stands for, so that constraints on the plan can read it."""

    schedule: Schedule
    bases: tuple[str, ...]
    legs: Sequence[Leg]
    """By row."""
    pairings: Sequence[Pairing]
    """By column."""
    fixed: Sequence[Pairing] = ()
    """The rest of the plan, which stays as it is."""
    jobs: Sequence[Job] = ()
    """The job phase's output, so that jobs keep their keys."""
    constants: Mapping[str, int | str] = field(default_factory=dict)
    """The rules' parameters, as in an `Instance`."""


@dataclass(frozen=True, eq=False)
class Task:
    """One call of the partition phase, on the columns that filtering kept."""

    matrix: Matrix
    """The whole model with its true costs. Side rows are upper limits."""
    details: Details | None
    kept: Integers
    reduced: Matrix | None = None
    """The kept columns, with the costs to minimise. None: the encoding's own cost function."""
    prices: tuple[int, ...] = ()
    """By side row, the cost of each unit of room left in it."""
    ceiling: int = 0
    """The highest reduced cost that is of use."""
    gain: int = 1
    """Two selections' reduced costs differ by a multiple of this."""
    effort: int | None = None


class Weights(NamedTuple):
    """What each selected column, and each uncovered row, adds to one level of an objective."""

    columns: Integers
    rows: Integers

    def reach(self, matrix: Matrix) -> int:
        """No selection's sum is further from 0."""
        return dearest_columns(replace(matrix, costs=abs(self.columns))) + int(abs(self.rows).sum())


@dataclass(frozen=True, eq=False)
class Ranking:
    """The partition phase under an objective with levels, and a modeller's weak constraints."""

    matrix: Matrix
    """Its costs and penalties play no part in the objective."""
    details: Details | None
    levels: Mapping[int, Weights]
    floor: Values | None = None
    """Only selections that are worse are wanted."""
    ceiling: Values | None = None
    """Only selections that are no worse are wanted."""
    every: bool = False
    """All of them, in any order, and not ever better ones."""
    hasty: bool = False
    """Whether the solver may prune by guesses, so that its last selection need not be the best."""
    hint: Sequence[int] = ()
    """Columns to try first."""
    weighs: bool = True
    """Whether the extras' own objectives count."""
    omitted: frozenset[Place] = frozenset()
    """Where the extras have constraints on the plan that the matrix holds instead."""
    effort: int | None = None


class Finding(NamedTuple):
    """What a modeller's extras make of one job, pairing or plan."""

    broken: tuple[tuple[str, str], ...] = ()
    """Each constraint's name, and where it is written."""
    penalties: tuple[Penalty, ...] = ()


class Engine(Protocol):
    """A solver loaded with its encodings and a modeller's extras."""

    custom: frozenset[Phase]
    """The phases that a modeller has added to or edited."""
    own_objective: bool
    """Whether an edited copy changes what is minimised."""
    weighed: frozenset[Phase]
    """The phases in which extras have objectives. Only `ranked` and the verdicts read those."""
    size: tuple[int, int]
    """The variables and constraints of the model last posted."""
    counts: dict[str, int]
    """What the solver itself counted in its last search."""

    def jobs(self, instance: Instance) -> Iterator[Job]:
        """Every legal job."""
        ...

    def pairings(
        self, instance: Instance, jobs: Sequence[Job], query: Query
    ) -> Iterator[Placement]:
        """Every legal pairing that the query asks for. May raise Stalled."""
        ...

    def program(self, constants: Mapping[str, int | str]) -> "Program":
        """The extras, in the form that both languages share."""
        ...

    def background(self, instance: Instance) -> "Background": ...

    def judge_jobs(self, instance: Instance, jobs: Sequence[Job]) -> list[Finding]:
        """The extras' verdict on each of these jobs, which were found elsewhere."""
        ...

    def judge_pairings(
        self, instance: Instance, jobs: Sequence[Job], placements: Sequence[Placement]
    ) -> list[Finding]:
        """The same for pairings. Each placement is in order of time."""
        ...

    def judge_plan(self, matrix: Matrix, details: Details) -> Finding:
        """The same for the plan that holds the fixed pairings, and no column."""
        ...

    def ranked(self, ranking: Ranking) -> Iterator[tuple[list[int], Values]]:
        """Selections and their values, less the fixed pairings' own weights. May raise Stalled."""
        ...

    def partition(self, task: Task) -> Iterator[list[int]]:
        """Ever cheaper selections, as columns of the whole matrix. May raise Stalled."""
        ...
