"""Languages as files name them: zh-Hans-CN, zh_TW, "Chinese (Traditional)", 繁體中文."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache

from ciqiao.regions import REGIONS, Region

CHINESE = "zh"
# What people write for a territory, a script or another language, as regular expressions.
_TERRITORIES = {
    "CN": "cn|prc|mainland|中[国國]大[陆陸]|大[陆陸]|[内內]地|2052|sg|singapore",
    "TW": "tw|taiwan|[台臺][湾灣]|1028",
    "HK": "hk|hong ?kong|香港|3076|mo|macao|macau",
}
_SCRIPTS = {
    "Hans": "hans|chs|sc|simplified|simp|[简簡][体體中]字?",
    "Hant": "hant|cht|tc|traditional|trad|[繁正][体體]字?|繁中",
}
_NAMES_CHINESE = "zh|zho|chi|cmn|chinese|mandarin|中文|[汉漢华華][语語]"
_COUNTRY = "china|中[国國]"
_FILLER = (
    "text|content|translation|translated|target|source|value|string|terms?|sar|r|b|lproj|values"
    "|[译譯原]文|翻[译譯]|文本|文案|[内內]容|用[语語词詞]|版"
)
# Other languages matter if they are written with Han characters, or show a table to be by language.
_OTHERS = {
    "ja": "ja|jp|jpn|japanese|日本[语語]|日[语語文]",
    "ko": "ko|kr|kor|korean|한국어|[韩韓][语語文]",
    "en": "en|eng|english|英[语語文]",
}
_WITH_HAN = ("ja", "ko")
_TELLING = {**_TERRITORIES, **_SCRIPTS, **_OTHERS}
_WORD = re.compile(
    "|".join(
        f"(?P<{name}>(?:{words})(?:(?<![a-z])|(?![a-z])))"
        for name, words in {
            **_TELLING,
            CHINESE: _NAMES_CHINESE,
            "country": _COUNTRY,
            "filler": _FILLER,
        }.items()
    )
    + r"|(?P<unknown>[a-z]+|[^\W_])"
)
_TAG = re.compile(
    r"(?P<zh>zh)(?:(?P<dash>[-_])(?P<script>han[st]))?(?:(?P<joint>[-_]r?)(?P<land>[a-z]{2}))?",
    re.IGNORECASE,
)


# Most keys of a large file are ruled out by these alone. Each key is on a line of its own.
_MAY_HOLD_NAME = re.compile("zh|chi|cmn|mandarin|[中体體陆陸地湾灣港语語文한Ａ-ｚ]")
_MAY_START_NAME = re.compile(
    rf"\n(?:[^\w\n]|_)*+(?:{'|'.join(_TELLING.values())}|{_FILLER}|{_COUNTRY})"
)


def languages_among(labels: Sequence[str]) -> Iterator[str]:
    for start in range(0, len(labels), 64):
        some = labels[start : start + 64]
        if _may_name("\n".join(some)):
            yield from filter(language_of, filter(_may_name, some))


def _may_name(lines: str) -> bool:
    lines = f"\n{lines.lower()}"
    return bool(_MAY_START_NAME.search(lines) or _MAY_HOLD_NAME.search(lines))


def _words(label: str) -> list[re.Match[str]]:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", label))
    return list(_WORD.finditer(spaced.lower()))


def is_plain_name(label: str) -> bool:
    """Whether this can only mean Chinese. `cn`, `tc` and `simplified` have other senses."""
    words = {match.lastgroup for match in _words(label)}
    return CHINESE in words or not (label.isascii() and words.isdisjoint(["filler"]))


def without_language(label: str) -> str:
    """`title` for `title_zh_TW`, and nothing for `zh-TW`."""
    if not is_chinese(label):
        return ""
    return "_".join(match[0] for match in _words(label) if match.lastgroup == "unknown")


@lru_cache(maxsize=4096)
def language_of(label: str) -> str | None:
    """`zh-TW`, `zh-Hant`, `zh`, `ja`, `ko` or `en`. None if the label names none of them."""
    if len(label) > 60:
        return None
    matches = _words(label)
    words = [match.lastgroup for match in matches]
    if words and words[0] in _OTHERS:
        rest = (match[0] for match in matches[1:] if match.lastgroup == "unknown")
        return words[0] if all(len(word) == 2 for word in rest) else None
    subtags = [name for name in (*_TERRITORIES, *_SCRIPTS) if name in words]
    # `title_zh_TW` is a column of Chinese, but `Taiwan office` and `chinese_name` are not.
    if "unknown" in words and not (CHINESE in words and subtags):
        return None
    if "CN" in subtags and "Hant" in subtags:
        subtags.remove("CN")
    if not subtags and CHINESE in words:
        return f"{CHINESE}-CN" if "country" in words else CHINESE
    return f"{CHINESE}-{subtags[0]}" if subtags else None


def is_chinese(label: str | None) -> bool:
    return bool(label and (language_of(label) or "").startswith(CHINESE))


def is_other_han(label: str | None) -> bool:
    """Whether this names a language that has Han characters of its own."""
    return language_of(label or "") in _WITH_HAN


def fit(label: str | None, region: Region) -> int:
    """2 if the label names the region, 1 if only its script, and 0 if neither."""
    language = language_of(label or "")
    return 2 if language == region.tags[0] else int(language in region.tags)


def usual_region(region: Region) -> Region:
    """The region that people mean when they name only this one's script."""
    return next(other for other in REGIONS.values() if other.script == region.script)


@lru_cache(maxsize=256)
def retagged(label: str, region: Region, joint: str = "-") -> str:
    """The region's tag in the manner of this one: zh_CN gives zh_TW, and zh-Hans zh-Hant."""
    if fit(label, region) or not is_chinese(label):
        return label
    tag = _TAG.fullmatch(label)
    if not tag:
        return _renamed(label, region)
    _, script, land = region.tags[1].split("-")
    if tag["script"] and not tag["land"]:
        parts = [script] if region == usual_region(region) else [script, land]
    else:
        parts = [script, land] if tag["script"] else [land]
    joint = tag["dash"] or tag["joint"] or joint
    new = joint.join([CHINESE, *parts])
    if label.islower() and label != CHINESE:
        return new.lower()
    return new.upper() if label.isupper() else new


def _renamed(label: str, region: Region) -> str:
    """A heading such as `cn`, `Chinese (Simplified)` or 简体中文. Any other stays."""
    if label in REGIONS:
        return region.name
    if re.fullmatch("(zh|cmn)(-[A-Za-z]{2,4})+", label):
        return region.tags[0]
    if language_of(label) not in [f"{CHINESE}-{script}" for script in _SCRIPTS]:
        return label
    native = "简体" if region.script == "Simplified" else "繁體"
    return re.sub(
        "[简簡繁正][体體]", native, re.sub("Simplified|Traditional", region.script, label)
    )
