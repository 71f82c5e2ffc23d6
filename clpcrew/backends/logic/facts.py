"""Each phase's input and output as facts that clingo and SWI-Prolog both read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from clpcrew.backends.logic.engine import Details, Instance, Ranking, Task
from clpcrew.backends.logic.sides import model_sides
from clpcrew.columns.matrix import MUST_COVER, Matrix, SideRow
from clpcrew.columns.relaxation import dearest_columns, with_upper_limits
from clpcrew.formats.facts import departure_term, leg_fact, term
from clpcrew.formats.plans.partitioning import PartitioningModel
from clpcrew.model.errors import InputError
from clpcrew.model.plan import Job, Pairing, PlannedLeg
from clpcrew.model.schedule import DAY, Calendar, Schedule
from clpcrew.rules.translate.terms import leg_key

# A search writes out much the same legs and jobs for each of its neighbourhoods.
_remembered = lru_cache(maxsize=2**14)
_leg_fact, _term = _remembered(leg_fact), _remembered(term)


def schedule_facts(schedule: Schedule, bases: Iterable[str]) -> Iterator[str]:
    yield from (f"base({term(base)})." for base in bases)
    yield from (_leg_fact(leg, schedule.calendar) for leg in schedule.legs)


def instance_facts(instance: Instance) -> list[str]:
    closed = (f"closed_leg({term(name)})." for name in sorted(instance.closed))
    return [*schedule_facts(instance.schedule, instance.bases), *instance.facts, *closed]


def job_order(job: Job) -> list[tuple[int, int, str, bool]]:
    """Jobs take their keys in this order, whichever solver found them."""
    return [(each.departure, each.arrival, each.leg.id, each.deadhead) for each in job.legs]


def job_facts(jobs: Mapping[int, Job], calendar: Calendar, lists: bool = False) -> Iterator[str]:
    """The paper's job/8, with keys from 1. ASP has no lists, so it gets `legs(...)`."""
    spelt = {index + 1: _job_arguments(job, calendar, lists) for index, job in jobs.items()}
    yield from (f"job({key}, {own})." for key, (own, _) in spelt.items())
    yield from (f"job_leg({key}, {leg})." for key, (_, legs) in spelt.items() for leg in legs)


@_remembered
def _job_arguments(job: Job, calendar: Calendar, lists: bool) -> tuple[str, list[str]]:
    first, last, ids = job.legs[0].leg, job.legs[-1].leg, ", ".join(map(leg_key, job.legs))
    flying = sum(each.leg.minutes for each in job.legs if not each.deadhead)
    return (
        f"{term(first.origin)}, {term(last.destination)}, {departure_term(first, calendar)}, "
        f"{flying}, {job.arrival - job.departure}, "
        f"{f'[{ids}]' if lists else f'legs({ids})'}, {len(job.legs)}"
    ), [f"{x.departure // DAY - job.departure // DAY + 1}, {leg_key(x)}" for x in job.legs]


def shifted(job: Job, minutes: int) -> Job:
    if minutes == 0:
        return job
    return Job(tuple(PlannedLeg(p.leg, p.shift + minutes, p.deadhead) for p in job.legs))


def on_its_own(job: Job) -> Job:
    """A pairing's job as the job phase lists it."""
    return shifted(job, -job.legs[0].shift)


def phase_facts(
    schedule: Schedule,
    bases: Sequence[str],
    *,
    jobs: Sequence[Job] = (),
    pairings: Sequence[Pairing] = (),
    model: PartitioningModel | None = None,
    suffix: str = ".lp",
) -> str:
    """Jobs, or pairings with their partitioning model, and all that the next phase needs."""
    lines = list(schedule_facts(schedule, bases))
    in_order = sorted(jobs, key=job_order)
    job_lines, pairing_lines = _described(in_order, pairings, schedule.calendar, suffix == ".pl")
    lines += job_lines
    if model:
        lines += _exported(model, len(pairings)) + pairing_lines
    elif pairings:
        lines += [f"row({term(leg.id)})." for leg in schedule.legs]
        lines += _column_facts(pairings, 1) + pairing_lines
    return "\n".join(lines) + "\n"


def _exported(model: PartitioningModel, count: int) -> list[str]:
    """Its columns after the first so many leave a leg uncovered."""
    columns, idle = model.columns[:count], model.columns[count:]
    sides, rows = model_sides(replace(model, columns=columns)), [each.rows for each in columns]
    matrix = Matrix.from_columns(len(model.legs), rows, (each.cost for each in columns))
    if model.most_uncovered is not None:
        sides.append(SideRow("most_uncovered", matrix.sizes, len(idle) - model.most_uncovered))
    matrix = with_upper_limits(replace(matrix, sides=tuple(sides)))
    if dearest_columns(matrix) + sum(abs(each.cost) for each in idle) >= 2**31:
        raise InputError("the costs could pass 32 bits, where clingo wraps; write .mps instead")
    names = list(map(term, model.legs))
    penalties = [f"penalty({names[each.rows[0]]},{each.cost})." for each in idle]
    lines = _matrix_facts(matrix, range(1, count + 1), names) + penalties
    return sorted(lines, key=lambda line: line.partition("(")[0])  # Prolog wants each together.


def _column_facts(pairings: Sequence[Pairing], first_key: int) -> list[str]:
    keyed = list(enumerate(pairings, first_key))
    costs = [f"column({key}, {pairing.cost})." for key, pairing in keyed]
    return costs + [f"covers({key}, {_term(leg.id)})." for key, p in keyed for leg in p.operated]


def _described(
    jobs: Sequence[Job], pairings: Sequence[Pairing], calendar: Calendar, lists: bool
) -> tuple[list[str], list[str]]:
    """The facts of these jobs and any more that the pairings hold, and of the pairings."""
    keys = {job: index for index, job in enumerate(jobs)}
    heads, members, crews = [], [], []
    for key, pairing in enumerate(pairings, 1):
        days = [job.departure // DAY - pairing.departure // DAY + 1 for job in pairing.jobs]
        heads.append(f"pairing({key}, {term(pairing.base)}, {days[-1]}, {len(pairing.legs)}).")
        for day, job in zip(days, pairing.jobs, strict=True):
            index = keys.setdefault(on_its_own(job), len(keys))
            members.append(f"pairing_job({key}, {day}, {index + 1}).")
        if pairing.resource:
            crews.append(f"pairing_crew({key}, {term(pairing.resource.crew)}).")
    return list(job_facts(dict(enumerate(keys)), calendar, lists)), heads + members + crews


def whole_model_facts(matrix: Matrix, details: Details | None, lists: bool = False) -> list[str]:
    """Every column, kept or not, so that a modeller's constraints mean the same under filtering."""
    names = row_names(matrix, details)
    lines = _matrix_facts(matrix, range(1, matrix.column_count + 1), names)
    if details is not None:
        lines += schedule_facts(details.schedule, details.bases)
        held = {leg.id: leg for pairing in details.fixed for leg in pairing.operated}
        others = held.keys() - {leg.id for leg in details.legs}
        lines += [f"row({_term(name)})." for name in held if name in others]
        lines += _column_facts(details.fixed, matrix.column_count + 1)
        pairings = [*details.pairings, *details.fixed]
        for part in _described(details.jobs, pairings, details.schedule.calendar, lists):
            lines += part
        lines += [f"fixed({matrix.column_count + 1 + n})." for n in range(len(details.fixed))]
    return lines


def row_names(matrix: Matrix, details: Details | None) -> list[str]:
    if details is None:
        return [str(row + 1) for row in range(matrix.row_count)]
    return [term(leg.id) for leg in details.legs]


def _matrix_facts(matrix: Matrix, keys: Sequence[int], names: Sequence[str]) -> list[str]:
    lines = [f"row({name})." for name in names]
    lines += [f"column({k},{c})." for k, c in zip(keys, matrix.costs.tolist(), strict=True)]
    entries = zip(matrix.owners.tolist(), matrix.rows.tolist(), strict=True)
    lines += [f"covers({keys[column]},{names[row]})." for column, row in entries]
    penalties = zip(names, matrix.row_penalties.tolist(), strict=True)
    lines += [f"penalty({name},{cost})." for name, cost in penalties if cost != MUST_COVER]
    for number, side in enumerate(matrix.sides, 1):
        lines.append(f"side({number},{term(side.name)},{side.upper}).")
        weights = zip(keys, side.weights.tolist(), strict=True)
        lines += [f"side_weight({number},{key},{weight})." for key, weight in weights if weight]
    return lines


def task_facts(task: Task, with_model: bool) -> list[str]:
    """The reduced costs of the kept columns, and those columns too unless they are known."""
    keys = (task.kept + 1).tolist()
    names = row_names(task.matrix, task.details)
    lines = _matrix_facts(task.matrix.take(task.kept), keys, names) if with_model else []
    if task.reduced is None:
        return lines
    lines += [f"reduced({k},{c})." for k, c in zip(keys, task.reduced.costs.tolist(), strict=True)]
    penalties = zip(names, task.reduced.row_penalties.tolist(), strict=True)
    lines += [f"reduced_penalty({name},{cost})." for name, cost in penalties if cost != MUST_COVER]
    return lines


def ranking_facts(ranking: Ranking) -> Iterator[str]:
    names = row_names(ranking.matrix, ranking.details)
    for priority, (columns, rows) in ranking.levels.items():
        yield f"level_priority({priority})."
        weights = enumerate(columns.tolist(), 1)
        yield from (f"level_weight({priority},{key},{w})." for key, w in weights if w)
        penalties = zip(names, rows.tolist(), strict=True)
        yield from (f"level_penalty({priority},{name},{w})." for name, w in penalties if w)
    yield from (f"hinted({column + 1})." for column in ranking.hint)


class ModelFacts:
    """Remembers the facts of the last whole model, which many rounds of filtering share."""

    def __init__(self, lists: bool) -> None:
        self._lists = lists
        self._matrix: Matrix | None = None
        self._lines: list[str] = []

    def of(self, task: Task | Ranking) -> list[str]:
        if task.matrix is not self._matrix:
            self._matrix = task.matrix
            self._lines = whole_model_facts(
                with_upper_limits(task.matrix), task.details, self._lists
            )
        return self._lines
