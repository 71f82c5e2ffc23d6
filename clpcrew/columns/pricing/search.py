"""Depth-first generation of pairings over the compiled checker, under completion bounds."""

from clpcrew.columns.kernel import (
    NO_LIMIT,
    UNLIMITED,
    UNREACHABLE,
    address,
    call,
    call_real,
    inlined,
)
from clpcrew.columns.pricing.completion import (
    Mix,
    after_rest,
    first_job,
    is_root,
    job_floor,
    largest,
    mix_at,
    plus,
    root_floor,
    shifted,
    store,
    time_floor,
)
from clpcrew.columns.pricing.path import (
    add_job,
    history_allows,
    lay_trail,
    path_charge,
    rows_from_root,
    rows_so_far,
)
from clpcrew.columns.pricing.scope import Found, Scope
from clpcrew.columns.pricing.waiting import (
    NOBODY,
    empty_queues,
    find_better,
    is_full,
    join_queue,
    leaves_before,
    remember,
)
from clpcrew.rules.compiled.checker import ILLEGAL


@inlined
def _wait(s: Scope, depth: int, node: int, limit: float) -> bool:
    """Move a resting crew to the first departure worth trying, from `node` on, if there is one."""
    path, level, floors = s.path, depth * s.bounds.counts_jobs, mix_at(s.path.floors[depth])
    latest = s.arcs.departure[path.node[0]] + s.arcs.longest_pairing
    state, worth = path.state[depth], path.value[depth] - limit
    while node < s.task.stop and path.tried[depth] < s.search.width:
        at = node - s.task.start
        if largest(plus(floors, mix_at(s.bounds.later[at, level]))) >= limit:
            break
        if s.arcs.departure[node] > latest:
            break
        if largest(plus(floors, mix_at(s.bounds.here[at, level]))) >= limit or not call(
            s.calls.may_depart, (s.calls.context, address(state), node)
        ):
            node = s.arcs.next_departure[node]
            continue
        if s.search.margin < NO_LIMIT:
            if is_full(s.waiting):
                empty_queues(s.waiting)
                path.known[:] = NOBODY
            better = find_better(s.calls, s.waiting, at, state, worth - s.search.margin)
            if better != NOBODY:
                node = leaves_before(s.calls, s.arcs, s.waiting, better, node, latest)
                continue
            if path.known[depth] == NOBODY:
                path.known[depth] = remember(s.waiting, state)
            join_queue(s.calls, s.waiting, at, path.known[depth], worth, s.search.memory)
        path.node[depth], path.job[depth] = node, s.table.offsets[node - s.task.table_start]
        path.tried[depth] += 1
        return True
    return False


@inlined
def _leave(s: Scope, depth: int, limit: float) -> None:
    """Note what a prefix came to, now that all that can follow it has been tried."""
    path = s.path
    if path.known[depth] != NOBODY:
        s.waiting.worth[path.known[depth]] = path.value[depth] - min(limit, path.lowest[depth])
    path.lowest[depth - 1] = min(path.lowest[depth - 1], path.lowest[depth])


@inlined
def _write(s: Scope, jobs: int, slot: int, cost: int, reduced: float) -> None:
    lay_trail(s, jobs)
    found, length = s.found, s.path.job_ends[jobs - 1]
    for at in range(found.codes.shape[1]):
        found.codes[slot, at] = 2 * s.path.steps[at] if at < length else -1
    for job in range(jobs):
        found.codes[slot, s.path.job_ends[job] - 1] += 1
    found.cost[slot], found.reduced[slot], found.home[slot] = cost, reduced, s.task.home
    found.root[slot] = s.task.slot + s.path.node[0] - s.task.start
    if found.row_values.shape[1]:
        state, values = address(s.path.state[jobs]), address(found.row_values[slot])
        call(s.calls.row_values, (s.calls.context, state, address(s.path.trail), values))


@inlined
def _dearest(found: Found, begin: int, end: int) -> int:
    dearest = begin
    for slot in range(begin + 1, end):
        if found.reduced[slot] > found.reduced[dearest]:
            dearest = slot
    return dearest


@inlined
def _price(s: Scope, jobs: int, trail: int) -> tuple[int, float]:
    """The path's cost and reduced cost as a finished pairing."""
    finished = (s.calls.context, address(s.path.state[jobs]), trail)
    cost = call(s.calls.pairing_close, finished)
    if cost == ILLEGAL:
        return cost, UNREACHABLE
    rows = call_real(s.calls.row_price, finished) if s.found.row_values.shape[1] else 0.0
    return cost, cost + s.path.value[jobs] + rows


@inlined
def _close(
    s: Scope, jobs: int, charge: float, begin: int, end: int, limit: float
) -> tuple[int, float]:
    """Keep the path if it is a legal pairing below the limit. Returns the new end and limit."""
    cost, reduced = _price(s, jobs, 0)
    s.path.lowest[jobs - 1] = min(s.path.lowest[jobs - 1], reduced)
    if reduced < limit and not s.search.relaxed:
        cost, reduced = _price(s, jobs, address(s.path.trail))
    reduced += charge
    if reduced >= limit:
        return end, limit
    full = end - begin == s.search.keep
    _write(s, jobs, _dearest(s.found, begin, end) if full else end, cost, reduced)
    end += not full
    if end - begin == s.search.keep:
        limit = s.found.reduced[_dearest(s.found, begin, end)]
    return end, limit


@inlined
def _prospects(s: Scope, depth: int, job: int, floors: Mix) -> tuple[float, float]:
    """Floors under the pairing that ends with a job, and under those that go on after it."""
    last, ending, onward = s.table.last[job], UNREACHABLE, UNREACHABLE
    arrival = s.arcs.arrival[last]
    if arrival > s.task.latest:
        return ending, onward
    if s.arcs.destination[last] == s.task.base:
        ending = largest(plus(floors, time_floor(s.arcs, s.task, s.bounds, arrival)))
    node, counts = after_rest(s.arcs, s.task, s.table, job), s.bounds.counts_jobs
    if node < s.task.stop and depth + 1 < min(len(s.path.job_ends), s.search.most_jobs):
        if len(s.bounds.after):
            rest = mix_at(s.bounds.after[job - first_job(s.task, s.table), depth * counts])
        else:
            rest = mix_at(s.bounds.later[node - s.task.start, (depth + 1) * counts])
        onward = largest(plus(floors, rest))
    return ending, onward


@inlined
def _toll(s: Scope, job: int) -> float:
    toll = 0.0
    for step in s.table.steps[job]:
        toll += s.path.toll[step - 2 * s.task.start] if step >= 0 else 0.0
    return toll


@inlined
def _charge_legs(s: Scope, slot: int) -> None:
    operated = 0
    for code in s.found.codes[slot]:
        operated += code >= 0 and not code & 2
    for code in s.found.codes[slot]:
        if code >= 0 and not code & 2:
            gain = max(0.0, -s.found.reduced[slot]) * s.search.spread
            s.path.toll[(code >> 1) - 2 * s.task.start] += gain / operated


@inlined
def _next_job(s: Scope, depth: int, limit: float) -> tuple[int, float, float, float]:
    """The next job from the path's node that might lead below the limit, its toll and prospects."""
    so_far, stop = mix_at(s.path.floors[depth]), s.path.node[depth] - s.task.table_start + 1
    for job in range(s.path.job[depth], s.table.offsets[stop]):
        ending, onward = _prospects(s, depth, job, plus(so_far, job_floor(s.table, job)))
        if ending < limit or onward < limit:
            toll = _toll(s, job) if s.search.spread else 0.0
            if ending + toll < limit or onward + toll < limit:
                return job, toll, ending + toll, onward + toll
    return NOBODY, 0.0, 0.0, 0.0


@inlined
def _descend(s: Scope, depth: int, job: int, toll: float, limit: float) -> bool:
    """Have the crew rest after the path's newest job, if there is a departure worth the wait."""
    path = s.path
    floors = plus(mix_at(path.floors[depth]), job_floor(s.table, job))
    store(path.floors[depth + 1], shifted(floors, toll + path.rows[depth + 1] - path.rows[depth]))
    path.tried[depth + 1], path.known[depth + 1], path.lowest[depth + 1] = 0, NOBODY, UNREACHABLE
    return _wait(s, depth + 1, after_rest(s.arcs, s.task, s.table, job), limit)


@inlined
def _search_root(s: Scope, root: int, begin: int, limit: float) -> tuple[int, float, bool]:
    """Returns the end of the finds, the limit that they left, and whether the search was whole."""
    path, end, depth = s.path, begin, 0
    path.node[0], path.job[0] = root, s.table.offsets[root - s.task.table_start]
    slot = s.task.slot + root - s.task.start
    most_tried = s.found.tried[slot] + s.search.nodes
    while s.found.tried[slot] < most_tried:
        job, toll, ending, onward = _next_job(s, depth, limit)
        if job == NOBODY:
            if not depth:
                return end, limit, True
            if not _wait(s, depth, s.arcs.next_departure[path.node[depth]], limit):
                _leave(s, depth, limit)
                depth -= 1
            continue
        s.found.tried[slot] += 1
        if not add_job(s, depth, job, 0):
            continue
        path.rows[depth + 1] = rows_so_far(s, depth + 1, path.rows[depth])
        dearer = path.rows[depth + 1] - path.rows[depth]
        ending, onward, charge = ending + dearer, onward + dearer, path_charge(s, depth + 1)
        too_dear = min(ending, onward) + charge >= limit
        if too_dear or not (s.search.relaxed or history_allows(s, depth, job)):
            # The same job might be legal, or cheaper, after another history.
            path.lowest[depth] = min(path.lowest[depth], ending, onward)
            continue
        path.value[depth + 1] = path.value[depth] + s.table.value[job] + toll
        if ending < limit:
            end, limit = _close(s, depth + 1, charge, begin, end, limit)
            if s.search.stop_when_full and end - begin == s.search.keep:
                break
        if onward < limit:
            depth += _descend(s, depth, job, toll, limit)
    return end, limit, False


@inlined
def _try_root(s: Scope, root: int, begin: int) -> tuple[int, float]:
    """Returns the end of the finds, and the reduced cost below which none was missed."""
    floors = root_floor(s.arcs, s.task, s.bounds, root)
    lowest = largest(plus(floors, mix_at(s.bounds.here[root - s.task.start, 0])))
    s.path.rows[0] = s.rows_floor[s.task.home]
    if lowest + s.path.rows[0] < s.search.threshold:
        s.path.rows[0] = rows_from_root(s, root)
    lowest += s.path.rows[0]
    if lowest >= s.search.threshold:
        return begin, lowest
    store(s.path.floors[0], shifted(floors, s.path.rows[0]))
    aim, end, whole = s.search.aim, begin, False
    while True:
        limit = min(s.search.threshold, aim * lowest) if aim else s.search.threshold
        end, limit, whole = _search_root(s, root, begin, limit)
        if end > begin or not aim:
            break
        aim = max(0.0, 2 * aim - 1)
    for slot in range(begin, end if s.search.spread else begin):
        _charge_legs(s, slot)
    exact = whole and min(s.search.width, s.search.most_jobs) == UNLIMITED and not s.search.spread
    return end, limit if exact else lowest


@inlined
def search_roots(s: Scope, roots: tuple[int, int], count: int) -> int:
    """Add the pairings from a range of roots to `found` from row `count` on. Returns their end."""
    task, empty = s.task, address(s.path.state[0])
    for _ in range(s.search.passes):
        before = count
        # Latest first: a prefix that started later is the likelier to beat another.
        for root in range(roots[1] - 1, roots[0] - 1, -1):
            complete_below, departure = NO_LIMIT, (s.calls.context, empty, root)
            slot = task.slot + root - task.start
            if (
                s.wanted[slot]
                and is_root(s.arcs, task, root)
                and call(s.calls.may_depart, departure)
            ):
                count, complete_below = _try_root(s, root, count)
            proved = -UNREACHABLE if s.search.guided else complete_below
            s.found.complete_below[slot] = proved
        if count == before:
            break
    return count
