"""How a run shares its work among its stages."""

from dataclasses import dataclass

from clpcrew.columns import tuning
from clpcrew.columns.tuning import Ladder


@dataclass(frozen=True)
class Stages:
    """Sizes are in legs, and gaps in percent."""

    small: int = 300
    """Up to this size, a run aims at a proof of optimality unless it is given a gap."""
    fleet_gap: float = 0.5
    root: Ladder = tuning.ROOT
    dive: Ladder = tuning.DIVE
    window: Ladder = tuning.WINDOW

    rounds_before_first_plan: int = 6
    hopeless_rounds: tuple[int, ...] = (6, 14, 30)
    """When to look for legs in no pairing. At first, too many are in no column to tell."""
    most_rounds: int = 250
    small_rounds: int = 50
    closeness: float = 0.3
    """The LP is solved to within this share of the gap, which leaves the rest for the plan."""
    finest: float = 0.03
    """But to no smaller a gap than this, before there is a plan."""

    dive_share: float = 0.04
    """Of the legs, fixed at each step."""
    dive_rounds: int = 4
    mends: int = 0
    """How often to free all that is in the way of the legs that a dive has stranded."""

    windows: tuple[int, ...] = (400, 200, 800, 250, 1600)
    """Sizes, in turn."""
    exact_window: int = 300
    """The largest that a MIP or a logic solver is given."""
    first_logic_window: int = 150
    patience: int = 6
    """How many sweeps of windows may gain next to nothing, in a run without a time limit."""
    timed_patience: int = 24
    worthwhile: float = 0.03
    """A sweep that closes less than this share of the gap is no progress, unless more was asked."""
    cuts_reach: float = 1.6
    """Cuts may meet a gap from so many times that gap."""

    # The shares of a time limit by which each stage is to end.
    loosened: float = 0.2
    relaxed: float = 0.3
    dived: float = 0.62
    cut: float = 0.8
    bounded: float = 0.9


FLEET = Stages()
# With a few crew for each leg, a dive strands legs that only one of them could fly, and windows in
# time gain little: they get only what is left of a time limit.
STANDBY = Stages(
    small=150,
    root=tuning.thorough(tuning.ROOT),
    dive=tuning.thorough(tuning.DIVE),
    hopeless_rounds=(1, 6),
    dive_share=0.02,
    dive_rounds=2,
    mends=4,
    windows=(200,),
    exact_window=150,
    patience=0,
)
