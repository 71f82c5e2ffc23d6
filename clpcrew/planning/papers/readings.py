"""What the rules say of a pairing: each limit beside its value, and any property."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from clpcrew.backends.contract import Problem
from clpcrew.formats.plans.table import Cell
from clpcrew.formats.plans.wording import clock, day_name
from clpcrew.model.errors import InputError
from clpcrew.model.plan import Pairing
from clpcrew.model.schedule import DAY
from clpcrew.rules.activities import Activity, pairing_activity
from clpcrew.rules.diagnostics import suggestion
from clpcrew.rules.evaluate import Evaluator
from clpcrew.rules.flatten import flatten
from clpcrew.rules.properties import flat_property
from clpcrew.rules.slack import Slack, slack_of
from clpcrew.rules.typed import Expr, Level, Type, Value, Var
from clpcrew.rules.values import show
from clpcrew.rules.vocabulary import ACTIVITY_NAMES

_LEVELS = (Level.LEG, Level.JOB, Level.PAIRING)


@dataclass(frozen=True)
class Margin:
    """One limit, where a job or a pairing comes closest to it."""

    rule: str
    comment: str
    job: int | None
    """From 1. None for a limit on the pairing."""
    slack: Slack


class Reader:
    """Reads the rules' limits and properties off pairings."""

    def __init__(self, problem: Problem) -> None:
        self._rules, self._schedule = problem.rules, problem.schedule
        self._constraints = flatten(problem.rules).constraints
        self._evaluator = Evaluator(problem.schedule)
        self._ends = [self._moment(name) for name in ("report", "release")]

    def margins(self, pairing: Pairing) -> Iterator[Margin]:
        whole = pairing_activity(pairing)
        for number, activity in (*enumerate(whole.elements, 1), (None, whole)):
            bindings = {Var(activity.level): activity}
            for rule in self._constraints:
                if rule.level is activity.level and (
                    slack := slack_of(self._evaluator, rule.body, bindings)
                ):
                    yield Margin(rule.name, rule.comment, number, slack)

    def duties(self, pairing: Pairing) -> list[tuple[int, int]]:
        """Each job's `report` and `release`, or where the rules have none, its legs' ends."""
        found = []
        for job, activity in zip(pairing.jobs, pairing_activity(pairing).elements, strict=True):
            start, end = (each and self._value(each, activity) for each in self._ends)
            found.append(
                (
                    start if isinstance(start, int) else job.departure,
                    end if isinstance(end, int) else job.arrival,
                )
            )
        return found

    def column(self, name: str, pairings: Sequence[Pairing]) -> list[Cell]:
        """A property's value at each leg of each pairing. `Duty.pilots` says whose it is."""
        level, body = self._property(name)
        cells: list[Cell] = []
        for whole in map(pairing_activity, pairings):
            owners = [whole] if level is Level.PAIRING else whole.at_level(level)
            for owner in owners:
                legs = 1 if level is Level.LEG else len(owner.at_level(Level.LEG))
                cells += [self._cell(self._value(body, owner), body.type)] * legs
        return cells

    def _property(self, name: str) -> tuple[Level, Expr]:
        whose, _, bare = name.rpartition(".")
        for level in _LEVELS:
            if whose in ("", ACTIVITY_NAMES[level]) and (
                body := flat_property(self._rules, level, bare)
            ):
                return level, body
        known = sorted({each for level, each in self._rules.properties if level in _LEVELS})
        hint = suggestion(bare, known) or f"; they have {', '.join(known) or 'none'}"
        raise InputError(f"the rules have no property '{name}'{hint}")

    def _moment(self, name: str) -> Expr | None:
        found = flat_property(self._rules, Level.JOB, name)
        return found if found and found.type is Type.DATETIME else None

    def _value(self, body: Expr, activity: Activity) -> Value:
        return self._evaluator.value(body, {Var(activity.level): activity})

    def _cell(self, value: Value, kind: Type) -> Cell:
        if value is None or isinstance(value, str):
            return value or ""
        if kind is Type.DATETIME:
            return f"{day_name(self._schedule.calendar, int(value) // DAY)} {clock(int(value))}"
        if kind is Type.TIME:
            return clock(int(value))
        return int(value) if kind is Type.INTEGER else show(value, kind)


def shown(slack: Slack) -> tuple[str, str, str]:
    """The value, the limit and the room between them, as text."""
    room = Type.DURATION if slack.type in (Type.TIME, Type.DATETIME) else slack.type
    limit = f"{'at least' if slack.is_minimum else 'at most'} {show(slack.limit, slack.type)}"
    return show(slack.value, slack.type), limit, show(slack.room, room)
