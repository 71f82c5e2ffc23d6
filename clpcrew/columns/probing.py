"""Questions put to pricing before the master knows anything."""

import math

import numpy as np

from clpcrew.columns.kernel import NO_LIMIT, Floats, Longs
from clpcrew.columns.pool import Columns, join_columns, no_columns
from clpcrew.columns.pricing.labelling import TooManyJobsError, generate_jobs
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Pricing, Request
from clpcrew.columns.pricing.scope import Search
from clpcrew.columns.pricing.shortlist import Shortlist
from clpcrew.columns.space import Space

_PRIZE = 1e15
"""Far above what any pairing can cost."""
_SEEKING = Search(threshold=-_PRIZE / 2, nodes=2_000, memory=8, stop_when_full=True)
_MOST_PROBES = 6
_STEADY = 0.9
_SAMPLED_LEGS = 40
_AFFORDABLE_JOBS, _PROVABLE_JOBS = 6_000_000, 12_000_000
_FAR, _RIVALS_A_LEG = 4, 150


def first_duals(space: Space, pricing: Pricing, demand: Floats) -> tuple[Floats, float, Columns]:
    """Duals near the truth: each leg's minutes at the rate of the cheaper pairings.

    Also returns the typical size of such a dual, and the columns met on the way.
    """
    legs, duals, found = space.rows.legs, np.zeros(len(demand)), list[Columns]()
    rate = 1e6  # so high that the first round simply looks for the most flying
    for _ in range(4):
        duals[:legs] = rate * space.minutes
        search = Search(
            threshold=0.0 if found else 1e15, nodes=50, memory=8, aim=0.8, stop_when_full=True
        )
        columns = pricing.price(
            Request(
                duals, demand, search, Thinning(width=1, slack=0.0), Shortlist(search.threshold, 2)
            )
        ).columns
        flown = (columns.cost - columns.reduced_costs(duals)) / rate
        if not (flown > 0).any():
            break
        found.append(columns)
        before, rate = rate, float(np.median(columns.cost[flown > 0] / flown[flown > 0]))
        if rate <= 0 or rate > _STEADY * before:
            break
    duals[:legs] = (rate if found else 1.0) * space.minutes
    wanted = np.abs(duals[:legs][demand[:legs] > 0])
    scale = float(wanted.mean()) if wanted.any() else 1.0
    return duals, scale, join_columns(found).distinct()


def affordable_width(space: Space, duals: Floats, demand: Floats) -> int:
    """The widest search for jobs that quick rounds can afford."""
    jobs = _jobs_by_sample(space, duals, demand, Thinning(width=1))
    return max(1, int(_AFFORDABLE_JOBS / max(1, jobs)))


def few_rival_jobs(space: Space, duals: Floats, demand: Floats, scale: float) -> bool:
    """Whether exact pricing can afford to keep even the jobs that others beat by far."""
    most = _RIVALS_A_LEG * len(space.network.nodes)
    return _jobs_by_sample(space, duals, demand, Thinning(_FAR * scale), most) <= most


def affords_proof(space: Space, duals: Floats, demand: Floats) -> bool:
    """Whether the jobs fit in memory, at least once all that can be merged is."""
    thinning = Thinning(merge_beyond=-NO_LIMIT)
    return _jobs_by_sample(space, duals, demand, thinning, _PROVABLE_JOBS) <= _PROVABLE_JOBS


def _jobs_by_sample(
    space: Space, duals: Floats, demand: Floats, thinning: Thinning, enough: float = math.inf
) -> float:
    nodes, prices, jobs = len(space.network.nodes), space.rows.step_prices(duals, demand), 0
    for at in (sample := range(0, nodes, nodes // _SAMPLED_LEGS + 1)):
        try:
            table = generate_jobs(space.network, prices, range(at, at + 1), thinning)
        except TooManyJobsError:
            return math.inf
        if (jobs := jobs + sample.step * len(table.value)) > enough:
            break
    return jobs


def seek_legs(pricing: Pricing, demand: Floats, legs: Longs, width: int) -> tuple[Columns, Longs]:
    """Pairings through some legs, and the legs for which a quick search shows none."""
    found: list[Columns] = []
    search, fresh = _SEEKING._replace(spread=1.0), 0
    while len(legs) and fresh < _MOST_PROBES:
        request = Request(_prizes(demand, legs), demand, search, None)
        # The last shortlist is far cheaper to search again than a new one is to build.
        columns = pricing.price(request).columns if found else no_columns()
        if not columns.number:
            jobs, listed = Thinning(width=width, slack=0.0), Shortlist(_SEEKING.threshold, 4)
            columns = pricing.price(request._replace(jobs=jobs, shortlist=listed)).columns
            fresh += 1
        if not columns.number:
            return join_columns(found).distinct(), legs
        found.append(columns)
        legs = legs[columns.usage(len(demand))[legs] == 0]
    return join_columns(found).distinct(), legs[:0]


def none_operates(space: Space, pricing: Pricing, demand: Floats, legs: Longs) -> bool:
    """Whether it is proved that no pairing operates any of these legs."""
    search = _SEEKING._replace(nodes=100_000, relaxed=True)
    # Ever fewer shortcuts: a pairing that a relaxation finds may be none.
    attempts = [(search, Thinning(merge_beyond=-NO_LIMIT)), (search, Thinning())]
    if not space.sees_all_rules:
        attempts.append((search._replace(relaxed=False), Thinning(margin=NO_LIMIT)))
    priced = (pricing.price(Request(_prizes(demand, legs), demand, *each)) for each in attempts)
    return any(
        not each.columns.number and (each.complete_below >= search.threshold).all()
        for each in priced
    )


def _prizes(demand: Floats, legs: Longs) -> Floats:
    duals = np.zeros(len(demand))
    duals[legs] = _PRIZE
    return duals
