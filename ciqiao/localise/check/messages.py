"""Findings in words: English, or the Chinese of the reader's region."""

import locale
import os
import re
import sys
from dataclasses import dataclass

from ciqiao.localise.check.findings import Finding
from ciqiao.settings.check import Language

_LANGUAGES = ("en", "zh-CN", "zh-TW", "zh-HK")
# In the order of _LANGUAGES. Hong Kong's is Taiwan's, where it is left out.
_PHRASES = {
    "cn": ("Mainland", "大陆", "中國大陸", "內地"),
    "tw": ("Taiwan", "台湾", "台灣"),
    "hk": ("Hong Kong", "香港", "香港"),
    "error": ("error", "错误", "錯誤"),
    "note": ("note", "提示", "提示"),
    "word": (
        "{word}: {region} says {new} ({confidence:.2f})",
        "{word}：{region}的说法是“{new}”（{confidence:.2f}）",
        "{word}：{region}的說法是「{new}」（{confidence:.2f}）",
    ),
    "script": (
        "{word}: {region} writes {new} ({confidence:.2f})",
        "{word}：{region}写作“{new}”（{confidence:.2f}）",
        "{word}：{region}寫作「{new}」（{confidence:.2f}）",
    ),
    "form": (
        "{word}: here {region} writes {new} ({confidence:.2f})",
        "{word}：此处应写作“{new}”（{confidence:.2f}）",
        "{word}：此處應寫作「{new}」（{confidence:.2f}）",
    ),
    "glossary": (
        "{word}: the glossary says {new} ({confidence:.2f})",
        "{word}：术语表规定用“{new}”（{confidence:.2f}）",
        "{word}：詞彙表規定用「{new}」（{confidence:.2f}）",
    ),
    "quotes": (
        "{word}: {region} quotes with {new} ({confidence:.2f})",
        "{word}：{region}的引号是 {new}（{confidence:.2f}）",
        "{word}：{region}的引號是 {new}（{confidence:.2f}）",
    ),
    "inconsistent": (
        "{word}: the project also says {new} ({counts})",
        "{word}：本项目也用“{new}”（{counts}）",
        "{word}：本專案也用「{new}」（{counts}）",
        "{word}：本項目也用「{new}」（{counts}）",
    ),
    "count": ("{word}: {count}", "{word} {count} 次", "{word} {count} 次"),
    "comma": (", ", "，", "，"),
    "evidence": (", as in: {sentence}", "，例如：{sentence}", "，例如：{sentence}"),
    "word rule": ("Another region's word", "其他地区的用词", "其他地區的用詞"),
    "script rule": ("A character of the other script", "简繁混用", "簡繁混用"),
    "form rule": ("The wrong form of a character", "简繁转换用错了字", "簡繁轉換用錯了字"),
    "glossary rule": ("A term that departs from the glossary", "与术语表不符", "與詞彙表不符"),
    "inconsistent rule": ("A term that is written in two ways", "用词不一致", "用詞不一致"),
    "quotes rule": ("Another region's quotation mark", "其他地区的引号", "其他地區的引號"),
    "apply": ("Change to {new}", "改为“{new}”", "改為「{new}」"),
    "apply all": ("Correct all errors", "更正所有错误", "更正所有錯誤"),
    "add to glossary": (
        "Add {word} → {new} to the glossary",
        "将 {word} → {new} 加入术语表",
        "將 {word} → {new} 加入詞彙表",
    ),
    "protect": (
        "Add {word} to the protected terms",
        "将“{word}”加入保护词",
        "將「{word}」加入保護詞",
    ),
    "alternatives": ("Also possible: {words}", "也可以用：{words}", "也可以用：{words}"),
    "counts": (
        "In the layer {layer}, it was changed {chosen:,.0f} times and kept {kept:,.0f} times.",
        "在 {layer} 中，改写 {chosen:,.0f} 次，保留 {kept:,.0f} 次。",
        "在 {layer} 中，改寫 {chosen:,.0f} 次，保留 {kept:,.0f} 次。",
    ),
}


@dataclass(frozen=True)
class Messages:
    language: str

    @classmethod
    def chosen(cls, setting: Language, locale_name: str | None = None) -> "Messages":
        is_set = setting != "auto"
        return cls(setting if is_set else _language_of(locale_name or _user_locale()))

    def phrase(self, name: str, **values: object) -> str:
        return _PHRASES[name][: _LANGUAGES.index(self.language) + 1][-1].format(**values)

    def of(self, finding: Finding) -> str:
        change, name = finding.change, finding.region.name
        counts = (self.phrase("count", word=word, count=count) for word, count in finding.counts)
        said = self.phrase(
            finding.kind,
            word=change.word,
            new=change.replacement,
            confidence=change.confidence,
            region=self.phrase(name) if name in _PHRASES else finding.region.label,
            counts=self.phrase("comma").join(counts),
        )
        return said + (self.phrase("evidence", sentence=change.evidence) if change.evidence else "")


def _user_locale() -> str:
    """As gettext finds it: LANGUAGE counts unless the locale is C."""
    variables = ("LC_ALL", "LC_MESSAGES", "LANG")
    name = next(filter(None, map(os.environ.get, variables)), "")
    if not name and sys.platform == "win32":
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return name if name in ("C", "POSIX") else os.environ.get("LANGUAGE", "").split(":")[0] or name


def _language_of(locale_name: str) -> str:
    language, *rest = re.split(r"[-_.@]", locale_name.lower())
    if language not in ("zh", "yue"):
        return "en"
    if "hans" in rest:
        return "zh-CN"
    if {"hk", "mo"} & {*rest} or language == "yue":
        return "zh-HK"
    return "zh-TW" if {"tw", "hant"} & {*rest} else "zh-CN"
