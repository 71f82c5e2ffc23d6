"""Several files as one program: what each name means, and what replaces what."""

from collections.abc import Mapping
from dataclasses import replace

from clpcrew.rules.checks.signatures import a_value
from clpcrew.rules.diagnostics import error, suggestion
from clpcrew.rules.syntax.tree import Constant, Declaration, Definition, File, Name, TableDefinition
from clpcrew.rules.typed import TEXTS, Diagnostic, Level, Type, Var
from clpcrew.rules.vocabulary import ACTIVITY_NAMES, COST, UNCOVERED_COST, built_in, new_name


class Program:
    """A definition replaces one of its name in a file that its own includes.

    Files that merely stand side by side each keep their own, so that adding a file cannot change
    another's meaning by accident. Constants and the two costs are shared: the last one counts.
    """

    def __init__(self, files: list[File], included: Mapping[str, set[str]]) -> None:
        self.constants: dict[str, Constant | TableDefinition] = {}
        self.definitions: list[Definition] = []
        self.declarations: dict[tuple[str, Level, str], Declaration] = {}
        self.attributes: dict[str, Type] = {}
        self.warnings: list[Diagnostic] = [each for file in files for each in file.warnings]
        self.unique_names: dict[Definition, str] = {}
        self._included = included
        self._named: dict[tuple[bool, Level | None, str], list[Definition]] = {}
        self._replaced: dict[Definition, Definition] = {}
        for file in files:
            self._add(file)
        self.definitions = [each for each in self.definitions if each not in self._replaced]
        self._name_uniquely()
        for file in files:
            self._check_declarations(file)

    def find(self, name: str, level: Level, asker: str, *, constraint: bool) -> Definition | None:
        """What a name means to the file `asker`: its own, else an included one, else the last."""
        named = self._named.get((constraint, None if constraint else level, name), [])
        fitting = [each for each in named if each.level is level]
        near = [each for each in fitting if each.name.place.file in self._included.get(asker, ())]
        found = (near or fitting)[-1] if fitting else None
        while found in self._replaced:
            found = self._replaced[found]
        return found if found and found.level is level else None

    def is_included(self, file: str) -> bool:
        return any(file in files for asker, files in self._included.items() if asker != file)

    def declared_type(self, definition: Definition) -> Type | None:
        name = definition.name
        found = self.declarations.get((name.place.file, definition.level, name.text))
        return found.type if found and found.section == "PROPERTIES" else None

    def _add(self, file: File) -> None:
        refuse_repeats([constant.name for constant in file.constants])
        for constant in file.constants:
            earlier = self.constants.get(constant.name.text)
            if isinstance(earlier, Constant) and isinstance(constant, Constant):
                constant = replace(
                    constant,
                    type=constant.type or earlier.type,
                    limits=constant.limits or earlier.limits,
                    description=constant.description or earlier.description,
                )
            self.constants[constant.name.text] = constant
        for definition in file.definitions:
            name, is_constraint = definition.name, definition.is_constraint
            key = (is_constraint, None if is_constraint else definition.level, name.text)
            shared = name.text in (COST, UNCOVERED_COST) or not definition.active
            for other in self._named.setdefault(key, []):
                if other.name.place.file == file.name:
                    refuse_repeats([other.name, name])
                if shared or other.name.place.file in self._included[file.name]:
                    self._replaced[other] = definition
            self._named[key].append(definition)
            self.definitions.append(definition)

    def _name_uniquely(self) -> None:
        taken = {each.name.text for each in self.definitions}
        for named in self._named.values():
            *earlier, last = (each for each in named if each not in self._replaced)
            self.unique_names[last] = last.name.text
            self.unique_names |= {each: new_name(each.name.text, taken) for each in earlier}

    def _check_declarations(self, file: File) -> None:
        for each in file.declarations:
            key = (file.name, each.level, each.name.text)
            if each.section != "CONSTRAINTS":
                if key in self.declarations:
                    refuse_repeats([self.declarations[key].name, each.name])
                self.declarations[key] = each
            if each.section == "ATTRIBUTES":
                self._declare_attribute(each)
            elif not self.find(key[2], each.level, file.name, constraint=each.section[0] == "C"):
                hint = suggestion(key[2], (other.name.text for other in file.definitions))
                what = f"{each.name.text} OF {ACTIVITY_NAMES[each.level]}"
                raise error(f"'{what}' is declared but never defined{hint}", each.name.place)
        declared = {(each.level, each.name.text) for each in file.declarations}
        levels = {level for level, _ in declared}
        for definition in file.definitions:
            name, level = definition.name, definition.level
            if level in levels and (level, name.text) not in declared:
                cause = f"'{name.text}' is missing from ACTIVITY {ACTIVITY_NAMES[level]}"
                self.warnings.append(Diagnostic(cause, name.place))

    def _declare_attribute(self, declaration: Declaration) -> None:
        name, kind = declaration.name, declaration.type
        known = built_in(name.text, Var(declaration.level))
        if known is None and declaration.level is not Level.LEG:
            raise error("only a Flight has attributes; declare this under PROPERTIES", name.place)
        if known is None:
            self.attributes[name.text] = kind
        elif known.type is not kind and not (known.type in TEXTS and kind in TEXTS):
            raise error(f"'{name.text}' is {a_value(known.type)}, not {a_value(kind)}", name.place)


def refuse_repeats(names: list[Name]) -> None:
    seen: dict[str, Name] = {}
    for name in names:
        if seen.setdefault(name.text, name) is not name:
            line = seen[name.text].place.line
            raise error(f"'{name.text}' is already defined on line {line}", name.place)
