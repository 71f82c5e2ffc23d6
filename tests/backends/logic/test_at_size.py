"""Extras on a schedule too large for the three phases, by each route."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

import clpcrew
from clpcrew import Settings
from clpcrew.backends.logic import neighbourhoods
from clpcrew.backends.logic.planner import Planner
from clpcrew.backends.logic.ranking import Ranker
from clpcrew.model.resources import shipped
from clpcrew.planning.plans.answering import answer
from clpcrew.planning.plans.wanted import Wanted
from tests.support.classic import backend, ignore, table1
from tests.support.differential import in_one_process

SETTINGS = Settings(workers=1, gap=10)


@pytest.fixture(autouse=True)
def _briefly(monkeypatch):
    monkeypatch.setattr(
        neighbourhoods,
        "_TUNING",
        neighbourhoods.Tuning(least_idle=10, idle_a_leg=0, legs=(12, 30, 40), effort=50),
    )
    with in_one_process():
        yield


@cache
def plain():
    schedule = clpcrew.generate_schedule(130, days=5, seed=1)
    problem = clpcrew.define_problem(schedule, "monthly", report=ignore)
    return problem, clpcrew.solve(problem, SETTINGS, report=ignore)


def solved(tmp_path, suffix, text):
    """The plain plan breaks the extra, and the one found, which `solve` has judged, is near it."""
    (path := tmp_path / f"mine.{suffix}").write_text(text)
    problem, before = replace(plain()[0], extras=(path,)), plain()[1]
    assert not clpcrew.check(problem, before).legal
    plan = clpcrew.solve(problem, SETTINGS, report=ignore)
    assert len(plan.uncovered) == len(before.uncovered) and plan.cost < 1.15 * before.cost
    return plan


def test_lifted_constraints_raise_the_bound(tmp_path):
    plan = solved(tmp_path, "lp", ":- #count { L : pairing_leg(L) } > 5.")
    assert (plan.extras[0].route, plan.bound > plain()[1].bound) == ("compiled", True)


def test_what_is_not_lifted_of_a_job_filters_the_columns(tmp_path, swipl):
    text = "job_constraint(a, J) :- grid(J, Days), append(Days, Cells), length(Cells, _),\n"
    plan = solved(tmp_path, "pl", text + "length_between(J, 1, 4).")
    assert plan.extras[0].route == "filtered"


@pytest.mark.parametrize("suffix", ["lp", "pl"])
def test_a_constraint_on_two_pairings_is_searched_for(suffix, tmp_path, swipl):
    """No two pairings have the size that is commonest in the plain plan."""
    legs = Counter(len(x.legs) for x in plain()[1].pairings).most_common(1)[0][0]
    texts = {
        "lp": f"n(P) :- selected(P), pairing(P,_,_,{legs}).\n:- n(P), n(Q), P < Q.",
        "pl": f"plan_constraint(a, Plan) :- findall(P, pairing(P,_,_,{legs}), Ps),\n"
        "maplist(selected(Plan), Ps, Xs), sum(Xs, #=<, 1).",
    }
    assert solved(tmp_path, suffix, texts[suffix]).extras[0].route == "solver"


def test_a_clause_that_only_tests_the_plan_prunes_a_hasty_search(tmp_path, request):
    """Were it put only to finished plans, the search would stall beneath its first wrong choice."""
    problem, plan = plain()
    size = len(min(plan.pairings, key=lambda each: each.cost).legs)
    (path := tmp_path / "mine.pl").write_text(
        f"plan_constraint(a, Plan) :- \\+ ( pairing(P,_,_,{size}), selected(Plan, P, 1) )."
    )
    ranker = Ranker(backend("clpfd", request).engine([path], SETTINGS), problem)
    ranking = replace(ranker.ranking(plan.pairings, []), effort=100, hasty=True)
    kept, _ = next(ranker.plans(ranking))
    assert {*kept} == {each for each in plan.pairings if len(each.legs) != size}


def test_a_demand_that_no_part_of_the_first_plan_meets_is_searched_for(tmp_path):
    sizes = len({len(each.legs) for each in plain()[1].pairings})
    text = f":- #count {{ N : selected(P), pairing(P,_,_,N), N < 30, x(P) }} <= {sizes}.\n"
    assert solved(tmp_path, "lp", text + "{ x(P) } :- selected(P).").extras[0].route == "solver"


def test_a_count_of_distinct_values_is_cut_with_every_leg_kept(tmp_path):
    sizes = len({len(each.legs) for each in plain()[1].pairings})
    text = f":- #count {{ N : selected(P), pairing(P,_,_,N) }} >= {sizes}."
    assert solved(tmp_path, "lp", text).extras[0].route == "solver"


def test_column_generation_goes_on_where_the_three_phases_give_up(tmp_path, monkeypatch):
    (path := tmp_path / "mine.lp").write_text(":- #count { P : selected(P) } > 1.")
    monkeypatch.setattr(Planner, "plan", lambda _: clpcrew.Plan(clpcrew.Status.UNKNOWN))
    plan = clpcrew.solve(table1(extras=(path,)), Settings(workers=1), report=ignore)
    assert (plan.status, plan.cost) == ("optimal", 930)


def test_diverse_plans_are_found_but_are_not_complete():
    events = []
    wanted = Wanted(diverse=2, within=3)
    assert not answer("native", plain()[0], SETTINGS, wanted, "list", None, events.append)
    first, second = (each for each in events if isinstance(each, clpcrew.Plan))
    assert second.cost <= 1.03 * first.cost
    assert len({*first.pairings} & {*second.pairings}) < len(first.pairings) / 2


@pytest.mark.parametrize("suffix", ["lp", "pl"])
def test_the_manuals_example_is_lifted(suffix, tmp_path, swipl):
    page = shipped("docs", "extras.md").read_text()
    (path := tmp_path / f"month.{suffix}").write_text(
        re.search(rf"(?s)% month\.{suffix}.*?(?=```)", page)[0]
    )
    routes = clpcrew.check(replace(plain()[0], extras=(path,)), plain()[1]).extras
    assert f"extras: {'; '.join(f'{x.name} {x.route}' for x in routes)}\n" in page
