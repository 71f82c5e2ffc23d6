"""The schedule's attributes as tables by step and by home."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from clpcrew.model.plan import PlannedLeg, ResourcePeriod
from clpcrew.model.schedule import DAY, Calendar, Leg, Schedule
from clpcrew.rules.attributes import home_value, leg_value
from clpcrew.rules.compiled.algebra import at_most, linear, lookup
from clpcrew.rules.compiled.clock import Clock
from clpcrew.rules.compiled.terms import HOME, ZERO, Array, Number, Table, Term, const
from clpcrew.rules.typed import MAX_SPAN, Attribute, Column, Field, Type, Value


@dataclass(frozen=True, slots=True)
class Home:
    """Where a pairing starts and ends, and for standby, who flies it."""

    base: str
    resource: ResourcePeriod | None = None


class Maybe(NamedTuple):
    """A value that may be void. A void boolean has the value 0; any other, an arbitrary one."""

    value: Term
    void: Term = ZERO


class Timetable:
    """Nodes and homes in numbers. Each distinct text has a code."""

    def __init__(self, schedule: Schedule, nodes: Sequence[PlannedLeg], homes: Sequence[Home]):
        self.schedule = schedule
        # Indices are clamped to a table's ends, so no table may be empty.
        self.nodes = tuple(nodes) or (PlannedLeg(Leg("", "", "", 0, 1)),)
        self.homes = tuple(homes) or (Home(""),)
        self._codes: dict[str, int] = {}
        self._columns: dict[Field | Column, tuple[Table, Table]] = {}
        times = np.array([(node.departure, node.arrival) for node in self.nodes]).repeat(2, axis=0)
        self.clock = Clock(times[:, 0], times[:, 1])
        never = Table.of(np.zeros(self.clock.steps, np.int64))
        self._columns[Field.DEPARTURE] = self.clock.departure, never
        self._columns[Field.ARRIVAL] = self.clock.arrival, never
        self._columns[Field.DEADHEAD] = Table.of(np.arange(self.clock.steps) % 2), never

    def at_bases(self) -> tuple[Array, Array]:
        """By step: whether a pairing might start with it, and end with it. Neither is all false."""
        bases, legs = {home.base for home in self.homes}, [node.leg for node in self.nodes]
        starts = np.array([leg.origin in bases for leg in legs]).repeat(2)
        ends = np.array([leg.destination in bases for leg in legs]).repeat(2)
        return starts | ~starts.any(), ends | ~ends.any()

    def number(self, value: Value, kind: Type) -> Number:
        if isinstance(value, str):
            return self._codes.setdefault(value, len(self._codes))
        return float(value or 0) if kind is Type.REAL else int(value or 0)

    def of_leg(self, attribute: Attribute, step: Term) -> Maybe:
        if attribute.field not in self._columns:
            values = [leg_value(attribute, node) for node in self.nodes]
            numbers, voids = (each.repeat(2) for each in self._encode(values, attribute.type))
            self._columns[attribute.field] = Table.of(numbers), Table.of(voids)
        return Maybe(*(lookup(table, step) for table in self._columns[attribute.field]))

    def of_home(self, field: Field, kind: Type) -> Maybe:
        values = [home_value(field, home.base, home.resource) for home in self.homes]
        return Maybe(*(lookup(Table.of(each), HOME) for each in self._encode(values, kind)))

    def _encode(self, values: Sequence[Value], kind: Type) -> tuple[Array, Array]:
        # A void takes some other entry's value, which keeps the table's range tight.
        known = (value for value in values if value is not None)
        filler = None if kind is Type.BOOLEAN else next(known, None)
        numbers = [self.number(filler if value is None else value, kind) for value in values]
        return np.array(numbers), np.array([value is None for value in values])

    def utc_offset(self, airport: Term, moment: Term) -> Term:
        """A look-up by the airport's zone, and by the clock changes that have passed."""
        zones = self.schedule.zones
        examples = {zones.get(text): text for text in self._codes}
        rows = {zone: row for row, zone in enumerate(examples)}
        start = int(max(moment.low, self.clock.departure.low - MAX_SPAN))
        end = int(min(moment.high, self.clock.arrival.high + MAX_SPAN))
        changes = sorted(
            {at for each in examples.values() for at in self._changes(each, start, end)}
        )
        offsets = [
            [self.schedule.utc_offset(example, at) for at in (start, *changes)]
            for example in examples.values()
        ]
        if not offsets:
            return ZERO
        zone = lookup(Table.of(np.array([rows[zones.get(text)] for text in self._codes])), airport)
        period = linear((at_most(const(at), moment), 1) for at in changes)
        return lookup(Table.of(np.array(offsets)), zone, period)

    def _changes(self, airport: str, start: int, end: int) -> list[int]:
        """The minutes at which an airport's clocks change; no zone does so twice in a day."""
        if self.schedule.calendar is not Calendar.DATED or airport not in self.schedule.zones:
            return []

        def offset(minute: int) -> int:
            return self.schedule.utc_offset(airport, minute)

        days = [(minute, offset(minute)) for minute in range(start, end + DAY, DAY)]
        return [
            early + bisect_left(range(early, late), True, key=lambda at: offset(at) != before)
            for (early, before), (late, after) in pairwise(days)
            if before != after
        ]


def unroll(schedule: Schedule, longest_pairing: int) -> list[PlannedLeg]:
    """The legs in order of departure, repeated for as long as a first period's pairing can last."""
    period = schedule.calendar.period
    shifts = [0] if period is None else range(0, period + longest_pairing, period)
    horizon = max((leg.departure for leg in schedule.legs), default=0) + longest_pairing
    nodes = [PlannedLeg(leg, shift) for shift in shifts for leg in schedule.legs]
    return sorted((n for n in nodes if n.departure <= horizon), key=lambda n: n.departure)
