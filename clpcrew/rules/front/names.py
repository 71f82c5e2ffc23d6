"""Names in a modeller's program that match nothing, and would leave a constraint idle.

Whatever is passed to a public predicate is of that argument's sort. Sorts spread through shared
variables and helper predicates, so a leg's id is recognised in a fact of the modeller's own too.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass

from clpcrew.formats.terms import term as spelling
from clpcrew.model.errors import InputError
from clpcrew.model.schedule import Schedule
from clpcrew.rules.diagnostics import suggestion
from clpcrew.rules.front.program import (
    CLOSURES,
    Program,
    Struct,
    Term,
    Variable,
    closure_call,
    goals_in,
    spelt,
    subterms,
)
from clpcrew.rules.typed import Level, Place

_SORTS = {"L": "leg", "A": "airport", "B": "base", "C": "aircraft", "N": "number", "P": "parameter"}
_ARGUMENTS = {
    **{"base": "B", "home": "B", "leg": "LAA-NC", "job": "-AA-NN-N", "job_leg": "-NL", "row": "L"},
    **{"column": "-N", "covers": "-L", "pairing": "-BNN", "pairing_job": "-N-", "in_job": "NL"},
    **{"first_leg": "L", "last_leg": "L", "connection": "LLN", "slot": "NLAANN", "rest": "ANN"},
    **{"in_pairing": "N-", "pairing_leg": "L", "parameter": "P-", "cell": "-NK-"},
    **{"item": "NNAANKL", "deadhead": "L"},
}
_PUBLIC = {(name, len(sorts)): sorts for name, sorts in _ARGUMENTS.items()}
_PUBLIC |= {("uncovered", 1): "L", ("uncovered", 3): "-L-"}
"""K is a leg where only jobs are read. In a pairing, it is the number of a job."""
_ALIKE = {"=", "\\=", "==", "\\==", "member", "memberchk", "$compare"}
_HOOKS = {
    False: [("violates", 1)],
    True: [(f"{level}_constraint", 2) for level in ("job", "pairing", "plan")]
    + [(f"{level}_objective", 4) for level in ("job", "pairing", "plan")],
}
_OF_THE_CHOICE = {"in_job", "first_leg", "last_leg", "connection", "in_pairing", "pairing_leg"}
_OF_THE_CHOICE |= {"rest", "selected", "uncovered", "cell", "grid", "length_between", "total"}
_OF_THE_CHOICE |= {name for name, _ in CLOSURES if name.startswith(("never", "plan_"))}


@dataclass(frozen=True)
class _Constant:
    value: int | str | Struct
    node: Hashable
    place: Place
    compared: bool
    """Whether it stands where nothing but its sort can be meant."""


def name_warnings(
    program: Program, schedule: Schedule, bases: Collection[str], parameters: Collection[str]
) -> list[str]:
    """What may be meant, such as a leg of another season. What cannot be raises an InputError."""
    known = {
        "leg": schedule.by_id.keys(),
        "airport": schedule.airports,
        "base": bases,
        "aircraft": {leg.aircraft for leg in schedule.legs},
        "parameter": parameters,
    }
    warnings = list(unread(program))
    sorts = _Sorts(program)
    spelt_as = {sort: set(map(spelling, names)) for sort, names in known.items()}
    times = Counter(each.value for each in sorts.constants)
    for constant in sorts.constants:
        sort, text, place = sorts.of(constant.node), spelt(constant.value), constant.place
        if sort in known and text not in spelt_as[sort]:
            warnings.append(_no_such(sort, text, spelt_as[sort], place))
        elif isinstance(constant.value, Struct) and not program.ordered:
            alone = sort is None and constant.compared and times[constant.value] == 1
            if (sort == "number" or alone) and text not in ("off", "true", "false"):
                cause = f"the constant {text} is undefined{suggestion(text, parameters)}"
                if constant.compared and (not alone or suggestion(text, parameters)):
                    raise InputError(cause, place.file, place.line)
                warnings.append(_at(place, cause))
    return list(dict.fromkeys(warnings))


def _at(place: Place, cause: str) -> str:
    return f"{place.file}:{place.line}: {cause}"


def _no_such(sort: str, text: str, known: Collection[str], place: Place) -> str:
    def bare(name: str) -> str:
        return name.strip('"').lstrip("0").casefold()

    cause = f"no {sort} is {text}"
    if twin := next((each for each in sorted(known) if bare(each) == bare(text)), None):
        raise InputError(f"{cause}, but one is {twin}; write it so", place.file, place.line)
    if sort == "parameter":
        raise InputError(cause + suggestion(text, known), place.file, place.line)
    from difflib import get_close_matches

    nearest = get_close_matches(text, sorted(known), 1, 0)
    return _at(place, cause + (f"; the nearest is {nearest[0]}" if nearest else ""))


def unread(program: Program) -> Iterator[str]:
    """A predicate that nothing mentions may be a constraint under the wrong name."""
    bodies = [each.body for each in program.demands]
    bodies += (clause.body for clauses in program.clauses.values() for clause in clauses)
    mentioned = {x.name for body in bodies for x in subterms(body) if isinstance(x, Struct)}
    hooks = _HOOKS[program.ordered]
    for (name, arity), clauses in program.clauses.items():
        if name in mentioned or (name, arity) in hooks:
            continue
        place, cause = clauses[0].place, f"nothing reads {name}/{arity}, so it constrains nothing"
        hint = suggestion(f"{name}/{arity}", (f"{hook}/{size}" for hook, size in hooks))
        reads = {goal for goal, _ in program.reached(each.body for each in clauses)}
        if hint or (program.ordered and name.endswith(("_constraint", "_objective"))):
            cause = f"no phase posts {name}/{arity}{hint}" if program.ordered else cause + hint
            raise InputError(cause, place.file, place.line)
        if reads & _OF_THE_CHOICE:
            yield _at(place, cause)


class _Sorts:
    """Classes of argument positions and variables that hold the same kind of thing."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._parent: dict[Hashable, Hashable] = {}
        self._sorted: list[tuple[Hashable, str]] = []
        self.constants: list[_Constant] = []
        beyond_jobs = (each.body for each in program.demands if each.level is not Level.JOB)
        self._beyond_jobs = program.reached(beyond_jobs)
        for demand in program.demands:
            self._begin(demand.place, demand.level is Level.JOB)
            self._read(demand.body)
            if demand.weight:
                self._sorted.append((self._node(demand.weight.amount, True), "number"))
        for signature, clauses in program.clauses.items():
            for clause in clauses:
                self._begin(clause.place, signature not in self._beyond_jobs)
                self._pass(clause.head)
                self._read(clause.body)
        self._found: dict[Hashable, set[str]] = {}
        for node, sort in self._sorted:
            self._found.setdefault(self._root(node), set()).add(sort)

    def of(self, node: Hashable) -> str | None:
        found = self._found.get(self._root(node), set())
        found = found - {"base"} if "airport" in found else found
        return next(iter(found)) if len(found) == 1 else None

    def _begin(self, place: Place, of_jobs: bool) -> None:
        self._place, self._of_jobs, self._scope = place, of_jobs, object()

    def _read(self, body: Term) -> None:
        for goal in goals_in(body):
            if goal.signature in self._program.clauses:
                self._pass(goal)
            elif goal.signature in _PUBLIC:
                self._public(goal)
            elif goal.name in _ALIKE and len(goal.args) >= 2:
                self._join(*(self._node(each, compared=True) for each in goal.args[-2:]))
            elif goal.name == "$aggregate" and goal.args[0] in ("count", "sum", "sum+"):
                self._sorted.append((self._node(goal.args[2]), "number"))
            elif goal.name == ">>":
                for each in subterms(goal.args[0]):
                    if isinstance(each, Struct) and each.signature in _PUBLIC:
                        self._public(each)
            elif goal.name == "between":
                self._sorted += ((self._node(each, True), "number") for each in goal.args)
            elif goal.name == "total" and self._of_jobs and (weigh := closure_call(goal)):
                self._sorted.append(((weigh.signature, len(weigh.args) - 2), "leg"))

    def _pass(self, goal: Struct) -> None:
        for position, argument in enumerate(goal.args):
            self._join((goal.signature, position), self._node(argument))

    def _public(self, goal: Struct) -> None:
        for letter, argument in zip(_PUBLIC[goal.signature], goal.args, strict=True):
            node = self._node(argument, compared=True)
            if sort := _SORTS.get("L" if letter == "K" and self._of_jobs else letter):
                self._sorted.append((node, sort))

    def _node(self, term: Term, compared: bool = False) -> Hashable:
        """A list is of the sort of its members."""
        if isinstance(term, Variable):
            return self._scope, term
        node = object()
        if isinstance(term, tuple) or (isinstance(term, Struct) and term.name == "[|]"):
            members = term if isinstance(term, tuple) else term.args
            self._join(node, *(self._node(each) for each in members))
        elif isinstance(term, Struct) and term.signature in _PUBLIC:
            self._public(term)
        elif isinstance(term, Struct) and term.name == "$arithmetic":
            nodes = (node, *(self._node(each, True) for each in term.args[1:]))
            self._sorted += ((each, "number") for each in nodes)
        elif isinstance(term, Struct) and term.args:
            for each in term.args:
                self._node(each)
        elif not isinstance(term, float):
            self.constants.append(_Constant(term, node, self._place, compared))
        return node

    def _root(self, node: Hashable) -> Hashable:
        while (parent := self._parent.get(node, node)) != node:
            node = parent
        return node

    def _join(self, first: Hashable, *others: Hashable) -> None:
        for other in others:
            self._parent[self._root(other)] = self._root(first)
