"""What the analyser takes for granted."""

from collections.abc import Callable
from dataclasses import dataclass, field

from clpcrew.model.schedule import Schedule
from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.analysis.supply import Supply
from clpcrew.rules.typed import MAX_LEGS, MAX_SPAN, Expr, Level
from clpcrew.rules.values import EARLIEST, LATEST

ANY_LENGTH = Range(0, MAX_SPAN)
ANY_MOMENT = Range(EARLIEST - 2 * MAX_SPAN, LATEST + 2 * MAX_SPAN)
_MOST_IN_A_PLAN = 10**6


@dataclass(frozen=True)
class Facts:
    """What is known of the jobs and pairings in question, whose legs are in order of time."""

    leg_length: Range = ANY_LENGTH
    times: Range = ANY_MOMENT
    job_legs: int = MAX_LEGS
    jobs: int = MAX_LEGS
    job_duration: int = MAX_SPAN
    pairing_duration: int = MAX_SPAN
    deadheads: bool = True
    supply: Supply = field(default_factory=Supply)
    known: Callable[[Expr], Range | None] | None = None
    """A caller's own knowledge of an expression, which takes precedence."""

    @classmethod
    def of(cls, schedule: Schedule | None) -> "Facts":
        """Its times alone. Its other values take longer to gather, and come with a `supply`."""
        if schedule is None or not schedule.legs:
            return cls()
        lengths = [leg.minutes for leg in schedule.legs]
        first = min(leg.departure for leg in schedule.legs)
        last = max(leg.arrival for leg in schedule.legs)
        times = Range(first, last + (MAX_SPAN if schedule.calendar.period else 0))
        return cls(Range(min(lengths), max(lengths)), times)

    def length(self, level: Level) -> Range:
        longest = {Level.JOB: self.job_duration, Level.PAIRING: self.pairing_duration}
        return Range(self.leg_length.low, longest.get(level, self.leg_length.high))

    def most(self, level: Level, within: Level) -> int:
        if within is Level.PLAN:
            return _MOST_IN_A_PLAN
        if level is Level.JOB:
            return self.jobs
        return self.job_legs if within is Level.JOB else min(MAX_LEGS, self.jobs * self.job_legs)
