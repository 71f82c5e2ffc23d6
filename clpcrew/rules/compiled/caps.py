"""Recognising the usual window rule in the flat form: a cap on a sum within every window."""

from dataclasses import replace
from typing import NamedTuple

from clpcrew.rules import build
from clpcrew.rules.typed import Aggregate, Apply, Expr, Field, Fold, Op, Type, Window
from clpcrew.rules.walk import conjuncts, free_vars
from clpcrew.rules.windows import departs_within, edges, part_between


class Cap(NamedTuple):
    """`total` is at most `limit`, counting only what lies in one window."""

    total: Fold
    """Over all elements, whatever the window."""
    begin: Expr
    """An element's time: its departure, or where its part begins."""
    by_part: bool
    """Whether an element's amount is spread over as many minutes from `begin`."""
    limit: Expr


def caps_of(window: Window) -> list[Cap] | None:
    """None unless the window demands caps and nothing else."""
    found = [_cap(window, part) for part in conjuncts(window.body)]
    caps = [cap for cap in found if cap is not None]
    return caps if len(caps) == len(found) else None


def _cap(window: Window, test: Expr) -> Cap | None:
    match test:
        case Apply(op=Op.LE | Op.LT, args=(Fold(op=Aggregate.SUM, vars=(_,)) as total, limit)):
            if total.of != window.of or total.type is Type.REAL:
                return None
            if test.op is Op.LT:
                limit = build.arithmetic(Op.SUB, limit, build.integer(1))
            cap = _by_part(window, total, limit) or _by_departure(window, total, limit)
            parts = (cap.total, cap.begin, limit) if cap else ()
            return None if any(window.var in free_vars(each) for each in parts) else cap
    return None


def _by_part(window: Window, total: Fold, limit: Expr) -> Cap | None:
    match total.body:
        case Apply(op=Op.MAX, args=(Apply(op=Op.SUB, args=(last, first)), nothing)):
            match first, last:
                case Apply(op=Op.MAX, args=(begin, start)), Apply(op=Op.MIN, args=(end, stop)):
                    clipped = (start, stop) == edges(window.var, window.length)
                    if clipped and nothing == build.duration(0):
                        whole = replace(total, body=part_between(begin, end))
                        return Cap(whole, begin, True, limit)
    return None


def _by_departure(window: Window, total: Fold, limit: Expr) -> Cap | None:
    [element] = total.vars
    within = conjuncts(departs_within(element, window.var, window.length))
    tests = conjuncts(total.where)
    if not all(each in tests for each in within):
        return None
    where = build.all_of(each for each in tests if each not in within)
    return Cap(replace(total, where=where), build.endpoint(Field.DEPARTURE, element), False, limit)
