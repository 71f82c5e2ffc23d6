"""All the columns that a problem could have, without listing any."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from clpcrew.columns.kernel import Flags, Floats, Ints
from clpcrew.columns.network import ALL_TECHNIQUES, Network
from clpcrew.columns.pool import Columns, no_columns
from clpcrew.columns.pricing.pricer import Pricer
from clpcrew.columns.pricing.tasks import plan_tasks
from clpcrew.columns.reach import reachable_legs
from clpcrew.columns.rows import Rows
from clpcrew.columns.workers import ALONE, Workers
from clpcrew.model.plan import Pairing, ResourcePeriod
from clpcrew.model.schedule import Schedule
from clpcrew.rules.compiled.batch import Judge
from clpcrew.rules.compiled.checker import Home, Techniques
from clpcrew.rules.plan_limits import plan_limits
from clpcrew.rules.typed import RuleSet

_MOST_PASSES = 4


class Space:
    """A problem's network and its master's rows. The same arguments always build the same one."""

    def __init__(
        self,
        schedule: Schedule,
        rules: RuleSet,
        bases: Sequence[str],
        open_legs: Collection[str] | None = None,
        resources: Sequence[ResourcePeriod] | None = None,
        techniques: Techniques = ALL_TECHNIQUES,
    ) -> None:
        limits = plan_limits(rules, schedule, tuple(bases))
        crews = Counter(resources or ())
        homes = [Home(b) for b in bases] if resources is None else [Home(r.base, r) for r in crews]
        self.network = Network(schedule, rules, homes, limits.rows, techniques=techniques)
        seats = [
            float(min(limit.seats.get(leg.id, len(schedule.legs)) for limit in limits.seats))
            for leg in (schedule.legs if limits.seats else ())
        ]
        self.rows = Rows(
            self.network,
            [open_legs is None or leg.id in open_legs for leg in schedule.legs],
            seats if limits.seats else None,
            None if resources is None else [float(number) for number in crews.values()],
            limits.rows,
        )
        self.minutes: Floats = np.array([leg.minutes for leg in schedule.legs], np.float64)
        self.departures: Floats = np.array([leg.departure for leg in schedule.legs], np.float64)

    @cached_property
    def passes(self) -> int:
        """How many pairings a round should find from each first leg, to have one for two legs."""
        network = self.network
        bases = [network.airport.get(home.base, -1) for home in network.homes]
        origins = network.arcs.origin[: network.first_period]
        roots = sum(int((origins == base).sum()) for base in set(bases))
        return min(_MOST_PASSES, max(1, round(self.rows.legs / max(1, 2 * roots))))

    @cached_property
    def reachable(self) -> Flags:
        """By leg: false where it is plain from the timetable that no pairing has it."""
        return reachable_legs(self.network)

    @property
    def sees_all_rules(self) -> bool:
        """Whether dominance is exact: no rule needs a pairing's whole history."""
        return not self.network.needs_history

    def pricer(
        self,
        hours: tuple[int, int] | None = None,
        workers: Workers = ALONE,
        days: int = 1,
    ) -> Pricer:
        """A pricer for every pairing, or for those that lie between two minutes.

        Each of its tasks has the first legs of at least so many days.
        """
        departure = self.network.arcs.departure
        nodes, latest = range(len(departure)), None
        if hours is not None:
            first, stop = np.searchsorted(departure, (hours[0], hours[1] + 1)).tolist()
            nodes, latest = range(first, stop), hours[1]
        tasks = plan_tasks(self.network, nodes, latest, days)
        return Pricer(self.network, self.rows, tasks, workers)

    def pairings(self, columns: Columns) -> list[Pairing]:
        rows = zip(
            columns.home.tolist(), columns.codes.tolist(), columns.cost.tolist(), strict=True
        )
        return [self.network.pairing(*row) for row in rows]

    def columns(self, pairings: Sequence[Pairing]) -> Columns:
        """Those of the pairings that are legal here, at their costs under these rules."""
        homes = {home: number for number, home in enumerate(self.network.homes)}
        coded = [(homes.get(Home(p.base, p.resource)), self.network.codes(p)) for p in pairings]
        known = [(home, codes) for home, codes in coded if home is not None and codes]
        if not known:
            return no_columns()
        width = max(len(codes) for _, codes in known)
        table = np.array([codes + [-1] * (width - len(codes)) for _, codes in known], np.int32)
        return self.judged(table, np.array([home for home, _ in known], np.int32))

    def judged(self, codes: Ints, home: Ints) -> Columns:
        """Those of the coded pairings that pass every rule, at their full costs."""
        legal, cost, row_values = Judge(self.network.checker).columns(codes, home)
        return self.rows.columns(codes[legal], home[legal], cost[legal], row_values[legal])

    def hours(self, columns: Columns) -> tuple[Floats, Floats]:
        """When each column departs and when it is home."""
        last = columns.codes[np.arange(columns.number), (columns.codes >= 0).sum(axis=1) - 1]
        arcs = self.network.arcs
        return arcs.departure[columns.codes[:, 0] >> 2] * 1.0, arcs.arrival[last >> 2] * 1.0
