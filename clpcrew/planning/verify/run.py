"""What is held against what."""

import shutil
import threading
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from clpcrew.backends.child import deadline_after, run_in_child
from clpcrew.backends.contract import Note, Problem, Report, Settings
from clpcrew.backends.logic.sources import edited_files, encodings_folder
from clpcrew.backends.registry import missing, reader_of_extras, require
from clpcrew.model.errors import BackendError, InputError
from clpcrew.model.resources import shipped
from clpcrew.model.schedule import Calendar, Schedule
from clpcrew.planning.reporting import log_notes
from clpcrew.planning.settings import validate
from clpcrew.planning.verify.finding import Verification
from clpcrew.planning.verify.sides import SUFFIXES, Side
from clpcrew.rules.typed import RuleSet
from clpcrew.rules.vocabulary import KNOWN_COLUMNS


def verify(
    subject: Problem | RuleSet,
    settings: Settings | None = None,
    *,
    against: Problem | RuleSet | None = None,
    report: Report | None = None,
    stop: threading.Event | None = None,
) -> Verification:
    """Hold the encodings of `settings` against a problem's rules, or hold `against` against them.

    `against` is other rules, or the same problem with extras in place of some rules. With rules
    in place of a problem, schedules are generated, and the first that fails is shrunk.
    """
    settings, report = settings or Settings(), report or log_notes
    validate(settings)
    problem = subject if isinstance(subject, Problem) else without_a_schedule(subject)
    if problem.extras or problem.resources is not None:
        raise InputError("the side that counts as right has rules alone: no extras, and no standby")
    problem = replace(problem, cover_all=False)
    deadline = deadline_after(settings.time_limit)
    with TemporaryDirectory() as scratch:
        if against is None:
            tested = list(_encodings(problem, settings, Path(scratch), report))
        else:
            tested = [_other(problem, against, settings)]
        arguments = (Side("the rules", problem), tested, settings.seed)
        outcome = run_in_child(_search, *arguments, report=report, deadline=deadline, stop=stop)
    if outcome.result is None:
        raise outcome.error or BackendError("it was cut short, and had found no difference so far")
    return outcome.result


def without_a_schedule(rules: RuleSet, extras: Sequence[Path] = ()) -> Problem:
    if columns := sorted(set(rules.columns) - set(KNOWN_COLUMNS)):
        raise InputError(f"the rules read the column {columns[0]}, so they need a schedule")
    return Problem(Schedule(Calendar.DAILY, ()), rules, (), extras=tuple(extras))


def _other(problem: Problem, against: Problem | RuleSet, settings: Settings) -> Side:
    if settings.encodings:
        raise InputError("verify one thing at a time: the encodings, an extra, or other rules")
    if isinstance(against, RuleSet):
        return Side("the other rules", replace(problem, rules=against))
    other = replace(problem, rules=against.rules, extras=against.extras)
    if (reader := reader_of_extras(other)) is None:
        return Side("the other rules", other)
    require(reader)
    title = " with ".join(each.name for each in other.extras)
    return Side(title, other, Settings(reader, form=settings.form))


def _encodings(
    problem: Problem, settings: Settings, scratch: Path, report: Report
) -> Iterator[Side]:
    """Each language that the folder holds; and the printed form too, where that is edited."""
    if settings.backend not in ("auto", *SUFFIXES):
        raise InputError(f"the encodings are for asp and clpfd, and not for {settings.backend}")
    folder = settings.encodings
    held = [n for n, end in SUFFIXES.items() if not folder or any(folder.rglob(f"jobs{end}"))]
    for name in held or ["asp"] if settings.backend == "auto" else [settings.backend]:
        suffix = SUFFIXES[name]
        edited = edited_files(encodings_folder(folder, name, suffix), name, suffix)
        if missing(name) and not edited and len(held) > 1 and settings.backend == "auto":
            report(Note(f"warning: the {name} encoding is not tried, as {missing(name)}"))
            continue
        require(name)
        copy = folder if edited else _as_if_edited(name, scratch)
        printed = any("printed" in f"{each.parent.name}{each.name}" for each in edited)
        for form in dict.fromkeys((settings.form, "printed" if printed else settings.form)):
            title = f"the {'printed ' * (form == 'printed')}{name} encoding"
            own = replace(settings, backend=name, form=form, encodings=copy, time_limit=None)
            yield Side(title, problem, own)


def _as_if_edited(name: str, scratch: Path) -> Path:
    """A back end takes short cuts past a partition file that it knows, which would go untried."""
    copy = Path(shutil.copytree(shipped("encodings", name), scratch / name))
    with (copy / f"partition{SUFFIXES[name]}").open("a") as file:
        file.write("\n")
    return copy


def _search(rules: Side, tested: Sequence[Side], seed: int, report: Report) -> Verification:
    from clpcrew.planning.verify.search import search  # The solvers are for the child alone.

    return search(rules, tested, seed, report)
