"""A specialisation for people to read: which rules went, and why."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from clpcrew.model.schedule import Schedule
from clpcrew.rules.printer import format_rules
from clpcrew.rules.specialise.implication import Demand
from clpcrew.rules.specialise.rewriter import Rewriter
from clpcrew.rules.specialise.specialiser import Specialiser
from clpcrew.rules.typed import (
    FALSE,
    TEXTS,
    TRUE,
    Apply,
    Attribute,
    Column,
    Const,
    Constraint,
    Expr,
    Field,
    Fold,
    Level,
    Op,
    Param,
    RuleSet,
    Type,
    Use,
    Window,
)
from clpcrew.rules.values import show
from clpcrew.rules.walk import children, walk

_WORDS: dict[Field | Column, str] = {
    Field.DEPARTURE: "departure time",
    Field.ARRIVAL: "arrival time",
    Field.ORIGIN: "departure airport",
    Field.DESTINATION: "arrival airport",
}
_MOST_GROUNDS = 3
_MOST_MEMBERS = 6


@dataclass(frozen=True)
class Removal:
    """A constraint that the specialised rules do without."""

    name: str
    level: Level
    reason: str
    implied_by: tuple[str, ...] = ()


@dataclass(frozen=True)
class Specialisation:
    rules: RuleSet
    removed: tuple[Removal, ...]
    notes: tuple[str, ...]
    """What it was made for, and what else became of the rules."""

    def text(self) -> str:
        """Rule text, with the notes and the removals as remarks at its head."""
        width = max((len(each.name) for each in self.removed), default=0)
        removals = [f"  {each.name:{width}}  {each.reason}" for each in self.removed]
        remarks = [*self.notes, *(["", "Removed:", *removals] if removals else [])]
        head = "".join(f"# {' '.join(line.splitlines())}".rstrip() + "\n" for line in remarks)
        return f"{head}\n{format_rules(self.rules)}"


def specialisation(
    rules: RuleSet, schedule: Schedule | None = None, bases: Sequence[str] = ()
) -> Specialisation:
    """As `specialise`, with the reasons, which take longer to find."""
    work = Specialiser(rules, schedule, bases)
    kept = {each.name for each in work.result.constraints}
    removed = [
        _always_true(each, work.rewriter, rules)
        if each.name in work.always_true
        else _implied(each, work)
        for each in rules.constraints
        if each.name not in kept
    ]
    removed += [Removal(each.name, each.level, "is switched off") for each in rules.switched_off]
    notes = [*_made_for(rules, schedule, bases), *_changes(rules, work)]
    return Specialisation(work.result, tuple(removed), tuple(notes))


def _made_for(rules: RuleSet, schedule: Schedule | None, bases: Sequence[str]) -> Iterator[str]:
    legs = f"a {schedule.calendar} schedule of {len(schedule.legs):,} legs" if schedule else None
    yield f"{', '.join(rules.roots)}, specialised for {legs or 'any schedule'}."
    if bases:
        yield f"Bases: {', '.join(bases)}."
    changed = [each for each in rules.parameters.values() if each.value != each.default]
    settings = (
        f"{p.name} = {'off' if p.value is None else show(p.value, p.type)}" for p in changed
    )
    if changed:
        yield f"Parameters set: {', '.join(settings)}."


def _changes(before: RuleSet, work: Specialiser) -> Iterator[str]:
    after = work.result
    sizes = [
        (len(r.constraints), len(r.properties), sum(len(t.rows) for t in r.tables.values()))
        for r in (before, after)
    ]
    counts = zip(("constraints", "properties", "table rows"), *sizes, strict=True)
    yield "Left: " + ", ".join(f"{new} of {old} {what}" for what, old, new in counts) + "."
    for each in after.constraints:
        if isinstance(each.body, Const):
            yield f"Warning: {each.name} can never hold."


def _implied(constraint: Constraint, work: Specialiser) -> Removal:
    needed: set[str] = set()
    for demand in work.prover.demands[constraint.name]:
        # Rules that stay are the better reason, so they are the last to be left out.
        standing = sorted(work.implied[demand], key=lambda each: each in work.implied)
        needed.update(each.constraint.name for each in _fewest(demand, [], standing, work))
    names = tuple(
        name for name in work.prover.demands if name in needed and name != constraint.name
    )
    reason = f"is implied by {_listing(names)}" if names else "always holds"
    return Removal(constraint.name, constraint.level, reason, names)


def _fewest(
    demand: Demand, given: list[Demand], spare: list[Demand], work: Specialiser
) -> list[Demand]:
    """Some of `spare`, none of them idle, that prove the demand with `given`. It halves them."""
    if work.prover.proves(demand, set(given)):
        return []
    if len(spare) <= 1:
        return spare
    first, second = spare[: len(spare) // 2], spare[len(spare) // 2 :]
    later = _fewest(demand, given + first, second, work)
    return _fewest(demand, given + later, first, work) + later


def _always_true(constraint: Constraint, rewriter: Rewriter, rules: RuleSet) -> Removal:
    parts = _deciding_parts(constraint.body, rewriter)
    grounds = dict.fromkeys(text for part in parts for text in _grounds(part, rewriter, rules))
    why = f", as {_listing([*grounds][:_MOST_GROUNDS])}" if grounds else ""
    return Removal(constraint.name, constraint.level, f"always holds{why}")


def _deciding_parts(expr: Expr, rewriter: Rewriter) -> list[Expr]:
    """The least of an expression that makes it constant."""
    match expr:
        case Apply(op=Op.AND | Op.OR):
            decisive = TRUE if expr.op is Op.OR else FALSE
            found = [arg for arg in expr.args if rewriter.rewrite(arg) == decisive]
            return _deciding_parts(found[0], rewriter) if found else [expr]
        case Apply(op=Op.NOT):
            return _deciding_parts(expr.args[0], rewriter)
        case Fold(type=Type.BOOLEAN) | Window():
            filters = [node.where for node in walk(expr) if isinstance(node, Fold)]
            empty = [where for where in filters if rewriter.rewrite(where) == FALSE]
            if empty or isinstance(expr, Fold):
                return _deciding_parts(empty[0] if empty else expr.body, rewriter)
    return [expr]


def _grounds(expr: Expr, rewriter: Rewriter, rules: RuleSet) -> Iterator[str]:
    """What is known of the names in an expression."""
    match expr:
        case Apply(op=Op.IN, args=(tested, Param(name=name))) if rewriter.rewrite(expr) == FALSE:
            ends = [
                _WORDS[n.field]
                for n in walk(tested)
                if isinstance(n, Attribute) and n.field in _WORDS
            ]
            yield f"no {ends[0] if ends else 'value'} is in {name}"
        case Param():
            yield f"{expr.name} is {show(rules.parameters[expr.name].value, expr.type)}"
        case Use():
            yield from _known_of(expr.name, expr, rewriter)
        case Attribute(field=Column(name)):
            yield from _known_of(name, expr, rewriter)
        case Attribute(field=Field() as field):
            yield from _known_of(_WORDS.get(field, field.value), expr, rewriter)
        case _:
            for child in children(expr):
                yield from _grounds(child, rewriter, rules)


def _known_of(name: str, expr: Expr, rewriter: Rewriter) -> Iterator[str]:
    values, kind = rewriter.known.of(rewriter.rewrite(expr)), expr.type
    if (only := values.constant(kind)) is not None:
        yield f"{name} is always {show(only.value, kind)}"
    elif kind in TEXTS and values.members and len(values.members) <= _MOST_MEMBERS:
        yield f"{name} is one of {show(tuple(sorted(values.members)), kind)}"
    elif kind not in (*TEXTS, Type.BOOLEAN) and not values.empty:
        low, high = values.low, values.high
        yield f"{name} is {show(low, kind)} to {show(high, kind)}"


def _listing(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
