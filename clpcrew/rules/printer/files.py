"""A whole rule set as the text of one file."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from clpcrew.rules.printer.expressions import GAP, Printer
from clpcrew.rules.printer.literals import quoted
from clpcrew.rules.printer.names import Context, Vocabulary
from clpcrew.rules.printer.tables import table_lines
from clpcrew.rules.typed import (
    MAX_NUMBER,
    Const,
    Constraint,
    Expr,
    Level,
    Property,
    RuleSet,
    Soft,
    Use,
    Var,
)
from clpcrew.rules.vocabulary import ACTIVITY_NAMES, COST, UNCOVERED_COST

_WIDTH = 100


def format_rules(rules: RuleSet) -> str:
    """Text that loads to rules of the same meaning. They must refer to no parameter."""
    rules = _with_cost(rules, Level.PAIRING, COST, rules.cost)
    blocks: list[Iterator[str]] = []
    match rules.uncovered_cost:
        case Const(value=int() as amount) if abs(amount) <= MAX_NUMBER:
            blocks.append(iter([f"CONSTANTS {UNCOVERED_COST} = {amount}; ENDCONSTANTS"]))
        case None:
            pass
        case cost:
            rules = _with_cost(rules, Level.LEG, UNCOVERED_COST, cost)
    vocabulary = Vocabulary(rules)
    if rules.columns:
        blocks.append(_declarations(rules))
    tables = frozenset(rules.tables)
    blocks += [table_lines(each, vocabulary, tables) for each in rules.tables.values()]
    definitions: list[Property | Constraint | Soft] = [
        *rules.properties.values(),
        *rules.constraints,
        *rules.soft,
    ]
    blocks += [_definition(each, vocabulary) for each in definitions]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _with_cost(rules: RuleSet, level: Level, name: str, cost: Expr) -> RuleSet:
    """Text gives a cost as the property of its reserved name."""
    if cost == Use(cost.type, name, Var(level)):
        return rules
    return replace(
        rules, properties={**rules.properties, (level, name): Property(name, level, cost)}
    )


def _declarations(rules: RuleSet) -> Iterator[str]:
    yield "ACTIVITY Flight"
    yield "  ATTRIBUTES:"
    yield from (f"    {name}: {kind};" for name, kind in rules.columns.items())
    if of_legs := [each for each in rules.properties.values() if each.level is Level.LEG]:
        yield "  PROPERTIES:"
        yield from (f"    {each.name}: {each.body.type};" for each in of_legs)
    yield "ENDACTIVITY"


def _definition(defined: Property | Constraint | Soft, vocabulary: Vocabulary) -> Iterator[str]:
    keyword = "PROPERTY" if isinstance(defined, Property) else "CONSTRAINT"
    context = Context(vocabulary, (Var(defined.level),))
    printer = Printer(context)
    rule = printer.words(defined.kept if isinstance(defined, Soft) else defined.body)
    penalty = printer.words(defined.penalty) if isinstance(defined, Soft) else ""
    yield f"{keyword} {defined.name} OF {ACTIVITY_NAMES[defined.level]}"
    if defined.comment:
        yield f"  COMMENT: {quoted(defined.comment)};"
    if context.constants:
        yield "  CONSTANTS: " + " ".join(f"{n} = {word};" for n, word in context.constants.items())
    if isinstance(defined, Soft):
        yield from _wrapped(
            f"  PENALTY: {penalty};" + f" PRIORITY: {defined.priority};" * bool(defined.priority)
        )
    yield from _wrapped(f"  RULE: {rule};")
    yield f"END{keyword}"


def _wrapped(text: str) -> Iterator[str]:
    """Each line ends at the gap within the fewest parentheses, of those that fill it fairly."""
    pieces, indent, depth = text.split(GAP), "", 0
    depths = [depth := depth + piece.count("(") - piece.count(")") for piece in pieces]
    while pieces:
        ends = list(accumulate(len(piece) + 1 for piece in pieces[:_WIDTH]))
        fitting = [at for at, end in enumerate(ends) if len(indent) + end - 1 <= _WIDTH] or [0]
        fair = [at for at in fitting if ends[at] >= _WIDTH // 3] or fitting
        last = (
            fitting[-1]
            if len(fitting) == len(pieces)
            else min(reversed(fair), key=depths.__getitem__)
        )
        yield indent + " ".join(pieces[: last + 1])
        pieces, depths, indent = pieces[last + 1 :], depths[last + 1 :], "    "
