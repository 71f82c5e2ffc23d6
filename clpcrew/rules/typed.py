"""The typed form of a rule set, which every consumer of rules reads.

A rule set comes in two shapes. The *named* one keeps the user's parameters, properties and tables.
The *flat* one, from `flatten`, has them written out, and holds only `Const`, `Attribute`, `Apply`,
`Fold`, `Neighbour` and `Window`. Equality ignores source places. Void is `None`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto

Scalar = bool | int | float | str
Value = Scalar | None

MAX_LEGS = 1000
"""Legs in one pairing. With the next three limits, it lets a loader rule out overflow."""
MAX_SPAN = 1000 * 24 * 60
"""Minutes between any two times of one pairing."""
MAX_NUMBER = 10**9
"""The size of a literal, a parameter, or a number from the schedule."""
MAX_QUOTIENT = 1e12
MAX_MAGNITUDE = 2**62


class Type(StrEnum):
    """Durations, times of day and datetimes are whole minutes; airports are strings."""

    INTEGER = auto()
    REAL = auto()
    STRING = auto()
    BOOLEAN = auto()
    DURATION = auto()
    TIME = auto()
    DATETIME = auto()
    AIRPORT = auto()


WHOLE = (Type.INTEGER, Type.DURATION, Type.TIME, Type.DATETIME)
TEXTS = (Type.STRING, Type.AIRPORT)


class Level(StrEnum):
    """What a variable stands for. Only a plan's rules range over bases and days."""

    LEG = auto()
    JOB = auto()
    PAIRING = auto()
    PLAN = auto()
    BASE = auto()
    DAY = auto()
    WINDOW = auto()


class Field(StrEnum):
    """Built-in attributes."""

    # Of a leg.
    DEPARTURE = auto()
    ARRIVAL = auto()
    ORIGIN = auto()
    DESTINATION = auto()
    DEADHEAD = auto()
    FLIGHT_NO = auto()
    ID = auto()
    AIRCRAFT = auto()
    FLEET = auto()
    # Of a pairing, and readable through its jobs and legs. All but BASE are void without standby.
    BASE = auto()
    CREW = auto()
    RESOURCE_START = auto()
    RESOURCE_END = auto()
    STANDBY = auto()
    # Of a base, a day or a window: its code, its number or its first minute.
    VALUE = auto()
    # In a plan's rules only: a leg's deadheading crews, and the days after which legs repeat.
    RIDERS = auto()
    PERIOD = auto()


HOME_FIELDS = frozenset(
    {Field.BASE, Field.CREW, Field.RESOURCE_START, Field.RESOURCE_END, Field.STANDBY}
)


class Op(Enum):
    """A void argument makes the result void, except as noted."""

    ADD = auto()
    SUB = auto()
    MUL = auto()
    DIV = auto()  # Reals. Void for a zero divisor; clamped to MAX_QUOTIENT either way.
    FLOORDIV = auto()  # Whole numbers, as in Python. Void for a zero divisor, and so is MOD.
    MOD = auto()
    MIN = auto()
    MAX = auto()
    CAST = auto()  # The same number in another type; from a real, the floor.
    LT = auto()
    LE = auto()
    EQ = auto()
    IN = auto()  # (value, *constants)
    NOT = auto()
    AND = auto()  # Any number of arguments. False if one is false, else void if one is void.
    OR = auto()  # Likewise, with true.
    IF = auto()  # (condition, value, ..., otherwise). Void on reaching a void condition.
    IS_VOID = auto()
    DEFAULT = auto()  # The first argument unless it is void, else the second.
    UTC_OFFSET = auto()  # (airport, datetime), as `Schedule.utc_offset`.
    CREDIT_LIMIT = auto()  # (base), from `Schedule.limits`, or void. In a plan's rules only.
    CREW_LIMIT = auto()  # (base, day), likewise.
    INSIDE = auto()  # (from, to): the part within the nearest window. Named form only.


class Aggregate(Enum):
    """Over no elements SUM is 0, ALL true, ANY false, and the others void."""

    SUM = auto()
    MIN = auto()
    MAX = auto()
    FIRST = auto()
    LAST = auto()
    ALL = auto()
    ANY = auto()
    EACH = auto()  # The values themselves. Only among a window's `starts`.


@dataclass(frozen=True, slots=True)
class Place:
    """A stretch of one line of a source. Lines and columns count from 1."""

    file: str
    line: int
    column: int = 1
    width: int = 1


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A warning. `diagnostics.render` shows it with its line and a caret."""

    cause: str
    place: Place | None = None


@dataclass(frozen=True, slots=True)
class Var:
    level: Level
    name: str = "self"
    """A definition's own activity is `Var(level)`; a binder introduces every other."""

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True, slots=True)
class Node:
    type: Type
    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Const(Node):
    value: Value


@dataclass(frozen=True, slots=True)
class Column:
    """A further column of the schedule, by its key in `Leg.attributes`. An empty cell is void."""

    name: str


@dataclass(frozen=True, slots=True)
class Attribute(Node):
    field: Field | Column
    of: Var


@dataclass(frozen=True, slots=True)
class Apply(Node):
    op: Op
    args: "tuple[Expr, ...]"


@dataclass(frozen=True, slots=True)
class Fold(Node):
    """An aggregate of `body` over the elements of `of` that are at the level of `vars`.

    `where`, written over `vars[0]`, keeps the elements for which it is true. `vars` then takes
    each run of that many consecutive kept elements: two for a rule on connections or on rests.
    """

    op: Aggregate
    vars: tuple[Var, ...]
    of: Var
    where: "Expr"
    body: "Expr"


@dataclass(frozen=True, slots=True)
class Neighbour(Node):
    """`body` for the next (+1) or previous (-1) leg of the job, or job of the pairing, or void."""

    offset: int
    var: Var
    of: Var
    body: "Expr"


@dataclass(frozen=True, slots=True)
class Window(Node):
    """Whether `body` holds in every window of `length` minutes, sliding by `step`, over `of`.

    Named: `var` is `of` cut down to the window, and `starts` is empty.
    Flat: `var` is at level WINDOW and `body` compares times with its VALUE. The result is the AND
    of `body` for every value, void ones aside, of the EACH folds in `starts`.
    """

    length: int
    step: int
    var: Var
    of: Var
    body: "Expr"
    starts: tuple[Fold, ...] = ()


@dataclass(frozen=True, slots=True)
class Param(Node):
    """A parameter's value. A set stands only among the constants of IN."""

    name: str


@dataclass(frozen=True, slots=True)
class Use(Node):
    """The property `rules.properties[of.level, name]` of an activity."""

    name: str
    of: Var


@dataclass(frozen=True, slots=True)
class Lookup(Node):
    table: str
    args: "tuple[Expr, ...]"


@dataclass(frozen=True, slots=True)
class Key(Node):
    """Within a table's rows, the look-up's argument at `index`."""

    index: int


Expr = Const | Attribute | Apply | Fold | Neighbour | Window | Param | Use | Lookup | Key

TRUE = Const(Type.BOOLEAN, True)
FALSE = Const(Type.BOOLEAN, False)


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    type: Type
    value: Value | tuple[Scalar, ...]
    """A tuple is a set. None is `off`, which switches off each constraint that reads it."""
    default: Value | tuple[Scalar, ...]
    description: str = ""
    lowest: int | float | None = None
    highest: int | float | None = None
    level: Level | None = None
    """What it chiefly limits: JOB, PAIRING or PLAN. None if nothing reads it."""
    is_set: bool = False
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Row:
    condition: Expr
    value: Expr
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Table:
    """The first row whose condition holds gives the value; a miss is void."""

    name: str
    keys: tuple[tuple[str, Type], ...]
    type: Type
    rows: tuple[Row, ...]
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Property:
    name: str
    level: Level
    body: Expr
    comment: str = ""
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Constraint:
    """It holds when `body` is true of `Var(level)`; false and void both break it."""

    name: str
    level: Level
    body: Expr
    comment: str = ""
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Soft:
    """For each `Var(level)` of which `kept` is not true, `penalty` is added to the objective.

    The cost is at priority 0, and higher priorities come first. Of legs, it reads the uncovered.
    """

    name: str
    level: Level
    priority: int
    penalty: Expr
    kept: Expr = FALSE
    comment: str = ""
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Source:
    """Rule text, or a CSV table, under the name that messages show."""

    name: str
    text: str


@dataclass(frozen=True)
class RuleSet:
    constraints: tuple[Constraint, ...]
    """Those in force. Their names are unique."""
    cost: Expr
    """An integer, of `Var(Level.PAIRING)`. A pairing whose cost is void is illegal."""
    uncovered_cost: Expr | None = None
    """An integer, of `Var(Level.LEG)`. None: cover as many legs as possible first."""
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    properties: Mapping[tuple[Level, str], Property] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    switched_off: tuple[Constraint, ...] = ()
    sources: tuple[Source, ...] = ()
    """Every text that was read, those included by others among them."""
    roots: tuple[str, ...] = ()
    """The names of the sources that were asked for."""
    links: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """Which source each source means by a name that it includes."""
    columns: Mapping[str, Type] = field(default_factory=dict)
    """The schedule's further columns that the rules read."""
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False)
    """What loading noticed; `lint` finds the rest."""
    soft: tuple[Soft, ...] = ()
    """A back end minimises the cost alone: `objective.py` makes a rule set of each level."""

    def __repr__(self) -> str:
        return f"<RuleSet {', '.join(self.roots)}: {len(self.constraints)} constraints>"

    def constraints_of(self, level: Level) -> tuple[Constraint, ...]:
        return tuple(each for each in self.constraints if each.level is level)
