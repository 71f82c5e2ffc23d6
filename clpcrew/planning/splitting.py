"""Where the jobs end, in a pairing that does not say."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise

from clpcrew.model.errors import InputError
from clpcrew.model.plan import Job, Pairing, PlannedLeg
from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.interpret import Interpreter, Verdict
from clpcrew.rules.limits import derive_limits, stated_waits
from clpcrew.rules.typed import Level

MAX_STEPS = 20_000
_UNNATURAL = 1_000_000
"""A rest within a job counts as more violations than any pairing has."""


class Splitter:
    """Takes the split with the fewest violations, then the lowest cost.

    Among illegal splits the natural ones come first. A job that is far too long breaks few rules,
    but if a wait in it is nearer to a rest than the job is to its limit, the crew rested there.
    Cost comes after keeping the rules on waits: one job too many is reported as that.
    """

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter

    @cached_property
    def _waits(self) -> tuple[Range, Range]:
        rules, schedule = self._interpreter.rules, self._interpreter.schedule
        return stated_waits(rules, Level.JOB, schedule), stated_waits(
            rules, Level.PAIRING, schedule
        )

    @cached_property
    def _longest_job(self) -> float:
        rules, schedule = self._interpreter.rules, self._interpreter.schedule
        try:
            return derive_limits(rules, schedule, jobs_only=True).max_job_duration
        except InputError:
            return math.inf

    def _hidden_rests(self, job: Job) -> int:
        rest = self._waits[1]
        excess = job.arrival - job.departure - self._longest_job
        if rest.empty or not rest.low or excess <= 0:
            return 0
        return sum(rest.low - (b.departure - a.arrival) < excess for a, b in pairwise(job.legs))

    def best(self, whole: Pairing) -> tuple[Pairing, Verdict]:
        """Best-first search, wait by wait, on a count of the violations already certain."""
        legs = whole.legs
        bad_connection, bad_rest = (_outside(legs, waits) for waits in self._waits)

        @cache
        def job_faults(start: int, end: int) -> int:
            job = Job(legs[start:end])
            broken = self._interpreter.judge_job(job, whole.base, whole.resource)
            return len(broken) + _UNNATURAL * self._hidden_rests(job)

        # Each entry: certain violations, minus the legs placed, those of closed jobs, job starts.
        frontier: list[tuple[int, int, int, tuple[int, ...]]] = [(0, -1, 0, (0,))]
        found: list[tuple[tuple[int, ...], Pairing, Verdict]] = []
        for _ in range(MAX_STEPS):
            if not frontier or (found and frontier[0][0] > found[0][0][0]):
                return found[0][1:]
            certain, progress, closed, starts = heapq.heappop(frontier)
            if (count := -progress) == len(legs):
                found = [min([*found, self._judged(whole, starts)], key=lambda each: each[0])]
                continue
            joined = certain + bad_connection[count - 1]
            heapq.heappush(frontier, (joined, -count - 1, closed, starts))
            closed += job_faults(starts[-1], count) + bad_rest[count - 1]
            heapq.heappush(frontier, (closed, -count - 1, closed, (*starts, count)))
        raise InputError(
            f"the pairing that starts with leg {legs[0].leg.id} can be split into jobs in too many "
            "ways to try; mark its jobs in the plan"
        )

    def _judged(
        self, whole: Pairing, starts: tuple[int, ...]
    ) -> tuple[tuple[int, ...], Pairing, Verdict]:
        legs = whole.legs
        jobs = tuple(Job(legs[start:end]) for start, end in pairwise((*starts, len(legs))))
        pairing = replace(whole, jobs=jobs)
        verdict = self._interpreter.judge_pairing(pairing)
        connection, rest = self._waits
        odd = sum(_outside(jobs, rest)) + sum(sum(_outside(job.legs, connection)) for job in jobs)
        faults = len(verdict.violations) + _UNNATURAL * sum(map(self._hidden_rests, jobs))
        return (faults, odd, verdict.cost or 0, len(jobs)), pairing, verdict


def _outside(run: Sequence[PlannedLeg | Job], legal: Range) -> list[bool]:
    waits = (after.departure - before.arrival for before, after in pairwise(run))
    return [wait >= 0 and not legal.low <= wait <= legal.high for wait in waits]
