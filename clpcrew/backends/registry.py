"""The back ends by name, whether each can run here, and which one `auto` takes."""

from importlib import import_module
from importlib.util import find_spec

from clpcrew.backends import plugins
from clpcrew.backends.contract import Backend, Note, Problem, Report, Settings
from clpcrew.backends.swipl import has_swipl
from clpcrew.model.errors import BackendError, InputError
from clpcrew.model.schedule import Calendar

_NEEDS = {
    "asp": {"clingo": "clingo"},
    "clpfd": {"pyswip": "pyswip"},
    "constraint": {"constraint": "python-constraint2"},
    "native": {"numba": "numba", "llvmlite": "llvmlite"},
}
"""By back end, the modules that it imports and the packages that hold them."""
_EXTRA_READERS = {".lp": "asp", ".pl": "clpfd"}

NAMES = tuple(_NEEDS)
LOGIC_LEG_LIMIT = 120
"""The most legs for which `auto` prefers a logic back end, whose models list every job."""
LOGIC_LISTING_LIMIT = 40
"""The same for a list of all pairings, which grows far faster than one of jobs."""


def load_backend(name: str) -> Backend:
    """Import a back end. That is slow, and belongs in the child process."""
    if name not in NAMES:
        return plugins.load_plugin(name)
    backend: Backend = import_module(f"clpcrew.backends.{name}").BACKEND
    return backend


def load_reader(name: str) -> Backend:
    """The back end that reads a language of extras, as it lists and solves with them."""
    backend: Backend = import_module(f"clpcrew.backends.{name}").with_extras()
    return backend


def missing(name: str) -> str | None:
    """What to install before a back end can run, or None if it can."""
    for module, package in _NEEDS.get(name, {}).items():
        if find_spec(module) is None:
            return f"the {name} back end needs {package}: pip install {package}"
    if name == "clpfd" and not has_swipl():
        return (
            "the clpfd back end needs SWI-Prolog: sudo apt install swi-prolog-nox, "
            "brew install swi-prolog, or see https://www.swi-prolog.org/download; "
            "if it is installed, name the program in SWIPL"
        )
    return None


def check_known(name: str) -> None:
    if name not in NAMES and name not in (offered := plugins.offered()):
        known = ", ".join(dict.fromkeys(("auto", *NAMES, *offered)))
        raise InputError(f"no back end is named {name!r}; choose {known}")


def require(name: str) -> None:
    """Raise unless this names a back end that can run here."""
    check_known(name)
    if hint := missing(name):
        raise BackendError(hint)


def check_takes_options(name: str, settings: Settings) -> None:
    if settings.solver_options and name in ("constraint", "native"):
        raise InputError(f"--solver-option is for asp, clpfd and plug-ins; {name} takes none")


def choose_backend(
    problem: Problem, settings: Settings, report: Report, leg_limit: int = LOGIC_LEG_LIMIT
) -> str:
    """The back end that was asked for, or the one that suits, which is then said."""
    needed = reader_of_extras(problem)
    name = settings.backend
    if name == "auto":
        if needed:
            name, reason = needed, "it reads the extra files"
        else:
            name, reason = _suit(problem, settings, leg_limit)
        report(Note(f"back end {name}: {reason} (--backend changes that)"))
    require(name)
    check_takes_options(name, settings)
    if needed and name == "native" and not settings.encodings:
        name = needed  # It reads them, and hands the native engine what it lifts.
        require(name)
    if needed not in (None, name):
        cause = f"this file is for the {needed} back end, and {name} cannot enforce it"
        raise InputError(cause, str(problem.extras[0]))
    if name not in NAMES and settings.form == "printed":
        raise InputError(f"the printed form is not for the plug-in {name}")
    if name not in _EXTRA_READERS.values() and settings.encodings:
        raise InputError(f"--encodings is for the asp and clpfd back ends, not for {name}")
    return name


def reader_of_extras(problem: Problem) -> str | None:
    """The back end of the extras' language, or None without any."""
    readers = set()
    for extra in problem.extras:
        if extra.suffix.lower() not in _EXTRA_READERS:
            raise InputError("an extra file must be .lp (ASP) or .pl (Prolog)", str(extra))
        readers.add(_EXTRA_READERS[extra.suffix.lower()])
    if len(readers) > 1:
        raise InputError("no back end reads both .lp and .pl; give extra files of one kind")
    return readers.pop() if readers else None


def _suit(problem: Problem, settings: Settings, leg_limit: int) -> tuple[str, str]:
    schedule = problem.schedule
    if settings.encodings:
        has_asp = any(settings.encodings.glob("*.lp")) or any(settings.encodings.glob("asp/*.lp"))
        return "asp" if has_asp else "clpfd", "it reads the given encodings"
    if settings.solver_options:
        return "asp", "the solver options are taken for clingo's"
    if settings.form == "printed":
        return "asp", "the printed form is a logic model"
    if schedule.calendar is not Calendar.DAILY:
        return "native", f"the schedule is {schedule.calendar}"
    if len(schedule.legs) > leg_limit:
        return "native", f"more than {leg_limit} legs"
    if problem.rules.roots != ("classic",):
        return "native", "it compiles any rules"
    whole = problem.open_legs is None and problem.resources is None
    if not whole or len(problem.bases) > 1 or settings.start or settings.fixed or settings.cluster:
        return "native", "it handles several bases, fleets, earlier plans and clusters"
    return "asp", "a small daily schedule under classic"
