"""The proof that a converted file differs from its input in nothing but its text.

A format's `skeleton(source)` yields all else that a file holds, as a parser sees it that shares no
code with the format's `scan`. It raises InputError or ValueError if the parser refuses the file.
"""

from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.pieces import Piece
from ciqiao.formats.placeholders import message_syntax

_END = object()


def prove(path: Path, before: Iterable[object], after: Iterable[object]) -> None:
    """Both skeletons are consumed in step, so generators keep memory low."""
    try:
        for old, new in zip_longest(before, after, fillvalue=_END):
            if old != new:
                raise unsafe(path, _difference(old, new))
    except UnsafeResultError:
        raise
    except (InputError, ValueError) as error:
        cause = str(error).removeprefix(str(path)).lstrip(",:/ ")
        raise unsafe(path, f"the result does not parse ({cause})") from None


def check_message(piece: Piece, new: str) -> None:
    """A glossary's term may hold signs that a program would read, or run into a placeholder."""
    if piece.key and message_syntax(new, piece.text) != message_syntax(piece.text, piece.text):
        place = piece.place(0)
        where = f"{piece.source.path}, {place.part or f'line {place.line}'}"
        raise unsafe(where, f"{new!r:.80} has other placeholders than {piece.text!r:.80}")


class UnsafeResultError(InputError):
    """Converting would change more of a file than its text."""


def unsafe(where: Path | str, cause: str) -> UnsafeResultError:
    return UnsafeResultError(f"{where}: not converted, since more than text would change: {cause}")


def _difference(old: object, new: object) -> str:
    while isinstance(old, tuple | list) and type(old) is type(new) and isinstance(new, Iterable):
        old, new = next((a, b) for a, b in zip_longest(old, new, fillvalue=_END) if a != b)
    if old is _END or new is _END:
        return f"{new!r:.80} would be added" if old is _END else f"{old!r:.80} would be lost"
    return f"{old!r:.80} would become {new!r:.80}"
