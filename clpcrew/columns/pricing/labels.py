"""Job prefixes from one first node, in linked lists that are kept short.

There are three ways to shorten one. Dominance loses nothing. Merging keeps a label that is at least
as good as those it replaces, though no legs lead to it, so bounds stay true. Narrowing is a guess.
"""

from typing import NamedTuple

import numpy as np

from clpcrew.columns.kernel import (
    NO_LIMIT,
    UNLIMITED,
    Calls,
    Floats,
    Ints,
    Longs,
    address,
    call,
    call_real,
    inlined,
)
from clpcrew.columns.network import Arcs, Network
from clpcrew.rules.compiled.comparing import WHOLE_SHARE

END = -1
USED, WORK, LATEST = range(3)
_TIERS = 4.0
_LONG = 5
"""In a narrow search, prefixes of this many legs or more compete as one length."""


class Labels(NamedTuple):
    """Each is in one list at a time."""

    head: Ints
    """A list for each node, of those first able to take it; one for each airport, of those that
    wait there; and last a list of those that have just taken the current node."""
    following: Ints
    steps: Ints
    length: Ints
    tier: Ints
    """Scratch for merging."""
    state: Longs
    value: Floats
    score: Floats
    """The value plus a rough cost, by which a narrow search chooses."""
    cheapest: Floats
    """By airport: the least rough price of a job that has ended there."""
    counters: Longs
    """How many labels are used, how much work is done, and the minute by which the job ends."""


class Thinning(NamedTuple):
    """Which jobs to do without. By default, only those that another is sure to beat."""

    margin: float = 0.0
    """Keep a job unless another beats it by this much."""
    width: int = UNLIMITED
    """How many prefixes of each length may wait at an airport. Any limit forgoes a proof."""
    slack: float = NO_LIMIT
    """Drop a job that is this much dearer than one that ended earlier at its airport: a guess."""
    merge_beyond: float = NO_LIMIT
    """Merge the prefixes that trail the best beside them by as many times this. Below 0: all."""


class Lists(NamedTuple):
    """The labels, and all that it takes to compare them."""

    calls: Calls
    arcs: Arcs
    labels: Labels
    thinning: Thinning


def new_labels(network: Network, room: int) -> Labels:
    return Labels(
        np.empty(network.job_reach + len(network.airport) + 1, np.int32),
        np.empty(room, np.int32),
        np.empty((room, network.most_job_legs), np.int32),
        np.empty(room, np.int32),
        np.empty(room, np.int32),
        np.empty((room, max(1, network.checker.job_width)), np.int64),
        np.empty(room),
        np.empty(room),
        np.empty(len(network.airport)),
        np.zeros(3, np.int64),
    )


@inlined
def push(labels: Labels, slot: int, label: int) -> None:
    labels.following[label], labels.head[slot] = labels.head[slot], label


@inlined
def unlink(labels: Labels, slot: int, before: int, label: int) -> None:
    if before == END:
        labels.head[slot] = labels.following[label]
    else:
        labels.following[before] = labels.following[label]


@inlined
def last_step(labels: Labels, label: int) -> int:
    return int(labels.steps[label, labels.length[label] - 1])


@inlined
def _compare(s: Lists, function: int, label: int, other: int) -> float:
    states = address(s.labels.state[label]), address(s.labels.state[other])
    return call_real(function, (s.calls.context, *states))


@inlined
def _waits_as_long(s: Lists, label: int, other: int) -> bool:
    """Whether a label may wait for every departure that another in its list may."""
    arcs, mine, theirs = s.arcs, last_step(s.labels, label), last_step(s.labels, other)
    in_time = min(arcs.arrival[theirs >> 1], s.labels.counters[LATEST] - arcs.longest_connection)
    return bool(arcs.arrival[mine >> 1] >= in_time)


@inlined
def _beats(s: Lists, label: int, other: int) -> bool:
    lead = s.labels.value[other] - s.labels.value[label]
    if _compare(s, s.calls.job_regret, label, other) + s.thinning.margin > lead:
        return False
    return s.thinning.width != UNLIMITED or _waits_as_long(s, label, other)


@inlined
def enlist(s: Lists, slot: int, new: int) -> bool:
    """Add a label to a list unless one there beats it, and unlink those that it beats."""
    labels = s.labels
    before, other = END, labels.head[slot] if s.thinning.margin < NO_LIMIT else END
    while other != END:
        labels.counters[WORK] += 1
        if _beats(s, other, new):
            return False
        if _beats(s, new, other):
            unlink(labels, slot, before, other)
        else:
            before = other
        other = labels.following[other]
    push(labels, slot, new)
    return True


@inlined
def narrow(s: Lists, slot: int, length: int) -> None:
    """Drop the worst label of this length from a list, if it has too many."""
    labels, count, worst, before_worst = s.labels, 0, END, END
    before, label = END, labels.head[slot]
    while label != END:
        if min(labels.length[label], _LONG) == min(length, _LONG):
            count += 1
            if worst == END or labels.score[label] >= labels.score[worst]:
                worst, before_worst = label, before
        before, label = label, labels.following[label]
    if count > s.thinning.width:
        unlink(labels, slot, before_worst, worst)


@inlined
def _cheapest(s: Lists, slot: int) -> int:
    labels, excess = s.labels, s.calls.job_excess
    best = label = labels.head[slot]
    while label != END:
        lean = (_compare(s, excess, label, best) - _compare(s, excess, best, label)) / 2
        best = label if labels.value[label] + lean < labels.value[best] else best
        label = labels.following[label]
    return int(best)


@inlined
def _merged(s: Lists, base: int, rest: int, share: int) -> tuple[float, float]:
    """Merge two states in the spare label. Returns the values at which it is as good as each."""
    labels, spare = s.labels, len(s.labels.value) - 1
    for word in range(labels.state.shape[1]):
        labels.state[spare, word] = labels.state[base, word]
    states = address(labels.state[spare]), address(labels.state[rest])
    call(s.calls.job_merge, (s.calls.context, *states, share))
    own = labels.value[base] - _compare(s, s.calls.job_regret, spare, base)
    return own, labels.value[rest] - _compare(s, s.calls.job_regret, spare, rest)


@inlined
def _absorb(s: Lists, label: int, other: int) -> bool:
    """Make a label at least as good as another too, if their resources allow."""
    labels, spare = s.labels, len(s.labels.value) - 1
    base, rest = (label, other) if labels.value[label] <= labels.value[other] else (other, label)
    # It goes on from the steps of one that has room for as many more legs.
    short, long = (base, rest) if labels.length[base] <= labels.length[rest] else (rest, base)
    if not _waits_as_long(s, short, long):
        short, long = long, short
        if labels.length[short] > labels.length[long]:
            return False
    own, other_value = _merged(s, base, rest, 0)
    if min(own, other_value) <= -NO_LIMIT:
        return False
    if other_value < own:
        # Less of what may cost is a smaller concession than a lower value, which surely gains.
        gain = _merged(s, base, rest, WHOLE_SHARE)[1] - other_value
        share = min(1.0, (own - other_value) / gain) if gain > 0 else 0.0
        own, other_value = _merged(s, base, rest, int(share * WHOLE_SHARE))
    value = min(own, other_value)
    for word in range(labels.state.shape[1]):
        labels.state[label, word] = labels.state[spare, word]
    for at in range(labels.length[short]):
        labels.steps[label, at] = labels.steps[short, at]
    labels.length[label], labels.value[label] = labels.length[short], value
    return True


@inlined
def _tier(s: Lists, best: int, label: int) -> int:
    """By how many times `merge_beyond` a label is sure to trail the best, up to a last tier."""
    lead = s.labels.value[label] - s.labels.value[best]
    lead -= _compare(s, s.calls.job_excess, best, label)
    if s.thinning.merge_beyond <= 0:
        return int(label != best)
    return int(min(max(lead / s.thinning.merge_beyond, 0.0), _TIERS))


@inlined
def merge_dear(s: Lists, slot: int) -> None:
    """Merge the labels that trail the cheapest of a list with those that trail it as far.

    One merged from all of them would have the resources of the dearest at the value of the least.
    """
    labels, best = s.labels, _cheapest(s, slot)
    merged, label = END, labels.head[slot]
    labels.head[slot] = END
    while label != END:
        following, labels.tier[label] = labels.following[label], _tier(s, best, label)
        if not labels.tier[label]:
            push(labels, slot, label)
        else:
            host = merged
            while host != END and not (
                labels.tier[host] == labels.tier[label] and _absorb(s, host, label)
            ):
                labels.counters[WORK] += 1
                host = labels.following[host]
            if host == END:
                labels.following[label], merged = merged, label
        label = following
    while merged != END:
        following = labels.following[merged]
        enlist(s, slot, merged)
        merged = following
