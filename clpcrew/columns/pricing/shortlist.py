"""The few jobs of a task among which quick rounds search, until the duals have moved on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clpcrew.columns.kernel import Floats, Longs, inlined, kernel
from clpcrew.columns.pricing.completion import Task
from clpcrew.columns.pricing.jobs import JobTable

_STARTS, _ENDS, _OPERATES = range(3)


class Shortlist(NamedTuple):
    """Every leg gets its share, or a few legs with high duals would take all the room."""

    limit: float
    """A job is listed only if a pairing with it might have a reduced cost below this."""
    share: int
    """How many of the best jobs are listed that start with a leg, end with it, or operate it."""


class Listed(NamedTuple):
    """Tasks with the jobs to search, whose floors each task has mixed in its own way."""

    tasks: Longs
    rates: Floats
    """By task: its floors' rates for time away, and their constants."""
    table: JobTable


def share_out(jobs: JobTable, scores: Floats, shortlist: Shortlist) -> Longs:
    """Which of the jobs to list, given floors under the pairings that use each."""
    shape = (len(jobs.offsets), 3, shortlist.share)
    best, listed = np.full(shape, shortlist.limit), np.full(shape, -1)
    _rank(jobs, scores, shortlist.limit, best, listed)
    chosen = np.zeros(len(scores) + 1, np.bool_)
    chosen[listed] = True
    return np.flatnonzero(chosen[:-1])


def join_shortlists(
    tasks: Sequence[Task], rates: Sequence[Floats], tables: Sequence[JobTable]
) -> Listed:
    """Each task's jobs end to end in one table, so that one call can search them all."""
    placed, offsets, position, jobs = [], [], 0, 0
    for task, table in zip(tasks, tables, strict=True):
        placed.append(task._replace(table_start=task.start - position))
        offsets.append(table.offsets + jobs)
        position, jobs = position + len(table.offsets), jobs + len(table.value)
    columns = (np.concatenate(column) for column in zip(*(t[2:] for t in tables), strict=True))
    return Listed(np.array(placed), np.array(rates), JobTable(0, np.concatenate(offsets), *columns))


@inlined
def _enter(best: Floats, listed: Longs, job: int, score: float) -> None:
    """Put a job in its place in a short ranking, if it has one."""
    place = len(best)
    for above in range(len(best) - 1, -1, -1):
        if score >= best[above]:
            break
        if place < len(best):
            best[place], listed[place] = best[above], listed[above]
        place = above
    if place < len(best):
        best[place], listed[place] = score, job


@kernel
def _rank(jobs: JobTable, scores: Floats, limit: float, best: Floats, listed: Longs) -> None:
    for job in range(len(scores)):
        score = scores[job]
        if score >= limit:
            continue
        first, last = (jobs.steps[job, 0] >> 1) - jobs.start, jobs.last[job] - jobs.start
        _enter(best[first, _STARTS], listed[first, _STARTS], job, score)
        _enter(best[last, _ENDS], listed[last, _ENDS], job, score)
        for step in jobs.steps[job]:
            if step >= 0 and not step & 1:
                node = (step >> 1) - jobs.start
                _enter(best[node, _OPERATES], listed[node, _OPERATES], job, score)
