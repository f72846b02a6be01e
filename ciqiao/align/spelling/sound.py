"""How alike two syllables sound, to the ear of someone spelling a foreign name."""

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ciqiao.regions import Speech
from ciqiao.text.script import is_han

# An initial (`-` for none) and a final, both spelt as in pinyin.
Syllable = tuple[str, str]

# Initials that stand for the same foreign consonant.
KINDRED_INITIALS = (
    "b p", "d t", "g k", "l r", "s sh x", "z zh j", "c ch q", "z c s", "zh ch sh", "j q x",
    "f w", "g j", "k q", "h x", "h k", "b w", "m n", "l n", "s t", "y w -", "y j", "h -",
)  # fmt: skip
KINDRED = 0.7
INITIAL_SHARE = 0.65

_PINYIN = re.compile(r"([zcs]h|[bpmfdtnlgkhjqxrzcsyw])?(.+)")
_TONES = re.compile("[\u0300\u0301\u0304\u030c]")
_JYUTPING = re.compile(r"(ng|[bpmfdtnlgkhwzcsj])?(w?[aeiouy]+)(ng|[mnptk])?\d")
_PINYIN_INITIALS = {"": "-", "ng": "-", "j": "y"}
_PINYIN_VOWELS = {"aa": "a", "eo": "u", "oe": "o", "yu": "u", "w": "u"}
# Mandarin closes no syllable with these, and spends a character on each (碧咸, 贝克汉姆).
_CLOSINGS = {"k": ("k", "e"), "t": ("t", "e"), "p": ("p", "u"), "m": ("m", "u")}


@cache
def _readings() -> dict[str, str]:
    """pypinyin's table of characters. Importing it would load its far larger one of phrases too."""
    spec = find_spec("pypinyin")
    assert spec and spec.origin
    return dict(json.loads(Path(spec.origin).with_name("pinyin_dict.json").read_bytes()))


@cache
def syllable(character: str) -> Syllable:
    """A character's commonest Mandarin reading. Any other character stands for itself."""
    if not (readings := _readings().get(str(ord(character)))):
        return ("-", character) if is_han(character) else (character, "")
    toneless = _TONES.sub("", unicodedata.normalize("NFD", readings.partition(",")[0]))
    whole = unicodedata.normalize("NFC", toneless).replace("ü", "v")
    initial, final = _PINYIN.findall(whole)[0]
    # 尔 spells l and r.
    return ("l", "e") if whole == "er" else (initial or "-", final)


@cache
def _cantonese(character: str) -> tuple[Syllable, ...]:
    """A character's commonest Cantonese reading, then its closing consonant if it has one."""
    from ToJyutping import get_jyutping_list

    ((_, reading),) = get_jyutping_list(character)
    if not (parts := _JYUTPING.fullmatch(reading or "")):
        return (syllable(character),)
    initial, vowels, closing = parts.groups("")
    for jyutping, pinyin in _PINYIN_VOWELS.items():
        vowels = vowels.replace(jyutping, pinyin)
    nasal = {"m": "n", "n": "n", "ng": "ng"}.get(closing, "")
    spoken = _PINYIN_INITIALS.get(initial, initial), vowels + nasal
    return (spoken, _CLOSINGS[closing]) if closing in _CLOSINGS else (spoken,)


def pronounce(word: str, speech: Speech, *, closings: bool = False) -> list[Syllable]:
    """A word's syllables. With `closings`, a closing consonant counts as one more."""
    if speech == "Mandarin":
        return list(map(syllable, word))
    return [each for character in word for each in _cantonese(character)[: 1 + closings]]


def _initial_likeness(first: str, second: str) -> float:
    if first == second:
        return 1.0
    return KINDRED * any({first, second} <= set(group.split()) for group in KINDRED_INITIALS)


def _final_likeness(first: str, second: str) -> float:
    one, other = set(first.replace("ng", "n")), set(second.replace("ng", "n"))
    return 1.0 if first == second else 0.9 * len(one & other) / max(len(one | other), 1)


def likeness_table(spoken: Sequence[Syllable]) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """Each syllable's number, and the likeness, 0 to 1, of every two numbers."""
    syllables = sorted(set(spoken))
    tables = []
    for part, likeness in enumerate((_initial_likeness, _final_likeness)):
        kinds, numbers = np.unique([s[part] for s in syllables], return_inverse=True)
        table = np.array([[likeness(a, b) for b in kinds] for a in kinds], np.float32, ndmin=2)
        tables.append(table[np.ix_(numbers, numbers)])
    # Squared, so that a match in only one half counts for little.
    table = (INITIAL_SHARE * tables[0] + (1 - INITIAL_SHARE) * tables[1]) ** 2
    number = {each: at for at, each in enumerate(syllables)}
    return np.array([number[each] for each in spoken], np.int32), table


def consonants(spoken: Iterable[Syllable]) -> str:
    """A word's initials, kindred ones merged: a key that most spellings of a name share."""
    return "".join(initial[0] for initial, _ in spoken).translate(_MERGED)


_MERGED = str.maketrans("ptkrxcqjwy", "bdglszzz--")
