"""Characters that no cut may part: an emoji's, a letter and its accents, a word of an alphabet."""

import unicodedata

import numpy as np
from numpy.typing import NDArray

from ciqiao.text.codes import Codes, CodeTable
from ciqiao.text.script import is_han
from ciqiao.text.tokens import LATIN

# The kernel deals with the kinds before LETTER by itself.
OTHER, BLANK, ASCII_LETTER, SYMBOL, LETTER, ACCENT, MARK, JOINER, FLAG_LETTER = range(9)
ACCENTS = range(0x300, 0x370)
SKIN_TONES = range(0x1F3FB, 0x1F400)
FLAG_LETTERS = range(0x1F1E6, 0x1F200)
FLAG_TAGS = range(0xE0020, 0xE0080)
# Emoji that are newer than Python's tables have no category yet.
EMOJI = range(0x1F000, 0x1FB00)


def _kind(character: str) -> int:
    code, category = ord(character), unicodedata.category(character)
    if character == "\u200d":
        return JOINER
    if code in FLAG_LETTERS:
        return FLAG_LETTER
    if code in ACCENTS:
        return ACCENT
    if category[0] == "M" or code in SKIN_TONES or code in FLAG_TAGS:
        return MARK
    if category[0] == "L" and not is_han(character):
        return ASCII_LETTER if character.isascii() else LETTER
    if category[0] == "S" or code in EMOJI:
        return SYMBOL
    return BLANK if character.isspace() else OTHER


_KINDS = CodeTable(lambda characters: list(map(_kind, characters)), np.uint8)


def join_clusters(
    codes: Codes, ids: NDArray[np.int32], ends: NDArray[np.int32]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Tokens without the cuts that fall inside a cluster.

    A joined token has the id of its first part, or LATIN if it was joined between letters.
    """
    kinds = _KINDS[codes]
    unusual = np.flatnonzero(kinds >= LETTER)
    if not len(unusual):
        return ids, ends
    places = np.union1d(unusual, unusual + 1)
    places = places[(places > 0) & (places < len(codes))]
    tokens = np.searchsorted(ends, places.astype(np.int32))
    is_cut = ends[tokens] == places
    tokens, places = tokens[is_cut], places[is_cut]

    before, after = kinds[places - 1], kinds[places]
    letters = ASCII_LETTER, LETTER, ACCENT
    in_word = np.isin(before, letters) & np.isin(after, letters)
    clings = np.isin(after, (ACCENT, MARK, JOINER)) & (before != BLANK)
    is_led = (before == JOINER) & np.isin(after, (SYMBOL, LETTER))
    joined = in_word | clings | is_led | np.isin(places, _second_flag_letters(kinds, unusual))

    ids = ids.copy()
    ids[tokens[in_word]] = LATIN
    return np.delete(ids, tokens[joined] + 1), np.delete(ends, tokens[joined])


def _second_flag_letters(kinds: NDArray[np.uint8], unusual: NDArray[np.intp]) -> NDArray[np.intp]:
    """A flag is two letters, so they pair off from the start of each run."""
    letters = unusual[kinds[unusual] == FLAG_LETTER]
    run_starts = np.maximum.accumulate(letters * (np.diff(letters, prepend=-2) > 1))
    return letters[(letters - run_starts) % 2 == 1]
