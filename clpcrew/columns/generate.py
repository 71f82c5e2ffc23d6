"""The one loop of column generation: price, solve, and search harder once little is found."""

import math
from collections.abc import Callable

import numpy as np

from clpcrew.columns.master.master import Master
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Request
from clpcrew.columns.pricing.scope import Search
from clpcrew.columns.pricing.shortlist import Shortlist
from clpcrew.columns.probing import seek_legs
from clpcrew.columns.tuning import LONGEST_STRIDE, TRUSTED_RUNG

_QUICK = Search(width=1000, memory=8, spread=0.6, aim=0.94, stop_when_full=True)
_SPARE_FOR_SIEVE = 8
_UNGUIDED = 4
"""One round in so many does without guidance, whose guesses may bar good pairings."""
_RIVALS = 2.0
"""In typical duals: how far beaten a job may be, if something unseen may reject its better."""
_DRIFT = 3.0
"""An estimate that still moves has about this many times as far to go."""
_STALLED = 3
"""After so many shortlists that bring the LP no nearer, a master climbs all the same."""
_NOISE = 3e-4
_UNSETTLED = 20
"""For about so many rounds, the duals overshoot. As they come back, the estimate seems to rest."""


def generate(
    master: Master, rounds: int, tolerance: float = 0.0, stop: Callable[[], bool] = lambda: False
) -> None:
    """Go on for so many rounds, or until the LP seems within a share of its optimum.

    `stop` is called after each round.
    """
    estimate, nearest, stalled = master.estimate, math.inf, 0
    for _ in range(rounds):
        request = _request(master)
        priced = master.pricing.price(request)
        master.add(priced.columns)
        master.solve()
        master.rounds += 1
        if stop():
            return
        if request.jobs is None or len(master.ladder) == 1:
            continue
        # Only fresh jobs show how much there is still to find.
        cost = max(abs(float(master.values @ master.columns.cost)), master.costing.scale)
        rise, promise = (master.estimate - estimate) / cost, -float(priced.reduced.sum()) / cost
        left = _DRIFT * abs(rise) + promise
        # If the estimate rises by more than pricing could take off, it is the LP that lags.
        lags = master.rung > 0 and rise > max(promise, tolerance / _DRIFT, _NOISE)
        master.stride = float(np.clip(master.stride * (2.0 if lags else 0.7), 1.0, LONGEST_STRIDE))
        estimate, stalled = master.estimate, stalled + 1 if left > 0.9 * nearest else 0
        stalled *= master.rounds > _UNSETTLED and not lags
        nearest, is_top = min(left, nearest), master.rung == len(master.ladder) - 1
        # An estimate also rests as it turns, but the LP's primal side is then still far from it.
        converged = max(left, master.unbacked / cost) <= tolerance or (
            is_top and stalled >= _STALLED
        )
        if master.rung >= TRUSTED_RUNG and converged and not master.held_down(starving=True):
            return
        if not is_top and (left <= master.effort.calm or stalled >= _STALLED):
            master.rung, nearest, stalled = master.rung + 1, math.inf, 0


def _request(master: Master) -> Request:
    space, effort, terms, scale = master.space, master.effort, master.terms, master.costing.scale
    fresh = master.rounds >= master.next_shortlist
    opaque = space.network.checker.has_opaque and not master.loose
    search = _QUICK._replace(
        keep=_SPARE_FOR_SIEVE if terms.sieve else 1,
        threshold=-1e-5 * scale,
        nodes=effort.nodes,
        passes=space.passes,
        relaxed=master.loose,
        guided=opaque and (fresh or master.rounds % _UNGUIDED > 0),
    )
    if not fresh:
        return Request(master.duals, master.demand, search, None)
    # Duals move fastest at first, and a shortlist goes stale as they move.
    master.next_shortlist = master.rounds + min(effort.rounds_a_shortlist, 1 + master.rounds // 3)
    blind = not master.loose and (terms.sieve is not None or space.network.arcs.may_repeat)
    blind |= terms.affords_rivals and (opaque or len(master.triples) > 0)
    margin, width = _RIVALS * scale * blind, min(effort.job_width, terms.widest)
    jobs = Thinning(margin, width, margin + effort.slack * scale)
    listed = Shortlist(scale, effort.listed * (2 if blind or opaque else 1))
    return Request(master.duals, master.demand, search, jobs, listed)


def shelve_hopeless_legs(master: Master) -> None:
    """Stop chasing the legs for which a search with a prize on them finds no pairing."""
    demand = master.whole_demand
    unseen = np.flatnonzero(~master.seen & master.space.reachable & (demand[: master.legs] > 0))
    if len(unseen):
        width = min(master.effort.job_width, master.terms.widest)
        found, hopeless = seek_legs(master.pricing, demand, unseen, width)
        master.add(found)
        master.shelve(hopeless)
        master.renew_shortlist()
