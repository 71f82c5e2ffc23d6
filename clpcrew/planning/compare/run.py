"""Solving scenarios, each from what its donor learnt."""

import threading
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from clpcrew.backends.child import deadline_after
from clpcrew.backends.contract import (
    Event,
    Note,
    PhaseReport,
    Progress,
    Report,
    Settings,
    Usage,
    WarmStart,
)
from clpcrew.backends.registry import choose_backend
from clpcrew.backends.solver_pool import solvers_at
from clpcrew.formats.plans.wording import counted, verdict
from clpcrew.model.errors import InputError
from clpcrew.model.plan import Plan, Status
from clpcrew.planning.attempt import Run, SolveError, attempt
from clpcrew.planning.compare.grid import Scenario, without_repeats
from clpcrew.planning.compare.results import Comparison, Result
from clpcrew.planning.compare.saved import SavedScenarios, scenario_keys
from clpcrew.planning.fleets import fleets_of, solve_apart
from clpcrew.planning.settings import validate
from clpcrew.planning.solve import search_time
from clpcrew.planning.spread import spread
from clpcrew.planning.start import with_legal_start

MAX_REPEATS = 1000


def compare(
    scenarios: Sequence[Scenario],
    settings: Settings | None = None,
    *,
    save: str | Path | None = None,
    cold: bool = False,
    by_fleet: bool = False,
    repeats: int = 1,
    report: Report | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Solve each scenario, within a time limit of its own, and re-check its plan.

    Each finished scenario goes into the JSON file `save`; those already there are not solved again.
    On Ctrl-C, or when `stop` is set, the results so far are returned. With `cold`, no scenario
    starts from another's columns and duals. With `repeats`, each is cold, and is timed so many
    times after a run that loads its solver.
    """
    settings, report = settings or Settings(), without_repeats(report)
    validate(settings)
    if not 1 <= repeats <= MAX_REPEATS:
        raise InputError(f"--repeats must be from 1 to {MAX_REPEATS}, not {repeats}")
    for scenario in (each for each in scenarios if each.settings):
        validate(own := scenario.settings_within(settings))
        choose_backend(scenario.problem, own, lambda _: None)
    if cold or repeats > 1:
        scenarios = [replace(scenario, donor=None) for scenario in scenarios]
    keys = [] if save is None else scenario_keys(scenarios, settings, by_fleet, repeats)
    saved = SavedScenarios(None if save is None else Path(save), scenarios, keys)
    study = _Study(scenarios, settings, by_fleet, repeats, saved)
    if study.results:
        report(Note(f"resumed {len(study.results)} of {len(scenarios)} scenarios from {save}"))
    if len(study.results) < len(scenarios):
        study.solve_the_rest(Run(report, None, stop or threading.Event()))
    comparison = study.comparison()
    saved.write(comparison, study.lessons, last=True)
    return comparison


class _Study:
    """The scenarios of one comparison, as far as they are solved."""

    def __init__(
        self,
        scenarios: Sequence[Scenario],
        settings: Settings,
        by_fleet: bool,
        repeats: int,
        saved: SavedScenarios,
    ) -> None:
        _check_donors(scenarios)
        self._scenarios, self._settings = scenarios, settings
        self._by_fleet, self._repeats, self._saved = by_fleet, repeats, saved
        self.results, self.lessons = saved.read()
        """By index. A lesson is kept for as long as an unfinished scenario needs it."""

    def comparison(self) -> Comparison:
        return Comparison(
            tuple(
                self.results.get(index) or Result(scenario, Plan(Status.UNKNOWN), finished=False)
                for index, scenario in enumerate(self._scenarios)
            )
        )

    def solve_the_rest(self, run: Run) -> None:
        total = len(self._scenarios)
        waiting = deque(i for donor in (None, *self.results) for i in self._unfinished_after(donor))
        with (
            solvers_at(self._settings.cluster, run.report, run.stop.is_set) as solvers,
            closing(spread(self._solve, waiting, solvers, run)) as answers,
        ):
            for index, (result, lesson) in answers:
                self._record(index, result, lesson)
                ending = f"error: {result.error}" if result.error else verdict(result.plan)
                run.report(
                    Note(f"scenario {index + 1} of {total}, {result.scenario.label}: {ending}")
                )
                # Depth first, which lets lessons go soonest.
                waiting.extendleft(reversed(list(self._unfinished_after(index))))
                if run.stop.is_set():
                    waiting.clear()
        if left := sum(not each.finished for each in self.comparison().results):
            run.report(Note(f"warning: {counted(left, 'scenario')} of {total} did not finish"))

    def _record(self, index: int, result: Result, lesson: WarmStart) -> None:
        self.results[index] = result
        if result.finished:
            self.lessons[index] = lesson
        for donor in list(self.lessons):
            if not any(True for _ in self._unfinished_after(donor)):
                del self.lessons[donor]
        self._saved.write(self.comparison(), self.lessons, last=False)

    def _unfinished_after(self, donor: int | None) -> Iterator[int]:
        for index, scenario in enumerate(self._scenarios):
            finished = index in self.results and self.results[index].finished
            if scenario.donor == donor and not finished:
                yield index

    def _solve(self, index: int, run: Run) -> tuple[Result, WarmStart]:
        result, lesson = self._solve_once(index, run)
        if self._repeats > 1:
            runs, seconds = list[float](), result.seconds
            while result.finished and len(runs) < self._repeats:
                again = self._solve_once(index, run)[0]
                runs += again.runs if again.finished else ()
                result = replace(result, finished=again.finished, error=again.error)
                seconds += again.seconds
            result = replace(result, runs=tuple(runs), seconds=seconds)
        return result, lesson

    def _solve_once(self, index: int, run: Run) -> tuple[Result, WarmStart]:
        scenario, started = self._scenarios[index], time.monotonic()
        problem, learnt = scenario.problem, list[WarmStart]()
        used, counts = list[float](), Counter[str]()

        def report(event: Event) -> None:
            if isinstance(event, PhaseReport):
                counts.update(event.counts)
            if isinstance(event, Usage):
                used.append(event.seconds)
            elif isinstance(event, WarmStart):
                learnt.append(event)
            elif isinstance(event, Progress):
                run.report(replace(event, stage=f"{scenario.label}: {event.stage}"))
            else:
                run.report(event)

        deadline = deadline_after(search_time(problem, self._settings))
        own_run = replace(run, report=report, deadline=deadline)
        warm = None if scenario.donor is None else self.lessons.get(scenario.donor)
        settings = replace(scenario.settings_within(self._settings), warm=warm, cluster=None)
        settings, error = with_legal_start(problem, settings, report), None
        try:
            if self._by_fleet and len(fleets := fleets_of(problem)) > 1:
                plan = solve_apart(problem, fleets, settings, own_run)
            else:
                plan = attempt(problem, settings, own_run)
        except SolveError as failure:
            plan, error = failure.plan or Plan(Status.UNKNOWN), str(failure)
        except InputError as fault:
            if not self.results:
                raise
            plan, error = Plan(Status.UNKNOWN), str(fault)  # The fault is in this scenario alone.
        finished = not (error or run.stop.is_set())
        seconds = time.monotonic() - started
        runs = (sum(used) or seconds,) if finished else ()  # One that is killed reports no usage.
        result = Result(scenario, plan, seconds, finished, error, runs, dict(counts))
        return result, _lesson(plan, learnt)


def _lesson(plan: Plan, learnt: Sequence[WarmStart]) -> WarmStart:
    """The plan first. Each fleet reports on its own, and a run cut short may not report."""
    columns = [*plan.pairings, *(column for each in learnt for column in each.columns)]
    duals = {leg: dual for each in learnt for leg, dual in each.duals.items()}
    return WarmStart(tuple(dict.fromkeys(columns)), duals)


def _check_donors(scenarios: Sequence[Scenario]) -> None:
    if not scenarios:
        raise InputError("there are no scenarios to compare")
    for number, scenario in enumerate(scenarios, 1):
        for _ in scenarios:
            if scenario.donor is not None and 0 <= scenario.donor < len(scenarios):
                scenario = scenarios[scenario.donor]
        if scenario.donor is not None:
            raise InputError(f"the donors of scenario {number} lead to none that starts cold")
