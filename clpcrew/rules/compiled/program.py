"""Everything that the checker's functions compute, as terms ready to be emitted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from clpcrew.rules.compiled import filters
from clpcrew.rules.compiled.algebra import apply, conjuncts
from clpcrew.rules.compiled.bounds import Bounds, Growth, GrowthBounds
from clpcrew.rules.compiled.checks import Check, Checks
from clpcrew.rules.compiled.conditions import Conditions
from clpcrew.rules.compiled.features import Features
from clpcrew.rules.compiled.floors import MIXES, FloorFinder, leg_floors
from clpcrew.rules.compiled.options import Techniques
from clpcrew.rules.compiled.regrets import PairingRegrets, job_regret
from clpcrew.rules.compiled.terms import LOOPS, Kind, Term, const
from clpcrew.rules.compiled.timetable import Timetable
from clpcrew.rules.typed import Expr, RuleSet


@dataclass(frozen=True)
class Amount:
    """The cost, or a row's coefficient: bounds over the state, and if they differ, its value."""

    lower: Term
    upper: Term
    opaque: Term | None = None


@dataclass(frozen=True)
class Stage:
    """One step of a sequence: its tests, and the values that it stores if they pass."""

    checks: list[Check]
    stores: dict[Term, Term]

    def terms(self) -> list[Term]:
        return [*(check.holds for check in self.checks), *self.stores.values()]


class Program:
    """The analysis of a flat rule set over a timetable."""

    def __init__(
        self, rules: RuleSet, timetable: Timetable, rows: Sequence[Expr], techniques: Techniques
    ) -> None:
        self.techniques = techniques
        self.conditions = conditions = Conditions(rules, timetable, techniques)
        self.job = Checks(conditions.legs, conditions.of_job, techniques)
        self.pairing = Checks(conditions.jobs, conditions.of_pairing, techniques)
        self.features = Features(conditions.legs)
        self.stages: dict[str, Stage] = {}
        self.filters: dict[str, list[Term]] = {}
        coefficients = [conditions.scope.lower(row).value for row in rows]
        self.coefficients = [c if c.real else apply(Kind.TO_REAL, c) for c in coefficients]
        self.cost = self._amount(conditions.cost)
        self.rows = [self._amount(each, by_nodes=True) for each in self.coefficients]
        self.rows_so_far = [self._so_far(each) for each in self.coefficients]
        self._plan_pairing()
        self._plan_floors()
        self._plan_job()
        self._plan_filters()
        self._plan_regrets()

    @property
    def has_opaque(self) -> bool:
        return bool(self.pairing.opaque) or any(each.opaque for each in [self.cost, *self.rows])

    def _relaxed(self, term: Term) -> tuple[Term, Term]:
        """Bounds on a term of the pairing that do fold."""

        def known(part: Term) -> bool | None:
            if self.pairing.folded(part) is not None:
                return True
            return False if part.kind in LOOPS | {Kind.STEP, Kind.LEGS, Kind.INPUT} else None

        return Bounds(known).of(term)

    def _amount(self, term: Term, by_nodes: bool = False) -> Amount:
        lower, upper = self._relaxed(term)
        least, most = (self.pairing.folded(end, by_nodes) or end for end in (lower, upper))
        return Amount(least, most, opaque=None if lower is upper else term)

    def _so_far(self, term: Term) -> Amount:
        """Bounds over a prefix's state on an amount of every pairing that starts with it."""
        growing, (lower, upper) = GrowthBounds(Growth(self.conditions.jobs)), self._relaxed(term)
        ends = (growing.of(lower).lower, growing.of(upper).upper)
        least, most = (self.pairing.folded(end, by_nodes=True) for end in ends)
        return Amount(least or const(float(term.low)), most or const(float(term.high)))

    def _plan_pairing(self) -> None:
        checks, machine, bind = self.pairing, self.pairing.machine, self.features.bind
        read = [check.holds for check in (*checks.first, *checks.later, *checks.closing)]
        read += [term for each in checks.requirements for term in each]
        amounts = (self.cost, *self.rows, *self.rows_so_far)
        read += [end for each in amounts for end in (each.lower, each.upper)]
        self.pairing_slots = machine.needed(machine.size, *read)
        for name, tests in (("first", checks.first), ("later", checks.later)):
            self.stages[f"pairing_{name}"] = Stage(
                [each if each.opaque else replace(each, holds=bind(each.holds)) for each in tests],
                {slot: bind(getattr(machine.slots[slot], name)) for slot in self.pairing_slots},
            )
        self.stages["pairing_close"] = Stage(checks.closing, {})

    def _plan_floors(self) -> None:
        cost = self._relaxed(self.conditions.cost)[0]
        jobs, of_new = self.conditions.jobs, self.pairing.machine.of_new
        ends = self.conditions.timetable.at_bases()
        floors = [FloorFinder(jobs, share, ends).floor(cost) for share in MIXES]
        self.floors = [
            each.read_by(lambda part: self.features.bind(of_new(part))) for each in floors
        ]
        legs = self.conditions.legs
        self.leg_floors = [leg_floors(legs, f, share) for f in floors[2:] for share in MIXES[2:]]

    def _plan_job(self) -> None:
        checks, machine = self.job, self.job.machine
        readers = [floor.per_element for floor in self.floors]
        readers += [*self.stages["pairing_first"].terms(), *self.stages["pairing_later"].terms()]
        self.feature_names = _read_by(readers, self.features.meanings)
        meanings = {name: self.features.meanings[name] for name in self.feature_names}
        folded = {name: checks.folded(meaning) for name, meaning in meanings.items()}
        self._folded_features = {name: term for name, term in folded.items() if term is not None}
        self.stages["job_close"] = Stage(checks.closing, meanings | self._folded_features)

        read = [check.holds for check in (*checks.first, *checks.later)]
        read += [term for each in checks.requirements for term in each]
        needed = machine.needed(*read, *self.stages["job_close"].terms())
        # The first and last step are among the arguments.
        self.job_slots = [s for s in needed if s not in (machine.first_step, machine.last_step)]
        for name, tests in (("first", checks.first), ("later", checks.later)):
            stores = {slot: getattr(machine.slots[slot], name) for slot in self.job_slots}
            self.stages[f"job_{name}"] = Stage(tests, stores)

    def _plan_filters(self) -> None:
        legs, jobs = self.conditions.legs, self.conditions.jobs
        opaque = {each.holds for each in self.pairing.opaque}
        of_pairing = [each.holds for each in self.conditions.of_pairing if each.holds not in opaque]
        rests = filters.rests(jobs, of_pairing)
        found = {
            "rest_possible": [filters.after_node(jobs, rest) for rest in rests],
            "job_rest_possible": [
                filters.after_features(rest, self.features, self.feature_names) for rest in rests
            ],
        }
        folded = (each.holds for each in self.job.later if not each.opaque)
        found["job_may_operate"] = [filters.on_operating(self.job.machine, folded)]
        stages = (self.stages[f"pairing_{name}"].checks for name in ("first", "later"))
        turns = ([each.holds for each in checks if not each.opaque] for checks in stages)
        found["job_possible"] = [filters.in_any_place(turns, self.feature_names)]
        for name, tests in (("first", self.pairing.first), ("later", self.pairing.later)):
            plain = (each.holds for each in tests if not each.opaque)
            found[f"depart_{name}"] = [filters.at_node(t, Growth(legs), filters.B) for t in plain]
        for name, terms in found.items():
            self.filters[name] = list(dict.fromkeys(c for term in terms for c in conjuncts(term)))

    def _plan_regrets(self) -> None:
        rows = [end for row in self.rows for end in (row.lower, row.upper)]
        legs = self.conditions.legs
        on_departure = {
            turn.later
            for turn in self.pairing.turns
            if filters.decided_on_departure(legs, turn.later)
        }
        prices = (self.cost.lower, rows, [floor.per_element for floor in self.floors])
        regrets = PairingRegrets(
            self.pairing, self.pairing_slots, self.features, *prices, on_departure
        )
        self.regrets = {
            "pairing_regret": regrets.of_prefix,
            "feature_regret": regrets.of_job,
            "job_regret": job_regret(
                self.job, self.job_slots, self._folded_features, regrets.of_job
            ),
        }


def _read_by(terms: Iterable[Term], inputs: Iterable[Term]) -> list[Term]:
    names = set[str]().union(*(term.free for term in terms))
    return [each for each in inputs if each.detail in names]
