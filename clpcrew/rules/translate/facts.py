"""What translated rules read of a schedule beyond its cells: columns, and local time."""

from collections.abc import Iterator

from clpcrew.model.plan import PlannedLeg
from clpcrew.model.schedule import DAY, Calendar
from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.attributes import leg_value
from clpcrew.rules.translate.grid import Grid
from clpcrew.rules.translate.logic import Number, Text, UntranslatableError
from clpcrew.rules.typed import Attribute, Column, Const, Expr, Field, Type
from clpcrew.rules.walk import walk

Fact = tuple[str, tuple[str | PlannedLeg, ...], Number | Text]
"""A predicate, its inputs, and its output."""

_MOST_DAYS_SAMPLED = 2000
_AIRPORT_FIELDS = (Field.ORIGIN, Field.DESTINATION, Field.BASE)


class ScheduleFacts:
    """It notes what is asked for, and then lists just those facts."""

    def __init__(self, grid: Grid) -> None:
        self._grid, self._schedule = grid, grid.schedule
        self._columns: dict[str, Attribute] = {}
        self._airports: set[str] = set()

    def column(self, expr: Attribute) -> Text:
        """The first input of `leg_value`."""
        name = expr.field.name if isinstance(expr.field, Column) else f"built-in {expr.field}"
        if not self._schedule.legs:
            raise UntranslatableError(f"it reads the legs' {name}, which takes a --schedule")
        self._columns[name] = expr
        return Text(name)

    def has_offsets(self, airport: Expr, times: Range) -> bool:
        """Whether `utc_offset` gives local time at those times. If not, every offset is 0."""
        schedule = self._schedule
        if not schedule.zones:
            return False
        texts = [node for node in walk(airport) if node.type in (Type.STRING, Type.AIRPORT)]
        if any(isinstance(n, Attribute) and n.field not in _AIRPORT_FIELDS for n in texts):
            raise UntranslatableError("it takes local time at an airport named in a column")
        if schedule.calendar is Calendar.DATED and not times.empty:
            self._require_steady_clocks(int(times.low), int(times.high))
        self._airports.update(schedule.airports)
        self._airports.update(str(n.value) for n in texts if isinstance(n, Const))
        return True

    def _require_steady_clocks(self, earliest: int, latest: int) -> None:
        if latest - earliest > _MOST_DAYS_SAMPLED * DAY:
            raise UntranslatableError("it takes local time far from the schedule")
        days = [*range(earliest, latest, DAY), latest, self._grid.midnight]
        for code in {zone: code for code, zone in self._schedule.zones.items()}.values():
            if len({self._schedule.utc_offset(code, minute) for minute in days}) > 1:
                raise UntranslatableError(f"the clocks at {code} change within the schedule")

    def __iter__(self) -> Iterator[Fact]:
        ways = (False, True) if self._grid.job_limits.deadheads else (False,)
        taken = [PlannedLeg(leg, 0, ridden) for leg in self._schedule.legs for ridden in ways]
        for name, attribute in self._columns.items():
            for planned in taken:
                if (value := leg_value(attribute, planned)) is not None:
                    output = Text(value) if isinstance(value, str) else Number(int(value))
                    yield "leg_value", (name, planned), output
        for code in sorted(self._airports):
            offset = self._schedule.utc_offset(code, self._grid.midnight)
            yield "utc_offset", (code,), Number(offset)
