"""What the formulas of a spreadsheet look for, and whether converting changes what they find."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ciqiao.formats.pieces import has_han
from ciqiao.runtime.notices import first_few, warn

# Excel also takes +, - and @ for a formula's start, but so does a list for its bullet.
_FORMULA = re.compile(
    r"""=(?![=>\s])|(?:=\s++|[+@-])(?:[A-Za-z][A-Za-z.\d]*\(|(?:'[^']++'|\w++)!\$?[A-Z]+\$?\d"""
    r"""|\$?[A-Z]{1,3}\$?\d++\s*[&*/+-]|"[^"]*+"\s*&)"""
)
LITERAL = re.compile(r'"((?:[^"]|"")*+)"')
LOOKS_UP = re.compile(r"(?:LOOKUP|MATCH|[A-Z]IFS?)\(", re.IGNORECASE)
_SEARCHES = re.compile(
    r"[=<>]|(?:[A-Z]IFS?|LOOKUP|MATCH|SEARCHB?|FINDB?|SUBSTITUTE|EXACT|SWITCH"
    r"|TEXT(?:SPLIT|BEFORE|AFTER)|REGEX\w*)\(",
    re.IGNORECASE,
)
_MOST_SEARCHED = 2000


def is_formula(cell: str) -> bool:
    return cell.startswith(("=", "+", "-", "@")) and bool(_FORMULA.match(cell))


def literals(formulas: Iterable[str]) -> set[str]:
    """The texts that formulas quote. A cell's list of choices is one, parted by commas."""
    quoted = {text.replace('""', '"') for one in formulas for text in LITERAL.findall(one)}
    return {part for text in quoted for part in (text, *text.split(","), text.lstrip("<>="))}


def searched(formulas: Iterable[str]) -> set[str]:
    """Those of the quoted texts that may be compared with a cell's."""
    return literals(one for one in formulas if _SEARCHES.search(LITERAL.sub("", one.lstrip("="))))


def warn_of_searches(path: Path, quoted: Iterable[str], changes: Sequence[tuple[str, str]]) -> None:
    """`changes` has the old and the new text of each cell that changed."""
    words = sorted({word for text in quoted for word in re.split(r"[*?]", text) if has_han(word)})
    old, new = ("\0".join(change[side] for change in changes) for side in (0, 1))
    if lost := [word for word in words[:_MOST_SEARCHED] if old.count(word) != new.count(word)]:
        warn(
            f"{path}: formulas search for {first_few(lost)} in cells that have changed. "
            "They may give other results until they are corrected by hand."
        )
