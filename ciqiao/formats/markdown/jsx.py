"""Where JavaScript and tags end: those of HTML, and of the components of MDX and Vue."""

import re
from typing import NamedTuple

_STRING = r""""(?:[^"\\\n]|\\.)*+"|(?<!\w)'(?:[^'\\\n]|\\.)*+'|`(?:[^`\\]|\\(?s:.))*+`"""
_SKIPPED = rf"{_STRING}|(?<![:\\])//[^\n]*+|/\*(?:[^*/]++|\*(?!/)|/(?!\*))*+\*/"
_IN_EXPRESSION = re.compile(rf"[{{}}]|{_SKIPPED}")
_IN_STATEMENT = re.compile(rf"[{{(\[\])]|\n(?:(?:[ \t]*+\n)++|(?=[^\0-\x7f]))|{_SKIPPED}")
_SPACE = r"[ \t\r\n]"
_OPENING = re.compile(r"<(/?)([^\W\d_][\w.:-]*+)?")
_ATTRIBUTE = re.compile(
    rf"""{_SPACE}*+(?:(?P<end>/?>)|(?P<spread>(?=\{{))|(?<={_SPACE})"""
    rf"""(?P<name>[@#:A-Za-z_][A-Za-z0-9_:.\[\]-]*+|\w++(?==["'{{]))"""
    rf"""(?:{_SPACE}*+={_SPACE}*+(?P<value>"[^"]*+"|'[^']*+'|\{{|[^"'=<>`\0- ]++))?)"""
)
_UNQUOTED = re.compile(r"""[^"'=<>`\0- ]*+""")


class Markup(NamedTuple):
    """A tag."""

    name: str
    end: int
    values: dict[str, tuple[int, int]]
    is_closing: bool
    is_empty: bool


class Jsx:
    def __init__(self, text: str) -> None:
        self._text = text
        # Each brace is looked for once, so that many unclosed ones take linear time.
        self._ends: dict[int, int] = {}

    def expression_end(self, start: int, limit: int) -> int:
        """Just after the brace that closes the one at `start`, or 0."""
        if start not in self._ends:
            opened, position = [start], start + 1
            while opened and (token := _IN_EXPRESSION.search(self._text, position, limit)):
                position = token.end()
                if token[0] == "}":
                    self._ends[opened.pop()] = position
                elif token[0] == "{":
                    known = self._ends.get(token.start())
                    if known == 0:
                        break
                    opened += [] if known else [token.start()]
                    position = known or position
            self._ends.update(dict.fromkeys(opened, 0))
        return self._ends[start] if self._ends[start] <= limit else 0

    def statement_end(self, position: int) -> int:
        """An `import` or `export` runs to a blank line that is not within its brackets."""
        text, depth = self._text, 0
        while token := _IN_STATEMENT.search(text, position):
            position, sign = token.end(), token[0][0]
            if sign == "{":
                position = self.expression_end(token.start(), len(text)) or position
            elif sign == "\n" and (depth <= 0 or text[position : position + 1] not in " \t{)]"):
                return token.start()
            depth += (sign in "([") - (sign in ")]")
        return len(text)

    def tag(self, start: int, limit: int) -> Markup | None:
        if not (opening := _OPENING.match(self._text, start, limit)):
            return None
        position = opening.end()
        values: dict[str, tuple[int, int]] = {}
        while part := _ATTRIBUTE.match(self._text, position, limit):
            position = part.end()
            if part["end"]:
                is_empty = part["end"] == "/>"
                return Markup(opening[2] or "", position, values, bool(opening[1]), is_empty)
            if not opening[2]:
                break
            if part["spread"] is not None:
                if not (position := self.expression_end(position, limit)):
                    break
            elif part["value"]:
                if part["value"] == "{":
                    rest = _UNQUOTED.match(self._text, position, limit)
                    position = self.expression_end(position - 1, limit) or (rest or part).end()
                values[part["name"]] = (part.start("value"), position)
        return None
