"""Quotation marks: “ ” on the Mainland, 「 」 where Traditional characters are written."""

import re

from ciqiao.regions import Region
from ciqiao.text.script import HAN

_TO_CURLY = str.maketrans("「」『』", "“”‘’")
_TO_CORNERS = dict(zip("“”‘’", "「」『』", strict=True))
_OPENING = {"”": "“", "’": "‘"}
# Between two letters, ’ is an apostrophe.
_MARK = re.compile("[“”‘]|(?<![A-Za-z])’|’(?![A-Za-z])")
_is_chinese = re.compile(f"{HAN}|[。，、？！：；]").search
_has_letter = re.compile("[A-Za-z]").search


def requoted(text: str, target: Region) -> str:
    """The text, just as long, with the target's marks. Lines of English keep theirs."""
    if target.script == "Simplified":
        return text.translate(_TO_CURLY)
    new, start = list(text), 0
    # Where each kind of quotation was opened, and whether in Chinese. It may end in another line.
    opened: dict[str, tuple[int, bool]] = {}
    for line in text.split("\n"):
        is_chinese = bool(_is_chinese(line) or not _has_letter(line))
        for found in _MARK.finditer(line):
            at, mark = start + found.start(), found[0]
            first, was_chinese = opened.pop(_OPENING.get(mark, ""), (None, False))
            if mark not in _OPENING:
                opened[mark] = at, is_chinese
            if first is not None and (is_chinese or was_chinese):
                new[first], new[at] = _TO_CORNERS[text[first]], _TO_CORNERS[mark]
            elif is_chinese and mark in "“”":
                new[at] = _TO_CORNERS[mark]
        start += len(line) + 1
    return "".join(new)
