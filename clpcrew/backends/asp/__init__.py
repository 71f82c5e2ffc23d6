"""The three phases in answer set programming, on clingo."""

from clpcrew.backends.asp.engine import ClingoEngine
from clpcrew.backends.contract import Backend
from clpcrew.backends.logic.backend import LogicBackend

BACKEND = LogicBackend("asp", ClingoEngine)


def with_extras() -> Backend:
    from clpcrew.backends.logic.routing import WithExtras  # Slow, and most runs have no extras.

    return WithExtras(BACKEND)
