"""The cells of a table that are to be converted, whether it is delimited text or a worksheet."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ciqiao.formats import columns
from ciqiao.formats.japanese import has_kana, japanese_among
from ciqiao.formats.languages import language_of, without_language
from ciqiao.formats.paths import is_file_name
from ciqiao.formats.pieces import Found, Kept, Piece, Reason, Tag, has_han
from ciqiao.formats.tables import SAMPLE_ROWS, Row, name_key


def grid_pieces(
    path: Path,
    rows: Sequence[Row],
    cell: Callable[[Row, int], Piece | None],
    named: str | None,
    *,
    headings_are_text: bool = False,
) -> Iterator[Found]:
    """`cell` gives nothing for a formula."""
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
    naming = next((i for i, name in enumerate(names) if columns.is_key(name)), None)
    tagged = [i for i, name in enumerate(names) if chosen.get(name) and language_of(name)]
    yield from (Tag(heading) for i in tagged if (heading := cell(rows[start - 1], i)))
    first = 0 if headings_are_text and not named and not any(chosen.values()) else start
    japanese = _japanese(rows[start:], names)
    steps = [_step(name, index, chosen.get(name)) for index, name in enumerate(names)]
    for number, row in enumerate(rows):
        language = columns.row_language(_text(row, says)) if number >= start else None
        if language and says is not None and (label := cell(row, says)):
            yield Tag(label)
        own = _text(row, naming) if number >= start else ""
        for index, text in enumerate(row.cells):
            is_tag = (number == start - 1 and index in tagged) or (language and index == says)
            if is_tag or not has_han(text) or not (piece := cell(row, index)):
                continue
            name = names[column := min(index, len(names) - 1)]
            if number < first:
                yield kept(piece, "a key" if number == start - 1 else "another field")
            elif name not in chosen:
                yield kept(piece, columns.why_not(name))
            elif is_file_name(text):
                yield kept(piece, "a path")
            else:
                is_japanese = (row.line, index) in japanese
                piece.language = "ja" if is_japanese else chosen[name] or language
                piece.key = f"/id={own}" if own else f"/{number - start}"
                piece.key += steps[column] if index == column else f"/{index + 1}"
                yield piece


def kept(piece: Piece, reason: Reason) -> Kept:
    return Kept(piece.source, piece.runs[0].start, piece.runs[-1].end, reason, piece)


def _text(row: Row, column: int | None) -> str:
    return row.cells[column] if column is not None and column < len(row.cells) else ""


def _step(name: str, index: int, language: str | None) -> str:
    """A column's part in a key. A Chinese heading may be written otherwise in a translation."""
    if language:
        return f"/{without_language(language)}".rstrip("/")
    return f"/{index + 1 if has_han(name) else name}"


def _japanese(rows: Sequence[Row], names: Sequence[str]) -> set[tuple[int, int]]:
    """The cells of columns that are Japanese, and do not say so."""
    with_kana = {i for row in rows for i, text in enumerate(row.cells) if has_kana(text)}
    return {
        (row.line, index)
        for index in with_kana
        if index < len(names) and not language_of(names[index])
        for row, is_japanese in zip(
            rows, japanese_among([_text(row, index) for row in rows]), strict=True
        )
        if is_japanese
    }
