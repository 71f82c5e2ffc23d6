"""A table as rule text: a grid where it is one, else a list with a column for each variable."""

import re
from collections.abc import Iterator

from clpcrew.rules.build import all_of, truth
from clpcrew.rules.printer.expressions import GAP, Binding, Printer
from clpcrew.rules.printer.names import Context, Vocabulary
from clpcrew.rules.typed import TRUE, Apply, Const, Expr, Key, Op, Row, Table, Type
from clpcrew.rules.walk import conjuncts, walk

_PLAIN_NAME = re.compile(r"[a-z][A-Za-z0-9_]*")
_KEYWORD = re.compile(r"(?i)if|then|else|where|of|in|or|and|not|for|is|true|false|table|otherwise")


def table_lines(table: Table, vocabulary: Vocabulary, others: frozenset[str]) -> Iterator[str]:
    """`others` are the names of tables, which a variable must not hide."""
    keys: list[str] = []
    for name, _ in table.keys:
        usable = _PLAIN_NAME.fullmatch(name) and not _KEYWORD.fullmatch(name)
        spare = (each for each in vocabulary.unused("key") if each not in keys)
        keys.append(name if usable and name not in others and name not in keys else next(spare))
    printer = Printer(Context(vocabulary, ()), tuple(keys))
    rows = [_cells(row, table, printer) for row in table.rows]
    lines = _as_grid(keys, rows) or [[*keys, "value"], *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    yield f"TABLE {table.name}"
    for cells in lines:
        padded = (cell.ljust(width) for cell, width in zip(cells, widths, strict=True))
        yield "  " + " | ".join(padded).rstrip().replace(GAP, " ")
    yield ";"


def _as_grid(keys: list[str], rows: list[list[str]]) -> list[list[str]] | None:
    """The last variable across, where the rows go through the same tests of it again and again."""
    across = list(dict.fromkeys(row[-2] for row in rows))
    runs = [rows[at : at + len(across)] for at in range(0, len(rows), len(across))]
    regular = all(
        [row[:-1] for row in run] == [[*run[0][:-2], test] for test in across] for run in runs
    )
    if len(keys) != 2 or len(across) < 2 or not regular:
        return None
    return [["/".join(keys), *across], *([run[0][0], *(row[-1] for row in run)] for run in runs)]


def _cells(row: Row, table: Table, printer: Printer) -> list[str]:
    columns: list[list[Expr]] = [[] for _ in table.keys]
    for test in conjuncts(row.condition):
        columns[min((n.index for n in walk(test) if isinstance(n, Key)), default=0)].append(test)
    keys = (Key(kind, index) for index, (_, kind) in enumerate(table.keys))
    value = (
        printer.value
        if any(r.value != Const(table.type, None) for r in table.rows)
        else printer.words
    )
    return [*(_pattern(columns[key.index], key, printer) for key in keys), value(row.value)]


def _pattern(tests: list[Expr], key: Key, printer: Printer) -> str:
    def words(expr: Expr) -> str:
        return printer.words(expr, Binding.SUM)

    match tests:
        case []:
            return "*"
        case [Apply(op=Op.EQ, args=(Key(), Const() as value))]:
            return words(value)
        case [Apply(op=Op.IN, args=(Key(), *members))]:
            return "{" + ", ".join(map(words, members)) + "}"
        case [Apply(op=Op.OR, args=parts)] if (ends := _ends(list(parts))) and ends[0]:
            if ends[1] and ends[0].type is Type.TIME and not _in_order(*ends):
                return f"{words(ends[0])}..{words(ends[1])}"
        case _ if (ends := _ends(tests)) and _in_order(*ends):
            return "..".join(words(end) if end else "" for end in ends)
    if not any(isinstance(node, Key) for test in tests for node in walk(test)):
        # A cell that names no variable would be read as the variable's value.
        tests = [*tests, truth(Op.OR, truth(Op.IS_VOID, key), TRUE)]
    return printer.words(all_of(tests))


def _ends(tests: list[Expr]) -> tuple[Const | None, Const | None] | None:
    """Of an inclusive range on one key."""
    match tests:
        case [Apply(op=Op.LE, args=(Const() as low, Key()))]:
            return low, None
        case [Apply(op=Op.LE, args=(Key(), Const() as high))]:
            return None, high
        case [
            Apply(op=Op.LE, args=(Const() as low, Key() as key)),
            Apply(op=Op.LE, args=(same, Const() as high)),
        ] if same == key:
            return low, high
    return None


def _in_order(low: Const | None, high: Const | None) -> bool:
    ends = [end.value for end in (low, high) if end and isinstance(end.value, int | float)]
    return ends == sorted(ends)
