"""The built-in names."""

import re
from itertools import chain, count

from clpcrew.rules import build
from clpcrew.rules.typed import Aggregate, Expr, Field, Level, Type, Var

ACTIVITY_NAMES = {
    Level.LEG: "Flight",
    Level.JOB: "Duty",
    Level.PAIRING: "Pairing",
    Level.PLAN: "Solution",
    Level.BASE: "base",
    Level.DAY: "day",
}
COST = "cost"
UNCOVERED_COST = "uncovered_cost"
STANDBY_COLUMNS = {"crew_cover": Type.REAL, "wait_for_home": Type.DURATION}
"""Columns that `standby` adds to the schedule. Elsewhere they are void."""
LONGITUDE_COLUMNS = {"departure_longitude": Field.ORIGIN, "arrival_longitude": Field.DESTINATION}
"""Columns that follow from an airport's code, where the schedule does not give them."""
KNOWN_COLUMNS = STANDBY_COLUMNS | dict.fromkeys(LONGITUDE_COLUMNS, Type.REAL)
AGGREGATES = {op.name: op for op in Aggregate if op is not Aggregate.EACH} | {
    "COUNT": Aggregate.SUM,
    "AVG": Aggregate.SUM,
}
SEQUENCES = {
    "ELEMENTS": None,
    "LEGS": Level.LEG,
    "JOBS": Level.JOB,
    "BASES": Level.BASE,
    "DAYS": Level.DAY,
}
NEIGHBOURS = {"NEXT": 1, "PREVIOUS": -1}


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name).lower()


def new_name(wanted: str, taken: set[str], suffix: str = "") -> str:
    """`wanted`, or else `wanted_2` and so on, with the suffix. It is taken from then on."""
    numbered = (f"{wanted}_{number}" for number in count(2))
    name = next(stem + suffix for stem in chain([wanted], numbered) if stem + suffix not in taken)
    taken.add(name)
    return name


def _both_spellings(fields: dict[str, Field]) -> dict[str, Field]:
    return fields | {snake_case(name): field for name, field in fields.items()}


_ENDPOINTS = _both_spellings(
    {
        "departureTime": Field.DEPARTURE,
        "arrivalTime": Field.ARRIVAL,
        "departureAirport": Field.ORIGIN,
        "arrivalAirport": Field.DESTINATION,
    }
)
_HOME = _both_spellings(
    {
        "base": Field.BASE,
        "crew": Field.CREW,
        "resourceStart": Field.RESOURCE_START,
        "resourceEnd": Field.RESOURCE_END,
        "standbyTime": Field.STANDBY,
    }
)
_LEG = _both_spellings(
    {
        "isDeadhead": Field.DEADHEAD,
        "flightNo": Field.FLIGHT_NO,
        "legId": Field.ID,
        "aircraft": Field.AIRCRAFT,
        "fleet": Field.FLEET,
        "deadheadCrews": Field.RIDERS,
    }
)
BUILT_IN = {
    Level.LEG: _ENDPOINTS | _HOME | _LEG,
    Level.JOB: _ENDPOINTS | _HOME,
    Level.PAIRING: _ENDPOINTS | _HOME,
    Level.PLAN: _both_spellings({"periodDays": Field.PERIOD}),
}


def built_in(name: str, of: Var) -> Expr | None:
    field = BUILT_IN[of.level].get(name)
    if field is None:
        return None
    return build.endpoint(field, of) if name in _ENDPOINTS else build.attribute(field, of)
