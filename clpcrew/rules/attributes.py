"""The values of attributes: built-in ones, and the schedule's further columns."""

from collections.abc import Mapping
from functools import lru_cache

from clpcrew.formats.schedules.airports import look_up
from clpcrew.model.errors import InputError
from clpcrew.model.plan import PlannedLeg, ResourcePeriod
from clpcrew.model.schedule import Leg, Schedule
from clpcrew.rules.typed import Attribute, Column, Field, Type, Value
from clpcrew.rules.values import parse_value
from clpcrew.rules.vocabulary import LONGITUDE_COLUMNS

_parse_cell = lru_cache(maxsize=1 << 16)(parse_value)
_AS_TAKEN = (Field.DEPARTURE, Field.ARRIVAL, Field.DEADHEAD)
_RESOURCE = {
    Field.CREW: "crew",
    Field.RESOURCE_START: "start",
    Field.RESOURCE_END: "end",
    Field.STANDBY: "standby",
}


def leg_value(attribute: Attribute, planned: PlannedLeg) -> Value:
    field = attribute.field
    if isinstance(field, Column):
        return _cell(planned.leg, field.name, attribute.type)
    value: Value = getattr(planned if field in _AS_TAKEN else planned.leg, field)
    return value


def home_value(field: Field, base: str | None, resource: ResourcePeriod | None) -> Value:
    if field is Field.BASE:
        return base
    value: Value = None if resource is None else getattr(resource, _RESOURCE[field])
    return value


def validate_columns(columns: Mapping[str, Type], schedule: Schedule) -> None:
    """Refuse a schedule with a cell that is not of its column's type."""
    for name, kind in columns.items():
        for leg in schedule.legs:
            _cell(leg, name, kind)


def cell_text(leg: Leg, name: str) -> str:
    text = leg.attributes.get(name, "").strip()
    if not text and name in LONGITUDE_COLUMNS:
        return _longitude(getattr(leg, LONGITUDE_COLUMNS[name]))
    return text


@lru_cache(maxsize=1 << 12)
def _longitude(code: str) -> str:
    airport = look_up([code]).get(code)
    return f"{airport.longitude:.4f}" if airport else ""


def _cell(leg: Leg, name: str, kind: Type) -> Value:
    text = cell_text(leg, name)
    try:
        return _parse_cell(text, kind) if text else None
    except ValueError as fault:
        raise InputError(f"leg {leg.id}, column {name}: {fault}") from None
