"""The values that a schedule supplies to the rules."""

from collections.abc import Collection, Sequence
from operator import attrgetter

from clpcrew.model.plan import PlannedLeg
from clpcrew.model.schedule import DAY, Schedule
from clpcrew.rules.analysis.ranges import Range, listed
from clpcrew.rules.attributes import cell_text, leg_value
from clpcrew.rules.typed import Attribute, Column, Field

_TEXT_FIELDS = (
    Field.ORIGIN,
    Field.DESTINATION,
    Field.FLIGHT_NO,
    Field.ID,
    Field.AIRCRAFT,
    Field.FLEET,
)
_MOST_DAYS_SAMPLED = 400


class Supply:
    """Each method gives None for what it does not know. Without a schedule, that is nearly all."""

    def __init__(
        self,
        schedule: Schedule | None = None,
        bases: Sequence[str] = (),
        open_legs: Collection[str] | None = None,
    ) -> None:
        self._schedule = schedule if schedule and schedule.legs else None
        homes = bases or (schedule.airports if schedule else ())
        self._bases = listed(homes) if homes else None
        legs = schedule.legs if schedule else ()
        self._legs = {False: legs}
        self._first_day = min((leg.departure for leg in legs), default=0) // DAY
        self.has_closed_legs = open_legs is not None
        """Whether some legs can only be ridden."""
        if open_legs is not None:
            self._legs[True] = tuple(leg for leg in legs if leg.id in open_legs)
        self._values: dict[tuple[Field | Column, bool], Range] = {}
        self._clocks: dict[Field, frozenset[int]] = {}
        self._offsets: dict[tuple[str, int, int], set[int]] = {}

    def attribute(self, attribute: Attribute, operated: bool = False) -> Range | None:
        field = attribute.field
        if field is Field.BASE:
            return self._bases
        if self._schedule is None or not (isinstance(field, Column) or field in _TEXT_FIELDS):
            return None
        if (field, operated) not in self._values:
            legs = self._legs[operated]
            if isinstance(field, Column):
                examples = {cell_text(leg, field.name): leg for leg in legs}.values()
                found = listed(leg_value(attribute, PlannedLeg(leg)) for leg in examples)
            else:
                found = listed(map(attrgetter(field), legs))
            self._values[field, operated] = found
        return self._values[field, operated]

    def times_of_day(self, field: Field) -> frozenset[int] | None:
        """Of departures or arrivals. A repeating schedule shifts its legs by whole days."""
        if self._schedule is None:
            return None
        if field not in self._clocks:
            minutes = map(attrgetter(field), self._schedule.legs)
            self._clocks[field] = frozenset(minute % DAY for minute in minutes)
        return self._clocks[field]

    def utc_offsets(self, airports: Range, moments: Range) -> Range | None:
        schedule, void = self._schedule, airports.void or moments.void
        if schedule is None or airports.members is None or moments.empty:
            return None
        examples = {schedule.zones.get(airport): airport for airport in airports.members}
        days = (0, 0) if schedule.calendar.period else self._days_near(moments)
        found = {0} if None in examples else set()
        for zone, airport in examples.items():
            if zone is None:
                continue
            if days is None:
                return None
            if (zone, *days) not in self._offsets:
                # No zone changes its clocks and changes them back within a day.
                samples = range(days[0] * DAY, days[1] * DAY + 1, DAY)
                self._offsets[zone, *days] = {schedule.utc_offset(airport, at) for at in samples}
            found |= self._offsets[zone, *days]
        return listed(found, void)

    def _days_near(self, moments: Range) -> tuple[int, int] | None:
        first, last = int(moments.low // DAY), int(moments.high // DAY) + 1
        near = abs(first - self._first_day) <= _MOST_DAYS_SAMPLED
        return (first, last) if near and last - first <= _MOST_DAYS_SAMPLED else None
