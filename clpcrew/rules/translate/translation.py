"""A rule set as denials for each phase, and where each of its constraints is enforced."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from clpcrew.model.schedule import Schedule
from clpcrew.rules import build
from clpcrew.rules.flatten import flatten
from clpcrew.rules.specialise import specialise as specialised
from clpcrew.rules.translate.cases import BROKEN, MOST_CASES, after, as_one
from clpcrew.rules.translate.facts import Fact
from clpcrew.rules.translate.grid import Constants, Grid, parameter_constants
from clpcrew.rules.translate.logic import (
    HOME,
    Body,
    Call,
    Definition,
    Run,
    Table,
    UntranslatableError,
    inputs_of,
    nested,
)
from clpcrew.rules.translate.naming import Translator
from clpcrew.rules.translate.vocabulary import Vocabulary
from clpcrew.rules.typed import Constraint, Expr, Field, Level, Op, RuleSet, Var, Window
from clpcrew.rules.walk import reads_home, reads_other_jobs, walk

Phase = Literal["jobs", "pairings"]
LEVELS: Mapping[Phase, Level] = {"jobs": Level.JOB, "pairings": Level.PAIRING}

HAS_A_WINDOW = "it slides a window"


@dataclass(frozen=True)
class Denials:
    """A constraint is broken wherever one of the bodies holds."""

    name: str
    bodies: tuple[Body, ...]
    source: Constraint | None = None
    """As the user wrote it. None for a bound that the rules imply."""


@dataclass(frozen=True)
class Enforcement:
    name: str
    level: Level
    phases: tuple[str, ...]
    """Empty if it need not be enforced at all."""
    reason: str = ""
    """Why it is not translated, so that the checker filters the phases' answers."""


@dataclass(frozen=True)
class Translation:
    rules: RuleSet
    """What was translated: the user's rules, perhaps specialised."""
    grid: Grid
    parameters: Constants
    denials: Mapping[Phase, Sequence[Denials]]
    definitions: Mapping[str, Definition | Table]
    facts: Sequence[Fact]
    enforcement: Sequence[Enforcement]

    def reads_home(self, phase: Phase) -> bool:
        return any(HOME in inputs_of(body) for each in self.denials[phase] for body in each.bodies)

    def constants(self) -> Constants:
        per_base = any(map(self.reads_home, LEVELS))
        return {**self.grid.constants(), "per_base": str(per_base).lower(), **self.parameters}

    def called_by(self, *phases: Phase) -> list[Definition | Table]:
        """The definitions that these phases need, each after those that it calls."""
        bodies = [body for phase in phases for each in self.denials[phase] for body in each.bodies]
        needed: set[str] = set()
        for body in bodies:  # It grows as it is read.
            for call in nested(body):
                if isinstance(call, Call) and call.name in self.definitions.keys() - needed:
                    needed.add(call.name)
                    bodies += (inner for inner, _ in self.definitions[call.name].clauses)
        return [each for name, each in self.definitions.items() if name in needed]

    def filtered(self) -> tuple[Constraint, ...]:
        """The constraints on jobs and pairings that are left to the checker."""
        names = {each.name for each in self.enforcement if each.reason}
        return tuple(each for each in self.rules.constraints if each.name in names)


def translate(
    rules: RuleSet,
    schedule: Schedule,
    bases: Sequence[str] = (),
    *,
    specialise: bool = True,
    standby: bool = False,
    windows: bool = True,
) -> Translation:
    """For a schedule without legs, the result suits any daily schedule and any bases.

    Without `windows`, constraints that slide one are left to the checker: they ground badly.
    """
    grid = Grid.of(rules, schedule)
    small = specialised(rules, schedule, bases) if specialise and schedule.legs else rules
    parameters = parameter_constants(rules, grid)
    words = Vocabulary((rules, small), grid, parameters, standby)
    translator = Translator(words)
    flat = {each.name: each.body for each in flatten(small).constraints}
    denials: dict[Phase, list[Denials]] = {phase: [] for phase in LEVELS}
    enforcement = []
    for constraint in rules.constraints:
        name, level, reason = constraint.name, constraint.level, ""
        if name not in flat or level is Level.PLAN:
            enforcement.append(Enforcement(name, level, ("partition",) if name in flat else ()))
            continue
        phases = _phases_for(level, words.simplified(flat[name]), len(bases) == 1 and not standby)
        try:
            if not windows and any(isinstance(node, Window) for node in walk(flat[name])):
                raise UntranslatableError(HAS_A_WINDOW)
            translator.subject, body = name, words.prepared(flat[name])
            made = {phase: _bodies(translator, body, level, phase) for phase in phases}
        except UntranslatableError as error:
            made, reason = {}, str(error)
        for phase, bodies in made.items():
            denials[phase].append(Denials(name, bodies, constraint))
        enforcement.append(Enforcement(name, level, phases, reason))
    for phase, level in LEVELS.items():
        elsewhere = (e for e in enforcement if e.level is level and e.phases)
        complete = all(phase in each.phases and not each.reason for each in elsewhere)
        for name, body in _implied(grid, level, complete):
            denials[phase].append(Denials(name, _bodies(translator, body, level, phase)))
    facts = list(words.facts)
    return Translation(small, grid, parameters, denials, translator.definitions, facts, enforcement)


def _phases_for(level: Level, body: Expr, one_home: bool) -> tuple[Phase, ...]:
    """The job phase knows neither a job's neighbours nor which of several bases it will serve."""
    if level is Level.PAIRING or reads_other_jobs(body):
        return ("pairings",)
    return ("jobs", "pairings") if reads_home(body) and not one_home else ("jobs",)


def _bodies(translator: Translator, body: Expr, level: Level, phase: Phase) -> tuple[Body, ...]:
    if level is LEVELS[phase]:
        bodies = translator.test(body, {Var(level): None}, BROKEN)
    else:
        job = translator.element(Level.JOB)
        bodies = after([(Run((job,)),)], translator.test(body, {Var(level): job}, BROKEN))
    return tuple(as_one(bodies) if len(bodies) > MOST_CASES else bodies)


def _implied(grid: Grid, level: Level, complete: bool) -> Iterator[tuple[str, Expr]]:
    """Bounds that keep the search short. Most add nothing where every rule is translated."""
    whole, of_jobs = Var(level), level is Level.JOB
    limits = grid.job_limits if of_jobs else grid.limits
    a, b = (Var(build.ELEMENT_LEVEL[level], name) for name in "ab")

    def each(run: Iterable[Var], smaller: Expr, larger: Expr) -> Expr:
        return build.for_each(run, whole, build.truth(Op.LE, smaller, larger))

    longest = limits.max_job_duration if of_jobs else limits.max_pairing_duration
    so_far = build.between(build.endpoint(Field.DEPARTURE, whole), build.endpoint(Field.ARRIVAL, a))
    yield "longest", each([a], so_far, build.duration(longest))
    if complete:
        return
    wait = build.between(build.endpoint(Field.ARRIVAL, a), build.endpoint(Field.DEPARTURE, b))
    shortest = limits.min_connection if of_jobs else limits.min_rest
    yield "shortest_wait", each([a, b], build.duration(shortest), wait)
    longest = limits.max_connection if of_jobs else limits.max_rest
    yield "longest_wait", each([a, b], wait, build.duration(longest))
    most = limits.max_job_legs if of_jobs else limits.max_jobs
    yield "largest", build.truth(Op.LE, build.count(whole), build.integer(most))
