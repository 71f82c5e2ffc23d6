"""The three phases in CLP(FD), on SWI-Prolog through pyswip."""

from clpcrew.backends.clpfd.engine import PrologEngine
from clpcrew.backends.contract import Backend
from clpcrew.backends.logic.backend import LogicBackend

BACKEND = LogicBackend("clpfd", PrologEngine)


def with_extras() -> Backend:
    from clpcrew.backends.logic.routing import WithExtras  # Slow, and most runs have no extras.

    return WithExtras(BACKEND)
