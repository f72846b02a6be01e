"""Which columns of a table, or fields of a record, hold text, and in what language."""

from collections.abc import Collection, Sequence
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.languages import CHINESE, is_chinese, is_other_han, is_plain_name, language_of
from ciqiao.formats.pieces import Reason, has_han
from ciqiao.formats.tables import HEADER_ROWS, Row, name_key

# The names that a text field usually has, best first.
TEXT_NAMES = (
    *("text", "content", "body", "sentence", "snippet"),
    *("正文", "内容", "內容", "内文", "內文", "文本", "句子"),
)
LANGUAGE_FIELDS = frozenset(["lang", "language", "locale", "语言", "語言"])
_KEYS = frozenset(["key", "keys", "id", "msgid", "stringid", "键", "鍵", "键名", "鍵名"])
_ORIGINALS = frozenset(["source", "src", "original", "sourcetext", "原文"])
_TRANSLATIONS = frozenset(
    ["target", "tgt", "translation", "targettext", "msgstr", "译文", "譯文", "翻译", "翻譯"]
)
_NOTES = frozenset(
    [
        *("note", "notes", "comment", "comments", "context", "description", "remark", "remarks"),
        *("developercomments", "备注", "備註", "注释", "註釋", "说明", "說明"),
    ]
)


def field_language(name: str) -> str | None:
    """The step of a name such as `translation.zh-TW` that names a language."""
    return next((step for step in name.split(".") if language_of(step)), None)


def by_language(names: Sequence[str], chinese: Collection[str]) -> dict[str, str]:
    """The fields that are named for a language, if any such field holds Chinese."""
    named = {name: label for name in names if (label := field_language(name))}
    if not any(name in chinese and is_chinese(label) for name, label in named.items()):
        return {}
    # A lone `cn` or `tc` beside other text is more likely a common name, or terms and conditions.
    if len(set(named.values())) == 1 and not is_plain_name(next(iter(named.values()))):
        others = without_keys_and_notes([*(name for name in names if name not in named), "key"])
        if any(name in chinese and _last(name) not in _ORIGINALS for name in others):
            return {}
    return {name: label for name, label in named.items() if _last(name) not in _NOTES}


def row_language(label: str) -> str | None:
    """What a record's `language` field says, if that sets its text apart from other Chinese."""
    is_telling = is_other_han(label) or (is_chinese(label) and language_of(label) != CHINESE)
    return label if is_telling else None


def is_key(name: str) -> bool:
    return _last(name) in _KEYS


def without_keys_and_notes(names: Sequence[str]) -> list[str]:
    """A `comment` is a note in a table of translations. In any other, it may be the text."""
    present = set(map(_last, names))
    apart = _KEYS | LANGUAGE_FIELDS
    if present & _TRANSLATIONS or present & (_KEYS - {"id"}):
        apart |= _NOTES
    return [name for name in names if _last(name) not in apart]


def to_convert(
    path: Path, names: Sequence[str], chinese: Collection[str], named: str | None
) -> dict[str, str | None]:
    """The fields that `check` and `convert` look at, each with its language."""
    if named:
        return dict.fromkeys(named_fields(path, names, named))
    if languages := by_language(names, chinese):
        return dict(languages)
    has_translations = any(_last(name) in _TRANSLATIONS for name in names)
    texts = without_keys_and_notes(names)
    return dict.fromkeys(n for n in texts if not (has_translations and _last(n) in _ORIGINALS))


def why_not(name: str) -> Reason:
    """Why a field that is not converted stays."""
    kinds: dict[Reason, frozenset[str]] = {
        "a key": _KEYS,
        "a comment": _NOTES,
        "a source string": _ORIGINALS,
    }
    return next((why for why, names in kinds.items() if _last(name) in names), "another field")


def _last(name: str) -> str:
    return name_key(name.rpartition(".")[2])


def is_heading(cell: str) -> bool:
    return name_key(cell) in TEXT_NAMES or is_chinese(cell)


def are_source_and_target(names: Sequence[str]) -> bool:
    kinds = [(_last(name) in _ORIGINALS, _last(name) in _TRANSLATIONS) for name in names]
    return sorted(kinds) == [(False, True), (True, False)]


def usual_fields(names: Sequence[str]) -> list[str]:
    for usual in TEXT_NAMES:
        if found := [name for name in names if _last(name) == usual]:
            return found
    return []


def named_fields(path: Path, names: Sequence[str], named: str) -> list[str]:
    return [_named_field(path, names, name) for name in _wanted(named, names)]


def _wanted(named: str, names: Sequence[str] = ()) -> list[str]:
    return [named] if named in names else [name.strip() for name in named.split(",")]


def _named_field(path: Path, names: Sequence[str], wanted: str) -> str:
    for name in sorted(names, key=lambda name: name != wanted):
        if name_key(name) == name_key(wanted):
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(f"{path}: has no text field {wanted!r}. Its fields are: {listed(names)}.")


def listed(names: Sequence[str]) -> str:
    return ", ".join(name[:30] for name in names[:12]) + ", …" * (len(names) > 12)


def find_header(sample: Sequence[Row], named: str | None) -> tuple[int, list[str]]:
    """Where the data starts, and the name of each column: its number, if there is no header."""
    known = {name_key(name) for name in _wanted(named or "") if not name.isdecimal()}
    known = (known | set(TEXT_NAMES) | _TRANSLATIONS - {"翻译", "翻譯"}) - {""}
    widths = [len(row.cells) for row in sample]
    width = max(sorted(set(widths)), key=widths.count)
    top = [row.cells for row in sample[:HEADER_ROWS]]
    headers = (
        index
        for index, cells in enumerate(top)
        if known & set(map(name_key, cells)) or _names_languages(cells, sample[index + 1 :], width)
    )
    index = next(headers, None)
    if index is None:
        # Titles fill one cell. A header of unknown names has no Chinese, and no numbers.
        index = next((i for i, cells in enumerate(top) if sum(map(bool, cells)) > 1), 0)
        index = index if width > 1 else 0
        if any(has_han(cell) or cell.strip().isdecimal() for cell in top[index]):
            return 0, [str(number) for number in range(1, width + 1)]
    names = [cell.strip() for cell in top[index]]
    seen: set[str] = set()
    for position, name in enumerate(names):
        if not name or name in seen:
            # A second column of one language keeps that language.
            names[position] = f"{name}.{position + 1}" if language_of(name) else str(position + 1)
        seen.add(name)
    return index + 1, names


def _names_languages(cells: Sequence[str], below: Sequence[Row], width: int) -> bool:
    """台湾 or zh-CN may as well be a table's data, so a header needs more signs than that."""
    if any(cell.strip().isdecimal() for cell in cells) or sum(map(bool, cells)) < min(width, 2):
        return False
    labels = [index for index, cell in enumerate(cells[:200]) if language_of(cell)]
    chinese = [index for index in labels if is_chinese(cells[index])]
    under = [cell for row in below for i in chinese for cell in row.cells[i : i + 1] if cell]
    if not any(map(has_han, under)) or 2 * sum(map(is_chinese, under)) > len(under):
        return False
    has_known = not (_KEYS | _NOTES | _ORIGINALS).isdisjoint(map(name_key, cells))
    is_plain = any(cells[i].isascii() or "中文" in cells[i][1:] for i in chinese)
    return len(labels) > 1 or has_known or is_plain
