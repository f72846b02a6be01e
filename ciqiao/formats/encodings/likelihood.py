"""How likely a text is as Chinese, which tells a right reading of its bytes from a wrong one."""

import math
import re
from collections import Counter
from functools import cache
from itertools import pairwise

from ciqiao.runtime.editions import jieba_dictionary
from ciqiao.text.script import HAN, fold

# Log probabilities of characters that jieba's dictionary does not count.
ASCII, PUNCTUATION, RARE, IMPOSSIBLE = -4.0, -7.0, -16.0, -24.0
WORD_BONUS = 4.0
# Real text averages about -6 a character, and a wrong reading -13 or less.
LEAST_MEAN = -12.0
# About every third character of real text starts a word of two, and few of a wrong reading do.
LEAST_WORD_RATE = 0.1

_PLAIN = re.compile("[\t\n\r -~]")


def score(text: str) -> float:
    folded = fold(text)
    characters = sum(count * weight(character) for character, count in Counter(folded).items())
    return characters + WORD_BONUS * _words_in(folded)


def is_plausible(text: str) -> bool:
    plain = len(_PLAIN.findall(fold(text)))
    return score(text) - plain * ASCII >= LEAST_MEAN * (len(text) - plain)


def is_convincing(text: str) -> bool:
    """Plausible, and made of words. A list of rare characters can be misread as common ones."""
    least = LEAST_WORD_RATE * len(re.findall(HAN, text))
    return _words_in(fold(text)) >= least and is_plausible(text)


def weight(folded_character: str) -> float:
    weights, _ = _language_model()
    if folded_character in weights:
        return weights[folded_character]
    if _PLAIN.match(folded_character):
        return ASCII
    if folded_character in "、。·—–…“”‘’《》〈〉【】〔〕°×€￥©":
        return PUNCTUATION
    is_possible = folded_character.isprintable() and folded_character != "\ufffd"
    return RARE if is_possible else IMPOSSIBLE


def _words_in(folded: str) -> int:
    _, words = _language_model()
    return sum(a + b in words for a, b in pairwise(folded))


@cache
def _language_model() -> tuple[dict[str, float], frozenset[str]]:
    """Each character's log probability, and the words of two characters."""
    dictionary = jieba_dictionary().read_text("utf-8")
    # Words seen ten times or more are a quarter of the entries, and nearly all the weight.
    entries = re.findall(rf"^({HAN}+) (\d\d+)", dictionary, re.MULTILINE)
    words = fold("\n".join(word for word, _ in entries)).split("\n")
    counts: Counter[str] = Counter()
    for word, (_, count) in zip(words, entries, strict=True):
        for character in word:
            counts[character] += int(count)
    total = counts.total()
    weights = {character: math.log(count / total) for character, count in counts.items()}
    return weights, frozenset(word for word in words if len(word) == 2)
