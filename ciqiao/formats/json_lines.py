"""JSON Lines: a record on each line."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.encodings.decoding import numbered_lines
from ciqiao.formats.json import JsonTree, parsed, shapes
from ciqiao.formats.messages import tree_stream
from ciqiao.formats.pieces import Found, Labelled, Source, Stream
from ciqiao.formats.records import Record, flattened, record_passages
from ciqiao.formats.trees import ROOTS

_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n|\Z)")


def stream(source: Source, named: str | None = None) -> Stream:
    for number, line in _lines(source):
        parsed(source.path, number, line)
    return tree_stream(JsonTree(source), [ROOTS], named)


def scan(source: Source, named: str | None = None) -> Iterator[Found]:
    return stream(source, named).found(bool)


def skeleton(source: Source) -> Iterator[object]:
    return shapes(source, _lines(source))


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    lines = enumerate(_LINE.finditer(source.text), 1)
    return ((number, text) for number, line in lines if (text := _trimmed(line[0])))


def passages(
    path: Path, texts: Iterable[str], named: str | None, *, lenient: bool = False
) -> Iterator[Labelled]:
    return record_passages(path, _records(path, texts, lenient), named)


def _records(path: Path, texts: Iterable[str], lenient: bool) -> Iterator[Record]:
    for number, line in numbered_lines(path, texts):
        if line := _trimmed(line):
            try:
                yield number, flattened(path, number, parsed(path, number, line))
            except InputError as error:
                if not lenient:
                    raise InputError(f"{error}. To skip it, --set read.lenient=true.") from None


def _trimmed(line: str) -> str:
    # Files that were joined end to end keep their byte-order marks.
    return line.strip().lstrip("\ufeff")
