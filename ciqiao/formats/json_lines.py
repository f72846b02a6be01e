"""JSON Lines: a record on each line."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.encodings.decoding import numbered_lines
from ciqiao.formats.json import parsed, values
from ciqiao.formats.pieces import Found, Labelled, Source
from ciqiao.formats.records import Record, flattened, record_passages
from ciqiao.formats.trees import tree_pieces


def scan(source: Source, named: str | None = None) -> Iterator[Found]:
    for number, (_, line) in enumerate(source.lines(), 1):
        if line := _trimmed(line):
            parsed(source.path, number, line)
    return tree_pieces(source.path, values(source), named)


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
