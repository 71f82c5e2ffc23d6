"""Extras lifted into the rule tree mean what the program itself does, or say why they are not."""

from dataclasses import replace

import pytest

from clpcrew.backends.contract import Settings
from clpcrew.backends.logic.extras import extras_instance
from clpcrew.backends.logic.lifted import checked_program, lifted_extras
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
ROOMS = """in(P,A,D) :- selected(P), pairing(P,B,_,_), pairing_job(P,_,J), A != B,
                        job(J,A,_,deptime(D,_,_),_,_,_,_).
"""


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("lp", ROOMS + ":- in(_,A,D), #count { P : in(P,A,D) } > 0."),
        ("lp", ":~ #count { P : selected(P) } > 1. [70]"),
        ("lp", ":~ #count { L : uncovered(L) } <= 2. [-70@1]\n:~ selected(P). [5@1,P]"),
        (
            "pl",
            "plan_objective(a, 0, P, W) :- plan_total(P, o, N), W #<==> N #> 1.\no(_, 1).",
        ),
    ],
)
def test_limits_on_the_plan_agree_with_their_lifted_rules(suffix, text, swipl):
    _, routes, verdicts = compared(2, suffix, text)
    assert len({str(lifted) for lifted, _ in verdicts}) > 1, routes
    assert all(lifted == original for lifted, original in verdicts)


@pytest.mark.parametrize(
    ("suffix", "text", "route", "reason"),
    [
        ("lp", ":- selected(P), pairing(P,_,D,_), D > 1.", "compiled", ""),
        ("lp", STARTS + ":- st(_,D), #count { P : st(P,D) } > 1.", "rows", ""),
        ("lp", BASES + ":- n(_,N), n(_,M), N - M > 1.", "rows", ""),
        ("lp", ":- uncovered(_).", "rows", ""),
        (
            "lp",
            ROOMS + ":- in(_,A,D), #count { P : in(P,A,D) ; P : st(P,D) } > 1.\n" + STARTS,
            "solver",
            "no limit",
        ),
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
        ("lp", ":~ N = #count { P : selected(P) }, N > 1. [N]", "solver", "no sum over"),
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


def test_an_airport_from_a_lambda_is_not_taken_for_a_base(tmp_path, request):
    (path := tmp_path / "mine.pl").write_text(
        "job_constraint(a, J) :- never(J, [item(_,_,_,A,_,_,_)]>>( hotel(A) ; base(A) )).\n"
        'hotel("C").'
    )
    problem, notes = replace(world(Calendar.DATED)[0], extras=(path,)), []
    checked_program(backend("clpfd", request).engine([path], Settings()), problem, notes.append)
    assert not notes
