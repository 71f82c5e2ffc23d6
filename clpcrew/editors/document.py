"""What an editor wants to know of a rule file, however far from finished it is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from clpcrew.editors import words
from clpcrew.model.errors import InputError
from clpcrew.model.resources import shipped
from clpcrew.model.schedule import Schedule
from clpcrew.rules.diagnostics import RuleError
from clpcrew.rules.lint import lint
from clpcrew.rules.load import load_rules
from clpcrew.rules.sources import Library, pack_names
from clpcrew.rules.syntax.tokens import scan
from clpcrew.rules.syntax.tree import Constant, Definition, File, TableDefinition
from clpcrew.rules.typed import Diagnostic, Place, RuleSet
from clpcrew.rules.values import show
from clpcrew.rules.vocabulary import ACTIVITY_NAMES, BUILT_IN

_BLOCK_START = re.compile(rf"(?i)(?:{'|'.join(words.BLOCKS)}|TABLE|INCLUDE)\b")
_MOST_BLOCKS_SKIPPED = 20


@dataclass(frozen=True)
class Symbol:
    """Something that a name can stand for."""

    name: str
    kind: str
    """`property`, `constraint`, `parameter`, `constant`, `table`, `attribute`, `function`..."""
    signature: str
    description: str = ""
    place: Place | None = None
    owner: str = ""
    """The activity of which it is a property or a constraint."""


@dataclass
class Document:
    """One state of one file. Lines and columns count from 1."""

    path: Path
    unsaved: Mapping[Path, str]
    """The texts that the editor holds, by real path. This file's is among them."""
    before: Sequence[str] = ()
    """The rules that this file is to be added to."""
    schedule: Schedule | None = field(default=None, repr=False)

    @cached_property
    def _loaded(self) -> RuleSet | InputError:
        try:
            return load_rules([*self.before, self.path], None, self.schedule, unsaved=self.unsaved)
        except InputError as fault:
            return fault

    def error(self) -> Diagnostic | None:
        """A fault in another file is shown at the top of this one."""
        if not isinstance(fault := self._loaded, InputError):
            return None
        place = fault.place if isinstance(fault, RuleError) else None
        if place and self._is_here(place):
            return Diagnostic(fault.cause, place)
        return Diagnostic(str(fault).partition("\n")[0])

    def warnings(self) -> list[Diagnostic]:
        found = lint(self._loaded) if isinstance(self._loaded, RuleSet) else []
        return [each for each in found if each.place is None or self._is_here(each.place)]

    def meanings(self, line: int, column: int) -> list[Symbol]:
        """What the name there may stand for, or the file that is included there."""
        for file in self._library.files[-1:]:
            for name in file.includes:
                if name.place.line == line and 0 <= column - name.place.column <= name.place.width:
                    target = self._library.links[file.name, name.text]
                    return [Symbol(name.text, "file", target, place=Place(target, 1, width=0))]
        word = self._word_at(line, column)
        found = [each for each in self.symbols(line) if each.name == word]
        return [each for each in found if each.kind == "constant"] or found

    def symbols(self, line: int) -> list[Symbol]:
        """All that is in scope there. A definition hides the included one of its name."""
        files, defined = self._library.files, {}
        for file in files:
            for symbol in self._defined_in(file):
                defined[symbol.name, symbol.kind, symbol.owner] = symbol
        own = [d for file in files[-1:] for d in file.definitions if d.name.place.line <= line]
        local = (self._constant(each, "constant") for d in own[-1:] for each in d.constants)
        return [*local, *defined.values(), *_built_in()]

    def _is_here(self, place: Place) -> bool:
        return path_of(place) == self.path

    def _word_at(self, line: int, column: int) -> str | None:
        text = self.unsaved[self.path]
        offset = sum(len(each) + 1 for each in text.split("\n")[: line - 1]) + column - 1
        found = (text[a:b] for kind, a, b in scan(text) if kind == "word" and a <= offset <= b)
        return next(found, None)

    @cached_property
    def _library(self) -> Library:
        """The files, parsed. Blocks of this one that do not parse are left out."""
        lines = self.unsaved[self.path].split("\n")
        for _ in range(_MOST_BLOCKS_SKIPPED):
            library = Library({}, unsaved={**self.unsaved, self.path: "\n".join(lines)})
            try:
                library.add_roots([*self.before, self.path])
                return library
            except InputError as fault:
                place = fault.place if isinstance(fault, RuleError) else None
                if not (place and self._is_here(place)):
                    break
                _blank_block(lines, place)
        return Library({})

    def _defined_in(self, file: File) -> Iterator[Symbol]:
        yield from (self._constant(each, "parameter") for each in file.constants)
        yield from map(self._definition, file.definitions)

    def _constant(self, each: Constant | TableDefinition, kind: str) -> Symbol:
        name, place = each.name.text, each.name.place
        if isinstance(each, TableDefinition):
            keys = ", ".join(key.text for key in each.keys)
            return Symbol(name, "table", f"TABLE {name}[{keys}]", place=place)
        signature, rules = name, self._loaded
        if kind == "parameter" and isinstance(rules, RuleSet) and name in rules.parameters:
            known = rules.parameters[name]
            value = "OFF" if known.value is None else show(known.value, known.type)
            signature = f"{name}: {known.type} = {value}"
        return Symbol(name, kind, signature, each.description, place)

    def _definition(self, each: Definition) -> Symbol:
        name, owner = each.name.text, ACTIVITY_NAMES[each.level]
        kind = "constraint" if each.is_constraint else "property"
        signature, rules = f"{kind.upper()} {name} OF {owner}", self._loaded
        if kind == "property" and isinstance(rules, RuleSet):
            known = rules.properties.get((each.level, name))
            signature += f": {known.body.type}" if known else ""
        return Symbol(name, kind, signature, each.comment, each.name.place, owner)


def path_of(place: Place) -> Path:
    """The real path of a place's file or pack."""
    is_pack = place.file in pack_names()
    path = shipped("encodings", "rules", f"{place.file}.arus") if is_pack else Path(place.file)
    return path.resolve()


def _blank_block(lines: list[str], fault: Place) -> None:
    """Lines keep their numbers. A fault on a block's first word is that of the block before it."""
    starts = [n for n, line in enumerate(lines) if _BLOCK_START.match(line)]
    at = fault.line - 1 - (fault.column == 1 and fault.line - 1 in starts)
    first = max((n for n in starts if n <= at), default=0)
    end = min((n for n in starts if n > at), default=len(lines))
    lines[first:end] = [""] * (end - first)


def _built_in() -> Iterator[Symbol]:
    for name in sorted(words.ATTRIBUTES):
        owners = ", ".join(ACTIVITY_NAMES[level] for level, own in BUILT_IN.items() if name in own)
        yield Symbol(name, "attribute", f"{name} OF {owners}", "A built-in attribute")
    for name in words.FUNCTIONS:
        yield Symbol(name, "function", f"{name}(...)", "A built-in function")
