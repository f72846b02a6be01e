"""Quotation marks: “ ” on the Mainland, 「 」 where Traditional characters are written."""

import re

from ciqiao.regions import Region
from ciqiao.text.script import HAN

_TO_CURLY = str.maketrans("「」『』", "“”‘’")
_TO_CORNERS = str.maketrans("“”", "「」")
# English in a line of its own keeps its marks, and ’ is an apostrophe too.
_CHINESE_LINE = re.compile(rf"^(?=.*[“”‘]).*{HAN}.*", re.MULTILINE)
_INNER = re.compile(r"‘((?:[^‘’]|(?<=[A-Za-z])’(?=[A-Za-z]))*+)’")


def requoted(text: str, target: Region) -> str:
    """The text, just as long, with the target's marks."""
    if target.script == "Simplified":
        return text.translate(_TO_CURLY)
    return _CHINESE_LINE.sub(
        lambda line: _INNER.sub(r"『\1』", line[0].translate(_TO_CORNERS)), text
    )
