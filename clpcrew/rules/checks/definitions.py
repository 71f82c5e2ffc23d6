"""Checking a program's definitions, each when it is first needed, which also finds cycles."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from clpcrew.model.schedule import Schedule
from clpcrew.rules import build
from clpcrew.rules.checks.expressions import ExpressionChecker
from clpcrew.rules.checks.meanings import Meaning, Members, Scope
from clpcrew.rules.checks.parameters import define_parameter, out_of_range, with_setting
from clpcrew.rules.checks.program import Program, refuse_repeats
from clpcrew.rules.checks.signatures import AMOUNTS, a_value, coerce
from clpcrew.rules.checks.tables import check_table
from clpcrew.rules.diagnostics import error
from clpcrew.rules.flatten import Flattener
from clpcrew.rules.size import Measure
from clpcrew.rules.syntax import tree
from clpcrew.rules.typed import (
    Attribute,
    Column,
    Const,
    Diagnostic,
    Expr,
    Level,
    Lookup,
    Node,
    Param,
    Parameter,
    Place,
    Property,
    Table,
    Type,
    Use,
    Var,
)
from clpcrew.rules.values import guess_type
from clpcrew.rules.vocabulary import (
    BUILT_IN,
    COST,
    KNOWN_COLUMNS,
    UNCOVERED_COST,
    built_in,
    snake_case,
)
from clpcrew.rules.walk import rename

_Named = tree.Definition | tree.Constant | tree.TableDefinition
COSTS = ((Level.PAIRING, COST), (Level.LEG, UNCOVERED_COST))


class DefinitionChecker:
    def __init__(
        self,
        program: Program,
        settings: Mapping[str, object],
        schedule: Schedule | None,
        columns: Mapping[str, Type],
    ) -> None:
        self.program = program
        self.parameters: dict[str, Parameter] = {}
        self.properties: dict[tuple[Level, str], Property] = {}
        self.tables: dict[str, Table] = {}
        self.columns = dict(columns)
        self.used: set[_Named] = set()
        self.derived_from: dict[str, list[str]] = {}
        """For a constant, the constants that its default is computed from."""
        self.measure = Measure(self.properties, self.tables, self.parameters)
        self.flattener = Flattener(self.properties, self.tables, self.parameters)
        self._settings = settings
        self._legs = schedule.legs if schedule else ()
        self._column_names = {name for leg in self._legs for name in leg.attributes} | set(columns)
        self._expressions = ExpressionChecker(self)
        self._bodies: dict[tree.Definition, Expr] = {}
        self._checked_tables: dict[tree.TableDefinition, Table] = {}
        self._table_scopes: dict[tree.TableDefinition, Scope] = {}
        self._open: list[_Named] = []

    def member(self, name: tree.Name, of: Var, *, bare: bool) -> Expr | None:
        """A property or attribute. Without OF, a constant of the same name hides a built-in."""
        text, place = name.text, name.place
        is_constant = bare and text in self.program.constants
        found = self.program.find(text, of.level, place.file, constraint=False)
        if found and not (is_constant and found in self._open):
            self.used.add(found)
            kind = self.body(found, place).type
            return Use(kind, self.program.unique_names[found], of, place=place)
        if is_constant:
            return None
        known = built_in(text, of) or (self._column(name, of) if of.level is Level.LEG else None)
        return known and replace(known, place=place)

    def constant(self, name: tree.Name) -> Meaning | None:
        found = self.program.constants.get(name.text)
        if found is None:
            return None
        self.used.add(found)
        if isinstance(found, tree.TableDefinition):
            return found
        if self._open and isinstance(self._open[-1], tree.Constant):
            self.derived_from.setdefault(self._open[-1].name.text, []).append(name.text)
        parameter = self.parameter(found, name.place)
        reference = Param(parameter.type, name.text, place=name.place)
        if not parameter.is_set:
            return reference
        held = parameter.value if isinstance(parameter.value, tuple) else ()
        members = tuple(Const(parameter.type, member) for member in held)
        ordered = isinstance(found.value, tree.Operation) and found.value.operator == "{->}"
        return Members(members, parameter.type, ordered, reference)

    def constraint(self, name: tree.Name, of: Var, scope: Scope) -> Expr | None:
        """A constraint, read as the boolean property that it is."""
        found = self.program.find(name.text, of.level, scope.file, constraint=True)
        return rename(self.body(found, name.place), {Var(of.level): of}) if found else None

    def look_up(self, table: tree.TableDefinition, args: Sequence[Expr], place: Place) -> Expr:
        if len(args) != len(table.keys):
            keys = ", ".join(key.text for key in table.keys)
            raise error(f"'{table.name.text}' is looked up by [{keys}]", place)
        self.used.add(table)
        checked = self.table(table, [arg.type for arg in args], place)
        typed = tuple(
            coerce(arg, kind, f"'{key}'", place)
            for arg, (key, kind) in zip(args, checked.keys, strict=True)
        )
        return Lookup(checked.type, checked.name, typed, place=place)

    def names(self, level: Level | None) -> Iterable[str]:
        if level is None:
            return self.program.constants
        defined = [each for each in self.program.definitions if not each.is_constraint]
        columns = [*self.program.attributes, *self._column_names] if level is Level.LEG else []
        return [*(d.name.text for d in defined if d.level is level), *BUILT_IN[level], *columns]

    def parameter(self, constant: tree.Constant, place: Place) -> Parameter:
        name = constant.name.text
        if name not in self.parameters:
            with self._checking(constant, place):
                parameter = define_parameter(constant, self._expressions, self._evaluate)
            if name in self._settings:
                parameter = with_setting(parameter, self._settings[name])
            elif outside := out_of_range(parameter):
                raise error(outside, constant.name.place)
            self.parameters[name] = parameter
        return self.parameters[name]

    def table(
        self, table: tree.TableDefinition, arg_types: Sequence[Type] | None, place: Place
    ) -> Table:
        if table not in self._checked_tables:
            name = table.name.text
            while table in self._table_scopes and (
                name in self.tables or name in self.program.constants
            ):
                name += "_local"
            scope = self._table_scopes.get(table, Scope(table.name.place.file))
            with self._checking(table, place):
                checked = check_table(table, name, arg_types, self._expressions, scope)
            self.tables[name] = self._checked_tables[table] = checked
        return self._checked_tables[table]

    def body(self, definition: tree.Definition, place: Place) -> Expr:
        if definition not in self._bodies:
            with self._checking(definition, place):
                body = self._check_body(definition)
            self.measure.check(body, definition.name.place)
            self._bodies[definition] = body
            if not definition.is_constraint:
                name, level = self.program.unique_names[definition], definition.level
                at = definition.name.place
                self.properties[level, name] = Property(name, level, body, definition.comment, at)
        return self._bodies[definition]

    def softness(self, definition: tree.Definition) -> tuple[Expr, int] | None:
        """A soft constraint's penalty and priority."""
        if definition.penalty is None:
            if definition.priority:
                raise error("a PRIORITY needs a PENALTY", definition.priority.place)
            return None
        scope, warnings = self._local_scope(definition), self.program.warnings
        warnings[:] = dict.fromkeys(warnings)
        term = definition.penalty
        penalty = as_cost(self._expressions.value(term, scope), "PENALTY", term.place)
        if (term := definition.priority) is None:  # type: ignore[assignment]
            return penalty, 0
        priority = self._evaluate(self._expressions.value(term, scope), term.place)
        if (
            not isinstance(priority, Const)
            or priority.type is not Type.INTEGER
            or priority.value is None
        ):
            raise error("a PRIORITY must be a constant whole number", term.place)
        return penalty, int(priority.value)

    def _evaluate(self, expr: Expr, place: Place) -> Expr:
        self.measure.check(expr, place)
        return self.flattener.flatten(expr)

    @contextmanager
    def _checking(self, named: _Named, place: Place) -> Iterator[None]:
        if named in self._open:
            cycle = [*self._open[self._open.index(named) :], named]
            path = " -> ".join(each.name.text for each in cycle)
            raise error(f"these definitions form a cycle: {path}", place)
        self._open.append(named)
        yield
        self._open.pop()

    def _check_body(self, definition: tree.Definition) -> Expr:
        name, term = definition.name.text, definition.body
        scope = self._local_scope(definition)
        if definition.is_constraint:
            body = self._expressions.condition(term, scope, "a constraint")
        else:
            body = self._expressions.value(term, scope)
        for local in definition.constants:
            if isinstance(local, tree.TableDefinition):
                self.table(local, None, local.name.place)
        if declared := self.program.declared_type(definition):
            body = coerce(body, declared, f"by its declaration, '{name}'", term.place)
        if (definition.level, name) in COSTS and not definition.is_constraint:
            return as_cost(body, name, term.place)
        return body

    def _local_scope(self, definition: tree.Definition) -> Scope:
        scope = Scope(definition.name.place.file, (Var(definition.level),))
        refuse_repeats([local.name for local in definition.constants])
        values = [c.value for c in definition.constants if isinstance(c, tree.Constant) and c.value]
        tables = [c for c in definition.constants if isinstance(c, tree.TableDefinition)]
        values += [row.value for table in tables for row in table.rows]
        values += [test for table in tables for row in table.rows for _, test in row.tests]
        mentioned = {
            part.text if isinstance(part, tree.Name) else part.table
            for term in filter(
                None, (definition.body, definition.penalty, definition.priority, *values)
            )
            for part in (tree.terms(term) if definition.constants else ())
            if isinstance(part, tree.Name | tree.Index)
        }
        fixed: dict[str, Meaning] = {}
        for local in definition.constants:
            name = local.name
            meaning: Meaning
            if isinstance(local, tree.TableDefinition):
                meaning, self._table_scopes[local] = local, Scope(scope.file, names=dict(fixed))
            else:
                meaning = self._local_constant(local, scope)
            if isinstance(meaning, Const | Members):
                fixed[name.text] = meaning
            if name.text not in mentioned:
                self.program.warnings.append(Diagnostic(f"'{name.text}' is never used", name.place))
            scope = scope.naming({name.text: meaning})
        return scope

    def _local_constant(self, local: tree.Constant, scope: Scope) -> Meaning:
        place = local.name.place
        if local.value is None or local.limits:
            raise error("OFF and RANGE are for parameters, in the file's own CONSTANTS", place)
        meaning = self._expressions.meaning(local.value, scope)
        if not isinstance(meaning, Node):
            return meaning
        self.measure.check(meaning, place)
        return coerce(meaning, local.type or meaning.type, f"'{local.name.text}'", place)

    def _column(self, name: tree.Name, of: Var) -> Expr | None:
        key, declared = snake_case(name.text), self.program.attributes.get(name.text)
        if key in KNOWN_COLUMNS:
            declared = declared or KNOWN_COLUMNS[key]
        elif key not in self._column_names:
            if declared is None:
                return None
            if self._legs:
                raise error(f"the schedule has no column '{key}'", name.place)
        if declared or key not in self.columns:
            cells = [leg.attributes.get(key, "") for leg in self._legs]
            self.columns[key] = declared or guess_type(cells)
        return Attribute(self.columns[key], Column(key), of)


def as_cost(expr: Expr, name: str, place: Place | None) -> Expr:
    """A duration costs its minutes, and a real is rounded."""
    if expr.type not in AMOUNTS:
        raise error(f"'{name}' must be a number or a duration, not {a_value(expr.type)}", place)
    return build.convert(expr, Type.INTEGER)
