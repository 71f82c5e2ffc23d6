"""A proved lower bound from any duals: lower them until no pairing has a negative reduced cost."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clpcrew.columns.kernel import NO_LIMIT, Flags, Floats, Longs, kernel
from clpcrew.columns.master.master import Costing
from clpcrew.columns.pool import Columns, join_columns
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Priced, Pricing, Request
from clpcrew.columns.pricing.scope import Search
from clpcrew.columns.pricing.shortlist import Shortlist
from clpcrew.columns.rough import RoughBound, bound_by_legs, most_pairings
from clpcrew.columns.space import Space
from clpcrew.columns.tuning import PROOF

_MARGIN = 1e-6


class Bound(NamedTuple):
    """`value` is below the cost of every plan, counting the penalties for uncovered legs."""

    value: float
    duals: Floats
    lowest: float
    """No pairing's reduced cost under `duals` is below this, which is at most 0."""
    columns: Columns
    """Legal ones met on the way."""


class Certificate(NamedTuple):
    """What exact or relaxed pricing proves. Quick pricing gives none, so it makes no bound."""

    floors: Floats
    """By root: none of its pairings has a lower reduced cost."""
    witnesses: Columns
    """Columns whose legs' duals are too high. Some may break a rule."""
    amounts: Floats
    tried: Longs


def prove_bound(
    space: Space,
    pricing: Pricing,
    costing: Costing,
    demand: Floats,
    duals: Floats,
    suffices: Callable[[float], bool],
    loose: bool = False,
    affords_rivals: bool = True,
) -> Bound | None:
    """The best bound from lowering these duals, or None if the rules defeat exact pricing.

    `suffices` hears a bound after each exact round, often a better one, and may end the proof.
    A `loose` proof ignores the rules that need history.
    """
    legs, scale, duals = space.rows.legs, costing.scale, duals.copy()
    duals[:legs] = np.minimum(duals[:legs], costing.penalty)
    lowering = _Lowering(duals[:legs], duals[:legs] >= costing.penalty, _MARGIN * scale)
    quick = Search(threshold=-1e-7 * scale, nodes=PROOF.quick_nodes, memory=16, relaxed=loose)
    jobs = Thinning(width=PROOF.job_width, slack=PROOF.slack * scale)
    request = Request(duals, demand, quick, jobs, Shortlist(0.0, PROOF.listed))
    rivals = (PROOF.rivals_if_few if affords_rivals else PROOF.rivals) * scale
    best, tried, nodes = None, 0, PROOF.nodes // max(1, legs)
    met, first_total = lowering.settle(pricing, request), float(duals @ demand)
    request = request._replace(jobs=None, shortlist=None)
    rough, pairings = bound_by_legs(space, costing.penalty, demand), most_pairings(space, demand)
    negligible = PROOF.negligible * scale * demand[:legs].sum()
    for done in range(PROOF.most_exact_rounds):
        request = request._replace(search=quick._replace(nodes=nodes))
        proved = certify(space, pricing, request, scale, None if loose else rivals)
        lowest, total = float(proved.floors.min(initial=quick.threshold)), float(duals @ demand)
        if lowest <= -NO_LIMIT:
            break
        met.append(proved.witnesses)
        value, tried = total + lowest * pairings, tried + proved.tried.sum()
        if best is None or value > best.value:
            best = Bound(value, duals.copy(), lowest, proved.witnesses)
        # A root that was not searched again is known only to be above the threshold.
        by_roots = _by_roots(rough, total + quick.threshold * pairings, proved.floors)
        hopeless = total < first_total - abs(first_total) / 2 or tried > PROOF.most_nodes
        if suffices(max(value, by_roots)) or total - best.value <= negligible or hopeless:
            break
        cut_short, before = int((proved.tried >= nodes).sum()), nodes
        nodes = max(nodes, PROOF.nodes // cut_short if cut_short else 0)
        if not lowering.cut(proved.witnesses, proved.amounts, not done) and nodes == before:
            break
        # As the duals only fall, a root without a negative pairing never gets one.
        request = request._replace(roots=proved.floors < quick.threshold)
        met += lowering.settle(pricing, request._replace(search=quick._replace(nodes=before)))
    columns = join_columns(met).distinct()
    return best and best._replace(columns=space.judged(columns.codes, columns.home))


def _by_roots(rough: RoughBound | None, total: float, floors: Floats) -> float:
    """The duals' total, less what the pairings below zero may take off it.

    A root is operated once at most, but any number of crews may start by riding it. Yet each of
    those puts the plan further above the rough bound, so the two bounds cross somewhere.
    """
    if rough is None or not rough.per_ride:
        return -NO_LIMIT
    total += float(floors.clip(max=0).sum())
    weight = -float(floors.min(initial=0.0)) / rough.per_ride
    return (total + weight * rough.value) / (1 + weight)


def certify(
    space: Space, pricing: Pricing, request: Request, scale: float, rivals: float | None
) -> Certificate:
    """True floors under the reduced costs, with the columns that hold them down.

    Rules that need history, and cuts, count among the jobs within `rivals` of the best, if given.
    """
    request = request._replace(
        search=Search(threshold=request.search.threshold, nodes=request.search.nodes, relaxed=True),
        shortlist=Shortlist(0.0, PROOF.listed),
    )
    loose = _price_relaxed(pricing, request, scale, space.rows.legs)
    has_triples = len(request.duals) > space.rows.count
    if rivals is None or (space.sees_all_rules and not has_triples) or not loose.columns.number:
        return Certificate(loose.complete_below, loose.columns, loose.reduced, loose.tried)
    return _certify_strictly(pricing, request, loose, scale, rivals)


def _price_relaxed(pricing: Pricing, request: Request, scale: float, legs: int) -> Priced:
    """Merge ever fewer job prefixes, for as long as merging would cost the bound much."""
    best = None
    for beyond in PROOF.merge_beyond:
        priced = pricing.price(request._replace(jobs=Thinning(merge_beyond=beyond * scale)))
        # Less merging takes more work, and a node with too much merges all.
        if best is not None and priced.complete_below.clip(max=0).sum() < best.reduced.sum():
            break
        best = priced
        lost = _Lowering(np.zeros(legs), np.zeros(legs, np.bool_), 0.0)
        true = priced.columns.reduced_costs(request.duals).clip(max=0)
        lost.cut(priced.columns, priced.reduced - true, spread=True)
        if -lost.duals.sum() <= PROOF.tolerated * scale * request.demand[:legs].sum():
            break
    assert best is not None
    return best


def _certify_strictly(
    pricing: Pricing, request: Request, loose: Priced, scale: float, widest: float
) -> Certificate:
    """Close in on the true reduced costs from those of the relaxed rules.

    A pairing with a job dropped at a margin is that much dearer than the best relaxed one.
    """
    margin = min(float(-loose.reduced.min()), widest)
    # Under history one prefix seldom rules out another, so a long memory only costs time.
    search = request.search._replace(relaxed=False, memory=8)
    strict = pricing.price(request._replace(search=search, jobs=Thinning(margin)))
    relaxed = loose.complete_below
    if len(strict.complete_below) != len(relaxed):  # too many jobs at that margin
        return Certificate(relaxed, loose.columns, loose.reduced, loose.tried)
    floors = np.maximum(relaxed, np.minimum(strict.complete_below, relaxed + margin))
    reached = np.full(len(floors), search.threshold)
    reached[strict.root] = strict.reduced
    doubtful = floors[loose.root] < reached[loose.root] - 1e-7 * scale
    witnesses = join_columns([strict.columns, loose.columns.take(doubtful)])
    amounts = np.concatenate([strict.reduced, floors[loose.root][doubtful]])
    return Certificate(floors, witnesses, amounts, loose.tried + strict.tried)


class _Lowering(NamedTuple):
    duals: Floats
    """The legs', lowered in place."""
    at_penalty: Flags
    """Legs that were thought to stay uncovered. A column with one owes its gain to that."""
    margin: float

    def settle(self, pricing: Pricing, request: Request) -> list[Columns]:
        """Cut until a shortlist has nothing negative, which is far cheaper to learn."""
        met = []
        for done in range(PROOF.most_quick_rounds):
            priced = pricing.price(request)
            met.append(priced.columns)
            if not self.cut(priced.columns, priced.reduced, done < PROOF.spreading):
                break
            negative = priced.complete_below < request.search.threshold
            request = request._replace(jobs=None, shortlist=None, roots=negative)
        return met

    def cut(self, columns: Columns, reduced: Floats, spread: bool) -> bool:
        """Cut the legs' duals by what each column lacks.

        A cut spread over a column's legs also helps the columns that share them. But a first leg
        may start millions of near-equal pairings, and only a cut of its own dual ends them all.
        """
        cuts, lacks = np.zeros(len(self.duals)), self.margin - reduced
        _cut_legs(columns, np.argsort(-lacks, kind="stable"), lacks, self.at_penalty, spread, cuts)
        self.duals[:] -= cuts
        return bool(cuts.any())


@kernel
def _cut_legs(
    columns: Columns, order: Longs, lacks: Floats, suspect: Flags, spread: bool, cuts: Floats
) -> None:
    """Worst column first, take what it still lacks from its legs."""
    for column in order:
        rows, lacking = columns.rows[column, : columns.size[column]], lacks[column]
        legs = suspects = 0
        for row in rows:
            if row < len(cuts):
                lacking, legs, suspects = lacking - cuts[row], legs + 1, suspects + suspect[row]
        for row in rows:
            if lacking > 0 and row < len(cuts) and (suspect[row] or not suspects):
                cuts[row] += lacking / (suspects or (legs if spread else 1))
                lacking *= suspects > 0 or spread
