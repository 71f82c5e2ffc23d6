"""Every shortcut that a bound rests on, against the list of all pairings."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from clpcrew.backends.contract import Problem, Settings
from clpcrew.backends.native import BACKEND, stages
from clpcrew.backends.spaces import space_of
from clpcrew.columns import bound, probing
from clpcrew.columns.flow import bounds_by_flow
from clpcrew.columns.kernel import NO_LIMIT
from clpcrew.columns.listing import every_pairing
from clpcrew.columns.master.master import Costing
from clpcrew.columns.mip import solve_mip
from clpcrew.columns.pricing import labelling
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Request
from clpcrew.columns.pricing.scope import Search
from clpcrew.columns.restricted import cheapest_per_cover, exact_duals, restrict
from clpcrew.columns.rough import bound_by_legs
from clpcrew.columns.workers import ALONE
from clpcrew.model.plan import Status
from clpcrew.model.schedule import DAY, Calendar, Leg, Schedule
from clpcrew.planning.audit import audited
from clpcrew.rules.load import load_rules
from clpcrew.rules.typed import Source
from tests.support.classic import ignore

ZONES = {"A": "America/New_York", "B": "America/Chicago", "C": "America/Denver"}
MAY = 14_004 * DAY
WAIT = "departureTime OF b - arrivalTime OF a"
BLOCK = "(arrivalTime - departureTime)"
OF_JOBS = [
    f"SUM OF {BLOCK} OF ELEMENTS WHERE (NOT isDeadhead) <= 5:00",
    "COUNT OF ELEMENTS WHERE (NOT isDeadhead) != 2",
    "COUNT OF ELEMENTS WHERE (isDeadhead) <= 2",
    f"FOR EACH a -> b IN ELEMENTS {WAIT} <= 4:00",
    f"FOR EACH a -> b IN ELEMENTS NOT isDeadhead OF a OR {WAIT} > 1:00",
    f"FOR EACH a -> b IN ELEMENTS {BLOCK} OF a + {BLOCK} OF b <= 3:30",
    f"FOR EACH a -> m -> b IN ELEMENTS WHERE (NOT isDeadhead) {WAIT} > 3:00",
    "arrivalAirport == base OR arrivalTime - departureTime <= 7:00",
]
CASES = [("part117", 0), ("part117", 1), ("easa", 2), ("easa", 3)]
CASES += [("monthly", seed) for seed in range(4, 12)]


def shuttle(dice, count):
    """Two crowded days, so that many prefixes meet at each airport."""
    legs = []
    for number in range(count):
        origin, destination = dice.choice(["AB", "BA", "AB", "BA", "AC", "CA", "BC"])
        departure = MAY + (3 * number >= 2 * count) * DAY + dice.randrange(600, 1400, 5)
        minutes = dice.choice([45, 60, 95, 140, 200])
        legs.append(Leg(f"L{number}", origin, destination, departure, departure + minutes))
    return Schedule(Calendar.DATED, tuple(legs), zones=ZONES)


def drawn(pack, seed, legs):
    dice = random.Random(seed)
    schedule, sources = shuttle(dice, legs), [pack]
    if pack == "monthly":
        rules = [OF_JOBS[seed % len(OF_JOBS)], dice.choice(OF_JOBS)]
        texts = (f"CONSTRAINT c{n} OF Duty RULE: {r}; ENDCONSTRAINT" for n, r in enumerate(rules))
        sources.append(Source("drawn.arus", "\n".join(texts)))
    rules = load_rules(sources, {"max_jobs": 2}, schedule)
    return Problem(schedule, rules, ("A", "B")[: 1 + seed % 2])


@cache
def case(pack, seed):
    problem = drawn(pack, seed, 15)
    space = space_of(problem)
    return problem, space, space.columns(list(every_pairing(space)))


@pytest.fixture
def always_merging(monkeypatch):
    monkeypatch.setattr(labelling, "_UNMERGED_PER_LEG", 0)
    monkeypatch.setattr(labelling, "_UNMERGED_IN_ALL", 0)


def floors_and_truth(pack, seed):
    """For each first leg with a negative pairing, over several sets of duals."""
    _, space, columns = case(pack, seed)
    chance, floors, truth = np.random.default_rng(seed), [], []
    roots = np.column_stack([columns.home, columns.codes[:, 0] >> 2])
    for _ in range(6):
        duals = space.minutes * 6 + chance.uniform(-400, 1200, space.rows.legs)
        request = Request(duals, space.rows.demand, Search())
        priced, reduced = space.pricer().price(request), columns.reduced_costs(duals)
        starts = zip(
            priced.columns.home.tolist(), (priced.columns.codes[:, 0] >> 2).tolist(), strict=True
        )
        found = dict(zip(starts, priced.complete_below[priced.root], strict=True))
        for root in np.unique(roots[reduced < -0.01], axis=0):
            floors.append(found[tuple(root.tolist())])
            truth.append(reduced[(roots == root).all(axis=1)].min())
    return np.array(floors), np.array(truth)


@pytest.mark.parametrize(("pack", "seed"), CASES)
def test_dominance_at_airports_loses_nothing(pack, seed):
    floors, truth = floors_and_truth(pack, seed)
    assert len(truth) and case(pack, seed)[1].sees_all_rules
    assert floors == pytest.approx(truth)


def test_on_crowded_days_dominance_keeps_the_floors_and_merging_only_lowers_them(always_merging):
    ways = [
        Thinning(NO_LIMIT),
        Thinning(),
        Thinning(merge_beyond=100.0),
        Thinning(merge_beyond=-NO_LIMIT),
    ]
    lowered = 0
    for pack, seed in CASES:
        space, chance = space_of(drawn(pack, seed, 48)), np.random.default_rng(seed)
        for _ in range(4):
            duals = space.minutes * 6 + chance.uniform(-400, 1200, space.rows.legs)
            requests = (Request(duals, space.rows.demand, Search(), each) for each in ways)
            truth, exact, *merged = (
                space.pricer().price(each).complete_below.clip(max=-1) for each in requests
            )
            assert exact == pytest.approx(truth), (pack, seed)
            assert all((each <= truth + 1e-6).all() for each in merged), (pack, seed)
            lowered += (merged[1] < truth - 1).any()
    assert lowered >= 8


@pytest.mark.parametrize(("pack", "seed"), CASES)
def test_no_pairing_costs_less_than_its_legs_floors(pack, seed):
    _, space, columns = case(pack, seed)
    assert space.reachable[space.network.arcs.leg[columns.codes[columns.codes >= 0] >> 2]].all()
    best = 0
    for by_step in space.network.checker.leg_floors:
        floors = np.where(columns.codes >= 0, by_step[columns.codes >> 1], 0).sum(axis=1)
        assert (floors <= columns.cost + 1e-6).all()
        best = max(best, floors.sum() / columns.cost.sum())
    assert best > 0.4


@pytest.mark.parametrize(("pack", "seed"), CASES[:8])
def test_a_run_with_every_cap_low_keeps_the_optimum_between_its_bound_and_cost(
    pack, seed, always_merging, monkeypatch
):
    problem, space, columns = case(pack, seed)
    optimum = optimum_of(space, columns, np.full(15, 24_000.0))
    monkeypatch.setattr(labelling, "_WORK_MERGED", 400)
    low = replace(bound.PROOF, merge_beyond=(0.2,), nodes=15 * 20, quick_nodes=5, listed=1)
    with monkeypatch.context() as patch:
        patch.setattr(bound, "PROOF", low)
        patch.setattr(stages, "FLEET", replace(stages.FLEET, small=0, patience=1))
        rough = audited(problem, BACKEND.solve(problem, Settings(workers=1, gap=2), ignore))
    assert 0 < rough.bound <= optimum <= rough.cost
    proved = BACKEND.solve(problem, Settings(workers=1), ignore)
    assert (proved.status, proved.cost) == (Status.OPTIMAL, optimum)


def optimum_of(space, columns, penalty):
    return solve_mip(restrict(cheapest_per_cover(columns), space.rows.demand, penalty).matrix).cost


def test_a_flow_of_crews_lies_between_the_legs_floors_and_the_optimum():
    raised = 0
    for pack, seed in CASES:
        _, space, columns = case(pack, seed)
        demand, penalty = space.rows.demand, np.full(15, 24_000.0)
        rough = bound_by_legs(space, penalty, demand)
        best = max(bounds_by_flow(space, rough, demand, ALONE))
        assert rough.value - 1 <= best <= optimum_of(space, columns, penalty) + 1e-6, (pack, seed)
        raised += best > rough.value + 400
    assert raised >= 8


@pytest.mark.parametrize(("pack", "seed"), CASES)
def test_a_proof_cut_short_after_any_round_is_true(pack, seed, monkeypatch):
    _, space, columns = case(pack, seed)
    chance, penalty, heard = np.random.default_rng(seed), np.full(15, 1_500.0), []
    monkeypatch.setattr(bound, "PROOF", replace(bound.PROOF, most_quick_rounds=0))
    for _ in range(4):
        duals = exact_duals(columns, space.rows.demand, penalty) + chance.uniform(0, 40, 15)
        given = (space.pricer(), Costing(penalty, 400.0), space.rows.demand, duals)
        bound.prove_bound(space, *given, heard.append)
    optimum = optimum_of(space, columns, penalty)
    assert 0.9 * optimum < heard[0] <= max(heard) <= optimum + 1e-6


def test_with_too_many_jobs_for_exact_pricing_a_run_still_raises_its_first_bound(monkeypatch):
    problem, space, columns = case("part117", 0)
    monkeypatch.setattr(probing, "_PROVABLE_JOBS", 0)
    monkeypatch.setattr(stages, "FLEET", replace(stages.FLEET, small=0, patience=1))
    events = []
    plan = audited(problem, BACKEND.solve(problem, Settings(workers=1), events.append))
    assert events[0].bound < plan.bound <= optimum_of(space, columns, np.full(15, 24_000.0))


def test_a_job_that_is_too_long_on_one_base_s_clock_stays_out_of_that_base_s_bounds():
    """At 07:00 in New York a crew may work 14 hours, but one from Los Angeles only 10."""
    zones, noon = {"A": "America/New_York", "L": "America/Los_Angeles"}, MAY + 12 * 60
    legs = (Leg("out", "A", "L", noon, noon + 200), Leg("back", "L", "A", noon + 500, noon + 700))
    schedule = Schedule(Calendar.DATED, legs, zones=zones)
    network = space_of(Problem(schedule, load_rules(["part117"], {}, schedule), ("A", "L"))).network
    jobs = labelling.generate_jobs(network, np.zeros(4), range(1), Thinning(NO_LIMIT))
    features = jobs.features[jobs.steps.tolist().index([0, 2])]
    assert [network.checker.call("job_possible", home, features) for home in (0, 1)] == [1, 0]
