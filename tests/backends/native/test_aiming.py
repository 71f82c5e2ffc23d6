"""Which pairings the windows free."""

from functools import cache

import numpy as np

from clpcrew.backends.native.aiming import Aim, Pieces
from clpcrew.columns.dive import round_greedily
from clpcrew.columns.pool import join_columns
from tests.backends.native.test_fleet import generated
from tests.backends.native.test_hard_cases import master_of


@cache
def rough_plan():
    master = master_of(generated(), rounds=8)
    plan = round_greedily(master).take(slice(1, None))
    return master, plan, np.flatnonzero(plan.usage(master.legs) == 0)


def new_pieces():
    master, plan, uncovered = rough_plan()
    return Pieces(master, plan, uncovered, master.costing.penalty)


def times_freed(windows):
    legs = rough_plan()[0].legs
    return sum(window.freed.usage(legs) + window.uncovered for window in windows)


def test_even_windows_hold_every_leg_once():
    windows = Aim(rough_plan()[0].legs, seed=0).evenly(new_pieces(), 60)
    assert len(windows) > 2 and (times_freed(windows) == 1).all()


def test_aimed_windows_are_apart_and_within_their_size_and_hours():
    master = rough_plan()[0]
    windows = Aim(master.legs, seed=0).at_waste(new_pieces(), 60, count=3)
    assert len(windows) == 3 and times_freed(windows).max() == 1
    for window in windows:
        starts, ends = master.space.hours(window.freed)
        assert 40 < times_freed([window]).sum() <= 60
        assert window.hours[0] < starts.min() and ends.max() < window.hours[1]


def test_windows_go_to_the_waste_and_then_move_on():
    master, plan, _ = rough_plan()
    pieces, aim = new_pieces(), Aim(master.legs, seed=0)
    pieces.waste[:] = 1.0
    pieces.waste[3] = 50.0
    freed = [aim.at_waste(pieces, 20, count=1)[0].freed for _ in range(30)]
    held = [bool(plan.among(each)[3]) for each in freed]
    assert all(held[:3]) and sum(held) < 15
    assert plan.among(join_columns(freed)).mean() > 0.5


def test_a_piece_larger_than_a_window_is_still_freed():
    windows = Aim(rough_plan()[0].legs, seed=0).at_waste(new_pieces(), 1, count=10**6)
    assert (times_freed(windows) == 1).all()
