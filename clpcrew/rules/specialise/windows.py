"""Windows that cap a sum, which are the ones that the specialiser reasons about."""

from dataclasses import replace
from typing import NamedTuple

from clpcrew.rules.specialise.narrowing import Evaluating
from clpcrew.rules.specialise.opener import IN_WINDOW
from clpcrew.rules.typed import Aggregate, Apply, Expr, Fold, Op, Type, Window
from clpcrew.rules.windows import part_between


class Cap(NamedTuple):
    """In every window, `total op limit`. The total is written over the whole job or pairing."""

    length: int
    step: int
    total: Fold
    op: Op
    limit: Expr

    def over_the_whole(self) -> Expr:
        """The same cap without the window, which is at least as strict."""
        total = self.total
        if isinstance(total.body, Apply) and total.body.op is Op.INSIDE:
            total = replace(total, body=part_between(*total.body.args))
        return Apply(Type.BOOLEAN, self.op, (total, self.limit))


def cap_of(window: Window, known: Evaluating) -> Cap | None:
    """For an open window whose sum grows with what the window holds."""
    match window.body:
        case Apply(
            op=Op.LE | Op.LT as op, args=(Fold(op=Aggregate.SUM, vars=(_,)) as total, limit)
        ):
            body = total.body
            clipped = body.args if isinstance(body, Apply) and body.op is Op.INSIDE else ()
            parts = (limit, total.where, *(clipped or (body,)))
            free = frozenset().union(*(known.opener.shape(part).free for part in parts))
            plain = total.of == window.var and free.isdisjoint((window.var, IN_WINDOW))
            if plain and total.type is not Type.REAL and known.of(body).low >= 0:
                whole = known.opener.rename(total, window.var, window.of)
                assert isinstance(whole, Fold)
                return Cap(window.length, window.step, whole, op, limit)
    return None
