"""Turning a sliding window into the few positions at which it must be tested.

What a window holds changes only where one of its edges meets an element's time, and a sum of parts
inside it is linear between such positions.
"""

from dataclasses import dataclass, field, replace

from clpcrew.rules import build
from clpcrew.rules.analysis.analyser import range_of
from clpcrew.rules.build import arithmetic, duration, truth
from clpcrew.rules.diagnostics import error
from clpcrew.rules.typed import (
    TRUE,
    Aggregate,
    Apply,
    Attribute,
    Expr,
    Field,
    Fold,
    Level,
    Neighbour,
    Op,
    Type,
    Var,
    Window,
)
from clpcrew.rules.walk import children, free_vars, map_children, walk


def spell_out_window(window: Window) -> Window:
    """The flat form of a named window whose body is already flat."""
    cutter = _Cutter(window)
    body = cutter.cut(window.body)
    upper_limit = _is_upper_limit(window.body, window.var) and not (cutter.levels and cutter.parts)
    starts = [*cutter.starts_by_departure(upper_limit), *cutter.starts_by_part(upper_limit)]
    if not upper_limit and not cutter.parts:
        body = truth(Op.OR, truth(Op.NOT, cutter.holds_something()), body)
    return replace(window, var=cutter.var, body=body, starts=tuple(dict.fromkeys(starts)))


def edges(window: Var, length: int) -> tuple[Expr, Expr]:
    start = build.attribute(Field.VALUE, window)
    return start, arithmetic(Op.ADD, start, duration(length))


def departs_within(element: Var, window: Var, length: int) -> Expr:
    departure, (start, stop) = build.endpoint(Field.DEPARTURE, element), edges(window, length)
    return truth(Op.AND, truth(Op.LE, start, departure), truth(Op.LT, departure, stop))


def part_between(begin: Expr, end: Expr) -> Expr:
    """The minutes from one time to another, or none if they are not in order."""
    return arithmetic(Op.MAX, build.between(begin, end), duration(0))


@dataclass
class _Cutter:
    """Rewrites folds over the part within the window as folds over the whole."""

    window: Window
    levels: dict[Level, None] = field(default_factory=dict)
    """The levels whose elements count by where they start."""
    parts: list[Fold] = field(default_factory=list)
    """For each inside(), an EACH fold with that call as its body."""

    @property
    def var(self) -> Var:
        return Var(Level.WINDOW, self.window.var.name)

    def cut(self, expr: Expr, around: Fold | None = None) -> Expr:
        part, whole = self.window.var, self.window.of
        if _is_inside(expr):
            return self._overlap(expr, around)
        if isinstance(expr, Window) and expr.of == part:
            raise error("a window cannot lie within another", expr.place)
        if isinstance(expr, Fold) and expr.of == part:
            inner = map_children(expr, lambda child: self.cut(child, expr))
            assert isinstance(inner, Fold)
            if any(map(_is_inside, walk(expr))):
                return replace(inner, of=whole)
            self.levels[expr.vars[0].level] = None
            return replace(
                inner, of=whole, where=build.both(inner.where, self._holds(expr.vars[0]))
            )
        inner = map_children(expr, lambda child: self.cut(child, around))
        if isinstance(inner, Attribute | Neighbour) and inner.of == part:
            return replace(inner, of=whole)
        return inner

    def _overlap(self, call: Expr, around: Fold | None) -> Expr:
        if around is None or not free_vars(call) <= {*around.vars, self.window.of}:
            cause = "inside() takes two times of each element: SUM OF inside(a, b) OF ELEMENTS"
            raise error(cause, call.place)
        where = around.where
        if self.window.var in free_vars(where) or any(map(_is_inside, walk(where))):
            raise error("with inside(), WHERE cannot depend on the window", call.place)
        self.parts.append(replace(around, op=Aggregate.EACH, of=self.window.of, body=call))
        (begin, end), (start, stop) = children(call), edges(self.var, self.window.length)
        return part_between(arithmetic(Op.MAX, begin, start), arithmetic(Op.MIN, end, stop))

    def _holds(self, element: Var) -> Expr:
        return departs_within(element, self.var, self.window.length)

    def _elements(self) -> list[Var]:
        levels = self.levels or [build.ELEMENT_LEVEL[self.window.of.level]]
        return [Var(level, f"{self.var.name}_{level}") for level in levels]

    def holds_something(self) -> Expr:
        tests = [
            Fold(Type.BOOLEAN, Aggregate.ANY, (each,), self.window.of, TRUE, self._holds(each))
            for each in self._elements()
        ]
        return tests[0] if len(tests) == 1 else truth(Op.OR, *tests)

    def starts_by_departure(self, upper_limit: bool) -> list[Fold]:
        """An element leaves the window one step after its time, and enters a length before."""
        if self.parts and not self.levels:
            return []
        step, length = self.window.step, self.window.length
        shifts = (0,) if upper_limit else (0, step, step - length, -length)
        return [
            Fold(Type.DATETIME, Aggregate.EACH, (each,), self.window.of, TRUE, start)
            for each in self._elements()
            for start in (self._on_step(build.endpoint(Field.DEPARTURE, each), s) for s in shifts)
        ]

    def starts_by_part(self, upper_limit: bool) -> list[Fold]:
        step, length = self.window.step, self.window.length
        rounding = (0,) if step == 1 else (0, step)
        starts = []
        for part in self.parts:
            begin, end = children(part.body)
            moments = [(begin, 0), (end, -length)]
            moments += [] if upper_limit else [(begin, -length), (end, 0)]
            starts += [
                replace(part, type=Type.DATETIME, body=self._on_step(time, shift + extra))
                for time, shift in moments
                for extra in rounding
            ]
        return starts

    def _on_step(self, time: Expr, shift: int) -> Expr:
        if self.window.step > 1:
            step = duration(self.window.step)
            time = Apply(
                Type.DATETIME, Op.MUL, (Apply(Type.INTEGER, Op.FLOORDIV, (time, step)), step)
            )
        return arithmetic(Op.ADD, time, duration(shift)) if shift else time


def _is_inside(expr: Expr) -> bool:
    return isinstance(expr, Apply) and expr.op is Op.INSIDE


def _is_upper_limit(body: Expr, part: Var) -> bool:
    """Whether `body` only caps sums that grow with the window's contents."""
    match body:
        case Apply(op=Op.AND):
            return all(_is_upper_limit(arg, part) for arg in body.args)
        case Apply(op=Op.LE | Op.LT, args=(Fold(op=Aggregate.SUM, vars=(_,)) as total, limit)):
            independent = part not in free_vars(limit) | free_vars(total.where) | free_vars(
                total.body
            )
            plain = _is_inside(total.body) or not any(map(_is_inside, walk(total)))
            return total.of == part and independent and plain and range_of(total.body).low >= 0
    return False
