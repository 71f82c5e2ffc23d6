"""What fleet runs fall back on: guidance under opaque rules, cuts, and long horizons."""

from dataclasses import replace

import numpy as np
import pytest

from clpcrew.backends.contract import Problem, Settings
from clpcrew.backends.native import stages
from clpcrew.backends.native.prover import Prover
from clpcrew.backends.spaces import space_of
from clpcrew.columns.bound import prove_bound
from clpcrew.columns.dive import Dive
from clpcrew.columns.flow import bounds_by_flow
from clpcrew.columns.generate import generate
from clpcrew.columns.kernel import NO_LIMIT
from clpcrew.columns.master.master import Costing, Master
from clpcrew.columns.pool import no_columns
from clpcrew.columns.pricing import jobs, tasks
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Request
from clpcrew.columns.pricing.scope import Search
from clpcrew.columns.pricing.shortlist import Shortlist
from clpcrew.columns.probing import first_duals
from clpcrew.columns.rough import bound_by_legs
from clpcrew.columns.tuning import DIVE
from clpcrew.columns.workers import ALONE
from clpcrew.model.generator import generate_schedule
from clpcrew.model.plan import Status
from clpcrew.model.schedule import DAY, Calendar
from clpcrew.rules.load import load_rules
from clpcrew.rules.objective import Objective
from tests.backends.native.test_fleet import QUICK, generated, plain, solved

IN_24_HOURS = """
CONSTRAINT flying_in_24_hours OF Pairing
  RULE: FOR TIMEWINDOW OF 24 hours
    SUM OF inside(departure_time, arrival_time) OF LEGS WHERE (NOT is_deadhead) <= 7:00;
ENDCONSTRAINT
"""


@pytest.fixture
def opaque(tmp_path):
    (path := tmp_path / "window.arus").write_text(IN_24_HOURS)
    return path


def master_of(problem, rounds):
    space = space_of(problem)
    pricing, demand = space.pricer(), space.rows.demand
    duals, scale, _ = first_duals(space, pricing, demand)
    costing = Costing(np.full(space.rows.legs, 50 * scale), scale)
    master = Master(space, pricing, costing, demand, duals)
    generate(master, rounds)
    return master


def test_an_opaque_rule_is_kept_within_a_gap(opaque):
    opaque.write_text(IN_24_HOURS.replace("7:00", "6:00"))
    problem = generated(opaque)
    assert space_of(problem).network.checker.has_opaque
    assert space_of(problem).columns(plain()[0].pairings).number < len(plain()[0].pairings)
    plan, _ = solved(problem)
    assert plan.gap <= QUICK.gap and plan.bound > plain()[0].cost


def test_guidance_finds_more_in_as_few_steps_and_claims_no_proof(opaque):
    master = master_of(generated(opaque), rounds=3)

    def priced(guided):
        search = Search(nodes=8, memory=8, aim=0.94, stop_when_full=True, guided=guided)
        request = Request(master.duals, master.demand, search, Thinning(width=2), Shortlist(0.0, 8))
        return master.pricing.price(request)

    blind, guided = priced(False), priced(True)
    assert guided.reduced.sum() < blind.reduced.sum() < 0
    assert guided.complete_below.min() <= -NO_LIMIT
    assert (
        master.space.judged(guided.columns.codes, guided.columns.home).among(guided.columns).sum()
        == guided.columns.number
    )


def test_a_loose_master_hands_on_only_legal_columns(opaque):
    root = master_of(generated(opaque), rounds=2)
    loose = root.fork()
    loose.loose = True
    generate(loose, 5)
    root = loose.fork()
    root.tighten()

    def illegal(columns):
        return columns.number - root.space.judged(columns.codes, columns.home).number

    assert illegal(loose.columns) > 0 == illegal(root.columns)


def test_cuts_raise_the_bound_but_never_past_the_optimum(monkeypatch):
    problems = []
    for seed in range(4, 8):
        schedule = generate_schedule(36, bases=2, seed=seed)
        problems.append(Problem(schedule, load_rules(["monthly"], {}, schedule), schedule.bases))
    best = [solved(problem, Settings(workers=1))[0] for problem in problems]
    assert all(plan.status is Status.OPTIMAL for plan in best)

    monkeypatch.setattr(
        stages, "FLEET", replace(stages.FLEET, small=0)
    )  # No listing of columns, as at fleet size.
    with_cuts = [solved(problem, Settings(workers=1, gap=0))[0].bound for problem in problems]
    monkeypatch.setattr(Prover, "cut", lambda *_: None)
    without = [solved(problem, Settings(workers=1, gap=0))[0].bound for problem in problems]
    assert all(bound <= plan.cost for bound, plan in zip(with_cuts, best, strict=True))
    assert sum(with_cuts) > sum(without)


def test_a_dive_takes_about_as_many_steps_over_a_long_horizon():
    def steps(copies):
        problem = generated(legs=150)
        legs = tuple(
            replace(
                leg, id=f"{leg.id}_{by}", departure=leg.departure + by, arrival=leg.arrival + by
            )
            for by in range(0, copies * 40 * DAY, 40 * DAY)
            for leg in problem.schedule.legs
        )
        problem = replace(problem, schedule=replace(problem.schedule, legs=legs))
        return sum(1 for _ in Dive(master_of(problem, rounds=15).fork(DIVE), 0.01, 1).steps())

    assert steps(8) < 1.5 * steps(1)


def test_a_dive_leaves_whole_columns_free_at_first_and_fixes_every_leg_in_the_end():
    master = master_of(generated(), rounds=40).fork(DIVE)
    whole = master.columns.take(master.values > 0.97)
    coverable = (master.shortfall < 0.5).sum()
    dive = Dive(master, 0.04, 4)
    steps = dive.steps()
    next(steps)
    assert whole.number and dive.fixed.number and not whole.among(dive.fixed).any()
    list(steps)
    assert dive.fixed.size.sum() == coverable


def test_a_dive_looks_beyond_an_old_shortlist_before_it_gives_up():
    root = master_of(generated(), rounds=40)
    leg = root.columns.rows[root.values.argmax(), 0]
    demand = np.zeros(root.legs)
    master = Master(root.space, root.pricing, root.costing, demand, root.average, DIVE)
    master.start_from(no_columns(), root.columns, root.ceiling)
    master.rounds = root.rounds
    generate(master, 1)  # With no demand, its shortlist has no job for the leg.
    master.demand[leg], master.ceiling = 1, master.costing.penalty.copy()
    master.duals[leg] = master.ceiling[leg]
    dive = Dive(master, 0.1, 2)
    list(dive.steps())
    assert dive.fixed.usage(root.legs)[leg] == 1


def test_a_master_climbs_its_ladder_and_its_duals_then_lose_less_in_a_proof():
    def loss(master):
        arguments = (master.pricing, master.costing, master.demand, master.average)
        return master.estimate - prove_bound(master.space, *arguments, lambda _: False).value

    master = master_of(generated(), rounds=12)
    further = master.fork()
    generate(further, 300, tolerance=1e-4)
    assert further.rung > master.rung and further.rounds < 300
    assert 0 <= loss(further) < min(loss(master) / 2, 1e-3 * further.estimate)


STARTS = """
CONSTRAINT starts OF Solution
  RULE: FOR EACH d IN DAYS COUNT OF ELEMENTS WHERE (day(departureTime) == d) <= 5;
ENDCONSTRAINT
"""


def test_a_root_s_floor_holds_the_price_of_its_day_s_starts(tmp_path):
    (path := tmp_path / "starts.arus").write_text(STARTS)
    space = space_of(generated(path, legs=150))
    legs, demand = space.rows.legs, space.rows.demand
    duals = np.append(6 * space.minutes, np.zeros(len(demand) - legs))
    assert space.pricer().price(Request(duals, demand, Search())).columns.number
    duals[legs:] = -1e5
    dear = space.pricer().price(Request(duals, demand, Search()))
    assert dear.complete_below.min() > 5e4 and not dear.tried.any()


def test_pricing_offers_nothing_that_needs_a_full_limit(tmp_path):
    (path := tmp_path / "starts.arus").write_text(STARTS)
    space = space_of(generated(path, legs=150))
    legs, demand = space.rows.legs, space.rows.demand.copy()
    duals = np.append(6 * space.minutes, np.zeros(len(demand) - legs))
    before = space.pricer().price(Request(duals, demand, Search())).columns
    demand[legs + before.usage(len(demand))[legs:].argmax()] = 0
    after = space.pricer().price(Request(duals, demand, Search())).columns
    assert after.fit(demand).all() and after.number == before.fit(demand).sum() > 0


def test_mixing_a_task_s_floors_shortens_the_search_and_changes_no_answer(monkeypatch):
    schedule = generate_schedule(300, bases=1, seed=3)
    master = master_of(Problem(schedule, load_rules(["easa"], {}, schedule), schedule.bases), 50)
    request = Request(master.average, master.demand, Search())
    mixed = master.pricing.price(request)
    monkeypatch.setattr(tasks, "remix", lambda *_: None)
    unmixed = master.pricing.price(request)
    assert len(mixed.reduced) and mixed.reduced == pytest.approx(unmixed.reduced)
    assert mixed.tried.sum() < 0.9 * unmixed.tried.sum()


@pytest.mark.parametrize("calendar", list(Calendar))
def test_a_flow_of_crews_stays_under_the_optimum_on_every_calendar(calendar):
    problem = generated(calendar=calendar, legs=30, max_jobs="2")
    space, (best, _) = space_of(problem), solved(problem, Settings(workers=1))
    rough = bound_by_legs(space, np.full(space.rows.legs, 24_000.0), space.rows.demand)
    bounds = list(bounds_by_flow(space, rough, space.rows.demand, ALONE))
    assert rough.value - 1 <= max(bounds) <= best.cost + 1e-6


def test_large_tables_of_jobs_join_as_small_ones_do(monkeypatch):
    space = space_of(generated(legs=600))
    request = Request(6 * space.minutes, space.rows.demand, Search(nodes=50))
    small = space.pricer().price(request)
    monkeypatch.setattr(jobs, "_LARGE_BYTES", 1)
    assert len(small.reduced) and (space.pricer().price(request).reduced == small.reduced).all()


def test_a_price_for_each_rest_loses_nothing_in_the_floors_to_the_last_job(tmp_path):
    """Floors charge every job for the rest after it. The last has none, but ends at a base."""
    schedule = generated(legs=100).schedule
    outstation = min(set(schedule.airports) - set(schedule.bases))
    (path := tmp_path / "hotel.arus").write_text(
        f"""CONSTRAINT hotel OF Pairing
              PENALTY: SUM OF FOR EACH a -> b IN ELEMENTS
                IF (arrivalAirport OF a == "{outstation}") 500 ELSE 0;
              RULE: false;
            ENDCONSTRAINT"""
    )
    priced = generated(path, legs=100)
    objective = Objective(priced.rules, schedule, priced.bases)
    rules = objective.rules_for(objective.terms(0), ())
    checker = space_of(replace(priced, rules=rules)).network.checker
    assert min(checker.floors.constant) == 0
