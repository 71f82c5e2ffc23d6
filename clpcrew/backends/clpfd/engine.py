"""Posting and labelling each phase in SWI-Prolog."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, ClassVar

from clpcrew.backends.clpfd.reading import answers_to, clauses_from, name_of, read_program
from clpcrew.backends.clpfd.session import add_facts, answers, call, quoted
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
    ranking_facts,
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
from clpcrew.formats.decoding import read_text
from clpcrew.model.errors import BackendError, InputError
from clpcrew.model.plan import Job, Penalty
from clpcrew.rules.front.names import unread
from clpcrew.rules.front.program import Background, Program, by_signature, label
from clpcrew.rules.translate.terms import leg_key

_INFERENCES_PER_EFFORT = 10_000


class PrologEngine:
    """The encodings in `encodings/clpfd`, or an edited copy, with a modeller's `.pl` files."""

    _program: ClassVar[object] = None
    """What the one Prolog has loaded."""
    _facts: ClassVar[tuple[object, ...]] = ()
    """What its facts were made from."""

    def __init__(self, extras: Sequence[Path], settings: Settings) -> None:
        check_extras(extras, ".pl", "clpfd")
        folder = encodings_folder(settings.encodings, "clpfd", ".pl")
        edited = self._edited = edited_files(folder, "clpfd", ".pl")
        self._folder = folder
        self._generated: tuple[object, str] = (None, "")
        """The last translation, and its text."""
        self._extras = _files(extras)
        self._texts = [folder, *((path, read_text(path)) for path in (*edited, *extras))]
        self._form = settings.form
        self._model_facts = ModelFacts(lists=True)
        self._load()
        hooked = call(f"hooked_phases({self._extras})")
        self.custom = edited_phases(edited) | {PHASES[index] for index in hooked}
        self.weighed = frozenset(PHASES[n] for n in call(f"weighed_phases({self._extras})"))
        self.own_objective = folder / "cost.pl" in edited
        self.size, self.counts = (0, 0), dict[str, int]()
        self._labeling = _labeling_options(settings.solver_options)
        if extras and not (hooked or self.weighed):
            list(unread(self.program({})))
            cause = "no job_constraint/2, pairing_constraint/2 or plan_constraint/2 here"
            raise InputError(cause, str(extras[0]))

    def program(self, constants: Mapping[str, int | str]) -> Program:
        self._load()
        return read_program(self._extras)

    def background(self, instance: Instance) -> Background:
        meanings = quoted(Path(__file__).with_name("meanings.pl"))
        self._prepare_for(instance)
        library = by_signature(clauses_from(f"written_clause({meanings})"))
        return Background(library=library, answers=answers_to)

    def _load(self) -> None:
        """The hand-written encodings, or else the structure with the last translation's text."""
        generated = self._generated[1]
        if PrologEngine._program != (self._texts, generated):
            PrologEngine._program, PrologEngine._facts = None, ()
            names = ("structure/elements", "partition") if generated else PHASES
            encodings = _files(self._folder / f"{name}.pl" for name in names)
            call(f"load({encodings}, {quoted(generated)}, {self._extras})")
            PrologEngine._program = (self._texts, generated)

    def _prepare_for(self, instance: Instance, jobs: Sequence[Job] = ()) -> None:
        if instance.translation is None:
            self._generated = (None, "")
        elif instance.translation is not self._generated[0]:
            from clpcrew.rules.translate.prolog import prolog_constraints

            check_edits_apply(self._edited)
            self._generated = (instance.translation, prolog_constraints(instance.translation))
        self._prepare((self, instance, jobs), self._instance_facts(instance, jobs))

    def _prepare(self, sources: tuple[object, ...], facts: Iterable[str]) -> None:
        """Replace the facts, unless they were made from these very objects."""
        self._load()
        if list(map(id, sources)) != list(map(id, PrologEngine._facts)):
            PrologEngine._facts = ()
            call("forget_facts")
            add_facts(facts)
            PrologEngine._facts = sources

    def _instance_facts(self, instance: Instance, jobs: Sequence[Job]) -> Iterator[str]:
        constants = {**instance.constants, "form": self._form}
        yield from (f"changed({name},{value})." for name, value in constants.items())
        yield from instance_facts(instance)
        yield from job_facts(dict(enumerate(jobs)), instance.schedule.calendar, lists=True)

    def jobs(self, instance: Instance) -> Iterator[Job]:
        self._prepare_for(instance)
        legs = instance.schedule.legs
        for answer in self._search("job", None):
            cells = zip(answer[::3], answer[1::3], answer[2::3], strict=True)
            yield Job(tuple(instance.on_day(day, legs[n], bool(rides)) for day, n, rides in cells))

    def pairings(
        self, instance: Instance, jobs: Sequence[Job], query: Query
    ) -> Iterator[Placement]:
        self._prepare_for(instance, jobs)
        sums = ",".join(
            f"[{','.join(f'{j + 1}-({w})' for j, w in limit.weights.items())}]-({limit.most})"
            for limit in query.sums
        )
        keys = [index + 1 for index in query.among]
        most = query.most_jobs or len(jobs)
        seen: set[Placement] = set()
        for answer in self._search(f"pairing({keys}, [{sums}], {most})", query.effort):
            placement = tuple(zip(answer[::2], (key - 1 for key in answer[1::2]), strict=True))
            if placement not in seen:
                yield placement
            if "pairings" in self.custom:  # It is found once for each way that a clause holds.
                seen.add(placement)

    def judge_jobs(self, instance: Instance, jobs: Sequence[Job]) -> list[Finding]:
        self._prepare_for(instance)
        given = [[(instance.day_of(x.departure), leg_key(x)) for x in job.legs] for job in jobs]
        return self._judge("jobs", given)

    def judge_pairings(
        self, instance: Instance, jobs: Sequence[Job], placements: Sequence[Placement]
    ) -> list[Finding]:
        self._prepare_for(instance, jobs)
        return self._judge("pairings", [[(d, str(j + 1)) for d, j in x] for x in placements])

    def _judge(
        self, phase: Phase, candidates: Sequence[Sequence[tuple[int, str]]]
    ) -> list[Finding]:
        lists = (",".join(f"{day}-({key})" for day, key in cells) for cells in candidates)
        given = ",".join(f"[{cells}]" for cells in lists)
        return self._findings(
            phase, call(f"findings({PHASES.index(phase)}, {self._extras}, [{given}])")
        )

    def judge_plan(self, matrix: Matrix, details: Details) -> Finding:
        self._prepare_plan(whole_model_facts(matrix, details, lists=True), details)
        return self._findings("partition", [call(f"plan_finding({self._extras})")])[0]

    def _findings(self, phase: Phase, outcomes: Sequence[Any]) -> list[Finding]:
        """An outcome has, for each clause, whether it holds and what it weighs."""
        clauses = clauses_from(f"judged_names({PHASES.index(phase)}, {self._extras})")
        named = [(name_of(x.head), label(x.place), x.head.args[1]) for x in clauses]
        findings = []
        for outcome in outcomes:
            broken, penalties = [], []
            for (name, where, priority), (holds, weight) in zip(named, outcome, strict=True):
                if not holds:
                    broken.append((name, where))
                elif weight and isinstance(priority, int):
                    penalties.append(Penalty(name, priority, weight))
            findings.append(Finding(tuple(broken), tuple(penalties)))
        return findings

    def ranked(self, ranking: Ranking) -> Iterator[tuple[list[int], Values]]:
        self._prepare_plan(self._model_facts.of(ranking), ranking.details)
        call("forget_task")
        add_facts(ranking_facts(ranking))
        add_facts(f"omitted({quoted(Path(x.file).resolve())}, {x.line})" for x in ranking.omitted)
        own = self.program({}).priorities if ranking.weighs and self.weighed else ()
        priorities = sorted({*ranking.levels, *own}, reverse=True)
        floor, ceiling = (
            "none" if values is None else [values.get(each, 0) for each in priorities]
            for values in (ranking.floor, ranking.ceiling)
        )
        flags = f"{ranking.every}, {ranking.hasty}".lower()
        files = self._extras if ranking.weighs else []
        goal = f"ranked_plan({files}, {priorities}, {floor}, {ceiling}, {flags})"
        for values, keys in self._search(goal, ranking.effort):
            columns = [key - 1 for key in keys if key <= ranking.matrix.column_count]
            yield columns, dict(zip(priorities, values, strict=True))

    def _prepare_plan(self, facts: Sequence[str], details: Details | None) -> None:
        constants = details.constants.items() if details else ()
        self._prepare((self, facts), [*facts, *(f"changed({n},{v})." for n, v in constants)])

    def partition(self, task: Task) -> Iterator[list[int]]:
        whole = "partition" in self.custom
        if whole:
            self._prepare_plan(self._model_facts.of(task), task.details)
        else:
            self._prepare((task,), ())
        call("forget_task")
        prices = [f"side_price({n},{price})." for n, price in enumerate(task.prices, 1) if price]
        add_facts(task_facts(task, with_model=not whole) + prices)
        goal = "plan" if task.reduced is None else f"filtered_plan({task.ceiling}, {task.gain})"
        for answer in self._search(goal, task.effort):
            yield [key - 1 for key in answer if key <= task.matrix.column_count]

    def _search(self, goal: str, effort: int | None) -> Iterator[list[Any]]:
        call(f"begin({'inf' if effort is None else effort * _INFERENCES_PER_EFFORT})")
        call(f"label_by({self._labeling})")
        try:
            with closing(answers(goal)) as found:  # type: ignore[type-var]
                yield from found
        finally:
            variables, constraints = call("model_size")
            self.size = (variables, constraints)
            self.counts = dict(zip(("choices", "inferences"), call("counts"), strict=True))


def _labeling_options(texts: Sequence[str]) -> str:
    """As a list for labeling/2, which is the judge of them. They are atoms, and never code."""
    words = [word for text in texts for word in re.split(r"[][,\s]+", text) if word]
    options = f"[{','.join(map(quoted, words))}]"
    for word in (each for each in words if each.startswith("upto_")):
        raise InputError(
            f"--solver-option: {word} would change the answers, and not just the search"
        )
    try:
        call(f"try_labeling({options})")
    except BackendError as error:
        raise InputError(f"--solver-option: {error}") from None
    return options


def _files(paths: Iterable[Path]) -> str:
    return f"[{','.join(quoted(path.resolve()) for path in paths)}]"
