"""Values as rule text that reads back as the same value, of the same type."""

from collections.abc import Collection

from clpcrew.model.errors import InputError
from clpcrew.rules.build import zero
from clpcrew.rules.typed import MAX_NUMBER, Const, Type
from clpcrew.rules.values import EARLIEST, LATEST, show
from clpcrew.rules.vocabulary import AGGREGATES

_KEYWORDS = {*AGGREGATES, "AND", "NOT", "FOR", "OFF"}
_SCALE = 2**29
"""Below the limit on literals, and exact as a factor of a real."""


def literal(const: Const, taken: Collection[str] = ()) -> str:
    """`taken` are names that an airport's code must not be mistaken for."""
    value, kind = const.value, const.type
    if value is None:
        example = Const(kind, "") if kind in (Type.STRING, Type.AIRPORT) else zero(kind)
        return f"(IF false THEN {literal(example)} ELSE VOID)"
    if isinstance(value, str):
        if "\n" in value or "\r" in value or "\0" in value:
            raise InputError(f"rule text cannot spell the string {value!r}")
        return show(value, Type.STRING if value in _KEYWORDS or value in taken else kind)
    if kind is Type.DATETIME:
        if EARLIEST <= value <= LATEST:
            return show(value, kind)
        return f"({show(0, kind)} + {literal(Const(Type.DURATION, value))})"
    if abs(value) <= MAX_NUMBER:
        return show(value, kind)
    if kind is Type.REAL:
        return f"({literal(Const(kind, value / _SCALE))} * {_SCALE})"
    many, rest = divmod(value, _SCALE)
    return f"({literal(Const(kind, many))} * {_SCALE} + {literal(Const(kind, rest))})"


def quoted(text: str) -> str:
    """A comment, on one line."""
    return show("".join(char if char.isprintable() else " " for char in text), Type.STRING)
