"""Rewriting by the shape of an expression. Each rule keeps the value, void included."""

from dataclasses import replace

from clpcrew.rules import build
from clpcrew.rules.analysis.ranges import listed
from clpcrew.rules.operators import simplify
from clpcrew.rules.specialise.knowledge import Knowledge
from clpcrew.rules.typed import FALSE, TRUE, WHOLE, Aggregate, Apply, Const, Expr, Fold, Op, Type

_DUAL_OPS = {Op.AND: Op.OR, Op.OR: Op.AND}
_DUAL_FOLDS = {Aggregate.ALL: Aggregate.ANY, Aggregate.ANY: Aggregate.ALL}


def rewritten(expr: Expr, known: Knowledge) -> Expr:
    """One node, whose children are rewritten already."""
    expr = simplify(expr)
    if not isinstance(expr, Apply):
        return expr
    match expr.op:
        case Op.NOT:
            return negation(expr.args[0])
        case Op.AND | Op.OR:
            return _connective(expr)
        case Op.IF:
            return _choice(expr, known)
        case Op.ADD | Op.SUB | Op.MUL:
            return _arithmetic(expr)
        case Op.MIN | Op.MAX:
            return _extreme(expr, known)
        case Op.DEFAULT if not known.of(expr.args[0]).void:
            return expr.args[0]
        case Op.IN:
            return _membership(expr, known)
        case Op.EQ | Op.LE | Op.LT:
            return _comparison(expr, known)
    return expr


def negation(expr: Expr) -> Expr:
    match expr:
        case Apply(op=Op.NOT):
            return expr.args[0]
        case Apply(op=Op.LE | Op.LT):
            return replace(expr, op=Op.LT if expr.op is Op.LE else Op.LE, args=expr.args[::-1])
        case Apply(op=Op.AND | Op.OR):
            return replace(expr, op=_DUAL_OPS[expr.op], args=tuple(map(negation, expr.args)))
        case Fold(op=Aggregate.ALL | Aggregate.ANY):
            return replace(expr, op=_DUAL_FOLDS[expr.op], body=negation(expr.body))
    return simplify(Apply(Type.BOOLEAN, Op.NOT, (expr,), place=expr.place))


def _connective(expr: Apply) -> Expr:
    nested = (
        arg.args if isinstance(arg, Apply) and arg.op is expr.op else (arg,) for arg in expr.args
    )
    args = tuple(dict.fromkeys(part for parts in nested for part in parts))
    return args[0] if len(args) == 1 else replace(expr, args=args)


def _choice(expr: Apply, known: Knowledge) -> Expr:
    args = expr.args
    if isinstance(args[-1], Apply) and args[-1].op is Op.IF:
        args = (*args[:-1], *args[-1].args)
    while len(args) > 1 and args[-2] == args[-1] and not known.of(args[-3]).void:
        args = (*args[:-3], args[-1])
    match args:
        case (only,):
            return only
        case (test, Const(value=True), Const(value=False)):
            return test
        case (test, Const(value=False), Const(value=True)):
            return negation(test)
        case (Apply(op=Op.NOT, args=(test,)), first, second):
            args = (test, second, first)
    return replace(expr, args=args)


def _arithmetic(expr: Apply) -> Expr:
    left, right = expr.args
    neutral = 1 if expr.op is Op.MUL else 0
    if isinstance(right, Const) and right.value == neutral and left.type is expr.type:
        return left
    if isinstance(left, Const) and left.value == neutral and right.type is expr.type:
        return expr if expr.op is Op.SUB else right
    amount, moved = _shift(expr), left
    if amount is None:
        return expr
    if isinstance(left, Apply) and (inner := _shift(left)) is not None:
        amount, moved = amount + inner, left.args[0]
    shift = (moved, Const(right.type, abs(amount)))
    return replace(expr, op=Op.ADD if amount > 0 else Op.SUB, args=shift) if amount else moved


def _shift(expr: Expr) -> int | None:
    """The constant that a sum of whole numbers adds to its first argument."""
    match expr:
        case Apply(op=Op.ADD | Op.SUB, args=(moved, Const(value=int() as amount) as shift)):
            if moved.type is expr.type and shift.type in (Type.INTEGER, Type.DURATION):
                return amount if expr.op is Op.ADD else -amount
    return None


def _extreme(expr: Apply, known: Knowledge) -> Expr:
    for small, large in (expr.args, expr.args[::-1]):
        kept, lost = (small, large) if expr.op is Op.MIN else (large, small)
        in_order = known.of(build.truth(Op.LE, small, large))
        if not in_order.may_be_false and not known.of(lost).void:
            return kept
    return expr


def _membership(expr: Apply, known: Knowledge) -> Expr:
    tested, *members = expr.args
    values = known.of(tested)
    possible = [
        each
        for each in members
        if isinstance(each, Const) and not listed((each.value,)).meet(values).empty
    ]
    return replace(expr, op=Op.EQ if len(possible) == 1 else Op.IN, args=(tested, *possible))


def _comparison(expr: Apply, known: Knowledge) -> Expr:
    for side in (0, 1):
        subject, limit = expr.args[side], expr.args[1 - side]
        if not isinstance(limit, Const):
            continue
        if limit.type is Type.BOOLEAN:
            return subject if limit == TRUE else negation(subject)
        if isinstance(subject, Apply) and subject.op is Op.IF:
            return _into_branches(expr, side, subject, known)
        if limit.type in WHOLE and isinstance(subject, Fold):
            return _as_quantifier(expr, side, subject, known)
    return expr


def _into_branches(test: Apply, side: int, choice: Apply, known: Knowledge) -> Expr:
    """A comparison of constant branches with a constant is a choice of truths."""
    args = list(choice.args)
    for at in (*range(1, len(args), 2), len(args) - 1):
        if not isinstance(args[at], Const):
            return test
        args[at] = simplify(replace(test, args=(args[at], test.args[1 - side])[:: 1 - 2 * side]))
    return _choice(Apply(Type.BOOLEAN, Op.IF, tuple(args), place=test.place), known)


def _as_quantifier(test: Apply, side: int, count: Fold, known: Knowledge) -> Expr:
    """A test of whether a filtered count is zero is ANY or ALL."""
    is_count = count.op is Aggregate.SUM and count.body == build.integer(1)
    if not is_count or len(count.vars) > 1 or count.where == TRUE or known.of(count.where).void:
        return test
    limit = test.args[1 - side]
    at_zero, at_one = (
        simplify(replace(test, args=(build.integer(n), limit)[:: 1 - 2 * side])) for n in (0, 1)
    )
    if at_zero == at_one or (test.op is Op.EQ and at_zero == FALSE):
        return test
    some = replace(count, type=Type.BOOLEAN, op=Aggregate.ANY, where=TRUE, body=count.where)
    return some if at_one == TRUE else negation(some)
