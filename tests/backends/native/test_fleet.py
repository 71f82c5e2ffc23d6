"""Schedules too large for a proof: the dive, windows, limits, warm starts and logic solvers."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from clpcrew.backends.contract import Note, PhaseReport, Problem, Progress, Settings, WarmStart
from clpcrew.backends.logic import fleet
from clpcrew.backends.native import BACKEND, stages
from clpcrew.model.generator import generate_schedule
from clpcrew.model.plan import Plan, Status
from clpcrew.model.schedule import Calendar
from clpcrew.planning.audit import audited
from clpcrew.planning.solve import solve
from clpcrew.rules.load import load_rules
from tests.support.classic import backend, ignore

QUICK = Settings(workers=1, gap=2.0)


def generated(*packs, calendar=Calendar.DATED, legs=400, **parameters):
    schedule = generate_schedule(legs, calendar=calendar, bases=2, seed=3)
    rules = load_rules(["monthly", *packs], parameters, schedule)
    return Problem(schedule, rules, schedule.bases)


def solved(problem, settings=QUICK, solver=BACKEND):
    """The plan, held against the independent check, and all that was reported."""
    events = []
    return audited(problem, solver.solve(problem, settings, events.append)), events


@cache
def plain():
    return solved(generated())


def test_a_plan_is_within_its_gap_and_progress_only_improves():
    plan, events = plain()
    assert plan.gap <= QUICK.gap
    costs = [event.cost for event in events if isinstance(event, Plan)]
    assert len(costs) > 1 and costs == sorted(costs, reverse=True)
    shown = {event.cost for event in events if isinstance(event, Progress)}
    assert shown <= {None, *costs}, "a cost is shown only once its plan is safe"


@pytest.mark.parametrize(("calendar", "legs"), [(Calendar.WEEKLY, 350), (Calendar.DAILY, 60)])
def test_repeating_schedules(calendar, legs):
    plan, _ = solved(generated(calendar=calendar, legs=legs, max_jobs="2"), replace(QUICK, gap=3.0))
    assert not plan.uncovered and plan.gap <= 3.0


def test_the_number_of_workers_does_not_show():
    problem, settings = generated(), replace(QUICK, gap=0.6, seed=7)
    one, three = (BACKEND.solve(problem, replace(settings, workers=n), ignore) for n in (1, 3))
    assert one == three


def test_a_limit_on_pairings_binds():
    most = int(0.85 * len(plain()[0].pairings))
    plan, _ = solved(generated("pairing_count", max_pairings=str(most)))
    assert len(plan.pairings) <= most and not plan.uncovered and plan.gap <= QUICK.gap


def test_a_limit_on_seats_binds():
    def most_riders(problem):
        plan, _ = solved(problem, replace(QUICK, gap=50.0))
        riders = Counter(x.leg.id for p in plan.pairings for x in p.legs if x.deadhead)
        return max(riders.values(), default=0)

    short = {"deadhead_cost": "0", "max_jobs": "2", "max_flight_time": "4:00"}
    assert most_riders(generated(**short)) > 1
    assert most_riders(generated("deadhead_seats", deadhead_seats="1", **short)) == 1


def test_an_earlier_plan_is_improved_and_its_fixed_pairings_kept():
    earlier, _ = solved(generated(max_jobs="1"))
    fixed = earlier.pairings[::5]
    plan, _ = solved(generated(), replace(QUICK, start=earlier.pairings, fixed=fixed))
    assert set(fixed) <= set(plan.pairings) and plan.cost < earlier.cost


def test_a_warm_start_drops_what_is_no_longer_legal():
    warm = [event for event in plain()[1] if isinstance(event, WarmStart)][-1]
    assert any(len(pairing.jobs) > 2 for pairing in warm.columns)
    plan, _ = solved(generated(max_jobs="2"), replace(QUICK, warm=warm))
    assert plan.gap <= QUICK.gap


def test_no_time_at_all_still_gives_a_legal_plan():
    plan, _ = solved(generated(), replace(QUICK, time_limit=0.0))
    assert plan.status is Status.FEASIBLE and plan.pairings


EXTRAS = {
    "asp": (
        "lp",
        """violates(short) :- #count { D,L : in_job(D,L) } > 4.
           violates(few_long) :- #count { P : selected(P), pairing(P,_,Days,_), Days > 1 } > 2.""",
    ),
    "clpfd": (
        "pl",
        """job_constraint(short, Job) :- length_between(Job, 1, 4).
           plan_constraint(few_long, Plan) :- plan_total(Plan, long, N), N #=< 2.
           long(P, 1) :- pairing(P, _, Days, _), Days > 1.""",
    ),
}


def long_pairings(plan):
    return sum(p.jobs[-1].departure // 1440 - p.departure // 1440 >= 1 for p in plan.pairings)


@pytest.mark.parametrize("name", EXTRAS)
def test_a_logic_solver_partitions_windows_under_extras(name, request, tmp_path, monkeypatch):
    suffix, text = EXTRAS[name]
    (path := tmp_path / f"mine.{suffix}").write_text(text)
    free, _ = solved(generated(legs=140))
    assert long_pairings(free) > 2
    assert max(len(job.legs) for p in free.pairings for job in p.jobs) > 4
    problem, settings = generated(legs=140), replace(QUICK, gap=15.0, backend=name)
    monkeypatch.setattr(stages, "FLEET", replace(stages.FLEET, small=0))
    partition = fleet.solve_partition  # Without the dive's answer, it has to find its own.
    monkeypatch.setattr(fleet, "solve_partition", lambda *x, start, **more: partition(*x, **more))
    _, events = solved(problem, settings, backend(name, request))
    plan = solve(replace(problem, extras=(path,)), settings, report=ignore)
    assert long_pairings(plan) <= 2 and plan.gap <= settings.gap
    assert max(len(job.legs) for p in plan.pairings for job in p.jobs) <= 4
    assert any(isinstance(event, Note) and "in windows" in event.text for event in events)
    assert any(isinstance(event, PhaseReport) and event.solutions for event in events)


def test_shares_between_bases_bind(tmp_path):
    def share(plan):
        return sum(p.base == base for p in plan.pairings) / len(plan.pairings)

    base = generated().bases[0]
    most = int(100 * share(plain()[0])) - 8
    (path := tmp_path / "even.arus").write_text(
        f"""CONSTRAINT share OF Solution RULE:
              100 * COUNT OF ELEMENTS WHERE (base == "{base}") <= {most} * COUNT OF ELEMENTS;
            ENDCONSTRAINT"""
    )
    plan, _ = solved(generated(path))
    assert share(plan) <= most / 100
    assert not plan.uncovered and plan.gap <= QUICK.gap


def test_there_is_a_bound_before_any_search_and_it_only_rises():
    plan, events = plain()
    bounds = [event.bound for event in events if isinstance(event, Progress)]
    assert bounds == sorted(bounds) and 0.8 * plan.cost < bounds[0] < bounds[-1] == plan.bound


def test_the_price_of_hopeless_legs_does_not_hide_the_gap():
    problem = generated(uncovered_cost="1000000")
    legs = problem.schedule.legs
    stray = tuple(
        replace(leg, id=f"x{leg.id}", origin="XXA", destination="XXB") for leg in legs[:9]
    )
    plan, events = solved(replace(problem, schedule=replace(problem.schedule, legs=legs + stray)))
    assert events[0].bound > 9_000_000
    assert [each.leg for each in plan.uncovered] == list(stray)
    price = 9_000_000
    assert plan.net_gap == pytest.approx(100 * ((plan.cost - price) / (plan.bound - price) - 1))
    assert plan.gap < plan.net_gap / 10 and plan.net_gap <= QUICK.gap
