"""The analyses are sound: nothing that the interpreter finds lies outside what they predict."""

from dataclasses import replace
from itertools import pairwise

import pytest

from clpcrew.model.schedule import Calendar
from clpcrew.rules.analysis.analyser import Analyser
from clpcrew.rules.analysis.facts import Facts
from clpcrew.rules.analysis.supply import Supply
from clpcrew.rules.flatten import flatten
from clpcrew.rules.interpret import Interpreter
from clpcrew.rules.limits import derive_limits
from clpcrew.rules.load import load_rules
from clpcrew.rules.plan_limits import plan_limits
from clpcrew.rules.typed import Aggregate, Level, Source, Var
from clpcrew.rules.walk import free_vars, walk
from tests.support.random_expressions import wild_rules, wild_schedule
from tests.support.random_rules import BASE, random_pairings, random_rules, random_schedule
from tests.support.rule_text import constraint, rules_of


@pytest.fixture(scope="module")
def cases():
    found = []
    for seed in range(60):
        schedule = random_schedule(seed, 10, Calendar.DAILY if seed % 3 == 0 else Calendar.DATED)
        rules = load_rules([Source("random", random_rules(seed, plan_limits=True))])
        found.append((Interpreter(rules, schedule), random_pairings(schedule, seed, 15)))
    return found


def test_flattening_twice_changes_nothing(cases):
    for interpreter, _ in cases:
        assert flatten(flatten(interpreter.rules)) == flatten(interpreter.rules)


def assert_within_ranges(interpreter, pairings, facts):
    rules, analyser = interpreter.rules, Analyser(facts)
    roots = [rules.cost, *(each.body for each in rules.constraints_of(Level.PAIRING))]
    closed = [n for root in roots for n in walk(root) if free_vars(n) == {Var(Level.PAIRING)}]
    for node in closed:
        if getattr(node, "op", None) is Aggregate.EACH:
            continue
        predicted = analyser.of(node)
        for pairing in pairings:
            value = interpreter.pairing_value(node, pairing)
            if value is None:
                assert predicted.void
            else:
                assert isinstance(value, str) or predicted.low <= value <= predicted.high
                assert predicted.members is None or value in predicted.members


def test_values_lie_in_their_ranges(cases):
    for interpreter, pairings in cases:
        assert_within_ranges(interpreter, pairings[:6], Facts.of(interpreter.schedule))


@pytest.mark.parametrize("supplied", [False, True])
def test_any_expression_lies_in_its_range(supplied):
    for seed in range(100):
        schedule = wild_schedule(seed)
        facts = replace(Facts.of(schedule), supply=Supply(schedule if supplied else None))
        interpreter = Interpreter(rules_of(wild_rules(seed)), schedule)
        assert_within_ranges(interpreter, random_pairings(schedule, seed, 6), facts)


def test_a_real_that_is_rounded_up_to_a_whole_number_stays_in_range():
    """The double nearest 0.3 is below it, and yet ten times that is 3."""
    [rule] = flatten(
        rules_of(constraint("floor(min(COUNT OF LEGS, 10) * 0.3) - 1 == 2"))
    ).constraints
    assert Analyser().of(rule.body).may_be_true


def test_legal_pairings_keep_the_derived_limits(cases):
    legal = 0
    for interpreter, pairings in cases:
        limits = derive_limits(interpreter.rules, interpreter.schedule)
        for pairing in filter(lambda each: interpreter.judge_pairing(each).legal, pairings):
            legal += 1
            assert pairing.arrival - pairing.departure <= limits.max_pairing_duration
            assert len(pairing.jobs) <= limits.max_jobs
            assert limits.deadheads or not any(leg.deadhead for leg in pairing.legs)
            for a, b in pairwise(pairing.jobs):
                assert limits.min_rest <= b.departure - a.arrival <= limits.max_rest
            for job in pairing.jobs:
                assert job.arrival - job.departure <= limits.max_job_duration
                assert len(job.legs) <= limits.max_job_legs
                for a, b in pairwise(job.legs):
                    assert limits.min_connection <= b.departure - a.arrival <= limits.max_connection
    assert legal > 50


def test_rows_and_seats_agree_with_the_interpreter(cases):
    seen = set()
    for interpreter, pairings in cases:
        limits = plan_limits(interpreter.rules, interpreter.schedule, [BASE])
        for size in range(5):
            plan = pairings[:size]
            ridden = [each.leg.id for pairing in plan for each in pairing.legs if each.deadhead]
            kept = all(
                sum(interpreter.pairing_value(row.coefficient, each) for each in plan) <= row.upper
                for row in limits.rows
            ) and all(ridden.count(leg) <= n for s in limits.seats for leg, n in s.seats.items())
            assert kept == (not interpreter.judge_plan(plan, [BASE]))
            seen.add(kept)
    assert seen == {True, False}
