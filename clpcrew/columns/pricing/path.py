"""Putting jobs on a search's path, and spelling the path out for rules that read its history."""

from clpcrew.columns.kernel import UNREACHABLE, address, call, call_real, inlined
from clpcrew.columns.pricing.charges import charge_for
from clpcrew.columns.pricing.scope import Scope


@inlined
def start_path(s: Scope) -> None:
    """Make the path an empty pairing of the task's home."""
    s.path.trail[0], s.path.trail[1] = address(s.path.steps), address(s.path.job_ends)
    call(s.calls.pairing_start, (s.calls.context, s.task.home, address(s.path.state[0])))


@inlined
def add_job(s: Scope, depth: int, job: int, trail: int) -> bool:
    """Put a job on the path; false if no pairing can begin that way."""
    path = s.path
    path.job[depth] = job + 1
    states = (address(path.state[depth]), address(path.state[depth + 1]))
    features = address(s.table.features[job])
    return call(s.calls.pairing_add, (s.calls.context, *states, features, trail)) != 0


@inlined
def lay_trail(s: Scope, jobs: int) -> bool:
    """Spell out the steps of the path's first jobs. False if a leg comes once too often."""
    path, end = s.path, 0
    for depth in range(jobs):
        for step in s.table.steps[path.job[depth] - 1]:
            if step >= 0:
                path.steps[end] = step
                end += 1
        path.job_ends[depth] = end
    path.trail[2] = jobs
    for new in range(end if s.arcs.may_repeat else 0):
        for old in range(new):
            excused = s.arcs.may_ride_again and (path.steps[new] | path.steps[old]) & 1
            if s.arcs.leg[path.steps[new] >> 1] == s.arcs.leg[path.steps[old] >> 1] and not excused:
                return False
    return True


@inlined
def history_allows(s: Scope, depth: int, job: int) -> bool:
    """Whether a job that `add_job` took without a trail also passes with one."""
    return lay_trail(s, depth + 1) and add_job(s, depth, job, address(s.path.trail))


@inlined
def path_charge(s: Scope, jobs: int) -> float:
    """What triples add to the path's first jobs. No later job takes any of it back."""
    if not len(s.charges.price):
        return 0.0
    lay_trail(s, jobs)
    steps = s.path.steps[: s.path.job_ends[jobs - 1]]
    return charge_for(s.charges, steps, s.arcs.leg, s.path.operated)


@inlined
def rows_so_far(s: Scope, jobs: int, known: float) -> float:
    """The least that limits on the plan add to a pairing with the path's first jobs."""
    if not s.found.row_values.shape[1]:
        return known
    return max(known, call_real(s.calls.row_floor, (s.calls.context, address(s.path.state[jobs]))))


@inlined
def rows_from_root(s: Scope, root: int) -> float:
    """The same for any pairing from a root. A limit on a day's starts is then seen in full."""
    known, least, row = s.rows_floor[s.task.home], UNREACHABLE, root - s.task.table_start
    for job in range(s.table.offsets[row], s.table.offsets[row + 1]):
        if add_job(s, 0, job, 0):
            least = min(least, rows_so_far(s, 1, known))
        if least <= known:
            break
    return least
