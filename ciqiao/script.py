"""Folding: one spelling for characters that differ only by script, width or case.

The fold goes character by character. So a term folds the same wherever it stands, and an offset
into folded text is an offset into the original. Folded text is a key, never shown: it also merges
a few characters that Simplified Chinese keeps apart (著 and 着).
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from opencc import OpenCC

from ciqiao.regions import Script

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

_OTHER_FORMS = {
    **{code: code + 32 for code in range(ord("A"), ord("Z") + 1)},
    **{code: ord(chr(code - 0xFEE0).lower()) for code in range(0xFF01, 0xFF5F)},
    **str.maketrans("「」『』‧•・\u3000\u00a0\t", "“”‘’···   "),
}


@cache
def converter(config: str) -> OpenCC:
    return OpenCC(config)


def folded_forms(han: list[str]) -> list[str]:
    """Fold each Han character alone, until neither region's table changes it."""
    # Never a "...p" config: those rewrite the very words that we look for.
    text, before = "\n".join(han), ""
    while text != before:
        before, text = text, converter("hk2s").convert(converter("tw2s").convert(text))
    return text.split("\n") if han else []


def is_han(character: str) -> bool:
    return any(first <= ord(character) <= last for first, last in HAN_RANGES)


def fold(text: str) -> str:
    """Fold a short text. `ciqiao.text.codes` folds whole corpora to the same result."""
    han = [character for character in set(text) if is_han(character)]
    return text.translate(_OTHER_FORMS | dict(zip(map(ord, han), folded_forms(han), strict=True)))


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
