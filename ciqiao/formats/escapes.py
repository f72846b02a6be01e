"""Backslash escapes and character references, read so that they can be written the same way."""

import html
import re
from functools import cache

from ciqiao.formats.pieces import Escape, Piece, Spelling

_HEX = "[0-9A-Fa-f]"
_UNITS = rf"\\[uU][dD][89abAB]{_HEX}{{2}}\\[uU][dD][c-fC-F]{_HEX}{{2}}|\\[uU]{_HEX}{{4}}"
# JSON, Java, Android and Apple count in UTF-16.
BACKSLASH = re.compile(rf"(?P<units>{_UNITS})|\\(?P<sign>.)", re.DOTALL)
REFERENCE = re.compile(rf"&(?:#\d{{1,8}};?|#[xX]{_HEX}{{1,8}};?|[A-Za-z][A-Za-z0-9]{{0,31}};?)")
CONTROLS = {"n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f"}


def backslash(piece: Piece, match: re.Match[str]) -> Escape:
    if units := match["units"]:
        digits = "".join(unit[1:] for unit in units.split("\\"))
        text = bytes.fromhex(digits).decode("utf-16-be", "surrogatepass")
        return Escape(text, _in_units(units[1], _is_upper(digits, piece)))
    return Escape(CONTROLS.get(match["sign"], match["sign"]))


def _is_upper(digits: str, piece: Piece) -> bool:
    """Digits without a letter follow the manner of the escapes around them."""
    if digits.isdecimal():
        other = _LETTERED.search(piece.text, 0, 2000) or _LETTERED.search(
            piece.source.text, 0, 2000
        )
        digits = other[1] if other else ""
    return digits.isupper()


_LETTERED = re.compile(r"(?:\\[uU]|&#[xX])\d{0,3}([A-Fa-f])")


@cache
def _in_units(letter: str, is_upper: bool) -> Spelling:
    def spell(text: str) -> str:
        units = text.encode("utf-16-be", "surrogatepass").hex(" ", 2)
        return "".join(
            f"\\{letter}{unit}" for unit in (units.upper() if is_upper else units).split()
        )

    return spell


def code_point(piece: Piece, digits: str) -> Escape:
    """An escape of YAML, which writes `\\u` with four digits and `\\U` with eight."""
    case = "X" if _is_upper(digits, piece) else "x"
    text = chr(min(int(digits, 16), 0x10FFFF))
    return Escape(text, _in_code_points(f"\\u{{:04{case}}}", f"\\U{{:08{case}}}"))


@cache
def _in_code_points(narrow: str, wide: str) -> Spelling:
    return lambda text: "".join((wide if c > "\uffff" else narrow).format(ord(c)) for c in text)


def reference(piece: Piece, match: re.Match[str]) -> Escape | Piece:
    """`&amp;` or `&#x8edf;`. An entity that a file defines for itself is never expanded."""
    written = match[0]
    text = html.unescape(written)
    if text == written or (len(text) > 2 and not written.startswith("&#")):
        unknown = piece.cut(*match.span())
        return unknown.fixed() if written.endswith(";") else unknown
    if written[:3] in ("&#x", "&#X"):
        case = "X" if _is_upper(written[3:].rstrip(";"), piece) else "x"
        form = f"{written[:3]}{{:{case}}};"
    else:
        form = "&#{};"
    return Escape(text, _in_code_points(form, form) if written.startswith("&#") else None)


def with_backslashes(signs: str) -> Spelling:
    table = {ord(sign): f"\\{sign}" for sign in signs + "\\"}
    table |= {ord(CONTROLS[letter]): f"\\{letter}" for letter in "nrt"}
    return lambda text: text.translate(table)


def refusing(signs: str, otherwise: Spelling = str) -> Spelling:
    """For places that have no escape for these signs, nor for a line end."""

    def escape(text: str) -> str:
        if set(text) & {*signs, "\n", "\r"}:
            raise ValueError(text)
        return otherwise(text)

    return escape
