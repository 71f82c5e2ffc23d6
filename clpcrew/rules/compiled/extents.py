"""How low and how high the cost and the rows' coefficients of a legal pairing can be."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from clpcrew.rules.analysis.analyser import Analyser
from clpcrew.rules.analysis.facts import Facts
from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.compiled.algebra import substitute
from clpcrew.rules.compiled.conditions import Conditions
from clpcrew.rules.compiled.sweeps import Place
from clpcrew.rules.compiled.terms import HOME, THIS, ZERO, Array, Term, const
from clpcrew.rules.typed import TEXTS, Attribute, Column, Expr, Field, Level


class Extents:
    """The analyser's ranges under the rules' limits, met with those of the compiled terms."""

    def __init__(self, conditions: Conditions) -> None:
        self._conditions = conditions

    def of(self, expr: Expr, term: Term) -> tuple[float, float]:
        found = self._analyser.of(expr).meet(term.range)
        return (term.low, term.high) if found.empty else (found.low, found.high)

    def by_base(self, exprs: Sequence[Expr], terms: Sequence[Term]) -> Array:
        """Ends by row and home where each home is a base, since most rows count only one."""
        homes = self._conditions.timetable.homes
        apart = () if any(home.resource for home in homes) else range(len(homes))
        ends = [
            [
                self.of(expr, each)
                for each in [substitute(term, {HOME: const(h)}) for h in apart] or [term]
            ]
            for expr, term in zip(exprs, terms, strict=True)
        ]
        return np.array(ends, np.float64)

    @cached_property
    def _analyser(self) -> Analyser:
        schedule, limits = (
            self._conditions.timetable.schedule,
            self._conditions.limits(Level.PAIRING),
        )
        facts = limits.facts(schedule) if limits else Facts.of(schedule)
        return Analyser(replace(facts, known=self._in_the_data))

    def _in_the_data(self, expr: Expr) -> Range | None:
        """The numbers in a further column, or the homes' standby times."""
        if not isinstance(expr, Attribute) or expr.type in TEXTS:
            return None
        if not (isinstance(expr.field, Column) or expr.field is Field.STANDBY):
            return None
        value, void = self._conditions.scope.at({expr.of: Place(THIS, ZERO)}).lower(expr)
        return value.range.or_void(void is not ZERO)
