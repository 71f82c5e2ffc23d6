"""The network that pairings run through: dated legs as nodes, connections and rests as arcs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clpcrew.columns.kernel import Calls, Flags, Ints, Longs, call, kernel
from clpcrew.model.plan import Job, Pairing, PlannedLeg
from clpcrew.model.schedule import Calendar, Schedule
from clpcrew.rules.compiled.checker import Home, Techniques, compile_checker
from clpcrew.rules.compiled.timetable import unroll
from clpcrew.rules.limits import derive_limits
from clpcrew.rules.plan_limits import PlanRow
from clpcrew.rules.typed import RuleSet

ALL_TECHNIQUES = Techniques()


class Arcs(NamedTuple):
    """Nodes are in order of departure. Where an array names a node, their number means none."""

    departure: Longs
    arrival: Longs
    origin: Ints
    destination: Ints
    leg: Ints
    next_departure: Ints
    """From the same airport."""
    first_connection: Ints
    """The first departure that might follow within a job."""
    first_rest: Ints
    """By home and node: the first departure that might follow a rest."""
    first_rest_anywhere: Ints
    rests_at_base: Flags
    """By home: whether a crew might rest at its own base within a pairing."""
    longest_connection: int
    shortest_rest: int
    longest_rest: int
    longest_job: int
    longest_pairing: int
    may_repeat: bool
    """Whether a pairing lasts long enough to meet one leg of a repeating schedule twice."""
    may_ride_again: bool
    """Whether it may then take the leg again, as long as it operates it only once."""


class Network:
    """A schedule unrolled over the longest pairing, with its rules compiled."""

    def __init__(
        self,
        schedule: Schedule,
        rules: RuleSet,
        homes: Sequence[Home],
        plan_rows: Sequence[PlanRow] = (),
        *,
        jobs_only: bool = False,
        techniques: Techniques = ALL_TECHNIQUES,
    ) -> None:
        self.schedule, self.homes = schedule, tuple(homes)
        self.limits = limits = derive_limits(rules, schedule, jobs_only=jobs_only)
        if jobs_only:
            self.limits = limits = replace(limits, max_pairing_duration=limits.max_job_duration)
        self.nodes = unroll(schedule, limits.max_pairing_duration)
        self.checker = compile_checker(
            rules, schedule, self.nodes, self.homes, plan_rows, techniques
        )
        entry_points = (self.checker.address[name] for name in Calls._fields[1:])
        self.calls = Calls(self.checker.context, *entry_points)
        self.most_job_legs = max(1, min(limits.max_job_legs, len(schedule.legs)))
        self.most_jobs = max(1, min(limits.max_jobs, len(schedule.legs)))
        self.airport = {code: number for number, code in enumerate(schedule.airports)}
        self.arcs = self._build_arcs()
        departure = self.arcs.departure
        in_reach = np.searchsorted(departure, departure + limits.max_job_duration, side="right")
        self.job_reach = int((in_reach - np.arange(len(departure))).max(initial=1))
        """How many consecutive nodes one job can range over."""
        self.first_period = sum(node.shift == 0 for node in self.nodes)
        """Pairings start on the nodes before this one."""
        self.needs_history = self.checker.has_opaque or self.arcs.may_repeat
        """Whether a pairing's legality or cost depends on more than the checker's state."""
        rides = (float(by_step[1::2].min()) for by_step in self.checker.leg_floors)
        self.cheapest_ride = max([0.0, *rides])
        """About the least that a deadhead adds to a cost."""
        self._node_numbers = {(n.leg.id, n.shift): at for at, n in enumerate(self.nodes)}

    def job(self, steps: Sequence[int]) -> Job:
        nodes = ((self.nodes[step >> 1], bool(step & 1)) for step in steps if step >= 0)
        return Job(tuple(PlannedLeg(node.leg, node.shift, ridden) for node, ridden in nodes))

    def pairing(self, home: int, codes: Sequence[int], cost: int) -> Pairing:
        ends = [at + 1 for at, code in enumerate(codes) if code >= 0 and code & 1]
        steps = [code >> 1 for code in codes]
        jobs = (self.job(steps[begin:end]) for begin, end in zip([0, *ends], ends, strict=False))
        return Pairing(self.homes[home].base, tuple(jobs), cost, self.homes[home].resource)

    def codes(self, pairing: Pairing) -> list[int] | None:
        """The inverse of `pairing`, or None if a leg of it is not in this network."""
        codes = []
        for job in pairing.jobs:
            for planned in job.legs:
                node = self._node_numbers.get((planned.leg.id, planned.shift))
                if node is None:
                    return None
                codes.append(2 * (2 * node + planned.deadhead))
            codes[-1] += 1
        return codes

    def hours_of(self, home: Home) -> tuple[int, int]:
        """The minutes between which a home's pairings lie."""
        return (home.resource.start, home.resource.end) if home.resource else (-(2**60), 2**60)

    def _build_arcs(self) -> Arcs:
        nodes, limits, period = self.nodes, self.limits, self.schedule.calendar.period
        leg_number = {leg.id: number for number, leg in enumerate(self.schedule.legs)}
        departure = np.array([node.departure for node in nodes], np.int64)
        arrival = np.array([node.arrival for node in nodes], np.int64)
        origin = np.array([self.airport[node.leg.origin] for node in nodes], np.int32)
        destination = np.array([self.airport[node.leg.destination] for node in nodes], np.int32)
        board = _DepartureBoard(departure, origin)
        waits = self.checker.waits
        shortest = int(min(max(waits.low, limits.min_connection), limits.max_job_duration))
        longest = int(max(-1, min(waits.high, limits.max_connection, limits.max_job_duration)))
        arcs = Arcs(
            departure,
            arrival,
            origin,
            destination,
            np.array([leg_number[node.leg.id] for node in nodes], np.int32),
            board.following(),
            board.first(destination, arrival + shortest),
            np.full((len(self.homes), len(nodes)), len(nodes), np.int32),
            np.full(len(nodes), len(nodes), np.int32),
            np.zeros(len(self.homes), np.bool_),
            longest,
            max(0, limits.min_rest),
            min(limits.max_rest, limits.max_pairing_duration),
            limits.max_job_duration,
            limits.max_pairing_duration,
            period is not None and limits.max_pairing_duration > period,
            self.schedule.calendar is not Calendar.DAILY,
        )
        rested = board.first(destination, arrival + arcs.shortest_rest)
        for number, home in enumerate(self.homes):
            _find_rests(self.calls, arcs, number, rested, self.hours_of(home))
            at_base = destination == self.airport.get(home.base, -1)
            arcs.rests_at_base[number] = (arcs.first_rest[number, at_base] < len(nodes)).any()
        arcs.first_rest_anywhere[:] = arcs.first_rest.min(axis=0, initial=len(nodes))
        return arcs


class _DepartureBoard:
    """The nodes by airport and time."""

    def __init__(self, departure: Longs, origin: Ints) -> None:
        self._order = np.lexsort((departure, origin))
        self._epoch = int(departure.min(initial=0))
        self._keys = self._key(origin, departure)[self._order]
        self._nodes = np.append(self._order, len(origin)).astype(np.int32)
        self._airports = np.append(origin[self._order], -1)

    def _key(self, airport: Ints, minute: Longs) -> Longs:
        key: Longs = (airport.astype(np.int64) << 40) + np.minimum(minute - self._epoch, 2**39)
        return key

    def first(self, airport: Ints, minute: Longs) -> Ints:
        """The first departure from each airport at or after each minute."""
        at = np.searchsorted(self._keys, self._key(airport, minute))
        return np.where(self._airports[at] == airport, self._nodes[at], self._nodes[-1])

    def following(self) -> Ints:
        same = self._airports[1:] == self._airports[:-1]
        following = np.empty(len(self._order), np.int32)
        following[self._order] = np.where(same, self._nodes[1:], self._nodes[-1])
        return following


@kernel
def _find_rests(calls: Calls, arcs: Arcs, home: int, first: Ints, hours: tuple[int, int]) -> None:
    for node in range(len(first)):
        if arcs.departure[node] < hours[0]:
            continue
        onward, latest = first[node], min(arcs.arrival[node] + arcs.longest_rest, hours[1])
        while onward < len(first) and arcs.departure[onward] <= latest:
            if onward > node and call(calls.rest_possible, (calls.context, home, node, onward)):
                arcs.first_rest[home, node] = onward
                break
            onward = arcs.next_departure[onward]
