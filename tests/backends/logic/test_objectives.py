"""Objectives and soft constraints in all three languages."""

import json
from dataclasses import replace

import pytest

import clpcrew
from clpcrew.backends import levels as by_levels
from clpcrew.backends.logic.routing import WithExtras
from clpcrew.backends.registry import load_backend
from clpcrew.model.resources import shipped
from clpcrew.rules.load import load_rules
from clpcrew.rules.printer import format_rules
from clpcrew.rules.specialise import specialise
from clpcrew.rules.typed import Source
from tests.support.classic import ignore, table1
from tests.support.cli import run
from tests.support.differential import in_one_process

TABLE1 = shipped("facts", "table1.pl")
EACH = "CONSTRAINT n OF Pairing PENALTY: {}; PRIORITY: {}; RULE: false; ENDCONSTRAINT"
COUNT = "plan_objective(n, {}, P, C) :- plan_total(P, one, N), C #= {}.\none(_, 1)."


@pytest.fixture
def solved(tmp_path, swipl):
    def solve(suffix, text, *options):
        (path := tmp_path / f"mine.{suffix}").write_text(text)
        given = ("--rules", "classic", "--rules", path, "--backend", "asp")
        given = given if suffix == "arus" else ("--extra", path)
        with in_one_process():
            result = run("solve", TABLE1, "--set", "max_days=2", "--json", *given, *options)
        assert result.status == 0, result.err
        return json.loads(result.out)

    return solve


def levels(plan):
    return {each["priority"]: each["value"] for each in plan["objective"]}


@pytest.mark.parametrize(
    ("suffix", "text", "route"),
    [
        ("lp", ":~ selected(P). [1@1,P]", "compiled"),
        ("lp", "{ x(P) } :- selected(P).\n:~ selected(P), x(P). [1@1,P]\n"
               ":~ selected(P), not x(P). [2@1,P]", "solver"),
        ("pl", COUNT.format(1, "N"), "compiled"),
        ("pl", COUNT.format(1, "N * N - 2"), "solver"),
        ("pl", "pairing_objective(n, 1, _, 1).", "compiled"),
        ("arus", EACH.format(1, 1), None),
    ],
)  # fmt: skip
def test_an_objective_above_the_cost_still_covers_every_leg(suffix, text, route, solved):
    plan = solved(suffix, text)
    assert (plan["status"], plan["uncovered"], len(plan["pairings"])) == ("optimal", [], 2)
    assert (levels(plan), plan["cost"], plan["bound"]) == ({1: 2, 0: 930}, 930, 930)
    assert {each["route"] for each in plan["extras"]} == ({route} if route else set())


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("lp", ":~ selected(P). [-1@-1,P]"),
        ("pl", COUNT.format(-1, "-N")),
        ("arus", EACH.format(-1, -1)),
    ],
)
def test_an_objective_below_the_cost_breaks_ties(suffix, text, solved):
    plan = solved(suffix, text)
    assert (plan["status"], levels(plan)) == ("optimal", {0: 880, -1: -5})


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("lp", ":~ #count { L : in_job(_,L) } < 3. [60]"),
        ("lp", "r(L) :- first_leg(L).\nr(M) :- r(L), connection(L,M,_).\n"
               ":~ #count { L : r(L) } < 3. [60]"),
        ("pl", "job_objective(short, 0, J, 60) :- length_between(J, 1, 2)."),
        ("arus", "CONSTRAINT long OF Duty PENALTY: 1:00; RULE: leg_count >= 3; ENDCONSTRAINT"),
    ],
)  # fmt: skip
def test_penalties_at_priority_0_add_to_that_level_but_not_to_the_cost(suffix, text, solved):
    """Two jobs of four legs would cost 50 and 65 more than their halves; each saves 120."""
    plan = solved(suffix, text)
    assert (plan["status"], plan["cost"], plan["bound"], plan["gap"]) == ("optimal", 995, 1055, 0)
    assert (levels(plan), [each["value"] for each in plan["penalties"]]) == ({0: 1055}, [60])


@pytest.mark.parametrize(("penalty", "cost", "paid"), [(40, 880, 40), (60, 930, 0)])
def test_a_soft_limit_on_the_plan_is_kept_or_paid_for(penalty, cost, paid, solved):
    text = f"""CONSTRAINT one OF Solution PENALTY: {penalty};
        RULE: COUNT OF ELEMENTS <= 1; ENDCONSTRAINT"""
    plan = solved("arus", text, "--set", "max_days=4")
    assert (plan["status"], plan["cost"], levels(plan)) == ("optimal", cost, {0: cost + paid})


def test_soft_constraints_survive_specialising_and_are_judged():
    text = """CONSTRAINT long OF Duty PENALTY: 7 * leg_count; PRIORITY: 2;
        RULE: leg_count > 2; ENDCONSTRAINT"""
    plain = table1()
    rules = load_rules(["classic", Source("mine", text)])
    printed = load_rules([Source("printed", format_rules(specialise(rules, plain.schedule)))])
    plan = clpcrew.solve(plain, report=ignore)
    for each in (rules, printed):
        verdict = clpcrew.check(replace(plain, rules=each), plan)
        assert (verdict.legal, verdict.penalties) == (True, (("long", 2, 70),))


def test_a_level_above_the_cost_starts_from_the_cheapest_plan(tmp_path, monkeypatch):
    (path := tmp_path / "mine.lp").write_text(":~ selected(P). [1@1,P]")
    monkeypatch.setattr(by_levels, "_SEEDED_LEGS", range(11))
    events, problem = [], table1({"max_days": 2}, extras=(path,))
    plan = WithExtras(load_backend("asp")).solve(problem, clpcrew.Settings(), events.append)
    assert next(x.cost for x in events if isinstance(x, clpcrew.Plan) and not x.uncovered) == 880
    assert (plan.status, plan.objective, plan.bound) == ("optimal", {1: 2, 0: 930}, 930)


@pytest.mark.parametrize(("price", "value"), [(40, 920), (60, 930)])
def test_a_weak_constraint_on_a_count_is_kept_or_paid_for(price, value, solved, tmp_path):
    plan = solved("lp", f":~ #count {{ P : selected(P) }} > 2. [{price}]")
    assert (plan["status"], levels(plan)) == ("optimal", {0: value})
    assert plan["extras"][0]["route"] == "compiled"
    with in_one_process():
        options = ("--set", "max_days=2", "--extra", tmp_path / "mine.lp", "--json")
        best = json.loads(run("plans", TABLE1, "--best", 2, *options).out)["plans"]
    assert levels(best[0]) == {0: value}
