"""The cells of a table that are to be converted, whether it is delimited text or a worksheet."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ciqiao.formats import columns
from ciqiao.formats.languages import language_of
from ciqiao.formats.pieces import Found, Piece, Tag, has_han
from ciqiao.formats.tables import SAMPLE_ROWS, Row, name_key


def grid_pieces(
    path: Path,
    rows: Sequence[Row],
    cell: Callable[[Row, int], Piece | None],
    named: str | None,
    *,
    headings_are_text: bool = False,
) -> Iterator[Found]:
    if not rows:
        return
    start, names = columns.find_header(rows[:SAMPLE_ROWS], named)
    chinese = {
        name
        for row in rows[start:]
        for name, text in zip(names, row.cells, strict=False)
        if has_han(text)
    }
    chosen = columns.to_convert(path, names, chinese, named)
    says = next((i for i, n in enumerate(names) if name_key(n) in columns.LANGUAGE_FIELDS), None)
    for index, name in enumerate(names):
        if chosen.get(name) and language_of(name) and (heading := cell(rows[start - 1], index)):
            yield Tag(heading)
    if headings_are_text and not named and not any(chosen.values()):
        start = 0
    for row in rows[start:]:
        language = None
        if says is not None and says < len(row.cells):
            language = columns.row_language(row.cells[says])
            if language and (label := cell(row, says)):
                yield Tag(label)
        for index, text in enumerate(row.cells):
            name = names[min(index, len(names) - 1)]
            if name in chosen and has_han(text) and (piece := cell(row, index)):
                piece.language = chosen[name] or language
                yield piece
