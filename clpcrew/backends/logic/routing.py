"""A problem with extras: each constraint takes the quickest route that can enforce it."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import compress, islice

from clpcrew.backends.contract import Event, Note, Problem, Report, Settings
from clpcrew.backends.levels import solve_in_levels
from clpcrew.backends.logic.backend import LogicBackend
from clpcrew.backends.logic.engine import Engine
from clpcrew.backends.logic.extras import ExtrasFilter, extras_instance
from clpcrew.backends.logic.lifted import checked_program, lifted_extras, with_lifted, with_soft
from clpcrew.backends.logic.planner import MOST_PAIRINGS
from clpcrew.backends.logic.ranking import Ranker
from clpcrew.backends.logic.size import TooLargeError
from clpcrew.backends.registry import LOGIC_LEG_LIMIT, load_backend
from clpcrew.model.errors import InputError
from clpcrew.model.plan import Job, Pairing, Plan, Route, Status
from clpcrew.model.schedule import Calendar
from clpcrew.rules.front.lifting import Lifted
from clpcrew.rules.objective import with_constraints
from clpcrew.rules.typed import Level

_BATCH = 2000
_CLOSE_ENOUGH = 0.5
"""In percent, where no gap is asked for and the three phases end without a proof."""


class WithExtras:
    """The back-end contract, met with the help of the back end that reads the extras."""

    def __init__(self, reader: LogicBackend) -> None:
        self._reader = reader

    def jobs(self, problem: Problem, settings: Settings, report: Report) -> Iterator[Job]:
        if self._reader.can_list(problem) and settings.backend != "native":
            return self._reader.jobs(problem, settings, report)
        return _Run(self._reader, problem, settings, report).jobs()

    def pairings(self, problem: Problem, settings: Settings, report: Report) -> Iterator[Pairing]:
        if self._reader.can_list(problem) and settings.backend != "native":
            return self._reader.pairings(problem, settings, report)
        return _Run(self._reader, problem, settings, report).pairings()

    def solve(self, problem: Problem, settings: Settings, report: Report) -> Plan:
        return _Run(self._reader, problem, settings, report).plan()


def routes_line(routes: tuple[Route, ...]) -> str:
    each = (f"{x.name} {x.route}" + f" (for {x.reason})" * bool(x.reason) for x in routes)
    return f"routes of the extras: {'; '.join(each)}"


def _asks_for_logic(settings: Settings) -> bool:
    return bool(settings.encodings or settings.solver_options) or settings.form == "printed"


class _Run:
    def __init__(
        self, reader: LogicBackend, problem: Problem, settings: Settings, report: Report
    ) -> None:
        self._reader, self._problem, self._settings = reader, problem, settings
        self._tell, self._said = report, set[Note]()
        self._engine: Engine = reader.engine(problem.extras, settings)
        program = checked_program(self._engine, problem, self._report)
        self._lifted: Lifted = lifted_extras(self._engine, problem, program)
        self._hard_left = {each.level for each in self._lifted.left if not each.weight}
        if self._lifted.routes:
            self._report(Note(routes_line(self._lifted.routes)))

    def _report(self, event: Event) -> None:
        """Each level of an objective would repeat the notes."""
        if not isinstance(event, Note) or event not in self._said:
            self._tell(event)
        if isinstance(event, Note):
            self._said.add(event)

    def _listing_problem(self) -> Problem:
        rules = with_constraints(self._problem.rules, self._lifted.of_sequences)
        return replace(self._problem, rules=rules, extras=())

    def jobs(self) -> Iterator[Job]:
        found = load_backend("native").jobs(self._listing_problem(), self._settings, self._report)
        instance = extras_instance(self._problem)
        while batch := list(islice(found, _BATCH)):
            if Level.JOB in self._hard_left:
                findings = self._engine.judge_jobs(instance, batch)
                batch = [job for job, x in zip(batch, findings, strict=True) if not x.broken]
            yield from batch

    def pairings(self) -> Iterator[Pairing]:
        found = load_backend("native").pairings(
            self._listing_problem(), self._settings, self._report
        )
        extras = ExtrasFilter(self._engine, self._problem)
        while batch := list(islice(found, _BATCH)):
            yield from (
                compress(batch, extras.allows(batch)) if self._hard_left - {Level.PLAN} else batch
            )

    def plan(self) -> Plan:
        problem, settings = self._problem, self._settings
        if self._engine.own_objective and (self._engine.weighed or problem.rules.soft):
            raise InputError("an edited cost function cannot be combined with another objective")
        if any(each.weight for each in self._lifted.left):
            return self._ranked() or self._searched(problem, settings, self._report, weighs=True)
        return solve_in_levels(
            self._one_level, with_soft(problem, self._lifted), settings, self._report
        )

    def _one_level(self, problem: Problem, settings: Settings, report: Report) -> Plan:
        """The plan of least cost. The extras' objectives are in the rules by now."""
        if not self._suits_three_phases(problem, settings):
            return self._at_size(problem, settings, report)
        # On a constraint on the plan they may run out of candidates, where pricing would not.
        may_go_on = settings.backend == "auto" and "partition" in self._engine.custom
        may_go_on &= not _asks_for_logic(settings) and self._reader.is_hand_written(problem)
        began, limit = time.monotonic(), settings.time_limit
        try:
            own = replace(settings, time_limit=limit and limit / (1 + may_go_on))
            plan = self._in_three_phases(problem, own, report)
        except TooLargeError:
            if settings.encodings or settings.form == "printed":
                raise
            plan, may_go_on = Plan(Status.UNKNOWN), True
        gap = _CLOSE_ENOUGH if settings.gap is None else settings.gap
        close = plan.gap is not None and plan.gap <= gap
        if close or not may_go_on or plan.status in (Status.OPTIMAL, Status.INFEASIBLE):
            return plan
        left = limit and max(0.0, limit - (time.monotonic() - began))
        start = plan.pairings or settings.start
        own = replace(
            settings, time_limit=left, start=start, gap=gap if plan.cost else settings.gap
        )
        found = self._at_size(problem, own, report)
        return plan if found.cost is None and plan.cost is not None else found

    def _in_three_phases(self, problem: Problem, settings: Settings, report: Report) -> Plan:
        free = settings.backend == "auto" and not (self._hard_left or _asks_for_logic(settings))
        if not free or self._reader.is_hand_written(problem):
            return self._reader.in_three_phases(problem, settings, report)
        asp = load_backend("asp")  # It lists fastest, and lifted rules need no other language.
        assert isinstance(asp, LogicBackend)
        return asp.in_three_phases(with_lifted(problem, self._lifted), settings, report)

    def _at_size(self, problem: Problem, settings: Settings, report: Report) -> Plan:
        if Level.PLAN in self._hard_left:
            return self._searched(problem, settings, report, weighs=False)
        return self._relaxed(problem, settings, report)

    def _suits_three_phases(self, problem: Problem, settings: Settings) -> bool:
        if _asks_for_logic(settings) or settings.backend != "auto":
            return settings.backend != "native"
        small = len(problem.schedule.legs) <= LOGIC_LEG_LIMIT
        return small and (problem.schedule.calendar is Calendar.DAILY or bool(self._hard_left))

    def _relaxed(self, problem: Problem, settings: Settings, report: Report) -> Plan:
        """By column generation, under all but what the extras leave to the solver."""
        lifted = with_lifted(problem, self._lifted)
        if self._hard_left - {Level.PLAN}:
            from clpcrew.backends.logic.fleet import solve_filtered  # It imports numba.

            return solve_filtered(
                ExtrasFilter(self._engine, self._problem), lifted, settings, report
            )
        if settings.backend == self._reader.name or settings.solver_options:
            return self._reader.in_windows(lifted, settings, report)
        return load_backend("native").solve(lifted, settings, report)

    def _searched(self, problem: Problem, settings: Settings, report: Report, weighs: bool) -> Plan:
        """With `weighs`, the solver weighs plans by the extras' own objective as well."""
        from clpcrew.backends.logic.neighbourhoods import search_neighbourhoods

        native = replace(settings, backend="native", solver_options=())
        guide = with_soft(problem, self._lifted) if weighs else problem
        relax = partial(solve_in_levels, self._relaxed, guide)
        lifted, omitted = with_lifted(problem, self._lifted), frozenset(self._lifted.places)
        ranker = Ranker(self._engine, lifted, weighs=weighs, omitted=omitted)
        bounded = not weighs or self._lifted.left_only_adds
        return search_neighbourhoods(ranker, relax, bounded, native, report)

    def _ranked(self) -> Plan | None:
        """The best plan by the program's own objective, if all pairings can be listed."""
        problem, settings = self._problem, self._settings
        jobs, listed = self._reader.listed(problem, settings, MOST_PAIRINGS)
        if listed is None:
            return None
        ranker = Ranker(self._engine, problem, jobs)
        legs = set(ranker.choices.legs_left(settings.fixed))
        free = [x for x in listed if legs.issuperset(x.operated) and x not in settings.fixed]
        plan = Plan(Status.INFEASIBLE)
        for pairings, _ in ranker.improving(free, settings.fixed, hint=settings.start):
            self._report(plan := ranker.choices.plan(pairings))
        return plan if plan.cost is None else replace(plan, status=Status.OPTIMAL)
