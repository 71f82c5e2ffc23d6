"""Pricing and its shortcuts, against the list of all pairings."""

from functools import cache

import numpy as np
import pytest

from clpcrew.backends.spaces import space_of
from clpcrew.columns.bound import prove_bound
from clpcrew.columns.crossover import cross
from clpcrew.columns.kernel import NO_LIMIT
from clpcrew.columns.listing import every_pairing
from clpcrew.columns.master.master import Costing
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Request
from clpcrew.columns.pricing.scope import Search
from tests.rules.translate.test_random import random_problem
from tests.support.random_rules import random_schedule

SEEDS = range(12)


@cache
def case(seed):
    """A space, all its columns, and duals under which many of them are negative."""
    problem = random_problem(seed)
    calendar = problem.schedule.calendar
    schedule = random_schedule(seed, 7 if calendar == "daily" else 14, calendar)
    space = space_of(type(problem)(schedule, problem.rules, problem.bases))
    columns = space.columns(list(every_pairing(space)))
    duals = -np.random.default_rng(seed).uniform(0, 50, space.rows.count)
    typical = float(np.median(columns.cost / np.maximum(columns.size, 1))) if columns.number else 1
    duals[: space.rows.legs] *= -typical / 20
    return space, columns, duals


def cheapest_by_root(columns, duals):
    by_root = {}
    roots = zip(columns.home.tolist(), (columns.codes[:, 0] >> 2).tolist(), strict=True)
    for root, reduced in zip(roots, columns.reduced_costs(duals), strict=True):
        by_root.setdefault(root, []).append(round(reduced, 5))
    return {root: sorted(each)[:3] for root, each in by_root.items()}


def test_the_cases_are_not_trivial():
    negative = [(columns.reduced_costs(duals) < 0).sum() for _, columns, duals in map(case, SEEDS)]
    assert sum(count > 10 for count in negative) >= len(SEEDS) / 2


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cheapest_few_from_each_leg_are_exactly_those_of_the_list(seed):
    space, columns, duals = case(seed)
    request = Request(duals, space.rows.demand, Search(keep=3, threshold=0.0), Thinning(NO_LIMIT))
    priced = space.pricer().price(request)
    usable = columns.take((columns.reduced_costs(duals) < 0) & columns.fit(space.rows.demand + 99))
    assert cheapest_by_root(priced.columns, duals) == cheapest_by_root(usable, duals)
    assert priced.reduced == pytest.approx(priced.columns.reduced_costs(duals))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_pairing_is_below_what_a_bound_claims(seed):
    space, columns, duals = case(seed)
    costing = Costing(np.full(space.rows.legs, 1e5), float(duals.max()))
    bound = prove_bound(space, space.pricer(), costing, space.rows.demand, duals, lambda _: False)
    assert columns.reduced_costs(bound.duals).min(initial=0) >= bound.lowest - 1e-6
    assert bound.lowest > -0.01 * costing.scale or not space.sees_all_rules


@pytest.mark.parametrize("seed", SEEDS)
def test_crossing_two_plans_is_no_worse_than_either(seed):
    space, columns, _ = case(seed)
    chance, demand, legs = np.random.default_rng(seed), space.rows.demand, space.rows.legs
    plans = [
        columns.take(columns.pack(chance.permutation(columns.number), demand.copy()))
        for _ in range(2)
    ]
    crossed = cross(*plans, np.full(legs, 900.0), len(demand))

    def cost(plan):
        return plan.cost.sum() + 900 * (demand - plan.usage(len(demand)))[:legs].sum()

    assert crossed.usage(len(demand))[:legs].max() <= 1
    assert cost(crossed) <= min(map(cost, plans))
