"""Subset-row cuts: finding them, and pricing under them, against brute force."""

from itertools import combinations

import numpy as np
import pytest

from clpcrew.columns.bound import prove_bound
from clpcrew.columns.kernel import NO_LIMIT
from clpcrew.columns.master.master import Costing
from clpcrew.columns.master.separation import broken_triples
from clpcrew.columns.master.triples import TriplePricing, with_triples, without_triples
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Request
from clpcrew.columns.pricing.scope import Search
from tests.columns.test_pricing import SEEDS, case, cheapest_by_root


def operated(columns, legs):
    entries = zip(columns.rows.tolist(), columns.size, strict=True)
    return [{row for row in rows[:size] if row < legs} for rows, size in entries]


def case_with_triples(seed):
    space, columns, duals = case(seed)
    chance, rows = np.random.default_rng(seed), space.rows
    triples = np.array([chance.permutation(rows.legs)[:3] for _ in range(12)], np.int32)
    duals = np.concatenate([duals, -chance.uniform(0, duals.max() / 2, len(triples))])
    demand = np.concatenate([rows.demand, np.ones(len(triples))])
    columns = columns.take(columns.fit(rows.demand + 99))
    return space, with_triples(columns, triples, rows.count), triples, duals, demand


@pytest.mark.parametrize("seed", SEEDS)
def test_a_column_enters_the_triples_of_which_it_operates_two(seed):
    space, columns, triples, _, demand = case_with_triples(seed)
    legs = operated(columns, space.rows.legs)
    expected = [sum(len(each & set(triple)) > 1 for each in legs) for triple in triples.tolist()]
    assert columns.usage(len(demand))[space.rows.count :].tolist() == expected
    plain = without_triples(columns, space.rows.count).usage(space.rows.count)
    assert plain == pytest.approx(columns.usage(len(demand))[: space.rows.count])


@pytest.mark.parametrize("seed", SEEDS)
def test_pricing_under_triples_finds_the_cheapest_of_the_list(seed):
    space, columns, triples, duals, demand = case_with_triples(seed)
    pricing = TriplePricing(space.pricer(), triples, space.rows.count)
    priced = pricing.price(
        Request(duals, demand, Search(keep=3, threshold=0.0), Thinning(NO_LIMIT))
    )
    negative = columns.take(columns.reduced_costs(duals) < 0)
    assert cheapest_by_root(priced.columns, duals) == cheapest_by_root(negative, duals)
    assert priced.reduced == pytest.approx(priced.columns.reduced_costs(duals))


@pytest.mark.parametrize("loose", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_pairing_is_below_what_a_bound_with_triples_claims(seed, loose):
    space, columns, triples, duals, demand = case_with_triples(seed)
    pricing = TriplePricing(space.pricer(), triples, space.rows.count)
    costing = Costing(np.full(space.rows.legs, 1e5), float(duals.max()))
    bound = prove_bound(space, pricing, costing, demand, duals, lambda _: False, loose)
    assert columns.reduced_costs(bound.duals).min(initial=0) >= bound.lowest - 1e-6


def test_the_triple_found_first_is_the_most_broken():
    broken = 0
    for space, columns, _ in map(case, SEEDS):
        legs = space.rows.legs
        columns = columns.take(columns.fit(space.rows.demand))
        some = columns.take(np.random.default_rng(0).permutation(columns.number)[:12])
        flown = operated(some, legs)
        use = {
            triple: 0.3 * sum(len(each & set(triple)) > 1 for each in flown)
            for triple in combinations(range(legs), 3)
        }
        found = [use[tuple(t)] for t in broken_triples(some, np.full(some.number, 0.3), legs)]
        worst = max(use.values())
        assert found[:1] == pytest.approx([worst] if worst > 1 else [])
        assert all(each > 1 for each in found)
        broken += bool(found)
    assert broken >= 3
