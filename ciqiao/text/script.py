"""Folding: one spelling for characters that differ only by script, width, case or shape.

The fold goes character by character. So a term folds the same wherever it stands, and an offset
into folded text is an offset into the original. Folded text is a key, never shown: it also merges
a few characters that Simplified Chinese keeps apart (著 and 着).
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache

from opencc import OpenCC

from ciqiao.regions import REGIONS, Script

# A text is in one script if this share of the characters that belong to only one are in it.
CLEAR_SHARE = 0.8
LEAST_TELLING = 3

HAN_RANGES = (
    (0x3007, 0x3007),
    (0x3400, 0x4DBF),
    (0x4E00, 0x9FFF),
    (0xF900, 0xFAFF),
    (0x20000, 0x323AF),
)
# A character class that both `re` and Polars accept.
HAN = "[" + "".join(f"{chr(first)}-{chr(last)}" for first, last in HAN_RANGES) + "]"

_HAN = re.compile(HAN)

_SIGNS = {
    **{code: code + 32 for code in range(ord("A"), ord("Z") + 1)},
    **{code: ord(chr(code - 0xFEE0).lower()) for code in range(0xFF01, 0xFF5F)},
    **str.maketrans("「」『』\u3000\u00a0\t", "“”‘’   "),
}
# The full-width stop parts both names and decimals, so every dot becomes the plain stop.
_DOTS = dict.fromkeys(map(ord, "·‧•・･∙⋅﹒․\u0387"), ord("."))
# Text copied from a PDF often has a radical for the character that it looks like. NFKC knows the
# Kangxi radicals, but not their supplement.
_RADICALS = {
    **{code: ord(unicodedata.normalize("NFKC", chr(code))) for code in range(0x2F00, 0x2FD6)},
    **str.maketrans(
        "⾭⺎⺏⺐⺒⺝⺞⺟⺠⺩⺫⺬⺼⺽⻁⻄⻅⻆⻇⻉⻊⻋⻑⻓⻔⻗⻘⻙⻚⻛⻜⻝⻡⻢⻣⻤⻥⻦⻧⻨⻩⻪⻫⻬⻭⻮⻯⻰⻱⻲⻳",
        "青兀尣尢巳月歹母民王目示肉臼虎西见角角贝足车长长门雨青韦页风飞食首马骨鬼鱼鸟卤麦黄黾齐齐齿齿龙龙龟龟龟",
    ),
}
_OTHER_FORMS = _SIGNS | _DOTS | _RADICALS
_FORMAT_1_FORMS = _SIGNS | str.maketrans("‧•・", "···")


@cache
def converter(config: str) -> OpenCC:
    return OpenCC(config)


def folded_forms(han: list[str]) -> list[str]:
    """Fold each Han character alone, until no region's table changes it."""
    text, before = "\n".join(han), ""
    while text != before:
        before = text
        for region in REGIONS.values():
            text = converter(region.folding).convert(text) if region.folding else text
    return text.split("\n") if han else []


def is_han(character: str) -> bool:
    return _HAN.match(character) is not None


def fold(text: str) -> str:
    """Fold a short text. `ciqiao.text.codes` folds whole corpora to the same result."""
    return _folded(text, _OTHER_FORMS)


def format_1_fold(text: str) -> str:
    """The fold of words that were stored in format 1, which kept radicals and two kinds of dot."""
    return _folded(text, _FORMAT_1_FORMS)


def _folded(text: str, other_forms: dict[int, int]) -> str:
    distinct = "".join(set(text))
    forms = distinct.translate(other_forms)
    han = _HAN.findall(forms)
    forms = forms.translate(dict(zip(map(ord, han), folded_forms(han), strict=True)))
    return text.translate(str.maketrans(distinct, forms))


def pair_keys(pairs: Sequence[tuple[str, str]]) -> list[str]:
    """A key for each pair that is the same in either script."""
    return fold("\n".join("\0".join(pair) for pair in pairs)).split("\n")[: len(pairs)]


def script_of(text: str) -> Script | None:
    """None if the text is mixed, or too short to tell."""
    simplified = traditional = 0
    for character, count in Counter(text).items():
        if is_han(character):
            in_gb, in_big5 = (bool(character.encode(name, "ignore")) for name in ("gb2312", "big5"))
            simplified += count * (in_gb and not in_big5)
            traditional += count * (in_big5 and not in_gb)
    if max(simplified, traditional) < max(LEAST_TELLING, CLEAR_SHARE * (simplified + traditional)):
        return None
    return "Simplified" if simplified > traditional else "Traditional"
