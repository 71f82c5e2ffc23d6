"""How rule text refers to an activity: by a name from FOR EACH, or as the nearest subject."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from string import ascii_lowercase

from clpcrew.model.errors import InputError
from clpcrew.rules.typed import Field, Level, RuleSet, Var
from clpcrew.rules.vocabulary import BUILT_IN, NEIGHBOURS, SEQUENCES


class Vocabulary:
    """The names that one rule set's text defines."""

    def __init__(self, rules: RuleSet) -> None:
        self._properties = set(rules.properties)
        self._columns = set(rules.columns)
        self.taken = {name for _, name in rules.properties} | set(rules.tables) | self._columns
        self.taken |= {each.name for each in rules.constraints}

    def spelling(self, field: Field, level: Level) -> str:
        """That of a built-in attribute, unless a property hides it."""
        names = [name for name, each in BUILT_IN[level].items() if each is field]
        return min(names, key=lambda name: (level, name) in self._properties)

    def has(self, level: Level, name: str) -> bool:
        if name in SEQUENCES or name in NEIGHBOURS:
            return name in NEIGHBOURS or level is not Level.LEG
        is_column = level is Level.LEG and name in self._columns
        return is_column or name in BUILT_IN[level] or (level, name) in self._properties

    def unused(self, stem: str = "") -> Iterator[str]:
        numbered = (f"{stem or 'x'}{number}" for number in count(2))
        for names in ([stem] if stem else ascii_lowercase, numbered):
            yield from (name for name in names if name not in self.taken)


@dataclass(frozen=True)
class Context:
    """A position within one definition."""

    vocabulary: Vocabulary
    subjects: tuple[Var, ...]
    """The activities whose properties need no OF, innermost last."""
    names: dict[Var, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    """The definition's local constants, which reach its activity where a nearer one hides it."""

    def about(self, subject: Var) -> "Context":
        names = {var: name for var, name in self.names.items() if var != subject}
        return replace(self, subjects=(*self.subjects, subject), names=names)

    def naming(self, variables: tuple[Var, ...]) -> "Context":
        free = (name for name in self.vocabulary.unused() if name not in self.names.values())
        return replace(self, names=self.names | dict(zip(variables, free, strict=False)))

    def member(self, word: str, of: Var) -> str:
        """A property, an attribute, a sequence or a neighbour of an activity."""
        if of in self.names:
            return f"{word} OF {self.names[of]}"
        owners = [each for each in self.subjects if self.vocabulary.has(each.level, word)]
        if owners[-1:] == [of]:
            return word
        if of != self.subjects[0]:
            raise InputError(f"rule text has no way to name this {word} of an outer {of.level}")
        # A sequence is named afresh each time, as each use needs elements of its own.
        reusable = word not in SEQUENCES and word not in NEIGHBOURS
        for name in self.vocabulary.unused(f"own_{word.lower()}"):
            if name not in self.constants or (reusable and self.constants[name] == word):
                break
        self.constants[name] = word
        return name
