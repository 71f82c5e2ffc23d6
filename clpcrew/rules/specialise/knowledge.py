"""The analyser for open expressions, which also draws conclusions from what is assumed."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from copy import copy
from itertools import pairwise
from typing import Self

from clpcrew.rules.analysis.analyser import Analyser
from clpcrew.rules.analysis.facts import Facts
from clpcrew.rules.analysis.ranges import NOUGHT, Range, combine, outcomes, union
from clpcrew.rules.specialise.definitions import Definitions
from clpcrew.rules.specialise.narrowing import Fact, consequences
from clpcrew.rules.specialise.opener import Form
from clpcrew.rules.specialise.windows import cap_of
from clpcrew.rules.typed import WHOLE, Apply, Const, Expr, Fold, Lookup, Op, Var, Window


class Knowledge(Analyser):
    """What is known at one place within an expression.

    It never concludes from the schedule's horizon that a stretch of time is short, so that a limit
    on a pairing's length survives a short schedule: the engines derive their search from it.
    """

    def __init__(self, definitions: Definitions, facts: Facts) -> None:
        super().__init__(facts)
        self.definitions, self.opener = definitions, definitions.opener
        self._assumed: dict[Hashable, Range] = {}
        self._narrower: dict[Hashable, Self] = {}
        self._wider: Knowledge | None = None
        self._concerns: frozenset[Var] = frozenset()

    def of(self, expr: Expr) -> Range:
        node = self.opener.open(expr)
        if id(node) not in self._ranges:
            if self._wider and self._concerns.isdisjoint(self.opener.shape(node).free):
                found = self._wider.of(node)
            else:
                found = self._narrowed(node, self._find(node))
            self._ranges[id(node)] = (node, found)
        return self._ranges[id(node)][1]

    def constant(self, expr: Expr) -> Const | None:
        """The expression's only value. A point in time stays, for the sake of its differences."""
        found = self.of(expr).constant(expr.type)
        return None if found and self._is_point_in_time(self.opener.open(expr)) else found

    def assuming(self, condition: Expr, outcome: bool = True) -> Self:
        node = self.opener.open(condition)
        if isinstance(node, Const):
            return self
        if (id(node), outcome) not in self._narrower:
            narrower = self.knowing(consequences(node, outcome, self), self.opener.shape(node).free)
            self._narrower[id(node), outcome] = narrower
        return self._narrower[id(node), outcome]

    def knowing(self, facts: Iterable[Fact], concerns: frozenset[Var]) -> Self:
        """With further facts, about expressions over those variables."""
        other = copy(self)
        other._assumed, other._ranges, other._narrower = dict(self._assumed), {}, {}
        other._wider, other._concerns = self, concerns
        for key, known in facts:
            earlier = other._assumed.get(key)
            other._assumed[key] = earlier.meet(known) if earlier else known
        return other

    def within(self, run: tuple[Var, ...], where: Expr) -> Self:
        """For a fold's body: the elements pass the filter, and follow one another."""
        inner = self
        if len(run) > 1:
            if run not in self._narrower:
                self._narrower[run] = self.knowing((), frozenset(run[1:]))
                self._narrower[run]._ordered = [*self._ordered, *pairwise(run)]
            inner = self._narrower[run]
        for var in run:
            inner = inner.assuming(self.opener.rename(self.opener.open(where), run[0], var))
        return inner

    def _body(self, fold: Fold) -> Range:
        return self.within(fold.vars, fold.where).of(fold.body)

    def _known_of(self, key: Hashable) -> Sequence[Range]:
        return (self._assumed[key],) if key in self._assumed else ()

    def _narrowed(self, node: Expr, found: Range) -> Range:
        for known in self._known_of(id(node)):
            found = found.meet(known)
        if node.type in WHOLE and not isinstance(node, Const) and self._has_assumptions():
            for span in self._assumed_spans(self.opener.form(node)):
                found = found.meet(span)
        return found

    def _has_assumptions(self) -> bool:
        return bool(self._assumed)

    def _assumed_spans(self, form: Form | None) -> Iterator[Range]:
        if form and form.key:
            for known in self._known_of(form.key):
                low, high = (form.sign * end + form.linear.low for end in (known.low, known.high))
                yield Range(low, high, True) if form.sign > 0 else Range(high, low, True)

    def _find(self, expr: Expr) -> Range:
        match expr:
            case Lookup():
                cells, may_miss = self.definitions.cells(expr.table, [*map(self.of, expr.args)])
                # A cell may read its table's keys, of which nothing is assumed here.
                plain = Knowledge(self.definitions, self.facts) if self._wider else self
                return union(map(plain.of, cells)).or_void(may_miss)
            case Window():
                cap = cap_of(expr, self)
                holds = cap is not None and self.of(cap.over_the_whole()).is_true
                return outcomes(true=True, false=not holds, void=not holds)
        return super()._find(expr)

    def _cancelled(self, expr: Apply, plain: Range) -> Range:
        nothing_cancels = any(isinstance(arg, Const) for arg in expr.args)
        form = None if nothing_cancels else self.opener.form(*expr.args)
        if form is None:
            return plain
        gap = self.of_linear(form.linear).whole().or_void(plain.void)
        for span in self._assumed_spans(form):
            gap = gap.meet(span)
        found = gap if expr.op is Op.SUB else combine(expr.op, gap, NOUGHT)
        is_a_stretch = form.time_weight == 0 and any(map(self._is_point_in_time, expr.args))
        return found if is_a_stretch else found.meet(plain)

    def _is_point_in_time(self, node: Expr) -> bool:
        form = self.opener.form(node) if node.type in WHOLE else None
        return bool(form and form.time_weight)
