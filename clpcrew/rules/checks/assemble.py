"""The rule set of a checked program, and the checks that need all of it."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from clpcrew.rules import build
from clpcrew.rules.analysis.analyser import Analyser
from clpcrew.rules.checks.definitions import COSTS, DefinitionChecker, as_cost
from clpcrew.rules.diagnostics import error, overflow
from clpcrew.rules.syntax import tree
from clpcrew.rules.typed import (
    HOME_FIELDS,
    MAX_MAGNITUDE,
    Apply,
    Attribute,
    Const,
    Constraint,
    Diagnostic,
    Expr,
    Field,
    Level,
    Neighbour,
    Op,
    Param,
    Parameter,
    Place,
    RuleSet,
    Soft,
    Use,
    Var,
)
from clpcrew.rules.vocabulary import COST, UNCOVERED_COST
from clpcrew.rules.walk import distinct_nodes, parameters_read

_READ_BY_ENGINE = (UNCOVERED_COST, "day_off")
_PLAN_ONLY = (Field.RIDERS, Op.CREDIT_LIMIT, Op.CREW_LIMIT)


def assemble(checker: DefinitionChecker) -> RuleSet:
    program = checker.program
    constraints: dict[bool, list[Constraint]] = {True: [], False: []}
    soft: list[Soft] = []
    for each in program.definitions:
        body = checker.body(each, each.name.place)
        if each.is_constraint:
            name = program.unique_names[each]
            constraint = Constraint(name, each.level, body, each.comment, each.name.place)
            softness = checker.softness(each)
            read = [body, softness[0]] if softness else [body]
            active = each.active and not any(_switched_off(x, checker) for x in read)
            if softness and active:
                penalty, priority = softness
                soft.append(
                    Soft(name, each.level, priority, penalty, body, each.comment, each.name.place)
                )
            else:
                constraints[active].append(constraint)
    for constant in program.constants.values():
        if isinstance(constant, tree.Constant):
            checker.parameter(constant, constant.name.place)
        else:
            checker.table(constant, None, constant.name.place)
    rules = RuleSet(
        tuple(constraints[True]),
        _cost(checker),
        _uncovered_cost(checker),
        properties=checker.properties,
        tables=checker.tables,
        switched_off=tuple(constraints[False]),
        columns=checker.columns,
        soft=tuple(soft),
        warnings=(*program.warnings, *_unused(checker)),
    )
    _check_flat(rules, checker)
    return replace(rules, parameters=_grouped(rules, checker))


def _switched_off(expr: Expr, checker: DefinitionChecker) -> list[str]:
    off = {name for name, each in checker.parameters.items() if each.value is None}
    if not off:
        return []
    return sorted(off & parameters_read(expr, checker.properties, checker.tables, needed_only=True))


def _cost(checker: DefinitionChecker) -> Expr:
    pairing = Var(Level.PAIRING)
    defined = checker.properties.get((Level.PAIRING, COST))
    if defined is None:
        cause = "the rules define no 'cost' OF Pairing, so a pairing costs its minutes away"
        checker.program.warnings.append(Diagnostic(cause))
        return as_cost(build.length(pairing), COST, None)
    if off := _switched_off(defined.body, checker):
        raise error(f"parameter {off[0]} cannot be off, as the cost needs it", defined.place)
    return Use(defined.body.type, COST, pairing, place=defined.place)


def _uncovered_cost(checker: DefinitionChecker) -> Expr | None:
    cost: Expr
    if defined := checker.properties.get((Level.LEG, UNCOVERED_COST)):
        cost = Use(defined.body.type, UNCOVERED_COST, Var(Level.LEG), place=defined.place)
    elif parameter := checker.parameters.get(UNCOVERED_COST):
        if parameter.is_set:
            raise error(f"'{UNCOVERED_COST}' must be a number, not a set", parameter.place)
        reference = Param(parameter.type, UNCOVERED_COST, place=parameter.place)
        cost = as_cost(reference, UNCOVERED_COST, parameter.place)
    else:
        return None
    return None if _switched_off(cost, checker) else cost


def _unused(checker: DefinitionChecker) -> Iterator[Diagnostic]:
    program = checker.program
    named: list[tree.Definition | tree.Constant | tree.TableDefinition] = [
        *(each for name, each in program.constants.items() if name not in _READ_BY_ENGINE),
        *(
            each
            for each in program.definitions
            if not each.is_constraint and (each.level, each.name.text) not in COSTS
        ),
    ]
    for each in named:
        # What an included file offers and nobody takes up is no fault of either.
        if each not in checker.used and not program.is_included(each.name.place.file):
            yield Diagnostic(f"'{each.name.text}' is never used", each.name.place)


def _roots(rules: RuleSet) -> Iterator[tuple[Expr, Level, Place | None]]:
    for each in rules.constraints:
        yield each.body, each.level, each.place
    for soft in rules.soft:
        yield from ((x, soft.level, soft.place) for x in (soft.kept, soft.penalty))
    yield rules.cost, Level.PAIRING, rules.cost.place
    if rules.uncovered_cost:
        yield rules.uncovered_cost, Level.LEG, rules.uncovered_cost.place


def _check_flat(rules: RuleSet, checker: DefinitionChecker) -> None:
    nodes = 0
    for root, _, place in _roots(rules):
        checker.measure.check(root, place, nodes)
        nodes += checker.measure(root).nodes
    for root, level, place in _roots(rules):
        analyser = Analyser()
        # Innermost first, so that the analyser never meets a number beyond the limit.
        for node in distinct_nodes(checker.flattener.flatten(root)):
            if cause := _misplaced(node, level):
                raise error(cause, node.place or place)
            if not isinstance(node, Const) and analyser.of(node).magnitude > MAX_MAGNITUDE:
                raise overflow(node.place or place)


def _misplaced(node: Expr, level: Level) -> str | None:
    what = node.field if isinstance(node, Attribute) else isinstance(node, Apply) and node.op
    if what in _PLAN_ONLY and level is not Level.PLAN:
        return "only a Solution's constraints can read this"
    if level is Level.LEG and (what in HOME_FIELDS or isinstance(node, Neighbour)):
        return f"'{UNCOVERED_COST}' cannot read this, as an uncovered leg is in no pairing"
    return None


def _grouped(rules: RuleSet, checker: DefinitionChecker) -> Mapping[str, Parameter]:
    """The parameters in the order written, each with the activity whose rules most read it."""
    votes: dict[str, Counter[Level]] = {name: Counter() for name in checker.parameters}
    off = [(each.body, each.level, None) for each in rules.switched_off]
    for root, level, _ in (*_roots(rules), *off):
        pending = list(parameters_read(root, checker.properties, checker.tables))
        for name in pending:
            votes[name][Level.PLAN if level is Level.LEG else level] += 1
            pending += [each for each in checker.derived_from.get(name, ()) if each not in pending]
    if UNCOVERED_COST in votes:
        votes[UNCOVERED_COST][Level.PLAN] += 1
    return {
        name: replace(checker.parameters[name], level=_chief(name, votes[name], rules))
        for name in checker.program.constants
        if name in checker.parameters
    }


def _chief(name: str, votes: Counter[Level], rules: RuleSet) -> Level | None:
    namesakes = [
        each.level for each in (*rules.constraints, *rules.switched_off) if each.name == name
    ]
    return max(votes, key=lambda level: (level in namesakes, votes[level]), default=None)
