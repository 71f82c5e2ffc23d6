"""Extras lifted into the rule tree mean what the program itself does, or say why they are not."""

from dataclasses import replace

import pytest

from clpcrew.backends.contract import Settings
from clpcrew.backends.logic.extras import extras_instance
from clpcrew.backends.logic.lifted import lifted_extras
from clpcrew.model.schedule import Calendar
from tests.support.classic import backend
from tests.support.lifting import compared, world


@pytest.mark.parametrize("suffix", ["lp", "pl"])
def test_generated_extras_agree_with_their_lifted_rules(suffix, swipl):
    outcomes = set()
    for seed in range(24):
        text, _, verdicts = compared(seed, suffix)
        assert verdicts, text
        assert all(lifted == original for lifted, original in verdicts), text
        outcomes |= {(legal, bool(weights)) for (legal, weights), _ in verdicts}
    assert outcomes >= {(True, False), (False, False), (True, True)}


STARTS = "st(P,D) :- selected(P), pairing_job(P,1,J), job(J,_,_,deptime(D,_,_),_,_,_,_).\n"
BASES = "n(B,N) :- base(B), N = #count { P : selected(P), pairing(P,B,_,_) }.\n"


@pytest.mark.parametrize(
    ("suffix", "text", "route", "reason"),
    [
        ("lp", ":- selected(P), pairing(P,_,D,_), D > 1.", "compiled", ""),
        ("lp", STARTS + ":- st(_,D), #count { P : st(P,D) } > 1.", "rows", ""),
        ("lp", BASES + ":- n(_,N), n(_,M), N - M > 1.", "rows", ""),
        ("lp", ":- uncovered(_).", "rows", ""),
        ("lp", "{ x(L) } :- in_job(_,L).\n:- not x(1).", "filtered", "a choice rule"),
        ("lp", "a :- not a, in_job(_,1).", "filtered", "recursion through negation"),
        (
            "lp",
            "r(L) :- first_leg(L).\nr(M) :- r(L), connection(L,M,_).\n:- r(5).",
            "filtered",
            "r/1",
        ),
        ("lp", ":- in_pairing(_,3).", "filtered", "the number of a job"),
        ("lp", STARTS + ":- st(P,D), st(Q,D), P < Q.", "solver", "pairing"),
        ("lp", STARTS + ":- #count { D : st(_,D) } > 1.", "solver", "distinct values"),
        ("lp", ":~ #count { P : selected(P) } > 1. [5]", "solver", "no sum over"),
        ("pl", "job_constraint(a, J) :- grid(J, [_|_]).", "filtered", "grid/2"),
        ("pl", "job_constraint(a, J) :- never(J, t).\nt(I) :- t(I).", "filtered", "recursion"),
        (
            "pl",
            "plan_constraint(a, P) :- plan_total(P, o, N), N #\\= 2.\no(_, 1).",
            "solver",
            "sum",
        ),
    ],
)
def test_each_constraint_has_its_route(suffix, text, route, reason, tmp_path, request):
    (path := tmp_path / f"mine.{suffix}").write_text(text)
    problem = replace(world(Calendar.DATED)[0], extras=(path,))
    engine = backend("asp" if suffix == "lp" else "clpfd", request).engine([path], Settings())
    program = engine.program(extras_instance(problem).constants)
    (found,) = lifted_extras(engine, problem, program).routes
    assert (found.route, reason in found.reason, bool(found.reason)) == (route, True, bool(reason))
