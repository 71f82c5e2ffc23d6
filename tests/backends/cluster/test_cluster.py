"""Runs on a real scheduler and two workers must equal local runs, whoever dies."""

import socket
import threading
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

import clpcrew
from clpcrew import BackendError, InputError, Note, Progress, Settings
from clpcrew.backends.cluster import connection
from clpcrew.backends.cluster.farm import cluster_farm, split_tasks
from clpcrew.backends.cluster.host import Host
from clpcrew.backends.native import BACKEND
from clpcrew.backends.spaces import space_of
from clpcrew.columns.farm import Farm
from clpcrew.columns.pricing.labelling import TooManyJobsError
from clpcrew.columns.pricing.labels import Thinning
from clpcrew.columns.pricing.pricer import Request
from clpcrew.columns.pricing.scope import Search
from clpcrew.columns.pricing.shortlist import Shortlist
from clpcrew.columns.pricing.tasks import plan_tasks
from clpcrew.columns.probing import first_duals
from clpcrew.columns.workers import ALONE
from clpcrew.model.resources import shipped
from clpcrew.planning.compare.grid import define_scenarios
from clpcrew.planning.compare.run import compare
from tests.support.cluster import loopback_cluster, wait_until


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with loopback_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


@pytest.fixture
def cluster(running):
    running.scale(2)
    return running


@pytest.fixture(scope="module")
def problem():
    return clpcrew.define_problem(clpcrew.generate_schedule(120, days=6, bases=2, seed=1))


def notes(events):
    return " | ".join(each.text for each in events if isinstance(each, Note))


def assert_same(ours, theirs):
    assert ours.columns.number
    for a, b in zip([*ours.columns, *ours[1:]], [*theirs.columns, *theirs[1:]], strict=True):
        np.testing.assert_array_equal(a, b)


def test_every_round_equals_the_local_one_as_shares_are_lost(cluster, problem):
    """Shortlists are rebuilt from the duals of their own round, which have since been changed."""
    space, events, random = space_of(problem), [], np.random.default_rng(0)
    local, demand = space.pricer(), space.rows.demand.copy()
    duals, scale, _ = first_duals(space, local, demand)
    duals *= 1.5
    with cluster_farm(cluster.address, problem, Farm(space, ALONE), events.append) as pricing:
        shares = list(pricing._threads)
        for number in range(7):
            request = Request(duals, demand, Search(keep=3), jobs=None)
            if number in (0, 3):
                request = request._replace(jobs=Thinning(), shortlist=Shortlist(0.1 * scale, 2))
            sent = pricing.traffic.sent
            assert_same(pricing.price(request), local.price(request))
            if number == 1:
                assert 0 < pricing.traffic.sent - sent < 2 * (duals.nbytes + 1000)
            if number in (1, 4):
                shares.pop()._hosting.cancel()
            duals *= random.uniform(0.8, 1.25, len(duals))
            demand[random.integers(space.rows.legs)] = 0
    assert notes(events).count("is lost") == 2
    assert "no worker is left" in notes(events)


def test_when_one_share_has_too_many_jobs_all_keep_their_shortlists(cluster, problem):
    space = space_of(problem)
    local, demand = space.pricer(), space.rows.demand
    duals, scale, _ = first_duals(space, local, demand)
    first = Request(
        1.5 * duals, demand, Search(keep=3), jobs=Thinning(), shortlist=Shortlist(0.1 * scale, 2)
    )
    second = first._replace(duals=duals * np.random.default_rng(0).uniform(0.5, 3, len(duals)))
    with cluster_farm(cluster.address, problem, Farm(space, ALONE), id) as pricing:
        assert_same(pricing.price(first), local.price(first))
        with patch.object(local, "jobs", side_effect=TooManyJobsError("too many")):
            given_up = local.price(second)
        share = next(iter(pricing._threads))
        receive = share.receive
        with patch.object(share, "receive", lambda: receive() and given_up):
            assert pricing.price(second) is given_up
        third = second._replace(jobs=None, shortlist=None)
        assert_same(pricing.price(third), local.price(third))


def test_a_solve_gives_the_local_plan_though_a_worker_is_killed(cluster, problem):
    events = []

    def report(event):
        events.append(event)
        if sum(isinstance(each, Progress) for each in events) == 8 and len(cluster.workers) == 2:
            cluster.kill_worker()

    plan = BACKEND.solve(problem, Settings(gap=1, cluster=cluster.address), report)
    assert "2 workers" in notes(events)
    assert notes(events).count("is lost") == 1
    assert plan.pairings
    assert plan == BACKEND.solve(problem, Settings(gap=1), lambda _: None)


def test_scenarios_give_the_local_plans_though_a_worker_is_killed(cluster, problem):
    scenarios = define_scenarios(problem.schedule, {"max_jobs": [2, 3, 4]})
    events = []

    def report(event):
        events.append(event)
        # The first and last scenarios have just been handed out, one to each worker.
        if isinstance(event, Progress) and "max_jobs=3" not in event.stage and cluster.workers[1:]:
            cluster.kill_worker()

    remote = compare(scenarios, Settings(gap=1, cluster=cluster.address), report=report)
    assert "its work is done again" in notes(events)
    assert remote.finished
    local = compare(scenarios, Settings(gap=1), report=events.append)
    assert [each.plan for each in remote.results] == [each.plan for each in local.results]


@pytest.fixture
def two_fleets():
    schedule = clpcrew.read_schedule(shipped("facts", "table1.pl"))
    twins = tuple(replace(leg, id=f"p{leg.id}", fleet="prop") for leg in schedule.legs[:6])
    return clpcrew.define_problem(replace(schedule, legs=schedule.legs + twins))


def test_fleets_give_the_local_plan_and_leave_nothing_behind(cluster, two_fleets):
    events = []
    settings = Settings(backend="native", cluster=cluster.address)
    plan = clpcrew.solve(two_fleets, settings, by_fleet=True, report=events.append)
    assert "2 workers" in notes(events)
    assert plan.cost > 880
    assert plan == clpcrew.solve(two_fleets, replace(settings, cluster=None), by_fleet=True)
    wait_until(lambda: not any(cluster.client.has_what().values()))


def test_stopping_reaches_the_workers(running, problem):
    running.scale(max(1, len(running.workers)))
    stop = threading.Event()
    scenarios = define_scenarios(clpcrew.generate_schedule(600, seed=1), {"max_jobs": [3, 4]})

    def report(event):
        if isinstance(event, Progress) and event.cost is not None:
            stop.set()

    settings = Settings(gap=0, cluster=running.address)
    first, second = compare(scenarios, settings, report=report, stop=stop).results
    assert first.plan.pairings
    assert (first.finished, second.finished, second.plan.cost) == (False, False, None)


def test_a_scheduler_without_workers_is_an_error(running, monkeypatch):
    running.scale(0)
    monkeypatch.setattr(connection, "FIRST_WORKER_SECONDS", 0.2)
    with pytest.raises(BackendError, match="no workers"), connection.connect(running.address, id):
        pass


def test_a_port_without_a_scheduler_is_an_error(monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        with (
            pytest.raises(BackendError, match="no Dask scheduler"),
            connection.connect(address, id),
        ):
            pass


@pytest.mark.parametrize("address", ["two words", "tcp://", "127.0.0.1:99999", "8786"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(InputError, match="HOST:PORT"), connection.connect(address, id):
        pass


def test_a_worker_of_another_version_refuses():
    with pytest.raises(BackendError, match=r"this is 0\.0\.0"):
        Host("0.0.0")


@pytest.mark.parametrize("weights", [[1], [1, 1], [3, 1], [1] * 100])
def test_shares_are_consecutive_and_follow_the_threads(problem, weights):
    network = space_of(problem).network
    tasks = plan_tasks(network, range(len(network.nodes)))
    runs = split_tasks(tasks, weights)
    assert [task for run in runs for task in run] == tasks
    sizes = [[task.stop - task.start for task in run] for run in runs]
    total, largest = sum(map(sum, sizes)), max(size for run in sizes for size in run)
    for run, weight in zip(sizes, weights, strict=True):
        assert abs(sum(run) - total * weight / sum(weights)) <= largest
