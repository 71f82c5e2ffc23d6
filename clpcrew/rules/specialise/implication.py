"""Finding the constraints, and the parts of constraints, that others imply."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from clpcrew.rules import build
from clpcrew.rules.analysis.ranges import Range
from clpcrew.rules.specialise.knowledge import Knowledge
from clpcrew.rules.specialise.narrowing import consequences
from clpcrew.rules.specialise.windows import Cap, cap_of
from clpcrew.rules.typed import (
    MAX_LEGS,
    MAX_SPAN,
    TEXTS,
    TRUE,
    Aggregate,
    Apply,
    Attribute,
    Column,
    Constraint,
    Expr,
    Fold,
    Level,
    Op,
    Type,
    Var,
    Window,
)
from clpcrew.rules.walk import conjuncts, reads_home, reads_other_jobs, walk

_JOB, _PAIRING = Var(Level.JOB), Var(Level.PAIRING)
_count, _length = cache(build.count), cache(build.length)
"""The opener knows an expression again by its identity."""
_MOST_COMPARED = 500
"""Each demand is tried against all the others. Any beyond these simply stay."""
Quantifiers = tuple[Hashable, ...]
"""The FOR EACH headings around a condition, outermost first."""


@dataclass(frozen=True, eq=False)
class Demand:
    """One conjunct of a constraint, as it is named and as it is open."""

    constraint: Constraint
    condition: Expr
    node: Expr
    needs: frozenset[str]
    """What it reads beyond one job. A job on its own is judged without such demands."""


Given = dict[Hashable, list[tuple[Demand, Quantifiers, Range]]]


class Prover:
    def __init__(self, constraints: Sequence[Constraint], known: Knowledge) -> None:
        self._known, self._opener = known, known.opener
        self.demands = {
            each.name: [self._demand(each, part) for part in conjuncts(each.body)]
            for each in constraints
            if each.level is not Level.PLAN
        }
        self._compared = [each for own in self.demands.values() for each in own][:_MOST_COMPARED]
        self._given: Given = defaultdict(list)
        self._caps: list[tuple[Demand, Cap]] = []
        for demand in self._compared:
            self._learn(demand)

    def redundant(self) -> dict[Demand, list[Demand]]:
        """Demands that can all go, each with those that stood when it was proved."""
        standing, found = set(self._compared), {}
        for demand in reversed(self._compared):
            premises = {each for each in standing if each.needs <= demand.needs} - {demand}
            if self.proves(demand, premises):
                standing.remove(demand)
                found[demand] = [each for each in self._compared if each in premises]
        return found

    def proves(self, demand: Demand, premises: Collection[Demand]) -> bool:
        known = _Premises(self._known, self._given, premises)
        return all(
            self._holds(claim, known.under(around, folds), premises)
            for claim, around, folds in self._claims(demand.node, (), ())
        )

    def _demand(self, constraint: Constraint, condition: Expr) -> Demand:
        node, whole = self._opener.open(condition), self._opener.open(constraint.body)
        in_pairing = constraint.level is Level.PAIRING
        reads = {
            "pairing": in_pairing,
            "home": in_pairing or reads_home(whole),
            "jobs": in_pairing or reads_other_jobs(whole),
        }
        return Demand(constraint, condition, node, frozenset(filter(reads.get, reads)))

    def _claims(
        self, node: Expr, around: Quantifiers, folds: tuple[Fold, ...]
    ) -> Iterator[tuple[Expr, Quantifiers, tuple[Fold, ...]]]:
        """The conditions within AND and FOR EACH, over variables named by their depth."""
        if isinstance(node, Apply) and node.op is Op.AND:
            for arg in node.args:
                yield from self._claims(arg, around, folds)
        elif isinstance(node, Fold) and node.op is Aggregate.ALL:
            run = tuple(Var(v.level, f"each {len(around)} {n}") for n, v in enumerate(node.vars))
            where, body = self._opener.rename(node.where, node.vars[0], run[0]), node.body
            for old, new in zip(node.vars, run, strict=True):
                body = self._opener.rename(body, old, new)
            heading = (run, node.of, id(where))
            yield from self._claims(
                body, (*around, heading), (*folds, replace(node, vars=run, where=where))
            )
        else:
            yield node, around, folds

    def _learn(self, demand: Demand) -> None:
        # The engines cannot derive a search's bounds from a limit that lies in a column.
        if any(map(_is_amount_in_column, walk(demand.node))):
            return
        for claim, around, _ in self._claims(demand.node, (), ()):
            for key, values in consequences(claim, True, self._known):
                self._given[key].append((demand, around, values))
            if isinstance(claim, Window) and not around and (cap := cap_of(claim, self._known)):
                self._caps.append((demand, cap))

    def _holds(self, claim: Expr, known: Knowledge, premises: Collection[Demand]) -> bool:
        if known.of(claim).is_true:
            return True
        cap = cap_of(claim, known) if isinstance(claim, Window) else None
        return cap is not None and any(
            demand in premises and _covers(other, cap, known) for demand, other in self._caps
        )


class _Premises(Knowledge):
    """It takes some demands to hold, under the FOR EACH headings of the claim at hand."""

    def __init__(self, plain: Knowledge, given: Given, premises: Collection[Demand]) -> None:
        super().__init__(plain.definitions, plain.facts)
        self._given, self._premises = given, premises
        self._around: Quantifiers = ()
        self._of_any_job = self
        self.facts = replace(
            self.facts,
            job_legs=self._limit(_count(_JOB), MAX_LEGS),
            jobs=self._limit(_count(_PAIRING), MAX_LEGS),
            job_duration=self._limit(_length(_JOB), MAX_SPAN),
            pairing_duration=self._limit(_length(_PAIRING), MAX_SPAN),
        )

    def under(self, around: Quantifiers, folds: Sequence[Fold]) -> Knowledge:
        inner: Knowledge = self
        if around:
            inner = scoped = self.knowing((), frozenset(v for fold in folds for v in fold.vars))
            scoped._around = around
        for fold in folds:
            inner = inner.within(fold.vars, fold.where)
        return inner

    def _limit(self, amount: Expr, most: int) -> int:
        spans = self._assumed_spans(self.opener.form(self.opener.open(amount)))
        return int(max(1, min([most, *(span.high for span in spans)])))

    def _has_assumptions(self) -> bool:
        return True

    def _known_of(self, key: Hashable) -> Sequence[Range]:
        given = (
            values
            for demand, around, values in self._given.get(key, ())
            if demand in self._premises and around == self._around[: len(around)]
        )
        return [*super()._known_of(key), *given]

    def _find(self, expr: Expr) -> Range:
        found, free = super()._find(expr), self.opener.shape(expr).free
        # What is demanded of the job at hand is demanded of every job.
        if len(free) == 1 and (job := next(iter(free))).level is Level.JOB and job != _JOB:
            return found.meet(self._of_any_job.of(self.opener.rename(expr, job, _JOB)))
        if len(free) == 1 and _sums_legs(expr):
            return found.meet(self._of_any_job.of(_job_by_job(expr)))
        return found


def _covers(premise: Cap, cap: Cap, known: Knowledge) -> bool:
    """Whether a cap on the same sum, in windows at least as long, is at least as low."""
    if premise.total is not cap.total or premise.step != cap.step or premise.length < cap.length:
        return False
    op = Op.LT if (premise.op, cap.op) == (Op.LE, Op.LT) else Op.LE
    return known.of(build.truth(op, premise.limit, cap.limit)).is_true


def _is_amount_in_column(node: Expr) -> bool:
    is_column = isinstance(node, Attribute) and isinstance(node.field, Column)
    return is_column and node.type not in (*TEXTS, Type.BOOLEAN)


def _sums_legs(node: Expr) -> bool:
    match node:
        case Fold(op=Aggregate.SUM, vars=(Var(Level.LEG),), of=Var(Level.PAIRING)):
            return node.type is not Type.REAL
    return False


def _job_by_job(total: Expr) -> Expr:
    assert isinstance(total, Fold)
    job = Var(Level.JOB, "by job")
    return Fold(total.type, Aggregate.SUM, (job,), total.of, TRUE, replace(total, of=job))
