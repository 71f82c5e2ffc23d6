"""The open form of an expression, on which the specialiser reasons.

Properties are written out, while look-ups and windows stay whole. Bound variables are named by
their binder's height, and equal expressions are one object, so `id` serves as a key.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import NamedTuple

from clpcrew.rules.analysis.linear import Linear, Moment, Number, linear
from clpcrew.rules.operators import simplify
from clpcrew.rules.typed import (
    Apply,
    Attribute,
    Const,
    Expr,
    Fold,
    Key,
    Level,
    Lookup,
    Neighbour,
    Op,
    Property,
    Type,
    Use,
    Var,
    Window,
)
from clpcrew.rules.walk import bound_by, children, map_children

IN_WINDOW = Var(Level.WINDOW, "inside")
"""Counts as free in whatever calls inside(), up to the nearest window."""
_IN_TABLE = Var(Level.WINDOW, "key")
_LARGEST_FORM = 400
_ARITHMETIC = (Op.ADD, Op.SUB, Op.MUL, Op.FLOORDIV, Op.CAST)


class Shape(NamedTuple):
    free: frozenset[Var]
    height: int
    """The most binders within one another."""
    size: int
    reads_reals: bool


class Form(NamedTuple):
    """A whole number as a linear form. Two with one `key` differ by sign and a constant."""

    linear: Linear
    key: Hashable | None
    sign: int
    time_weight: Number | None
    """The sum of its times' weights, which is 0 for a stretch of time; None without times."""


class Opener:
    def __init__(self, properties: Mapping[tuple[Level, str], Property]) -> None:
        self._properties = properties
        self._nodes: dict[Hashable, Expr] = {}
        self._shapes: dict[int, Shape] = {}
        self._opened: dict[int, tuple[Expr, Expr]] = {}
        self._renamed: dict[tuple[int, Var, Var], Expr] = {}
        self._forms: dict[tuple[int, int], Form | None] = {}

    def open(self, expr: Expr) -> Expr:
        """`expr` is named but has no parameters, or has open parts, or is open already."""
        if id(expr) in self._shapes:
            return expr
        if id(expr) not in self._opened:
            self._opened[id(expr)] = (expr, self._open(expr))
        return self._opened[id(expr)][1]

    def shape(self, node: Expr) -> Shape:
        return self._shapes[id(node)]

    def rename(self, node: Expr, old: Var, new: Var) -> Expr:
        if old not in self._shapes[id(node)].free or old == new:
            return node
        key = (id(node), old, new)
        if key not in self._renamed:
            inner = map_children(node, lambda child: self.rename(child, old, new))
            if isinstance(inner, Attribute | Fold | Neighbour | Window) and inner.of == old:
                inner = replace(inner, of=new)
            self._renamed[key] = self._intern(inner)
        return self._renamed[key]

    def form(self, node: Expr, minus: Expr | None = None) -> Form | None:
        """Of a whole number or the difference of two. Reals have none, as their rounding shows."""
        key = (id(node), id(minus))
        if key not in self._forms:
            shapes = [self.shape(each) for each in (node, minus) if each]
            usable = all(s.size <= _LARGEST_FORM and not s.reads_reals for s in shapes)
            self._forms[key] = self._form(node, minus) if usable else None
        return self._forms[key]

    def _form(self, node: Expr, minus: Expr | None) -> Form:
        if minus is None:
            form = linear(node)
        else:
            left, right = self.form(node), self.form(minus)
            assert left and right
            form = left.linear.plus(right.linear, -1)
        atoms = {
            repr(atom) if isinstance(atom, Moment) else str(id(self.open(atom))): weight
            for atom, weight in form.terms.items()
        }
        times = [weight for atom, weight in form.terms.items() if isinstance(atom, Moment)]
        sign = 1 if not atoms or atoms[min(atoms)] > 0 else -1
        key = frozenset((atom, sign * weight) for atom, weight in atoms.items())
        exact = atoms and form.low == form.high
        return Form(form, key if exact else None, sign, sum(times) if times else None)

    def _open(self, expr: Expr) -> Expr:
        if isinstance(expr, Use):
            body = self.open(self._properties[expr.of.level, expr.name].body)
            return self.rename(body, Var(expr.of.level), expr.of)
        node = map_children(expr, self.open)
        if isinstance(node, Fold | Neighbour | Window):
            node = self._name_by_height(node)
        folded = simplify(node)
        return folded if id(folded) in self._shapes else self._intern(folded)

    def _name_by_height(self, binder: Fold | Neighbour | Window) -> Expr:
        height = 1 + max(self.shape(child).height for child in children(binder))
        old = bound_by(binder)
        new = tuple(Var(var.level, f"{var.level}{height}" + "+" * n) for n, var in enumerate(old))

        def renamed(child: Expr) -> Expr:
            for names in zip(old, new, strict=True):
                child = self.rename(child, *names)
            return child

        if isinstance(binder, Fold):
            return replace(binder, vars=new, where=renamed(binder.where), body=renamed(binder.body))
        return replace(binder, var=new[0], body=renamed(binder.body))

    def _intern(self, node: Expr) -> Expr:
        """The one object for a node whose children are open, or are constants."""
        if not all(id(child) in self._shapes for child in children(node)):
            node = map_children(node, self.open)
        key = (node.type, _label(node), *map(id, children(node)))
        known = self._nodes.setdefault(key, node)
        if known is node:
            self._shapes[id(node)] = self._measure(node)
        return known

    def _measure(self, node: Expr) -> Shape:
        inner = [self._shapes[id(child)] for child in children(node)]
        bound = bound_by(node)
        free = frozenset[Var]().union(*(shape.free for shape in inner)).difference(bound)
        if isinstance(node, Attribute | Fold | Neighbour | Window):
            free = (free - {IN_WINDOW} if isinstance(node, Window) else free) | {node.of}
        elif isinstance(node, Key):
            free |= {_IN_TABLE}
        elif isinstance(node, Apply) and node.op is Op.INSIDE:
            free |= {IN_WINDOW}
        passes_on = isinstance(node, Fold) or (isinstance(node, Apply) and node.op in _ARITHMETIC)
        return Shape(
            free,
            bool(bound) + max((shape.height for shape in inner), default=0),
            1 + sum(shape.size for shape in inner),
            node.type is Type.REAL or (passes_on and any(shape.reads_reals for shape in inner)),
        )


def _label(node: Expr) -> Hashable:
    """What tells a node from another of its type with the same children."""
    match node:
        case Apply():
            return node.op
        case Const():
            return ("constant", node.value)
        case Attribute():
            return (node.field, node.of)
        case Fold():
            return (node.op, node.vars, node.of)
        case Neighbour():
            return (node.offset, node.var, node.of)
        case Window():
            return (node.length, node.step, node.var, node.of)
        case Lookup():
            return ("table", node.table)
    assert isinstance(node, Key)
    return ("key", node.index)
