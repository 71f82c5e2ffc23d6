"""The specialiser's passes, in order."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from clpcrew.model.schedule import Schedule
from clpcrew.rules.analysis.facts import Facts
from clpcrew.rules.analysis.supply import Supply
from clpcrew.rules.build import all_of
from clpcrew.rules.specialise.implication import Prover
from clpcrew.rules.specialise.rewriter import Rewriter
from clpcrew.rules.specialise.tidy import tidy
from clpcrew.rules.typed import TRUE, Constraint, Level, RuleSet
from clpcrew.rules.walk import over_siblings, reads_other_jobs, walk


def specialise(
    rules: RuleSet,
    schedule: Schedule | None = None,
    bases: Sequence[str] = (),
    open_legs: Collection[str] | None = None,
) -> RuleSet:
    """Smaller rules with the same verdicts and costs for this schedule's jobs, pairings and plans.

    Without `bases`, a pairing may have any. With `open_legs`, every other leg can only be ridden.
    A constraint that others imply is gone, so violations are to be reported from `rules`.
    """
    return Specialiser(rules, schedule, bases, open_legs).result


class Specialiser:
    def __init__(
        self,
        rules: RuleSet,
        schedule: Schedule | None,
        bases: Sequence[str],
        open_legs: Collection[str] | None = None,
    ) -> None:
        supply = Supply(schedule, bases, open_legs)
        self.rewriter = rewriter = Rewriter(rules, replace(Facts.of(schedule), supply=supply))
        constraints = [self._rewritten(each) for each in rules.constraints]
        self.always_true = {each.name for each in constraints if each.body == TRUE}
        constraints = [each for each in constraints if each.name not in self.always_true]
        self.prover = Prover(constraints, rewriter.known)
        self.implied = self.prover.redundant()
        # Every leg has an uncovered cost, also one that can only be ridden.
        of_any_leg = rewriter.as_written if supply.has_closed_legs else rewriter.rewrite
        smaller = replace(
            rules,
            constraints=tuple(filter(None, map(self._without_implied, constraints))),
            cost=rewriter.rewrite(rules.cost),
            uncovered_cost=rules.uncovered_cost and of_any_leg(rules.uncovered_cost),
            switched_off=(),
            soft=tuple(
                replace(x, penalty=rewriter.rewrite(x.penalty), kept=rewriter.rewrite(x.kept))
                for x in rules.soft
            ),
        )
        self.result = tidy(smaller, rewriter.definitions, rules)

    def _rewritten(self, constraint: Constraint) -> Constraint:
        body = self.rewriter.rewrite(constraint.body)
        if constraint.level is Level.JOB and body != TRUE:
            # A job on its own is excused from a rule that reads its neighbours, and must stay so.
            # A rule over JOBS is meant for each job, as soon as the others make no difference.
            as_written = self.rewriter.as_written(constraint.body)
            before, after = map(self.rewriter.known.opener.open, (as_written, body))
            excused = reads_other_jobs(before) and not any(map(over_siblings, walk(before)))
            if excused and not reads_other_jobs(after):
                body = as_written
        return replace(constraint, body=body)

    def _without_implied(self, constraint: Constraint) -> Constraint | None:
        demands = self.prover.demands.get(constraint.name, [])
        kept = [each for each in demands if each not in self.implied]
        if len(kept) == len(demands):
            return constraint
        if not kept:
            return None
        if constraint.level is Level.JOB and kept[0].needs:
            return constraint
        return replace(constraint, body=all_of(each.condition for each in kept))
