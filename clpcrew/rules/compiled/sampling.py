"""A sample of the calls that a search makes, from seeded random walks through the schedule."""

import ctypes
import random
from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import accumulate
from typing import Any, NamedTuple

from clpcrew.model.schedule import HOUR
from clpcrew.rules.analysis.facts import ANY_LENGTH
from clpcrew.rules.compiled.generator import Generator
from clpcrew.rules.compiled.native import MachineCode

_TRIES = 3
_DEADHEAD_SHARE = 0.25
_LONGEST_WAIT, _LONGEST_REST = 12 * HOUR, 40 * HOUR
_MOST_LEGS, _MOST_JOBS = 12, 12


class _Job(NamedTuple):
    steps: list[int]
    features: int


class Sample:
    """The arguments of each call, by stage. They are addresses, good while this object lives.

    With `filtered`, the walks skip the connections and departures that a search would not try.
    """

    def __init__(
        self, generator: Generator, code: MachineCode, context: int, calls: int, filtered: bool
    ) -> None:
        self.calls: dict[str, list[tuple[int, ...]]] = {
            name: [] for name in generator.program.stages
        }
        self._generator, self._context, self._filtered = generator, context, filtered
        self._code = code
        self._random, self._buffers = random.Random(0), list[Any]()
        timetable, waits = generator.program.conditions.timetable, generator.program.job.waits
        self._waits = waits if filtered and not waits.empty else ANY_LENGTH
        self._nodes, self._homes = timetable.nodes, timetable.homes
        self._times = [node.departure for node in self._nodes]
        self._board: dict[str, list[int]] = defaultdict(list)
        for node in sorted(range(len(self._nodes)), key=self._times.__getitem__):
            self._board[self._nodes[node].leg.origin].append(node)
        self._left = calls
        while self._left > 0:
            self._left -= 1
            self._walk(self._random.randrange(len(self._homes)))

    def _walk(self, home: int) -> None:
        base, resource = self._homes[home].base, self._homes[home].resource
        hours = (resource.start, resource.end) if resource else (-(2**62), 2**62)
        state, jobs = self._room(self._generator.pairing.width), list[_Job]()
        self._call("pairing_start", home, state)
        starts = self._departures(base, *hours)
        while starts and len(jobs) < _MOST_JOBS and (added := self._add_job(state, jobs, starts)):
            state, job = added
            jobs.append(job)
            last = self._nodes[job.steps[-1] >> 1]
            if last.leg.destination == base:
                self._record("pairing_close", "pairing_close", state, self._trail(jobs))
            latest = min(last.arrival + _LONGEST_REST, hours[1])
            starts = self._departures(last.leg.destination, last.arrival, latest)

    def _add_job(self, state: int, jobs: list[_Job], starts: list[int]) -> tuple[int, _Job] | None:
        stage = "pairing_later" if jobs else "pairing_first"
        for node in self._random.choices(starts, k=_TRIES):
            if self._filtered and not self._call("may_depart", state, node):
                continue
            if job := self._job(node):
                after, trail = self._room(self._generator.pairing.width), self._trail([*jobs, job])
                if self._record(stage, "pairing_add", state, after, job.features, trail):
                    return after, job
        return None

    def _job(self, node: int) -> _Job | None:
        """One of the legal jobs along a walk from a node."""
        state, steps = self._room(self._generator.job.width), list[int]()
        onward, legal = [node], []
        while onward and len(steps) < _MOST_LEGS and (added := self._add_leg(state, steps, onward)):
            state, steps = added
            features = self._room(self._generator.features.width)
            if self._record(
                "job_close", "job_close", state, self._words(steps), len(steps), features
            ):
                legal.append(_Job(steps, features))
            last = self._nodes[steps[-1] >> 1]
            earliest = last.arrival + int(self._waits.low)
            latest = int(min(last.arrival + self._waits.high, earliest + _LONGEST_WAIT))
            onward = self._departures(last.leg.destination, earliest, latest)
        return self._random.choice(legal) if legal else None

    def _add_leg(
        self, state: int, steps: list[int], onward: list[int]
    ) -> tuple[int, list[int]] | None:
        stage = "job_later" if steps else "job_first"
        for node in self._random.choices(onward, k=_TRIES):
            step = 2 * node + (self._random.random() < _DEADHEAD_SHARE)
            after, longer = self._room(self._generator.job.width), [*steps, step]
            if self._record(stage, "job_add", state, after, self._words(longer), len(longer)):
                return after, longer
        return None

    def _departures(self, airport: str, earliest: int, latest: int) -> list[int]:
        board, time = self._board[airport], self._times.__getitem__
        return board[bisect_left(board, earliest, key=time) : bisect_right(board, latest, key=time)]

    def _call(self, function: str, *arguments: int) -> int:
        return int(self._code.callable(function, len(arguments) + 1)(self._context, *arguments))

    def _record(self, stage: str, function: str, *arguments: int) -> int:
        self._left -= 1
        self.calls[stage].append((self._context, *arguments, 0, 0)[:5])
        return self._call(function, *arguments)

    def _keep(self, buffer: Any) -> int:
        self._buffers.append(buffer)
        return ctypes.addressof(buffer)

    def _room(self, width: int) -> int:
        return self._keep((ctypes.c_int64 * width)())

    def _words(self, numbers: list[int]) -> int:
        return self._keep((ctypes.c_int32 * len(numbers))(*numbers))

    def _trail(self, jobs: list[_Job]) -> int:
        steps = self._words([step for job in jobs for step in job.steps])
        ends = self._words(list(accumulate(len(job.steps) for job in jobs)))
        return self._keep((ctypes.c_int64 * 3)(steps, ends, len(jobs)))
