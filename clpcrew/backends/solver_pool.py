"""The solvers that a run gets: a child process, or a cluster's workers."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from clpcrew.backends.contract import Report
from clpcrew.backends.solvers import OneSolver, Resident, Solvers


@contextmanager
def solvers_at(
    cluster: str | None, report: Report, give_up: Callable[[], bool]
) -> Iterator[Solvers]:
    """The workers of the scheduler at this address, or without one a child process.

    `give_up` ends the wait for a first worker.
    """
    if cluster:
        from clpcrew.backends.cluster.solving import cluster_solvers

        with cluster_solvers(cluster, report, give_up) as solvers:
            yield solvers
    else:
        with closing(Resident()) as resident:
            yield OneSolver(resident)
