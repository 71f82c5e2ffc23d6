"""The grammar of a rule file: includes, constants, declarations and definitions."""

from clpcrew.rules.diagnostics import error, suggestion
from clpcrew.rules.syntax.expressions import ExpressionParser, name_of
from clpcrew.rules.syntax.tables import parse_table
from clpcrew.rules.syntax.tokens import Cursor, tokenize
from clpcrew.rules.syntax.tree import Constant, Declaration, Definition, File, Name, TableDefinition
from clpcrew.rules.typed import Level, Place, Source, Type
from clpcrew.rules.values import parse_value

ACTIVITIES = {
    "Flight": Level.LEG,
    "Leg": Level.LEG,
    "Duty": Level.JOB,
    "Job": Level.JOB,
    "Pairing": Level.PAIRING,
    "Solution": Level.PLAN,
    "Plan": Level.PLAN,
}
_SECTIONS = ("ATTRIBUTES", "PROPERTIES", "CONSTRAINTS")
_NO_LEG_CONSTRAINTS = (
    "a Flight cannot have constraints; write one OF Duty, with FOR EACH f IN ELEMENTS"
)

_OF_A_DEFINITION = ("RULE", "STATUS", "COMMENT", "PENALTY", "PRIORITY")


def parse_file(source: Source) -> File:
    return _FileParser(source).parse()


class _FileParser:
    def __init__(self, source: Source) -> None:
        self.file = File(source.name)
        self.cursor = Cursor(tokenize(source), Place(source.name, 1, 1, 0))
        self.expressions = ExpressionParser(self.cursor, self.file.warnings)

    def parse(self) -> File:
        cursor, file = self.cursor, self.file
        while cursor.peek().kind != "end":
            token = cursor.expect(
                "PROPERTY", "CONSTRAINT", "CONSTANTS", "ACTIVITY", "TABLE", "INCLUDE"
            )
            match token.text.upper():
                case "INCLUDE":
                    file.includes.append(Name(cursor.peek().place, self._text("a pack or a file")))
                case "CONSTANTS":
                    file.constants += self._constants()
                    cursor.expect("ENDCONSTANTS")
                case "TABLE":
                    file.constants.append(parse_table(cursor, file.warnings))
                case "ACTIVITY":
                    self._declarations()
                case keyword:
                    file.definitions.append(self._definition(keyword))
            cursor.accept(";")
        return file

    def _text(self, what: str) -> str:
        if self.cursor.peek().kind != "string":
            raise self.cursor.unexpected(f"{what}, in double quotes")
        return str(parse_value(self.cursor.take().text, Type.STRING))

    def _choice(self, what: str, options: list[str]) -> str:
        token = self.cursor.word(what)
        for option in options:
            if option.upper() == token.text.upper():
                return option
        hint = suggestion(token.text, options) or f"; there are {', '.join(options)}"
        raise error(f"'{token.text}' is not {what}{hint}", token.place)

    def _level(self) -> Level:
        return ACTIVITIES[self._choice("an activity", list(ACTIVITIES))]

    def _type(self) -> Type:
        return Type(self._choice("a type", [kind.value for kind in Type]))

    def _constants(self) -> list[Constant | TableDefinition]:
        cursor = self.cursor
        cursor.accept(":")
        found: list[Constant | TableDefinition] = []
        while True:
            typed = cursor.at(":", ahead=1) and not cursor.at(*_OF_A_DEFINITION)
            if cursor.peek().kind == "word" and (cursor.at("=", ahead=1) or typed):
                found.append(self._constant())
            elif cursor.accept("TABLE"):
                found.append(parse_table(cursor, self.file.warnings))
            else:
                return found
            cursor.accept(";")

    def _constant(self) -> Constant:
        cursor = self.cursor
        constant = Constant(name_of(cursor.take()), None)
        if cursor.accept(":"):
            constant.type = self._type()
        cursor.expect("=")
        if not cursor.accept("OFF"):
            constant.value = self.expressions.expression()
        if not cursor.at("=", ahead=1) and cursor.accept("RANGE"):
            lowest = self.expressions.sum()
            cursor.expect("TO")
            constant.limits = (lowest, self.expressions.sum())
        if not cursor.at("=", ahead=1) and cursor.accept("COMMENT"):
            cursor.accept(":")
            constant.description = self._text("a description")
        return constant

    def _declarations(self) -> None:
        cursor, level = self.cursor, self._level()
        while not cursor.accept("ENDACTIVITY"):
            token = cursor.expect(*_SECTIONS, "ENDACTIVITY")
            section = token.text.upper()
            cursor.accept(":")
            if section == "CONSTRAINTS" and level is Level.LEG:
                raise error(_NO_LEG_CONSTRAINTS, token.place)
            while cursor.at(":", ";", ahead=1) and not cursor.at(*_SECTIONS, "ENDACTIVITY"):
                name, kind = name_of(cursor.word("a name")), Type.BOOLEAN
                if section != "CONSTRAINTS":
                    cursor.expect(":")
                    kind = self._type()
                cursor.accept(";")
                self.file.declarations.append(Declaration(name, level, section, kind))

    def _definition(self, keyword: str) -> Definition:
        cursor, is_constraint = self.cursor, keyword == "CONSTRAINT"
        name = name_of(cursor.word(f"the {keyword.lower()}'s name"))
        cursor.expect("OF")
        level = self._level()
        if is_constraint and level is Level.LEG:
            raise error(_NO_LEG_CONSTRAINTS, cursor.peek(-1).place)
        definition = Definition(name, level, is_constraint, name)
        while self._section(definition):
            cursor.accept(";")
        cursor.accept(":")
        definition.body = self.expressions.expression()
        cursor.accept(";")
        cursor.expect(f"END{keyword}")
        return definition

    def _section(self, definition: Definition) -> bool:
        """Read one section. False at RULE, the last."""
        cursor = self.cursor
        if cursor.peek().kind == "comment":
            definition.comment = cursor.take().text
            return True
        status = ("STATUS", "PENALTY", "PRIORITY") if definition.is_constraint else ()
        match cursor.expect("RULE", "COMMENT", "CONSTANTS", *status).text.upper():
            case "COMMENT":
                cursor.accept(":")
                definition.comment = self._text("a comment")
            case "STATUS":
                cursor.accept(":")
                definition.active = cursor.expect("ON", "OFF").text.upper() == "ON"
            case "PENALTY" | "PRIORITY" as section:
                cursor.accept(":")
                setattr(definition, section.lower(), self.expressions.expression())
            case "CONSTANTS":
                definition.constants += tuple(self._constants())
                cursor.accept("ENDCONSTANTS")
            case _:
                return False
        return True
