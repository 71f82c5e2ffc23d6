"""The goals of Prolog and CLP(FD). Most of its library is in Prolog itself: see meanings.pl."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby

from clpcrew.rules.front.arithmetic import at_most, number
from clpcrew.rules.front.formulas import Sum, all_of, any_of, negation
from clpcrew.rules.front.program import (
    TRUE,
    Background,
    Clause,
    Program,
    Struct,
    Variable,
    struct,
    subterms,
)
from clpcrew.rules.front.quantifying import case_of, extreme, holds, total
from clpcrew.rules.front.relations import Relations
from clpcrew.rules.front.running import Runner, between, renamed
from clpcrew.rules.front.unifying import match, unify, unify_all
from clpcrew.rules.front.values import (
    Branch,
    Coded,
    Key,
    Unknown,
    UnliftableError,
    Value,
    depends_on,
    is_ground,
    plain,
)
from clpcrew.rules.typed import Expr

_CUT, _FAIL = Struct("!"), Struct("fail")
_COLLECTING = ("findall", "setof", "aggregate_all")
_PLAIN = (int, str, tuple, Variable)
_OF_THE_CHOICE = (
    *("$self", "$bag", "$item", "$first", "$last", "$adjacent", "$truth", "job", "job_leg", "row"),
    *("column", "covers", "pairing", "pairing_job", "pairing_crew", "selected", "home", "grid"),
    *("penalty", "fixed", "assert", "asserta", "assertz", "nb_setval", "b_getval", "nb_getval"),
)
_TYPES: Mapping[str, Callable[[Value], bool]] = {
    "integer": lambda x: isinstance(x, int | Sum | Key),
    "string": lambda x: isinstance(x, str),
    "atom": lambda x: isinstance(x, Struct) and not x.args,
}
_ONE = Sum((), 1)
_ORDERS = {"=<": (1, 0), "<": (1, 1), ">=": (-1, 0), ">": (-1, 1)}
"""`a op b` is `sign * (a - b) + margin <= 0`."""
_COMPARISONS = ("#=", "#\\=", "#<", "#=<", "#>", "#>=")
_CONSTRAINTS = (*_COMPARISONS, "in", "#<==>", "#==>", "#<==", "#\\/", "#/\\")
_FIRST_OF_SEVERAL = Unknown(
    "the first of several solutions, where which is first depends on the choice"
)


class PrologRunner(Runner):
    def __init__(self, program: Program, relations: Relations, background: Background) -> None:
        super().__init__(program, relations, background)
        self._of_the_choice = _names_that_read_the_choice(program)
        self.builtins = {
            ("true", 0): lambda branch: [branch],
            ("fail", 0): lambda _: [],
            ("\\+", 1): lambda at, goal: at.given(negation(self._holds(at, goal))),
            ("->", 2): lambda at, test, then: self._choose(at, test, then, _FAIL),
            ("once", 1): lambda at, goal: self._choose(at, self._cuts_done(at, goal), TRUE, _FAIL),
            ("is", 2): lambda at, result, term: unify(at, result, plain(number(at, term))),
            ("@=<", 2): lambda at, a, b: at.given(at_most(at, a, b, self.dated)),
            ("var", 1): lambda at, x: [at] * isinstance(at.walk(x), Variable),
            ("$truth", 2): lambda at, goal, x: unify(
                at, x, plain(_ONE.where(self._holds(at, goal)))
            ),
            ("#\\", 1): partial(self._post, "#\\"),
            **{(",", 2): self._both, (";", 2): self._either},
            **{("=", 2): unify, ("==", 2): _identical},
            **{("call", -1): self._call, (">>", -1): self._lambda, ("between", 3): between},
            **{("findall", 3): self._findall, ("aggregate_all", 3): self._aggregate},
            **{("member", 2): self._member, ("arg", 3): _argument},
            **{(name, 1): partial(_is_a, test) for name, test in _TYPES.items()},
            **{(name, 2): partial(_test, name) for name in (*_ORDERS, "=:=", "=\\=")},
            **{(name, 2): partial(self._post, name) for name in _CONSTRAINTS},
        }

    def run(self, branch: Branch, goal: Value) -> list[Branch]:
        """What reads nothing of the choice is left to Prolog itself, with all its libraries."""
        goal = branch.walk(goal)
        if (
            isinstance(goal, Struct)
            and self.background.answers
            and self._is_for_prolog(branch, goal)
        ):
            variables, self.relations.read_other_legs = branch.unbound(goal), True
            if (rows := self.background.answers(branch.resolved(goal), variables)) is not None:
                return [
                    x for row in rows for x in unify_all(branch, variables, renamed(tuple(row)))
                ]
        return super().run(branch, goal)

    def _is_for_prolog(self, branch: Branch, goal: Struct) -> bool:
        known = goal.signature in self.builtins or (goal.name, -1) in self.builtins
        if (known and goal.name not in _COLLECTING) or goal.signature in self.relations.table:
            return False
        parts = list(subterms(branch.resolved(goal)))
        return all(
            x.name not in self._of_the_choice if isinstance(x, Struct) else isinstance(x, _PLAIN)
            for x in parts
        )

    def call(self, branch: Branch, goal: Struct, clauses: Sequence[Clause]) -> list[Branch]:
        if all(each.body == TRUE and is_ground(each.head) for each in clauses):
            return match(branch, goal.args, (each.head.args for each in clauses))
        found, branches = [], [branch]
        for clause in clauses:
            head, body = renamed((clause.head, clause.body))
            guard, rest = _at_the_cut(body)
            for each in branches:
                if rest is None:
                    found += self._both(each, struct("=", head, goal), body)
                else:
                    test = struct(",", struct("=", head, goal), guard)
                    found += self._choose(each, test, self._cuts_done(each, rest), _FAIL)
                    branches = each.given(negation(self._holds(each, test)))
        return found

    def _cuts_done(self, branch: Branch, goal: Value) -> Value:
        guard, rest = _at_the_cut(branch.walk(goal))
        return guard if rest is None else struct("->", guard, self._cuts_done(branch, rest))

    def _holds(self, branch: Branch, goal: Value) -> Expr:
        return holds(self._both(branch, self._cuts_done(branch, goal), TRUE), branch)

    def _both(self, branch: Branch, first: Value, second: Value) -> list[Branch]:
        woken = (each for found in self.run(branch, first) for each in self._woken(found))
        return [x for each in woken for found in self.run(each, second) for x in self._woken(found)]

    def _either(self, branch: Branch, first: Value, second: Value) -> list[Branch]:
        first = branch.walk(first)
        if isinstance(first, Struct) and first.signature == ("->", 2):
            return self._choose(branch, *first.args, second)  # type: ignore[call-arg]
        return self.run(branch, first) + self.run(branch, second)

    def _choose(self, branch: Branch, test: Value, then: Value, otherwise: Value) -> list[Branch]:
        """Solutions in a row that bind alike are one case, which holds unless an earlier does."""
        variables, solutions = branch.unbound(test), self._both(branch, test, TRUE)
        found: list[Branch] = []
        left, loops = [branch], set[int]()
        for values, run in groupby(solutions, partial(_outcome, variables, branch)):
            group = list(run)
            own = {x.serial for each in group for x in case_of(each, branch).binders}
            if own & loops:
                raise UnliftableError(_FIRST_OF_SEVERAL.why)
            loops |= own
            condition = holds(group, branch)
            for each in left:
                for taken in each.given(condition):
                    for bound in unify_all(taken, variables, values):
                        found += (x for woken in self._woken(bound) for x in self.run(woken, then))
            left = [x for each in left for x in each.given(negation(condition))]
        return found + [x for each in left for x in self.run(each, otherwise)]

    def _call(self, branch: Branch, closure: Value, *more: Value) -> list[Branch]:
        closure = branch.walk(closure)
        if not isinstance(closure, Struct):
            raise UnliftableError("a goal that is not known")
        return self.run(branch, self._cuts_done(branch, Struct(closure.name, closure.args + more)))

    def _lambda(self, branch: Branch, head: Value, body: Value, *args: Value) -> list[Branch]:
        parameters, body = renamed(branch.resolved((head, body)))
        if isinstance(parameters, Struct) and parameters.signature == ("/", 2):
            shared, parameters = parameters.args
            (branch,) = unify(branch, shared, branch.resolved(head).args[0])
        if not isinstance(parameters, tuple) or len(parameters) != len(args):
            raise UnliftableError("a lambda with other arguments")
        return [x for each in unify_all(branch, parameters, args) for x in self._call(each, body)]

    # Lists. One whose members depend on the choice is `$bag(Member, Goal)`.

    def _findall(self, branch: Branch, template: Value, goal: Value, result: Value) -> list[Branch]:
        found = self._call(branch, goal)
        if any(case_of(each, branch)[:2] != ((), ()) for each in found):
            return unify(branch, result, branch.resolved(struct("$bag", template, goal)))
        return unify(branch, result, tuple(renamed(each.resolved(template)) for each in found))

    def _member(self, branch: Branch, member: Value, members: Value) -> list[Branch]:
        found: list[Branch] = []
        for each, case in branch.cases(members):
            case = each.resolved(case)
            if isinstance(case, Coded):
                raise UnliftableError("a list that is looked up by what is chosen")
            if isinstance(case, Struct) and case.name == "$bag":
                template, goal = renamed(case.args)
                found += (x for way in self._call(each, goal) for x in unify(way, member, template))
            elif not isinstance(case, tuple):
                raise UnliftableError("a list that is not known")
            elif is_ground(case):
                found += match(each, [member], ([x] for x in case))
            else:
                found += (x for one in case for x in unify(each, member, one))
        return found

    def _aggregate(self, branch: Branch, what: Value, goal: Value, result: Value) -> list[Branch]:
        what = branch.walk(what)
        kind = what.signature if isinstance(what, Struct) else None
        if kind not in (("count", 0), ("sum", 1), ("max", 1), ("min", 1)):
            raise UnliftableError("aggregate_all/3, other than of count, sum, max and min")
        found = self._call(branch, goal)
        cases = [case_of(x, branch, number(x, what.args[0]) if what.args else _ONE) for x in found]
        if what.name in ("count", "sum"):
            return unify(branch, result, plain(total(cases)))
        value = extreme(cases, what.name == "max")
        return [x for each in branch.given(value.condition) for x in unify(each, result, value)]

    # CLP(FD)

    def _post(self, name: str, branch: Branch, *args: Value) -> list[Branch]:
        return self._woken(branch._replace(waiting=(*branch.waiting, Struct(name, args))))

    def _woken(self, branch: Branch) -> list[Branch]:
        for goal in branch.waiting:
            rest = branch._replace(waiting=tuple(x for x in branch.waiting if x is not goal))
            if (found := _settled(rest, goal)) is not None:
                return [x for each in found for x in self._woken(each)]
        return [branch]


def _names_that_read_the_choice(program: Program) -> set[str]:
    names = {*_OF_THE_CHOICE, *_CONSTRAINTS, "#\\"}
    mentions = {
        (name, part.name)
        for (name, _), clauses in program.clauses.items()
        for clause in clauses
        for part in subterms((clause.head.args, clause.body))
        if isinstance(part, Struct)
    }
    while more := {name for name, mentioned in mentions if mentioned in names} - names:
        names |= more
    return names


def _settled(branch: Branch, goal: Struct) -> list[Branch] | None:
    """None while a constraint neither can be tested nor defines a variable."""
    if not branch.unbound(goal):
        return branch.given(_truth(branch, goal))
    for one, other in (goal.args, goal.args[::-1]) if goal.name in ("#=", "#<==>") else ():
        if isinstance(branch.walk(one), Variable) and not branch.unbound(other):
            reified = goal.name == "#<==>"
            value = _ONE.where(_truth(branch, other)) if reified else number(branch, other)
            return unify(branch, one, plain(value))
    return None


def _truth(branch: Branch, term: Value) -> Expr:
    term = branch.walk(term)
    if not isinstance(term, Struct):
        return (number(branch, term) - 1).is_zero()
    if term.name == "in":
        return _inside(branch, number(branch, term.args[0]), term.args[1])
    if term.name in _COMPARISONS:
        op = {"#=": "=:=", "#\\=": "=\\="}.get(term.name, term.name[1:])
        return _comparison(op, *(number(branch, each) for each in term.args))
    match term.name, [_truth(branch, each) for each in term.args]:
        case "#\\", [a]:
            return negation(a)
        case "#/\\" | "#\\/", both:
            return (all_of if term.name == "#/\\" else any_of)(both)
        case "#==>" | "#<==" | "#<==>", [a, b]:
            ways = {"#==>": any_of([negation(a), b]), "#<==": any_of([a, negation(b)])}
            return ways.get(term.name) or all_of(ways.values())
    raise UnliftableError(f"{term.name}/{len(term.args)} in a constraint")


def _inside(branch: Branch, value: Sum, domain: Value) -> Expr:
    domain = branch.walk(domain)
    if isinstance(domain, Struct) and domain.name == "\\/":
        return any_of(_inside(branch, value, each) for each in domain.args)
    ends = domain.args if isinstance(domain, Struct) and domain.name == ".." else (domain, domain)
    limits = zip((">=", "=<"), map(branch.walk, ends), strict=True)
    finite = (x for x in limits if x[1] not in (Struct("inf"), Struct("sup")))
    return all_of(_comparison(op, value, number(branch, end)) for op, end in finite)


def _comparison(op: str, a: Sum, b: Sum) -> Expr:
    if op not in _ORDERS:
        return (a - b).is_zero() if op == "=:=" else negation((a - b).is_zero())
    sign, margin = _ORDERS[op]
    return ((a - b) * sign + margin).not_positive()


def _test(op: str, branch: Branch, a: Value, b: Value) -> list[Branch]:
    return branch.given(_comparison(op, number(branch, a), number(branch, b)))


def _identical(branch: Branch, a: Value, b: Value) -> list[Branch]:
    if branch.unbound((a, b)):
        return [branch] * (branch.resolved(a) == branch.resolved(b))
    return branch.given(holds(unify(branch, a, b), branch))


def _is_a(test: Callable[[Value], bool], branch: Branch, term: Value) -> list[Branch]:
    found = []
    for each, value in branch.cases(term):
        found += each.given(value.where(test)) if isinstance(value, Coded) else [each] * test(value)
    return found


def _argument(branch: Branch, position: Value, term: Value, argument: Value) -> list[Branch]:
    position, term = branch.walk(position), branch.walk(term)
    if not isinstance(position, int) or not isinstance(term, Struct) or term.name.startswith("$"):
        raise UnliftableError("arg/3 of what is not known")
    return (
        unify(branch, argument, term.args[position - 1]) if 0 < position <= len(term.args) else []
    )


def _outcome(variables: Sequence[Variable], since: Branch, branch: Branch) -> tuple[Value, ...]:
    inner = {var for binder in branch.binders[len(since.binders) :] for var in binder.vars}
    values = map(branch.resolved, variables)
    return tuple(_FIRST_OF_SEVERAL if depends_on(each) & inner else each for each in values)


def _at_the_cut(body: Value) -> tuple[Value, Value | None]:
    """What comes before and after the first cut of a conjunction, if it has one."""
    if body == _CUT:
        return TRUE, TRUE
    if not isinstance(body, Struct) or body.signature != (",", 2):
        return body, None
    first, second = body.args
    before, after = _at_the_cut(first)
    if after is not None:
        return before, struct(",", after, second)
    before, after = _at_the_cut(second)
    return (body, None) if after is None else (struct(",", first, before), after)
