"""Whether keys such as `zh-CN` or `tc` hold translations of one text, or only look like it."""

import re
from enum import IntEnum
from itertools import islice

from ciqiao.formats import columns
from ciqiao.formats.languages import is_chinese, is_other_han, is_plain_name, language_of
from ciqiao.formats.pieces import has_han
from ciqiao.formats.trees import MAPPING, STRING, Tree
from ciqiao.text.script import script_of

_SAMPLE_VALUES = 200
_AUTONYMS = {
    "ja": "日本語",
    "ko": "韓國語",
    "Simplified": ".*(?:简体|中国).*",
    "Traditional": ".*(?:[繁正]體|[台臺]灣|香港).*中文.*|.*中文.*(?:[繁正]體|[台臺]灣|香港).*",
}


class Grade(IntEnum):
    NONE = 0
    LIKELY = 1  # enough where most of the file's text stands under such keys
    SURE = 2  # the values show it


def grade(tree: Tree, mapping: int) -> Grade:
    entries = {tree.text(key): value for key, value in islice(tree.entries(mapping), 1000)}
    texts = {name: _sample(tree, value) for name, value in entries.items() if language_of(name)}
    chinese = {name: text for name, text in texts.items() if is_chinese(name)}
    # A menu of languages or regions has their names for values.
    strings = (text for name, text in chinese.items() if tree.kinds[entries[name]] == STRING)
    if not chinese or any(has_han(text) and is_chinese(text) for text in strings):
        return Grade.NONE
    scripts = {(_script(name), script_of(text * 3)) for name, text in chinese.items()}
    if {("Simplified", "Simplified"), ("Traditional", "Traditional")} <= scripts:
        return Grade.SURE
    plain = sum(map(is_plain_name, chinese))
    others = columns.without_keys_and_notes([*entries.keys() - texts.keys(), "key"])
    has_other_text = any(
        tree.kinds[entries[name]] == STRING and has_han(tree.text(entries[name])) for name in others
    )
    if (
        (plain or not has_other_text)
        and _has_foreign(texts)
        and any(map(has_han, chinese.values()))
    ):
        return Grade.SURE
    if plain > 1 or has_other_text:
        return Grade(plain > 1)
    if any(language_of(name) == "en" and _is_mostly_han(text) for name, text in texts.items()):
        return Grade.NONE
    # A language that is still to fill is empty, or starts as a copy.
    lines = [set(text.split("\n")) for text in chinese.values()]
    is_unfilled = len(lines) > 1 and ({""} in lines or bool(lines[0] & lines[1]))
    return Grade(bool(plain) or is_unfilled)


def _has_foreign(texts: dict[str, str]) -> bool:
    return any(
        re.search("[ぁ-ヺ가-힣]", text)
        if is_other_han(name)
        else language_of(name) == "en" and re.search("[A-Za-z]", text) and not _is_mostly_han(text)
        for name, text in texts.items()
    )


def _is_mostly_han(text: str) -> bool:
    return 4 * sum(1 for character in text if has_han(character)) > len(text)


def autonyms(tree: Tree, mapping: int) -> list[str]:
    """The keys of a menu that names each language in that language. 英语 shows another kind."""
    names = {
        tree.text(key): tree.text(value)
        for key, value in tree.entries(mapping)
        if tree.kinds[value] == STRING and language_of(tree.text(key))
    }
    own = [name for name, text in names.items() if re.fullmatch(_AUTONYMS[_script(name)], text)]
    own = [name for name in own if is_other_han(name) or re.search("中文|[体體]", names[name])]
    if any(has_han(names[name]) for name in names if not is_chinese(name) and name not in own):
        return []
    return own


def _script(name: str) -> str:
    language = language_of(name) or ""
    if language in _AUTONYMS:
        return language
    return "Traditional" if language in ("zh-TW", "zh-HK", "zh-Hant") else "Simplified"


def _sample(tree: Tree, value: int) -> str:
    if tree.kinds[value] == STRING:
        return tree.text(value)[:200]
    within = range(value + 1, min(tree.nexts[value], value + _SAMPLE_VALUES))
    keys = {
        key for one in (value, *within) if tree.kinds[one] == MAPPING for key in _first(tree, one)
    }
    texts = [tree.text(n)[:200] for n in within if tree.kinds[n] == STRING and n not in keys]
    return "\n".join(filter(None, texts))


def _first(tree: Tree, mapping: int) -> list[int]:
    return [key for key, _ in islice(tree.entries(mapping), _SAMPLE_VALUES)]
