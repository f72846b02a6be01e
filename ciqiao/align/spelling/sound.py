"""How alike two syllables sound, to the ear of someone spelling a foreign name."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

# Initials that stand for the same foreign consonant.
KINDRED_INITIALS = (
    "b p", "d t", "g k", "l r", "s sh x", "z zh j", "c ch q", "z c s", "zh ch sh", "j q x",
    "f w", "g j", "k q", "h x", "h k", "b w", "m n", "l n", "s t", "y w -", "y j", "h -",
)  # fmt: skip
KINDRED = 0.7
INITIAL_SHARE = 0.65


@cache
def syllable(character: str) -> tuple[str, str]:
    """The initial (`-` for none) and final of a character's commonest reading."""
    from pypinyin import Style, lazy_pinyin

    whole = lazy_pinyin(character)[0]
    initial = lazy_pinyin(character, style=Style.INITIALS, strict=False)[0]
    # 尔 spells l and r.
    return ("l", "e") if whole == "er" else (initial or "-", whole[len(initial) :])


def _initial_likeness(first: str, second: str) -> float:
    if first == second:
        return 1.0
    return KINDRED * any({first, second} <= set(group.split()) for group in KINDRED_INITIALS)


def _final_likeness(first: str, second: str) -> float:
    one, other = set(first.replace("ng", "n")), set(second.replace("ng", "n"))
    return 1.0 if first == second else 0.9 * len(one & other) / max(len(one | other), 1)


def likeness_table(characters: str) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """Each character's syllable number, and the likeness, 0 to 1, of every two syllables."""
    syllables = sorted(set(map(syllable, characters)))
    tables = []
    for part, likeness in enumerate((_initial_likeness, _final_likeness)):
        kinds, numbers = np.unique([s[part] for s in syllables], return_inverse=True)
        table = np.array([[likeness(a, b) for b in kinds] for a in kinds], np.float32, ndmin=2)
        tables.append(table[np.ix_(numbers, numbers)])
    # Squared, so that a match in only one half counts for little.
    table = (INITIAL_SHARE * tables[0] + (1 - INITIAL_SHARE) * tables[1]) ** 2
    number = {each: at for at, each in enumerate(syllables)}
    return np.array([number[syllable(c)] for c in characters], np.int32), table


def consonants(word: str) -> str:
    """A word's initials, kindred ones merged: a key that most spellings of a name share."""
    return "".join(syllable(character)[0][0] for character in word).translate(_MERGED)


_MERGED = str.maketrans("ptkrxcqjwy", "bdglszzz--")
