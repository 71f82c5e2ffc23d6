"""Grounding and solving each phase with clingo."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Literal

from clingo import Control, Symbol
from clingo.ast import AST, ASTType

from clpcrew.backends.asp.judging import findings
from clpcrew.backends.asp.options import clingo_options
from clpcrew.backends.asp.program import (
    check_apart,
    fault,
    grounded,
    models,
    name_of,
    parse,
    parse_generated,
    parse_shipped,
    place_of,
    sort_extras,
)
from clpcrew.backends.asp.propagator import CheckerPropagator
from clpcrew.backends.asp.ranking import ranked, ranked_control
from clpcrew.backends.asp.reading import read_program, term_of
from clpcrew.backends.contract import Settings
from clpcrew.backends.logic.engine import (
    PHASES,
    Details,
    Finding,
    Instance,
    Phase,
    Placement,
    Query,
    Ranking,
    Task,
    Values,
)
from clpcrew.backends.logic.facts import (
    ModelFacts,
    instance_facts,
    job_facts,
    task_facts,
    whole_model_facts,
)
from clpcrew.backends.logic.sources import (
    check_edits_apply,
    check_extras,
    edited_files,
    edited_phases,
    encodings_folder,
)
from clpcrew.columns.matrix import Matrix
from clpcrew.model.plan import Job, PlannedLeg
from clpcrew.rules.front.program import Background, Program, Signature, Term
from clpcrew.rules.translate.terms import leg_key

_NO_JOB = "#defined in_job/2. #defined next/4. #defined first_slot/2. #defined last_slot/2."


class ClingoEngine:
    """The encodings in `encodings/asp`, or an edited copy, with a modeller's `.lp` files."""

    def __init__(self, extras: Sequence[Path], settings: Settings) -> None:
        check_extras(extras, ".lp", "asp")
        folder = encodings_folder(settings.encodings, "asp", ".lp")
        edited = self._edited = edited_files(folder, "asp", ".lp")
        self._read = parse if edited else parse_shipped
        form = folder / "printed" if settings.form == "printed" else folder
        self._files = {p: (folder if p == "partition" else form) / f"{p}.lp" for p in PHASES}
        self._structure, self._printed = folder / "structure", settings.form == "printed"
        self._extras: dict[Phase, list[AST]] = {phase: [] for phase in PHASES}
        self._model_facts = ModelFacts(lists=False)
        self.custom = edited_phases(edited)
        self.own_objective = False
        self.size, self.counts = (0, 0), dict[str, int]()
        self._options = clingo_options(settings)
        if extras:
            statements = [statement for extra in extras for statement in parse(extra)]
            encodings = {phase: self._read(path) for phase, path in self._files.items()}
            self._extras, constrained = sort_extras(statements, encodings)
            self.custom |= constrained
        self.weighed = frozenset(phase for phase in PHASES if _objective(self._extras[phase]))
        if edited:
            self._find_objective()

    def _find_objective(self) -> None:
        for phase in PHASES[:2]:
            for statement in _objective(self._read(self._files[phase])):
                raise fault(
                    statement, f"the {phase} phase lists all answers, so it minimises nothing"
                )
        shipped = parse_shipped(encodings_folder(None, "asp", ".lp") / "partition.lp")
        self.own_objective = _objective(self._read(self._files["partition"])) != _objective(shipped)

    def program(self, constants: Mapping[str, int | str]) -> Program:
        return read_program(self._extras, constants)

    def background(self, instance: Instance) -> Background:
        @cache
        def control() -> Control:
            structure = self._read(self._structure / "slots.lp") + parse_generated(_NO_JOB)
            rules = [x for x in self._hard("jobs") if not name_of(x)]
            return grounded([*structure, *rules], instance_facts(instance), instance.constants)

        @cache
        def rows(signature: Signature) -> list[tuple[Term, ...]]:
            name, arity = signature
            atoms = control().symbolic_atoms.by_signature(name.lstrip("-"), arity, name[0] != "-")
            return [tuple(map(term_of, x.symbol.arguments)) for x in atoms if x.is_fact]

        return Background(rows)

    def _hard(self, phase: Phase) -> list[AST]:
        return _without_objective(self._extras[phase])

    def _partition_encoding(self) -> list[AST]:
        """Unless it is edited, the structure will do: the limit on pairings comes as a side row."""
        return self._read(
            self._files["partition"] if self._edited else self._structure / "partition.lp"
        )

    def _program(self, phase: Literal["jobs", "pairings"], instance: Instance) -> list[AST]:
        if instance.translation is None:
            return self._read(self._files[phase]) + self._hard(phase)
        from clpcrew.rules.translate.asp import asp_constraints, structure_files

        check_edits_apply(self._edited)
        files = structure_files(phase, self._printed, self._structure.parent)
        generated = parse_generated(asp_constraints(instance.translation, phase))
        check_apart(self._extras[phase], generated)
        structure = (statement for path in files for statement in self._read(path))
        return [*structure, *generated, *self._hard(phase)]

    def jobs(self, instance: Instance) -> Iterator[Job]:
        facts = instance_facts(instance)
        control = self._ground("jobs", self._program("jobs", instance), facts, instance.constants)
        ways = [(leg, ridden) for leg in instance.schedule.legs for ridden in (False, True)]
        legs = {leg_key(PlannedLeg(leg, 0, ridden)): (leg, ridden) for leg, ridden in ways}
        cells = {
            atom: instance.on_day(atom.arguments[0].number, *legs[str(atom.arguments[1])])
            for atom in _atoms(control, "in_job", 2)
        }
        for answer in self._answers(control):
            chosen = (cell for atom in answer if (cell := cells.get(atom)))
            yield Job(tuple(sorted(chosen, key=lambda cell: cell.departure)))

    def pairings(
        self, instance: Instance, jobs: Sequence[Job], query: Query
    ) -> Iterator[Placement]:
        # A modeller's constraints see every job, so that they mean the same in every query.
        shown = range(len(jobs)) if "pairings" in self.custom else query.among
        facts = chain(
            instance_facts(instance),
            job_facts({index: jobs[index] for index in shown}, instance.schedule.calendar),
            (f"left_out({index + 1})." for index in sorted(set(shown).difference(query.among))),
            _query_rules(query),
        )
        control = self._ground(
            "pairings", self._program("pairings", instance), facts, instance.constants
        )
        if query.is_hopeless:
            control.register_propagator(CheckerPropagator(query.is_hopeless))
        cells = {
            atom: (atom.arguments[0].number, atom.arguments[1].number - 1)
            for atom in _atoms(control, "in_pairing", 2)
        }
        for answer in self._answers(control, query.effort):
            yield tuple(cell for atom in answer if (cell := cells.get(atom)))

    def judge_jobs(self, instance: Instance, jobs: Sequence[Job]) -> list[Finding]:
        given = [[(instance.day_of(x.departure), leg_key(x)) for x in job.legs] for job in jobs]
        return self._judge("jobs", instance, (), given)

    def judge_pairings(
        self, instance: Instance, jobs: Sequence[Job], placements: Sequence[Placement]
    ) -> list[Finding]:
        facts = job_facts(dict(enumerate(jobs)), instance.schedule.calendar)
        given = [[(day, str(job + 1)) for day, job in each] for each in placements]
        return self._judge("pairings", instance, facts, given)

    def _judge(
        self,
        phase: Phase,
        instance: Instance,
        facts: Iterable[str],
        candidates: Sequence[Sequence[tuple[int, str]]],
    ) -> list[Finding]:
        given = (
            f"given({number},{position},{day},{key})."
            for number, cells in enumerate(candidates)
            for position, (day, key) in enumerate(cells, 1)
        )
        structure = self._read(self._structure / f"given_{phase}.lp")
        facts = chain(instance_facts(instance), facts, given)
        return findings(structure, self._extras[phase], facts, instance.constants, len(candidates))

    def judge_plan(self, matrix: Matrix, details: Details) -> Finding:
        declared = self._read(self._structure / "partition.lp")
        structure = [each for each in declared if each.ast_type is ASTType.Defined]
        structure += self._read(self._structure / "given_plan.lp")
        facts = whole_model_facts(matrix, details)
        return findings(structure, self._extras["partition"], facts, details.constants, None)[0]

    def ranked(self, ranking: Ranking) -> Iterator[tuple[list[int], Values]]:
        structure = _without_objective(self._partition_encoding())
        structure += self._read(self._structure / "ranked.lp")
        extras = self._extras["partition"] if ranking.weighs else self._hard("partition")
        if ranking.omitted:
            extras = [x for x in extras if not (name_of(x) and place_of(x) in ranking.omitted)]
        facts, constants = self._model_facts.of(ranking), _constants(ranking.details)
        control = ranked_control(structure, extras, facts, constants, ranking, self._options)
        try:
            yield from ranked(control, ranking)
        finally:
            self._measure(control)

    def partition(self, task: Task) -> Iterator[list[int]]:
        whole = "partition" in self.custom
        facts = task_facts(task, with_model=not whole)
        if whole:
            facts += self._model_facts.of(task)
        statements = self._partition_encoding()
        if task.reduced is not None:
            statements = _without_objective(statements) + self._read(
                self._structure / "filtered.lp"
            )
            facts += _room_prices(task)
        statements = statements + (self._hard("partition") if whole else [])
        control = self._ground("partition", statements, facts, _constants(task.details))
        if task.reduced is not None:
            if task.ceiling < int(task.reduced.costs.clip(None, 0).sum()):
                return
            control.configuration.solve.opt_mode = f"opt,{task.ceiling}"  # type: ignore[union-attr]
        count = task.matrix.column_count
        for answer in self._answers(control, task.effort):
            keys = (atom.arguments[0].number for atom in answer if atom.match("selected", 1))
            yield [key - 1 for key in keys if key <= count]

    def _ground(
        self,
        phase: Phase,
        statements: Iterable[AST],
        facts: Iterable[str],
        constants: Mapping[str, int | str],
    ) -> Control:
        # A modeller's own choices must not repeat an answer.
        repeats = phase in self.custom and phase != "partition"
        return grounded(statements, facts, constants, ["--project=show"] * repeats + self._options)

    def _answers(self, control: Control, effort: int | None = None) -> Iterator[Sequence[Symbol]]:
        try:
            with closing(models(control, effort)) as found:
                for model in found:
                    yield model.symbols(shown=True)
        finally:
            self._measure(control)

    def _measure(self, control: Control) -> None:
        program = control.statistics["problem"]["lp"]
        self.size = (int(program["atoms"]), int(program["rules"]))
        search = control.statistics["solving"]["solvers"]
        self.counts = {name: int(program[name]) for name in ("atoms", "rules")}
        self.counts |= {name: int(search[name]) for name in ("choices", "conflicts", "restarts")}


def _constants(details: Details | None) -> Mapping[str, int | str]:
    return details.constants if details else {}


def _without_objective(statements: Iterable[AST]) -> list[AST]:
    return [each for each in statements if each.ast_type is not ASTType.Minimize]


def _objective(statements: Iterable[AST]) -> list[AST]:
    return [each for each in statements if each.ast_type is ASTType.Minimize]


def _atoms(control: Control, name: str, arity: int) -> list[Symbol]:
    return [atom.symbol for atom in control.symbolic_atoms.by_signature(name, arity)]


def _query_rules(query: Query) -> Iterator[str]:
    yield "#defined query_weight/3."
    for number, limit in enumerate(query.sums):
        yield from (f"query_weight({number},{j + 1},{w})." for j, w in limit.weights.items() if w)
        yield f":- #sum {{ W,D,J : in_pairing(D,J), query_weight({number},J,W) }} > {limit.most}."
    if query.most_jobs is not None:
        yield f":- #count {{ D,J : in_pairing(D,J) }} > {query.most_jobs}."


def _room_prices(task: Task) -> Iterator[str]:
    """Enough powers of two to spell any room that can be left and paid for."""
    assert task.reduced is not None
    budget = task.ceiling - int(task.reduced.costs.clip(None, 0).sum())
    for number, (side, price) in enumerate(zip(task.reduced.sides, task.prices, strict=True), 1):
        if price:
            room = min((side.upper or 0) - int(side.weights.clip(None, 0).sum()), budget // price)
            for bit in range(max(room, 1).bit_length()):
                yield f"room_price({number},{1 << bit},{price << bit})."
