"""What a translation knows beyond an expression: the user's names, and the ranges of values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice

from clpcrew.model.errors import InputError
from clpcrew.model.schedule import DAY
from clpcrew.rules.analysis.analyser import Analyser, range_of
from clpcrew.rules.analysis.ranges import Range, union
from clpcrew.rules.analysis.supply import Supply
from clpcrew.rules.flatten import flattener_of
from clpcrew.rules.operators import fold_constants
from clpcrew.rules.translate.facts import ScheduleFacts
from clpcrew.rules.translate.grid import Constants, Grid
from clpcrew.rules.translate.logic import Number, Text, UntranslatableError
from clpcrew.rules.typed import (
    HOME_FIELDS,
    Apply,
    Attribute,
    Column,
    Const,
    Expr,
    Field,
    Level,
    Lookup,
    Op,
    Param,
    Property,
    RuleSet,
    Type,
    Var,
    Window,
)
from clpcrew.rules.vocabulary import new_name
from clpcrew.rules.walk import map_children, over_siblings, walk

HOME_VAR = Var(Level.BASE, "home")
"""Prepared expressions read the base of this, so that it ties them to no element."""

_LARGEST = 2**30
"""clingo wraps at 2**31, and a comparison may move one term to the other side."""
_MOST_OPERATIONS = 20_000
_LONGEST_LEG = 2 * DAY
"""Assumed where there is no schedule to say."""


def predicate_stem(name: str) -> str:
    stem = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")
    return stem[0].lower() + stem[1:] if stem[:1].isalpha() else f"x{stem}"


class Vocabulary:
    def __init__(
        self, versions: Sequence[RuleSet], grid: Grid, constants: Constants, standby: bool
    ) -> None:
        """The versions are the rules as written, and as specialised."""
        self._grid, self._standby = grid, standby
        self._names: set[str] = set()
        self._numbers = count(1)
        self._supply = Supply(grid.schedule)
        self.facts = ScheduleFacts(grid)
        self._window_starts: dict[Var, Range] = {}
        nodes = [node for rules in versions for body in _bodies(rules) for node in walk(body)]
        self._tables = {n.place: n.table for n in nodes if isinstance(n, Lookup) and n.place}
        self._parameters = {
            (n.place, constants[n.name]): n.name
            for n in nodes
            if isinstance(n, Param) and n.name in constants and n.place
        }
        self.properties: Mapping[Expr, Property] = {
            body: named for rules in versions for body, named in self._flat_properties(rules)
        }
        """By prepared body."""
        self.analyser = self._analyser()

    def _flat_properties(self, rules: RuleSet) -> Iterator[tuple[Expr, Property]]:
        flatten = flattener_of(rules).flatten
        for each in reversed(list(rules.properties.values())):
            if each.level in (Level.LEG, Level.JOB):
                try:
                    yield self._at_home(flatten(each.body)), each
                except InputError:  # It has a meaning only within a window.
                    continue

    def simplified(self, body: Expr) -> Expr:
        """A flat body without what is constant for want of time zones or standby periods."""
        return fold_constants(self._at_home(body))

    def prepared(self, body: Expr) -> Expr:
        """A constraint's flat body, once it is known to keep to whole numbers of 32 bits."""
        body = self.simplified(body)
        nodes = list(islice(walk(body), _MOST_OPERATIONS + 1))
        if len(nodes) > _MOST_OPERATIONS:
            raise UntranslatableError(f"it has over {_MOST_OPERATIONS:,} operations")
        for node in nodes:
            if isinstance(node, Attribute) and node.field in HOME_FIELDS - {Field.BASE}:
                raise UntranslatableError("it reads the crew member's standby period")
            if over_siblings(node):
                raise UntranslatableError("a job's rule ranges over the JOBS of its pairing")
            if node.type is Type.REAL:
                raise UntranslatableError("it computes with real numbers")
        if any(self.analyser.of(node).magnitude >= _LARGEST for node in nodes):
            raise UntranslatableError("its numbers could pass 32 bits")
        return body

    def _at_home(self, expr: Expr) -> Expr:
        if isinstance(expr, Attribute) and expr.field in HOME_FIELDS:
            if expr.field is Field.BASE or self._standby:
                return replace(expr, of=HOME_VAR)
            return Const(expr.type, None)
        if isinstance(expr, Apply) and expr.op is Op.UTC_OFFSET and self._is_plain_zero(expr):
            return Const(expr.type, 0)
        return map_children(expr, self._at_home)

    def _is_plain_zero(self, offset: Apply) -> bool:
        """Without zones every offset is 0, and what depends on a time difference drops out."""
        return not self._grid.schedule.zones and not range_of(offset).void

    def _analyser(self) -> Analyser:
        grid, legs = self._grid, self._grid.schedule.legs
        facts = replace(
            grid.job_limits.facts(grid.schedule),
            jobs=grid.limits.max_jobs,
            pairing_duration=grid.limits.max_pairing_duration,
            known=self._known,
        )
        longest = max((leg.minutes for leg in legs), default=_LONGEST_LEG)
        days = grid.days(grid.limits.max_pairing_duration + grid.job_limits.max_job_duration)
        times = Range(grid.midnight, grid.midnight + days * DAY + longest)
        return Analyser(
            replace(facts, times=times, leg_length=facts.leg_length.meet(Range(0, longest)))
        )

    def _known(self, expr: Expr) -> Range | None:
        match expr:
            case Attribute(field=Column()):
                return self._supply.attribute(expr)
            case Window():
                self._widen_to(expr)
            case Attribute(field=Field.VALUE):
                return self._window_starts.get(expr.of)
        return None

    def _widen_to(self, window: Window) -> None:
        """The analyser comes to a window before its body, which reads where it starts."""
        starts = union(self.analyser.of(each.body) for each in window.starts)
        self._window_starts[window.var] = starts.not_void()

    def may_be_void(self, expr: Expr) -> bool:
        return self.analyser.of(expr).void

    def constant(self, expr: Const) -> Number | Text:
        assert isinstance(expr.value, int | str)
        if isinstance(expr.value, str):
            return Text(expr.value)
        name = self._parameters.get((expr.place, expr.value)) if expr.place else None
        return Number(int(expr.value), name or "")

    def table_name(self, expr: Expr) -> str | None:
        return self._tables.get(expr.place) if expr.place else None

    def number(self) -> int:
        """A new one each time."""
        return next(self._numbers)

    def predicate(self, stem: str, suffix: str) -> str:
        """A name that no other has. The suffix keeps it from those of the structure files."""
        return new_name(predicate_stem(stem), self._names, f"_{suffix}")


def _bodies(rules: RuleSet) -> Iterator[Expr]:
    yield from (each.body for each in rules.constraints)
    yield from (each.body for each in rules.properties.values())
    yield from (x for t in rules.tables.values() for r in t.rows for x in (r.condition, r.value))
