"""What a search is asked for, what it works on, and what it finds."""

from typing import NamedTuple

from clpcrew.columns.kernel import UNLIMITED, Calls, Flags, Floats, Ints, Longs
from clpcrew.columns.network import Arcs
from clpcrew.columns.pricing.charges import Charges
from clpcrew.columns.pricing.completion import Bounds, Task
from clpcrew.columns.pricing.jobs import JobTable
from clpcrew.columns.pricing.waiting import Waiting


class Search(NamedTuple):
    """How hard to look, from each first leg."""

    keep: int = 1
    """How many of the cheapest pairings to return."""
    threshold: float = -1e-3
    """Only reduced costs below this are of interest."""
    margin: float = 0.0
    """Cut a prefix only if others show it to be this far above the limit."""
    nodes: int = UNLIMITED
    width: int = UNLIMITED
    """How many departures a resting crew tries."""
    most_jobs: int = UNLIMITED
    """In a pairing. With any limit, nothing is proved."""
    memory: int = 512
    """How many prefixes are remembered at each departure. It changes the time, not the answer."""
    relaxed: bool = False
    """Skip the rules that need a pairing's whole history."""
    spread: float = 0.0
    """Charge this share of each find's gain to its legs, so that later roots look elsewhere."""
    passes: int = 1
    """How often to go over the first legs. With `spread`, each pass finds other pairings."""
    aim: float = 0.0
    """Look first for a pairing within this share of the root's bound, then for ever less."""
    stop_when_full: bool = False
    """Return the first pairings met, not the cheapest."""
    guided: bool = False
    """Search the shortlist, steered by which of its jobs may follow which. It proves nothing."""


class Path(NamedTuple):
    """The search's stack, one entry a job, and the steps of the prefix that it stands on."""

    node: Longs
    job: Longs
    tried: Longs
    known: Longs
    """The prefix's number among those that have waited, if it has one yet."""
    value: Floats
    lowest: Floats
    """The least reduced cost met below each entry, were history no object."""
    floors: Floats
    rows: Floats
    """How much of the floors is for the rows of limits on the plan."""
    state: Longs
    steps: Ints
    job_ends: Ints
    trail: Longs
    toll: Floats
    """By step, counted from the task's start: what `Search.spread` has charged."""
    operated: Flags
    """By leg: scratch for the charges."""


class Found(NamedTuple):
    """Pairings. A step is written as `2 * step + 1` where it ends a job, else as `2 * step`."""

    codes: Ints
    cost: Longs
    reduced: Floats
    row_values: Floats
    home: Ints
    root: Longs
    complete_below: Floats
    """By root: every pairing of the table's jobs with a lower reduced cost was found."""
    tried: Longs
    """By root: how many jobs were put to the checker."""


class Scope(NamedTuple):
    """All that the search of one task reads and writes."""

    calls: Calls
    arcs: Arcs
    task: Task
    table: JobTable
    bounds: Bounds
    search: Search
    path: Path
    waiting: Waiting
    found: Found
    rows_floor: Floats
    """By home: the least that the rows of limits on the plan add to any pairing."""
    charges: Charges
    wanted: Flags
    """By root: whether to search it."""
