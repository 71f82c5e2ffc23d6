"""How hard column generation works at each stage. Amounts of money are in typical duals."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Effort:
    """One rung of a ladder, which a master climbs as its pricing finds less and less."""

    job_width: int = 2
    """Job prefixes of each length that may wait at an airport."""
    slack: float = 0.3
    """How much dearer a job may be than one that ends earlier at the same airport."""
    listed: int = 2
    """Jobs on the shortlist for each leg. With more, the search's few steps go less far."""
    rounds_a_shortlist: int = 8
    """Building jobs takes several times as long as searching a shortlist."""
    nodes: int = 100
    """Steps of the search from one first leg."""
    columns_a_leg: int = 6
    """Few make the LP's steps cheap. More keep the duals from circling."""
    restarts: int = 3
    """Of the LP, in one round."""
    eagerness: float = 0.15
    """The size of the duals' steps. Large ones cover legs soon, and small ones prove more."""
    headroom: float = 0.1
    """How far a dual's ceiling stands above it."""
    urgency: float = 1.3
    """By how much a ceiling's rise speeds up, for each round in which its leg stays uncovered."""
    calm: float = 0.0
    """Climb once the LP seems to be within this share of its optimum."""


Ladder = tuple[Effort, ...]

ROOT: Ladder = (
    # While most legs lack columns, soaring duals would send all of pricing after a few of them.
    Effort(job_width=1, nodes=80, eagerness=0.3, urgency=1.0, calm=0.06),
    Effort(nodes=120, columns_a_leg=8, restarts=4, eagerness=0.3, calm=0.01),
    Effort(4, 1.0, 3, nodes=250, columns_a_leg=10, restarts=5, eagerness=0.2, calm=0.002),
    Effort(6, 1.0, 4, nodes=400, columns_a_leg=14, restarts=6, eagerness=0.1, calm=0.0005),
    Effort(6, 1.0, 6, nodes=600, columns_a_leg=16, restarts=8, eagerness=0.04),
)
TRUSTED_RUNG = 2
"""Below it, finding nothing says more about the search than about the LP."""
LONGEST_STRIDE = 32.0
"""The largest factor on the duals' steps, for when they have far to go."""

# With less headroom, a dive would take a leg that it strands for a cheap one.
DIVE: Ladder = (Effort(nodes=80, columns_a_leg=4, restarts=2, headroom=0.5),)
WINDOW: Ladder = (Effort(listed=3, nodes=200, headroom=0.5),)


@dataclass(frozen=True)
class ProofEffort:
    """For turning duals into a bound."""

    job_width: int = 6
    slack: float = 1.0
    listed: int = 8
    quick_nodes: int = 2_000
    most_quick_rounds: int = 12
    """Between two exact ones."""
    spreading: int = 8
    """The quick rounds that spread a cut over all legs of a column, which is slow but thrifty."""
    merge_beyond: tuple[float, ...] = (1.1, 3.0)
    """Most job prefixes trail a cheaper one by needless deadheads, each worth about 1.5."""
    tolerated: float = 0.004
    """The share of a bound that merging may cost without another try."""
    nodes: int = 40_000_000
    """For one exact round. Where a first leg's share is too few, its completion bound stands in."""
    most_nodes: int = 150_000_000
    most_exact_rounds: int = 12
    rivals: float = 2.0
    """The widest margin within which a job's rivals stay, under rules that need history."""
    rivals_if_few: float = 200.0
    negligible: float = 2e-5
    """The share of a bound that is not worth another exact round."""


PROOF = ProofEffort()


@dataclass(frozen=True)
class FlowEffort:
    """For the bound that takes crews as a flow."""

    most_shifts: int = 20
    """That overlap. A job may outlast its deadline by its share of the longest job."""
    most_places: int = 350_000
    """Larger schedules get fewer shifts, as each place takes about a kilobyte."""
    rounds: int = 5
    steps: int = 1000
    eagerness: float = 1.5


FLOW = FlowEffort()


def thorough(ladder: Ladder) -> Ladder:
    """For hundreds of homes, as in standby, where pricing costs twenty times what the LP does."""
    return tuple(
        replace(each, restarts=10, eagerness=max(each.eagerness, 0.5), urgency=2.0, headroom=0.5)
        for each in ladder
    )
