"""Finding the header of a list, under the names that people give its columns."""

import re
from collections.abc import Sequence

from ciqiao.script import fold
from ciqiao.sources.tables import HEADER_ROWS, Row, name_key

_FILLER = "(zh|terms?|words?|chinese|china|用语|用词|词汇|术语|译名|说法|中文|词)*"
_MAINLAND = "cn|hans|hanscn|chs|prc|mainland|simplified|china|中国大陆|中国|大陆|简体|简中"
_TAIWAN = "tw|hant|hanttw|cht|taiwan|traditional|台湾|繁体|正体|繁中"
# Each column's names, folded and without punctuation.
_NAMES = {
    "tw": f"{_FILLER}({_TAIWAN}){_FILLER}",
    "cn": f"{_FILLER}({_MAINLAND}){_FILLER}",
    "abbr": "abbr|abbrev|abbreviations?|short(form)?|简称|缩写|缩略语|缩略词",
    "full": "full(forms?|names?)?|longform|expansion|全称|完整形式",
    "term": "terms?|words?|术语|词语|词汇|词条|词|名词|用语",
    "count": "counts?|freq|frequency|词频|频率|次数",
    "tag": "tag|pos|词性",
}
# Names that could as well be a list's own terms.
_ALSO_TERMS = re.compile("words?|short|full|china|taiwan|prc|中国大陆|[^a-z]{1,3}")


def column_of(cell: str) -> str | None:
    """The column that a header cell names, such as `cn` for `zh-CN` or `大陸用語`."""
    key = _key(cell)
    return next((column for column, names in _NAMES.items() if re.fullmatch(names, key)), None)


def find_header(rows: Sequence[Row], wanted: Sequence[str]) -> tuple[int, list[int]] | None:
    """The first row that names every wanted column: its index, and the columns' positions."""
    for index, row in enumerate(rows[:HEADER_ROWS]):
        cells = row.cells[:100]
        columns = list(map(column_of, cells))
        for name in set(wanted) - _NAMES.keys():
            named = (name_key(cell) == name_key(name) for cell in cells)
            columns = [name if hit else other for hit, other in zip(named, columns, strict=True)]
        if set(wanted) <= set(columns):
            positions = [columns.index(name) for name in wanted]
            if len(wanted) > 1 or not _may_be_term(rows, index, positions[0]):
                return index, positions
    return None


def _may_be_term(rows: Sequence[Row], index: int, position: int) -> bool:
    """A doubtful name is a header only below titles, and a region's only beside other names."""
    cell = rows[index].cells[position]
    if not _ALSO_TERMS.fullmatch(_key(cell)):
        return False
    if _filled(rows[index]) == 1:
        return index > 0 or column_of(cell) in ("cn", "tw")
    has_numbers = any(other.isdecimal() for other in rows[index].cells)
    return has_numbers or any(_filled(row) > 1 for row in rows[:index])


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _key(cell: str) -> str:
    return fold(name_key(cell))
