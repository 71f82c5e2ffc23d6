"""Every way to fly a few legs, judged by a compiled checker, to hold its claims against."""

import math
import random
from collections import defaultdict
from functools import cache, cached_property
from itertools import accumulate, chain, pairwise

import numpy as np

from clpcrew.model.plan import Job, Pairing, PlannedLeg
from clpcrew.rules.compiled.batch import Judge
from clpcrew.rules.compiled.checker import ILLEGAL, Home, Techniques, compile_checker
from clpcrew.rules.compiled.options import ALL_TECHNIQUES
from clpcrew.rules.compiled.prefix import Prefix
from clpcrew.rules.interpret import Interpreter
from clpcrew.rules.plan_limits import plan_limits

NO_TECHNIQUES = Techniques(False, False, False, False, False)
_TOLERANCE = 1e-6


def _ways(nodes, start=0, landed=-math.inf):
    """Pairings as tuples of jobs, and jobs as tuples of steps. Airports are of no account."""
    for at in range(start, len(nodes)):
        if nodes[at].departure >= landed:
            onward = list(_ways(nodes, at + 1, nodes[at].arrival))
            for step in (2 * at, 2 * at + 1):
                yield ((step,),)
                for first, *others in onward:
                    yield ((step, *first), *others)
                    yield ((step,), first, *others)


class Case:
    """One rule set over one small schedule, from one of its bases."""

    def __init__(self, rules, schedule, seed, techniques=ALL_TECHNIQUES):
        self.rules, self.schedule, self.rng = rules, schedule, random.Random(seed)
        self.nodes = sorted(map(PlannedLeg, schedule.legs), key=lambda node: node.departure)
        self.homes = [Home(base) for base in schedule.bases]
        self.home = self.rng.randrange(len(self.homes))
        self.rows = plan_limits(rules, schedule, schedule.bases).rows
        self.checker = self.compiled(techniques)
        self.weights = [self.rng.choice((-2.5, 0.0, 1.0)) for _ in self.rows]
        self.checker.set_row_weights(self.weights)
        self.ways = list(_ways(self.nodes))
        self.codes = np.full((len(self.ways), len(self.nodes)), -1)
        for row, way in zip(self.codes, self.ways, strict=True):
            codes = [2 * step + (step == job[-1]) for job in way for step in job]
            row[: len(codes)] = codes
        self.verdicts = self.judged_by(self.checker)
        self.legal = np.flatnonzero(self.verdicts.legal).tolist()
        self.job_state, self.features = cache(self._job_state), cache(self._features)
        self.state, self.relaxed = cache(self._state), cache(self._relaxed)

    def compiled(self, techniques):
        arguments = (self.schedule, self.nodes, self.homes, self.rows, techniques)
        return compile_checker(self.rules, *arguments)

    def judged_by(self, checker):
        return Judge(checker).columns(self.codes, np.full(len(self.codes), self.home))

    def some(self, items, most):
        return self.rng.sample(items, min(most, len(items)))

    def job(self, steps):
        return Job(tuple(PlannedLeg(self.nodes[s >> 1].leg, 0, bool(s & 1)) for s in steps))

    def pairing(self, way):
        return Pairing(self.homes[self.home].base, tuple(map(self.job, way)))

    @cached_property
    def jobs(self):
        return [way[0] for way in self.ways if len(way) == 1]

    def _job_state(self, steps):
        state = np.zeros(self.checker.job_width, np.int64)
        before = self.job_state(steps[:-1]) if len(steps) > 1 else state
        arguments = (before, state, np.array(steps, np.int32), len(steps))
        return state if before is not None and self.checker.call("job_add", *arguments) else None

    def _features(self, steps):
        state, features = self.job_state(steps), np.zeros(self.checker.feature_width, np.int64)
        arguments = (state, np.array(steps, np.int32), len(steps), features)
        return (
            features if state is not None and self.checker.call("job_close", *arguments) else None
        )

    def _state(self, jobs):
        """The state after some jobs, without a trail. None if they are refused."""
        state = np.zeros(self.checker.pairing_width, np.int64)
        if not jobs:
            return state if self.checker.call("pairing_start", self.home, state) else None
        before, features = self.state(jobs[:-1]), self.features(jobs[-1])
        if before is None or features is None:
            return None
        return state if self.checker.call("pairing_add", before, state, features, 0) else None

    def _relaxed(self, jobs):
        """The cost and the rows' price without a trail; infinite if illegal even so."""
        state = self.state(jobs)
        cost = ILLEGAL if state is None else self.checker.call("pairing_close", state, 0)
        return math.inf if cost == ILLEGAL else cost + self.checker.call("row_price", state, 0)

    def price(self, number):
        return float(self.verdicts.row_values[number] @ self.weights)


def assert_same_verdicts(found, expected):
    for one, other in zip(found, expected, strict=True):
        np.testing.assert_array_equal(one, other)


def assert_agrees_with_interpreter(case, samples=12):
    interpreter, verdicts = Interpreter(case.rules, case.schedule), case.verdicts
    illegal = np.flatnonzero(~verdicts.legal).tolist()
    for number in case.some(case.legal, samples) + case.some(illegal, samples):
        pairing = case.pairing(case.ways[number])
        expected = interpreter.judge_pairing(pairing)
        assert verdicts.legal[number] == expected.legal, case.ways[number]
        if expected.legal:
            assert verdicts.cost[number] == expected.cost, case.ways[number]
            values = [interpreter.pairing_value(row.coefficient, pairing) for row in case.rows]
            assert verdicts.row_values[number].tolist() == values, case.ways[number]
    for job in case.some(case.jobs, samples):
        passes, legal_alone = (
            Judge(case.checker).jobs([job])[0],
            not interpreter.judge_job(case.job(job)),
        )
        # It may also refuse a job that no home and no other jobs could make legal.
        assert passes == legal_alone or (
            legal_alone and not any(job in case.ways[n] for n in case.legal)
        )


def assert_prefixes_agree(case, samples=30):
    """One prefix serves every pairing, so each starts from what the last one left behind."""
    prefix, taken = Prefix(case.checker, case.home), []
    numbers = case.some(case.legal, samples) + case.some(range(len(case.ways)), samples)
    for number in sorted(numbers):
        wanted = [(step, step == job[0]) for job in case.ways[number] for step in job]
        while taken != wanted[: len(taken)]:
            prefix.remove()
            taken.pop()
        while taken != wanted and prefix.add(*wanted[len(taken)]):
            taken.append(wanted[len(taken)])
        cost = prefix.cost() if taken == wanted else None
        assert cost == (case.verdicts.cost[number] if case.verdicts.legal[number] else None)


def assert_filters_keep_legal_pairings(case, samples=150):
    call = case.checker.call
    for way in (case.ways[number] for number in case.some(case.legal, samples)):
        for depth, job in enumerate(way):
            assert call("may_depart", case.state(way[:depth]), job[0] >> 1), way
            assert call("job_possible", case.home, case.features(job)), way
            operated = [step >> 1 for step in job[1:] if not step & 1]
            assert all(call("job_may_operate", job[0] >> 1, node) for node in operated), way
        for job, following in pairwise(way):
            assert call("rest_possible", case.home, job[-1] >> 1, following[0] >> 1), way
            assert call("job_rest_possible", case.features(job), following[0] >> 1), way


def assert_floors_hold(case, samples=150):
    checker, floors, out = case.checker, case.checker.floors, np.zeros(4)
    costs = case.verdicts.cost[case.legal]
    assert ((checker.cost_range[0] <= costs) & (costs <= checker.cost_range[1])).all()
    starts, ends = checker.timetable.at_bases()
    trips = [n for n in case.legal if starts[case.ways[n][0][0]] and ends[case.ways[n][-1][-1]]]
    for number in [*case.some(trips, samples // 2), *case.some(case.legal, samples // 2)]:
        way, cost = case.ways[number], case.verdicts.cost[number]
        pairing = case.pairing(way)
        total = np.array(floors.span) * (pairing.arrival - pairing.departure) + floors.constant
        for job in way:
            checker.call("job_floors", case.home * floors.by_home, case.features(job), out)
            total += out
        relaxed = checker.call("pairing_close", case.state(way), 0)
        is_trip = starts[way[0][0]] and ends[way[-1][-1]]
        assert relaxed <= cost and (total.max() <= relaxed + _TOLERANCE or not is_trip), way
        assert checker.row_price_floors()[case.home] <= case.price(number) + _TOLERANCE, way
        rows = checker.call("row_price", case.state(way), 0)
        for depth in range(1, len(way) + 1):
            assert checker.call("row_floor", case.state(way[:depth])) <= rows + _TOLERANCE, way
        excess = cost + case.price(number) - case.relaxed(way)
        assert -_TOLERANCE <= excess <= (math.inf if checker.has_opaque else _TOLERANCE), way


def assert_regrets_hold(case, samples=40):
    """Swapping a part of a pairing for a rival costs at most the regret. Counts finite ones."""
    jobs, finite = defaultdict(list), 0
    for job in case.jobs:
        jobs[job[0] >> 1, job[-1] >> 1].append(job)
    # What may come before each node: the ways whose last leg is an earlier one.
    beginnings = [
        [way for way in case.ways if case.nodes[way[-1][-1] >> 1].arrival <= node.departure]
        for node in case.nodes
    ]
    for way in (case.ways[number] for number in case.some(case.legal, samples)):
        swaps = chain(_job_swaps(case, way, jobs), _pairing_swaps(case, way, beginnings))
        for function, rival, own, swapped in swaps:
            if rival is not None and (regret := case.checker.call(function, rival, own)) < math.inf:
                assert case.relaxed(swapped) <= case.relaxed(way) + regret + _TOLERANCE, (
                    f"{function} {regret}: {way} to {swapped}"
                )
                finite += swapped != way
    return finite


def _job_swaps(case, way, jobs):
    for at, job in enumerate(way):
        for part in accumulate((step,) for step in job):
            for rival in case.some(jobs[part[0] >> 1, part[-1] >> 1], 5):
                swapped = (*way[:at], rival + job[len(part) :], *way[at + 1 :])
                yield "job_regret", case.job_state(rival), case.job_state(part), swapped
                if part == job:
                    yield "feature_regret", case.features(rival), case.features(job), swapped


def _pairing_swaps(case, way, beginnings):
    for depth in range(1, len(way)):
        node = way[depth][0] >> 1
        for rival in case.some(beginnings[node], 16):
            state = case.state(rival)
            if state is not None and case.checker.call("may_depart", state, node):
                yield "pairing_regret", state, case.state(way[:depth]), rival + way[depth:]
