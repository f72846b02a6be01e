"""The pairs that a user trusts, and those that the user has refused."""

from collections.abc import Sequence
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.lists.terms import read_pairs
from ciqiao.settings.read import ReadSettings
from ciqiao.text.script import pair_keys

Pairs = list[tuple[str, str]]


def read_verdicts(
    known: Path | None, rejected: Path | None, settings: ReadSettings, columns: Sequence[str]
) -> tuple[Pairs, Pairs]:
    """The pairs of the two lists. None may be in both, in either script."""
    trusted, refused = (
        read_pairs(file, settings, columns) if file else [] for file in (known, rejected)
    )
    check_apart(trusted, refused, known, rejected)
    return trusted, refused


def check_apart(trusted: Pairs, refused: Pairs, known: Path | None, rejected: Path | None) -> None:
    if not (trusted and refused):
        return
    refused_keys = set(pair_keys(refused))
    for key, pair in zip(pair_keys(trusted), trusted, strict=True):
        if key in refused_keys:
            raise InputError(
                f"{' / '.join(pair)} is both known ({known}) and rejected ({rejected}). "
                "Take it out of one list."
            )
