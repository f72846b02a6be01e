"""Compiled gettext catalogues. They have no lines, so their messages are numbered instead."""

import struct
from collections.abc import Iterator
from pathlib import Path

import polib

from ciqiao.errors import InputError
from ciqiao.formats.pieces import Labelled


def passages(path: Path, data: bytes, named: str | None) -> Iterator[Labelled]:
    try:
        catalogue = polib.mofile(data)
    except (OSError, ValueError, struct.error) as error:
        raise InputError(f"{path}: not a valid gettext catalogue: {error}") from None
    for number, entry in enumerate(catalogue, 1):
        texts = (entry.msgstr, *entry.msgstr_plural.values())
        yield from ((number, text, None) for text in texts if text)
