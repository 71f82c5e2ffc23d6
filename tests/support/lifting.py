"""Generated extras, lifted, and held against the program itself on every job and pairing.

python -m tests.support.lifting PROGRAMS
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from clpcrew.backends.contract import Problem, Settings
from clpcrew.backends.logic.engine import Details
from clpcrew.backends.logic.extras import ExtrasFilter, extras_instance
from clpcrew.backends.logic.lifted import lifted_extras
from clpcrew.backends.registry import load_backend
from clpcrew.columns.matrix import Matrix
from clpcrew.model.schedule import DAY, Calendar, Leg, Schedule
from clpcrew.rules import build
from clpcrew.rules.interpret import Interpreter
from clpcrew.rules.load import load_rules
from clpcrew.rules.objective import Objective
from clpcrew.rules.typed import Level, RuleSet
from tests.support.random_extras import random_extra

_LEGS = (
    "1 ath B 0 6:00 70", "058 B ath 0 8:30 50", "k3 ath C 0 13:05 130", "K4 C B 0 23:10 90",
    "5 B ath 1 2:00 70", "6 C ath 1 9:45 130", "7 ath B 1 19:00 50",
)  # fmt: skip
_ANYWHERE = {"start_at_base": False, "end_at_base": False, "min_job_legs": 1}
_RULES = {
    Calendar.DAILY: ("classic", {**_ANYWHERE, "max_days": 2, "max_pairing_legs": 4}),
    Calendar.WEEKLY: ("monthly", {"max_time_away": 2400, "max_job_legs": 3}),
    Calendar.DATED: ("monthly", {"max_job_legs": 3}),
}


@cache
def world(calendar):
    """A problem with all its pairings. The weekly one runs from Sunday into Monday."""
    first = {Calendar.DAILY: 0, Calendar.WEEKLY: 6, Calendar.DATED: 20_484}[calendar]
    legs = []
    for number, text in enumerate(_LEGS):
        name, origin, destination, day, clock, minutes = text.split()
        start = (first + int(day)) * DAY + 60 * int(clock[:-3]) + int(clock[-2:])
        start = start % calendar.period if calendar.period else start
        legs.append(
            Leg(name, origin, destination, start, start + int(minutes), "", str(number % 2))
        )
    schedule, (pack, parameters) = Schedule(calendar, tuple(legs)), _RULES[calendar]
    problem = Problem(schedule, load_rules([pack], parameters, schedule), ("ath", "B"))
    return problem, list(load_backend("asp").pairings(problem, Settings(), lambda _: None))


def _some_plan(dice, pairings):
    plan, taken = [], set()
    for each in dice.sample(pairings, dice.randrange(8)):
        if taken.isdisjoint(each.operated):
            plan.append(each)
            taken.update(each.operated)
    return plan


def _by_priority(penalties):
    totals = Counter()
    for each in penalties:
        totals[each.priority] += each.value
    return {priority: value for priority, value in totals.items() if value}


def compared(seed, suffix, text=None):
    """The text, its routes, and pairs of what the lifted rule and the program say."""
    dice = random.Random(seed)
    plain, pairings = world(list(Calendar)[seed % 3])
    text, schedule = text or random_extra(dice, plain.schedule, suffix), plain.schedule
    with TemporaryDirectory() as folder:
        (path := Path(folder) / f"mine.{suffix}").write_text(text)
        problem = replace(plain, extras=(path,))
        engine = load_backend("asp" if suffix == "lp" else "clpfd").engine([path], Settings())
        constants = extras_instance(problem).constants
        program = engine.program(constants)
        lifted = lifted_extras(engine, problem, program)
        if lifted.left:
            return text, lifted.routes, []
        rules = RuleSet(tuple(lifted.constraints), build.integer(0), soft=tuple(lifted.soft))
        judge, objective = Interpreter(rules, schedule), Objective(rules, schedule, plain.bases)
        extras, verdicts = ExtrasFilter(engine, problem), []
        of_the_plan = any(each.level is Level.PLAN for each in program.demands)
        plans = (
            [_some_plan(dice, pairings) for _ in range(12)]
            if of_the_plan
            else [[x] for x in pairings]
        )
        extras.findings(pairings)
        for plan in plans:
            findings = [each for found in extras.findings(plan) for each in found]
            if of_the_plan:
                details = Details(schedule, plain.bases, schedule.legs, [], plan, (), constants)
                findings.append(
                    engine.judge_plan(Matrix.from_columns(len(schedule.legs), [], []), details)
                )
            left = set(schedule.legs).difference(*(each.operated for each in plan))
            legal = all(judge.judge_pairing(each).legal for each in plan)
            legal = (
                legal
                and not judge.judge_plan(plan, plain.bases)
                and not (lifted.cover_all and left)
            )
            said = _by_priority(x for each in findings for x in each.penalties)
            mine = legal, _by_priority(objective.penalties(plan, left))
            verdicts.append((mine, (not any(each.broken for each in findings), said)))
        return text, lifted.routes, verdicts


def main(programs):
    tally = Counter()
    for seed in range(programs):
        for suffix in ("lp", "pl"):
            text, routes, verdicts = compared(seed, suffix)
            tally[suffix, "verdicts"] += len(verdicts)
            tally[suffix, "lifted" if verdicts else max(each.reason for each in routes)] += 1
            if wrong := [each for each in verdicts if each[0] != each[1]]:
                tally[suffix, "WRONG"] += 1
                print(seed, wrong[0], text, sep="\n", flush=True)
    print(*(f"{count:7,} {' '.join(what)}" for what, count in sorted(tally.items())), sep="\n")
    return any(what == "WRONG" for _, what in tally)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
