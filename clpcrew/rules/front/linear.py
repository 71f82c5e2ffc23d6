"""What a program says of the plan, as limits on sums over its pairings."""

from dataclasses import replace

from clpcrew.model.plan import PlannedLeg
from clpcrew.rules import build
from clpcrew.rules.activities import Activity
from clpcrew.rules.diagnostics import RuleError
from clpcrew.rules.evaluate import Evaluator
from clpcrew.rules.front.formulas import Sum, all_of, any_of, negation, parts
from clpcrew.rules.front.relations import Setting
from clpcrew.rules.front.values import UnliftableError
from clpcrew.rules.operators import fold_constants
from clpcrew.rules.plan_limits import plan_limits
from clpcrew.rules.typed import (
    FALSE,
    TRUE,
    Aggregate,
    Apply,
    Const,
    Constraint,
    Expr,
    Field,
    Fold,
    Level,
    Op,
    RuleSet,
    Type,
    Var,
)
from clpcrew.rules.walk import free_vars, map_children, rename, substitute, walk

_PLAN, _PAIRING = Var(Level.PLAN), Var(Level.PAIRING)
_NOT_LINEAR = "a condition on the plan that is no limit on one sum over its pairings"


def plan_constraints(kept: Expr, setting: Setting) -> list[tuple[Level, Expr]]:
    """What is demanded of each pairing on its own becomes a constraint on pairings."""
    each, whole = [], []
    for part in parts(_as_rows(kept, setting)):
        if isinstance(part, Fold) and _over(part, Level.PAIRING, Aggregate.ALL):
            each.append(rename(part.body, {part.vars[0]: _PAIRING}))
        else:
            whole.append(part)
    found = ((Level.PAIRING, all_of(each)), (Level.PLAN, all_of(whole)))
    return [(level, body) for level, body in found if body != TRUE]


def _as_rows(kept: Expr, setting: Setting) -> Expr:
    if any(_of_the_plan(x) and free_vars(x) != {_PLAN} for x in walk(kept)):
        raise UnliftableError("a comparison of one pairing with another")
    rows = all_of(_through_covered_legs(_without_guards(x), setting) for x in parts(kept))
    try:
        limits = (Constraint("", Level.PLAN, rows),)
        plan_limits(RuleSet(limits, build.integer(0)), setting.schedule, setting.bases)
    except RuleError:
        raise UnliftableError(_NOT_LINEAR) from None
    if not all(_is_alone(x) for x in walk(rows) if _of_the_plan(x)):
        raise UnliftableError(_NOT_LINEAR)
    return rows


def covers_all(kept: Expr) -> bool:
    return isinstance(kept, Fold) and _over(kept, Level.LEG, Aggregate.ALL) and kept.body == FALSE


def as_terms(value: Sum, setting: Setting) -> list[tuple[Level, Expr, Expr]]:
    """What each pairing, each uncovered leg and the plan add, and the condition that spares it."""
    terms = {Level.PAIRING: Sum(), Level.LEG: Sum(), Level.PLAN: Sum((), value.constant)}
    fines = []
    for term, factor in value.terms:
        match term:
            case Fold(op=Aggregate.SUM, vars=(var,)) if _is_alone(term):
                own = rename(Sum.of(term.body).where(term.where).expr, {var: Var(var.level)})
                terms[var.level] += Sum.of(own) * factor
            case Apply(op=Op.IF, args=(test, Const(value=int() as yes), Const(value=0))):
                terms[Level.PLAN] += min(0, yes * factor)
                kept = _as_rows(test if yes * factor < 0 else negation(test), setting)
                fines.append((Level.PLAN, build.integer(abs(yes * factor)), kept))
            case _:
                raise UnliftableError("a weight that is no sum over the plan's pairings")
    return [*fines, *((level, x.expr, FALSE) for level, x in terms.items() if x != Sum())]


def _of_the_plan(expr: Expr) -> bool:
    return isinstance(expr, Fold) and expr.of == _PLAN


def _over(expr: Expr, level: Level, *ops: Aggregate) -> bool:
    return (
        isinstance(expr, Fold)
        and expr.of == _PLAN
        and expr.vars[0].level is level
        and expr.op in ops
    )


def _is_alone(fold: Expr) -> bool:
    """Whether what it reads of each element depends on no other."""
    return sum(map(_of_the_plan, walk(fold))) == 1


def _without_guards(condition: Expr) -> Expr:
    """`no pairing is so, or a sum over such pairings is small` needs only its second half."""
    ways = parts(condition, Op.OR)
    for guard in list(ways):
        if isinstance(guard, Fold) and _over(guard, Level.PAIRING, Aggregate.ALL):
            such = rename(negation(guard.body), {guard.vars[0]: _PAIRING})
            rest = any_of(each for each in ways if each != guard)
            empty: dict[Expr, Expr] = {
                x: build.integer(0)
                for x in walk(rest)
                if isinstance(x, Fold)
                and _over(x, Level.PAIRING, Aggregate.SUM)
                and _implies(parts(rename(x.where, {x.vars[0]: _PAIRING})), such)
            }
            if fold_constants(substitute(rest, empty)) == TRUE:
                ways.remove(guard)
    return any_of(ways)


def _implies(known: list[Expr], wanted: Expr) -> bool:
    """As far as shapes show it, with each value that is known put in."""
    values = {
        x.args[0]: x.args[1]
        for x in known
        if isinstance(x, Apply) and x.op is Op.EQ and isinstance(x.args[1], Const)
    }

    def follows(part: Expr) -> bool:
        match part:
            case Fold(op=Aggregate.ANY):
                alike = (
                    x for x in known if isinstance(x, Fold) and replace(x, body=part.body) == part
                )
                return any(_implies([*known, *parts(x.body)], part.body) for x in alike)
            case Apply(op=Op.NOT, args=(Apply(op=Op.EQ, args=(a, b)),)):
                a, b = values.get(a, a), values.get(b, b)
                return any(negation(build.truth(Op.EQ, *x)) in known for x in ((a, b), (b, a)))
        return False

    return all(each in known or follows(each) for each in parts(wanted))


def _through_covered_legs(expr: Expr, setting: Setting) -> Expr:
    """A sum over the uncovered legs is that over all, less that over the operated."""
    if not (isinstance(expr, Fold) and _of_the_plan(expr) and expr.vars[0].level is Level.LEG):
        return map_children(expr, lambda child: _through_covered_legs(child, setting))
    if not _is_alone(expr) or expr.op in (Aggregate.MIN, Aggregate.MAX):
        raise UnliftableError(_NOT_LINEAR)
    if expr.op is not Aggregate.SUM:
        some = expr.body if expr.op is Aggregate.ANY else negation(expr.body)
        count = Fold(Type.INTEGER, Aggregate.SUM, expr.vars, _PLAN, some, build.integer(1))
        none = build.truth(Op.LE, _through_covered_legs(count, setting), build.integer(0))
        return none if expr.op is Aggregate.ALL else negation(none)
    (leg,), evaluator = expr.vars, Evaluator(setting.schedule)
    weight = Sum.of(expr.body).where(expr.where).expr
    legs = (Activity(Level.LEG, planned=PlannedLeg(each)) for each in setting.legs)
    everything = sum(int(evaluator.value(weight, {leg: each}) or 0) for each in legs)
    operated = all_of([negation(build.attribute(Field.DEADHEAD, leg)), expr.where])
    pairing = Var(Level.PAIRING, "covering")
    covered = replace(expr, of=pairing, where=operated)
    total = Fold(Type.INTEGER, Aggregate.SUM, (pairing,), _PLAN, TRUE, covered)
    return build.arithmetic(Op.SUB, build.integer(everything), total)
