"""Loading a rule set from packs, files or text."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from clpcrew.model.errors import InputError
from clpcrew.model.schedule import OUTSIDE_PERIOD, Calendar, Schedule
from clpcrew.rules import build
from clpcrew.rules.attributes import validate_columns
from clpcrew.rules.checks.assemble import assemble
from clpcrew.rules.checks.definitions import DefinitionChecker
from clpcrew.rules.checks.program import Program
from clpcrew.rules.diagnostics import RuleError, excerpt, suggestion
from clpcrew.rules.size import too_deep
from clpcrew.rules.sources import Library, pack_names, pack_summaries
from clpcrew.rules.syntax.tree import Constant
from clpcrew.rules.typed import (
    Apply,
    Attribute,
    Column,
    Expr,
    Level,
    Op,
    RuleSet,
    Source,
    Type,
    Var,
)

__all__ = ["default_pack", "load_rules", "pack_names", "pack_summaries", "with_parameters"]


def default_pack(schedule: Schedule) -> str:
    return "classic" if schedule.calendar is Calendar.DAILY else "monthly"


def load_rules(
    sources: Sequence[str | Path | Source],
    parameters: Mapping[str, object] | None = None,
    schedule: Schedule | None = None,
    *,
    unsaved: Mapping[Path, str] | None = None,
) -> RuleSet:
    """The rules of these packs, files and texts together. A `Source` never reaches the disk.

    Parameters are text as on a command line, or Python values. With a schedule, rules may read
    its further columns without declaring them.
    """
    given = {each.name: each for each in sources if isinstance(each, Source)}
    library = Library(given, unsaved=unsaved or {})
    rules = _load(library, sources, parameters or {}, schedule, {})
    if schedule is not None:
        validate_columns(rules.columns, schedule)
    return rules


def with_parameters(rules: RuleSet, parameters: Mapping[str, object]) -> RuleSet:
    """The same rules with some parameters changed, rebuilt from the texts that they hold."""
    library = Library({each.name: each for each in rules.sources}, dict(rules.links))
    earlier = {name: p.value for name, p in rules.parameters.items() if p.value != p.default}
    return _load(library, rules.roots, earlier | dict(parameters), None, rules.columns)


def _load(
    library: Library,
    roots: Sequence[str | Path | Source],
    settings: Mapping[str, object],
    schedule: Schedule | None,
    columns: Mapping[str, Type],
) -> RuleSet:
    try:
        names = library.add_roots(roots)
        program = Program(library.files, library.included)
        _check_names(settings, program)
        rules = assemble(DefinitionChecker(program, settings, schedule, columns))
    except RuleError as fault:
        fault.excerpt = excerpt(fault.place, library.sources.values())
        raise
    except RecursionError:
        # The limit on depth comes first, unless the caller is itself deep in the stack.
        raise too_deep(None) from None
    rules = replace(rules, sources=tuple(library.sources.values()), roots=names)
    return replace(rules, links=library.links, uncovered_cost=_free_outside_period(rules))


def _free_outside_period(rules: RuleSet) -> Expr | None:
    cost = rules.uncovered_cost
    if cost is None or rules.columns.get(OUTSIDE_PERIOD) is not Type.BOOLEAN:
        return cost
    outside = Attribute(Type.BOOLEAN, Column(OUTSIDE_PERIOD), Var(Level.LEG))
    return Apply(cost.type, Op.IF, (outside, build.integer(0), cost), place=cost.place)


def _check_names(settings: Mapping[str, object], program: Program) -> None:
    known = [name for name, each in program.constants.items() if isinstance(each, Constant)]
    for name in settings:
        if name not in known:
            hint = suggestion(name, known) or f"; they have {', '.join(known[:30]) or 'none'}"
            raise InputError(f"the rules have no parameter '{name}'{hint}")
