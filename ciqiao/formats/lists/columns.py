"""The names that people give the columns of a list."""

import re
from functools import lru_cache

from ciqiao.formats.tables import name_key
from ciqiao.regions import REGIONS, Script
from ciqiao.text.script import fold

# All names here are folded and without punctuation.
_OTHER_COLUMNS = {
    "abbr": "abbr|abbrev|abbreviations?|short(form)?|简称|缩写|缩略语|缩略词",
    "full": "full(forms?|names?)?|longform|expansion|全称|完整形式",
    "term": "terms?|words?|术语|词语|词汇|词条|词|名词|用语",
    "count": "counts?|freq|frequency|词频|频率|次数",
    "tag": "tag|pos|词性",
}
_SCRIPTS: dict[str, Script] = {
    **dict.fromkeys(["hans", "chs", "simplified", "简体", "简中"], "Simplified"),
    **dict.fromkeys(["hant", "cht", "traditional", "繁体", "正体", "繁中"], "Traditional"),
}
_PLACES = {
    name_key(alias): region.name
    for region in REGIONS.values()
    for alias in (region.name, region.label, *region.aliases)
}
# The country is also written before its parts, as in 中国香港.
_COUNTRY = {"china", "中国"}
_OF_TERMS = ["term", "terms", "word", "words", "用语", "用词", "词汇", "术语", "译名", "说法", "词"]
_OF_LANGUAGE = ["zh", "chinese", "中文", "地区"]
_part = re.compile(
    "|".join(sorted([*_SCRIPTS, *_PLACES, *_OF_TERMS, *_OF_LANGUAGE], key=len, reverse=True))
)
_is_also_a_word = re.compile("words?|short|full|china|taiwan|hongkong|prc|[^a-z]{1,3}").fullmatch


@lru_cache(maxsize=4096)
def columns_of(cell: str) -> tuple[str, ...]:
    """The columns that a heading may name: cn for 大陸用語, and both tw and hk for 繁體."""
    key = _key(cell)
    parts = _part.findall(key)
    if "".join(parts) == key and (regions := _regions_named(parts)):
        return regions
    return tuple(column for column, names in _OTHER_COLUMNS.items() if re.fullmatch(names, key))


def may_be_term(cell: str) -> bool:
    """Whether a heading could as well be one of the list's own terms, as 大陆 and 简体中文 can."""
    key = _key(cell)
    parts = set(_part.findall(key))
    is_bare_name = key == fold(cell) and not re.search("[a-z]", key) and not parts & {*_OF_TERMS}
    return bool(_is_also_a_word(key) or (parts and is_bare_name))


def _regions_named(parts: list[str]) -> tuple[str, ...]:
    places = [part for part in parts if part in _PLACES]
    if places:
        named = {_PLACES[place] for place in set(places) - _COUNTRY or places}
        return tuple(named) if len(named) == 1 else ()
    scripts = {_SCRIPTS[part] for part in parts if part in _SCRIPTS}
    return tuple(name for name, region in REGIONS.items() if {region.script} == scripts)


def _key(cell: str) -> str:
    return fold(name_key(cell))
