"""Which types each operator and function takes, and its typed form."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce

from clpcrew.model.schedule import DAY
from clpcrew.rules.build import arithmetic, convert, duration, integer, truth, zero
from clpcrew.rules.diagnostics import error, suggestion
from clpcrew.rules.typed import MAX_SPAN, TEXTS, Apply, Const, Expr, Op, Place, Type

NUMBERS = (Type.INTEGER, Type.REAL)
AMOUNTS = (*NUMBERS, Type.DURATION)
ORDERED = (*AMOUNTS, Type.TIME, Type.DATETIME)
_OPS = {"+": Op.ADD, "-": Op.SUB, "*": Op.MUL, "/": Op.DIV}
_CLOCK_HINT = {
    frozenset({Type.TIME, Type.DURATION}): "; a time of day ends in AM or PM",
    frozenset({Type.TIME, Type.DATETIME}): "; time(x) gives a datetime's time of day",
    frozenset({Type.INTEGER, Type.DURATION}): "; write a duration as H:MM, or use minutes(x)",
    frozenset({Type.REAL, Type.DURATION}): "; minutes(x) gives a duration as a number",
}


def a_value(kind: Type) -> str:
    return f"{'an' if kind[0] in 'ai' else 'a'} {kind}"


def is_void(expr: Expr) -> bool:
    return isinstance(expr, Const) and expr.value is None


def coerce(expr: Expr, kind: Type, what: str, place: Place) -> Expr:
    """Integers widen to reals, strings stand for airports, and VOID is of any type."""
    if is_void(expr) or (isinstance(expr, Const) and expr.type in TEXTS and kind in TEXTS):
        return replace(expr, type=kind)
    if expr.type is kind or (expr.type in TEXTS and kind in TEXTS):
        return expr
    if (expr.type, kind) == NUMBERS:
        return convert(expr, kind)
    hint = _CLOCK_HINT.get(frozenset({expr.type, kind}), "")
    raise error(f"{what} must be {a_value(kind)}, not {a_value(expr.type)}{hint}", place)


def unify(exprs: Sequence[Expr], what: str, place: Place) -> tuple[Expr, ...]:
    kinds = list(dict.fromkeys(expr.type for expr in exprs if not is_void(expr)))
    if set(kinds) == set(NUMBERS):
        kinds = [Type.REAL]
    elif set(kinds) == set(TEXTS):
        kinds = [Type.AIRPORT]
    if len(kinds) > 1:
        hint = _CLOCK_HINT.get(frozenset(kinds), "")
        found = f"{a_value(kinds[0])} and {a_value(kinds[1])}"
        raise error(f"{what} must be of one type, not {found}{hint}", place)
    return tuple(coerce(expr, kinds[0], what, place) if kinds else expr for expr in exprs)


def require(expr: Expr, kinds: Sequence[Type], what: str, place: Place) -> None:
    if expr.type not in kinds:
        raise error(f"{what} does not apply to {a_value(expr.type)}", place)


def compare(symbol: str, left: Expr, right: Expr, place: Place) -> Expr:
    left, right = unify((left, right), f"the two sides of '{symbol}'", place)
    if is_void(left) or is_void(right):
        raise error("a comparison with VOID is never true; write 'x IS VOID'", place)
    if symbol in ("==", "!="):
        equal = Apply(Type.BOOLEAN, Op.EQ, (left, right), place=place)
        return equal if symbol == "==" else Apply(Type.BOOLEAN, Op.NOT, (equal,), place=place)
    require(left, ORDERED, f"'{symbol}'", place)
    args = (left, right) if symbol[0] == "<" else (right, left)
    return Apply(Type.BOOLEAN, Op.LE if symbol[1:] else Op.LT, args, place=place)


def calculate(symbol: str, left: Expr, right: Expr, place: Place) -> Expr:
    op = _OPS[symbol]
    result: Expr | None
    if left.type in NUMBERS and right.type in NUMBERS:
        kind = Type.REAL if op is Op.DIV or left.type is not right.type else left.type
        result = arithmetic(op, convert(left, kind), convert(right, kind))
    else:
        result = (_shift if symbol in "+-" else _scale)(op, left, right)
    if result is None:
        hint = _CLOCK_HINT.get(frozenset({left.type, right.type}), "")
        found = f"{a_value(left.type)} and {a_value(right.type)}"
        raise error(f"'{symbol}' does not apply to {found}{hint}", place)
    return replace(result, place=place)


def negate(expr: Expr, place: Place) -> Expr:
    require(expr, AMOUNTS, "'-'", place)
    if isinstance(expr, Const) and isinstance(expr.value, int | float):
        return Const(expr.type, -expr.value, place=place)
    return arithmetic(Op.SUB, zero(expr.type), expr)


def time_of_day(expr: Expr) -> Expr:
    return Apply(Type.TIME, Op.MOD, (expr, duration(DAY)))


def _shift(op: Op, left: Expr, right: Expr) -> Expr | None:
    kinds = (left.type, right.type)
    if Type.DURATION in kinds:
        kind = right.type if left.type is Type.DURATION else left.type
        if kind is Type.TIME:
            return time_of_day(Apply(Type.DURATION, op, (left, right)))
        return Apply(kind, op, (left, right)) if kind in (Type.DURATION, Type.DATETIME) else None
    if op is Op.SUB and left.type is right.type and left.type in (Type.TIME, Type.DATETIME):
        return Apply(Type.DURATION, op, (left, right))
    return None


def _scale(op: Op, left: Expr, right: Expr) -> Expr | None:
    if op is Op.MUL and {left.type, right.type} == {Type.DURATION, Type.INTEGER}:
        return Apply(Type.DURATION, op, (left, right))
    real = arithmetic(op, convert(left, Type.REAL), convert(right, Type.REAL))
    if left.type is Type.DURATION and right.type is Type.DURATION:
        return real if op is Op.DIV else None
    scaled = left.type is Type.DURATION and right.type in NUMBERS
    if scaled or (op is Op.MUL and left.type is Type.REAL and right.type is Type.DURATION):
        return convert(real, Type.DURATION)
    return None


def _floor(x: Expr) -> Expr:
    return Apply(Type.INTEGER, Op.CAST, (x,))


def _day(moment: Expr) -> Expr:
    return Apply(Type.INTEGER, Op.FLOORDIV, (moment, duration(DAY)))


def _ceil(x: Expr) -> Expr:
    return arithmetic(Op.SUB, integer(0), _floor(arithmetic(Op.SUB, zero(Type.REAL), x)))


def _weekday(moment: Expr) -> Expr:
    """Day 0 is a Thursday in a dated schedule. A repeating one has its Monday at minute 0."""
    days = _day(moment)
    dated = truth(Op.LE, integer(MAX_SPAN // DAY), days)
    from_monday = arithmetic(
        Op.ADD, days, Apply(Type.INTEGER, Op.IF, (dated, integer(3), integer(0)))
    )
    return arithmetic(Op.ADD, arithmetic(Op.MOD, from_monday, integer(7)), integer(1))


def _utc_offset(moment: Expr, airport: Expr) -> Expr:
    return Apply(Type.DURATION, Op.UTC_OFFSET, (airport, moment))


def _local(moment: Expr, airport: Expr) -> Expr:
    return arithmetic(Op.ADD, moment, _utc_offset(moment, airport))


def _primitive(kind: Type, op: Op) -> Callable[..., Expr]:
    return lambda *args: Apply(kind, op, args)


_FIXED: dict[str, tuple[tuple[Type, ...], Callable[..., Expr]]] = {
    "time": ((Type.DATETIME,), time_of_day),
    "day": ((Type.DATETIME,), _day),
    "weekday": ((Type.DATETIME,), _weekday),
    "local": ((Type.DATETIME, Type.AIRPORT), _local),
    "utc_offset": ((Type.DATETIME, Type.AIRPORT), _utc_offset),
    "minutes": ((Type.DURATION,), lambda x: convert(x, Type.INTEGER)),
    "floor": ((Type.REAL,), _floor),
    "ceil": ((Type.REAL,), _ceil),
    "inside": ((Type.DATETIME, Type.DATETIME), _primitive(Type.DURATION, Op.INSIDE)),
    "credit_limit": ((Type.AIRPORT,), _primitive(Type.DURATION, Op.CREDIT_LIMIT)),
    "crew_limit": ((Type.AIRPORT, Type.INTEGER), _primitive(Type.INTEGER, Op.CREW_LIMIT)),
}
_GENERIC = {"abs": 1, "round": 1, "duration": 1, "real": 1, "div": 2, "mod": 2, "default": 2}
FUNCTIONS = (*_FIXED, *_GENERIC, "min", "max")


def call(written: str, args: Sequence[Expr], place: Place) -> Expr:
    name = written.lower()
    if name not in FUNCTIONS:
        raise error(f"there is no function '{written}'{suggestion(written, FUNCTIONS)}", place)
    wanted = len(_FIXED[name][0]) if name in _FIXED else _GENERIC.get(name, max(2, len(args)))
    if len(args) != wanted:
        raise error(f"{name}() takes {wanted} argument{'s' * (wanted > 1)}, not {len(args)}", place)
    if name not in _FIXED:
        return _generic(name, unify(args, f"the arguments of {name}()", place), place)
    kinds, make = _FIXED[name]
    checked = [
        coerce(arg, kind, f"argument {number} of {name}()", place)
        for number, (arg, kind) in enumerate(zip(args, kinds, strict=True), 1)
    ]
    return replace(make(*checked), place=place)


def _generic(name: str, args: Sequence[Expr], place: Place) -> Expr:
    first = args[0]
    if name == "default":
        return arithmetic(Op.DEFAULT, *args)
    if name in ("min", "max"):
        require(first, ORDERED, f"{name}()", place)
        return reduce(lambda a, b: arithmetic(Op[name.upper()], a, b), args)
    if name in ("div", "mod"):
        require(first, (Type.INTEGER, Type.DURATION), f"{name}()", place)
        whole = Apply(Type.INTEGER, Op.FLOORDIV, tuple(args))
        return whole if name == "div" else arithmetic(Op.MOD, *args)
    if name == "abs":
        require(first, AMOUNTS, "abs()", place)
        return arithmetic(Op.MAX, first, negate(first, place))
    require(first, NUMBERS, f"{name}()", place)
    return convert(first, Type.INTEGER if name == "round" else Type(name))


def within(value: Expr, low: Expr | None, high: Expr | None, place: Place) -> Expr:
    """An inclusive range. One of times of day that ends before it starts runs over midnight."""
    ends = [compare("<=", a, b, place) for a, b in ((low, value), (value, high)) if a and b]
    between = truth(Op.AND, *ends) if len(ends) > 1 else ends[0]
    if value.type is not Type.TIME or low is None or high is None:
        return between
    return truth(Op.IF, truth(Op.LE, low, high), between, truth(Op.OR, *ends))
