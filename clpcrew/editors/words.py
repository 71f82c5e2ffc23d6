"""The rule language's own words, by kind."""

from clpcrew.rules.checks.signatures import FUNCTIONS
from clpcrew.rules.syntax.files import ACTIVITIES
from clpcrew.rules.typed import Type
from clpcrew.rules.vocabulary import AGGREGATES, BUILT_IN, NEIGHBOURS, SEQUENCES

__all__ = ["ATTRIBUTES", "BLOCKS", "FUNCTIONS", "KEYWORDS", "LITERALS", "OPERATORS", "TYPES"]

BLOCKS = ("ACTIVITY", "CONSTANTS", "CONSTRAINT", "PROPERTY")
"""Each runs to END and its name."""
KEYWORDS = frozenset(
    (
        *(end + block for block in BLOCKS for end in ("", "END")),
        *("INCLUDE", "TABLE", "FROM", "OTHERWISE", "RANGE", "TO", "COMMENT", "STATUS", "RULE"),
        *("ATTRIBUTES", "PROPERTIES", "CONSTRAINTS", "IF", "THEN", "ELSE", "ENDIF", "FOR", "EACH"),
        *("TIMEWINDOW", "OF", "WHERE", "AND", "OR", "NOT", "IN", "IS"),
    )
)
LITERALS = frozenset(("TRUE", "FALSE", "VOID", "ON", "OFF"))
OPERATORS = frozenset((*AGGREGATES, *SEQUENCES, *NEIGHBOURS))
"""Unlike keywords and literals, these are case-sensitive."""
TYPES = frozenset((*ACTIVITIES, *(kind.value for kind in Type)))
ATTRIBUTES = frozenset(name for names in BUILT_IN.values() for name in names)
