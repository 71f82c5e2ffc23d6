"""Writing out parameters, properties, tables and windows, which leaves the flat form."""

from collections.abc import Mapping
from dataclasses import replace

from clpcrew.rules.diagnostics import error
from clpcrew.rules.operators import simplify
from clpcrew.rules.size import Measure
from clpcrew.rules.typed import (
    FALSE,
    TRUE,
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
    Param,
    Parameter,
    Property,
    RuleSet,
    Table,
    Use,
    Var,
    Window,
)
from clpcrew.rules.walk import bound_by, children, distinct_nodes, map_children
from clpcrew.rules.windows import spell_out_window

_DECISIVE = {Op.AND: FALSE, Op.OR: TRUE}


def flatten(rules: RuleSet) -> RuleSet:
    """The same rules in flat form. The parameters stay listed, though nothing refers to them."""
    flat = flattener_of(rules).flatten
    return replace(
        rules,
        constraints=tuple(replace(each, body=flat(each.body)) for each in rules.constraints),
        cost=flat(rules.cost),
        uncovered_cost=rules.uncovered_cost and flat(rules.uncovered_cost),
        soft=tuple(replace(x, penalty=flat(x.penalty), kept=flat(x.kept)) for x in rules.soft),
        properties={},
        tables={},
        switched_off=(),
    )


def flattener_of(rules: RuleSet) -> "Flattener":
    return Flattener(rules.properties, rules.tables, rules.parameters)


def with_parameter(expr: Expr, parameters: Mapping[str, Parameter]) -> Expr:
    """A parameter as its value, or IN with a parameter's set written out. All else stays."""
    match expr:
        case Param() if not isinstance(value := parameters[expr.name].value, tuple):
            return Const(expr.type, value, place=expr.place)
        case Apply(op=Op.IN, args=(tested, Param() as named)):
            if isinstance(held := parameters[named.name].value, tuple):
                return replace(expr, args=(tested, *(Const(named.type, each) for each in held)))
    return expr


class Flattener:
    def __init__(
        self,
        properties: Mapping[tuple[Level, str], Property],
        tables: Mapping[str, Table],
        parameters: Mapping[str, Parameter],
    ) -> None:
        self._properties, self._tables, self._parameters = properties, tables, parameters
        self._measure = Measure(properties, tables, parameters)
        self._written: dict[tuple[str, Var], Expr] = {}

    def flatten(self, expr: Expr, keys: tuple[Expr, ...] = ()) -> Expr:
        """`keys` stand for the variables, when `expr` is a part of a table."""
        flat = self._write_out(expr, {}, keys)
        for node in distinct_nodes(flat):
            if isinstance(node, Apply) and node.op is Op.INSIDE:
                raise error("inside() has a meaning only within FOR TIMEWINDOW", node.place)
        return flat

    def _write_out(self, expr: Expr, names: Mapping[Var, Var], keys: tuple[Expr, ...]) -> Expr:
        match expr:
            case Const():
                return expr
            case Key():
                return keys[expr.index]
            case Param():
                return with_parameter(expr, self._parameters)
            case Attribute():
                return replace(expr, of=names.get(expr.of, expr.of))
            case Use():
                return self._property(expr.name, names.get(expr.of, expr.of))
            case Lookup():
                return self._look_up(expr, [self._write_out(a, names, keys) for a in expr.args])
            case Apply():
                args = self._operands(expr, names, keys)
                return simplify(Apply(expr.type, expr.op, args, place=expr.place))
        return self._bind(expr, names)

    def _property(self, name: str, of: Var) -> Expr:
        if (name, of) not in self._written:
            body = self._properties[of.level, name].body
            self._written[name, of] = self._write_out(body, {Var(of.level): of}, ())
        return self._written[name, of]

    def _operands(
        self, expr: Apply, names: Mapping[Var, Var], keys: tuple[Expr, ...]
    ) -> tuple[Expr, ...]:
        """Those that a constant before them rules out are not written out, but left void."""
        args: list[Expr] = []
        decided = False
        for at, arg in enumerate(children(with_parameter(expr, self._parameters))):
            test = args[-1] if expr.op is Op.IF and at % 2 else None
            skipped = decided or test == FALSE
            args.append(Const(arg.type, None) if skipped else self._write_out(arg, names, keys))
            decided = decided or test == TRUE or args[-1] == _DECISIVE.get(expr.op)
        return tuple(args)

    def _look_up(self, expr: Lookup, keys: list[Expr]) -> Expr:
        rows = self._tables[expr.table].rows
        cells = [self._write_out(c, {}, tuple(keys)) for r in rows for c in (r.condition, r.value)]
        miss = Const(expr.type, None, place=expr.place)
        return simplify(Apply(expr.type, Op.IF, (*cells, miss), place=expr.place))

    def _bind(self, expr: Fold | Neighbour | Window, names: Mapping[Var, Var]) -> Expr:
        """Naming a variable by its binder's height makes equal expressions look the same."""
        height = self._measure(expr).binders
        old = bound_by(expr)
        new = tuple(Var(v.level, f"{v.level}{height}" + "+" * n) for n, v in enumerate(old))
        if isinstance(expr, Window):
            new = (Var(expr.var.level, f"window{height}"),)
        inner = {**names, **dict(zip(old, new, strict=True))}
        flat = map_children(expr, lambda child: self._write_out(child, inner, ()))
        assert isinstance(flat, Fold | Neighbour | Window)
        of = names.get(expr.of, expr.of)
        if isinstance(flat, Fold):
            return simplify(replace(flat, vars=new, of=of))
        flat = replace(flat, var=new[0], of=of)
        if isinstance(flat, Window) and flat.var.level is not Level.WINDOW:
            return simplify(spell_out_window(flat))
        return flat
