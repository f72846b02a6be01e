"""How alike two terms are in their characters and in their sound."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ciqiao.align.spelling.sound import Syllable, consonants, likeness_table, pronounce
from ciqiao.regions import Speech
from ciqiao.runtime.kernels import kernel
from ciqiao.text.codes import decode, encode


@kernel
def _overlaps(
    characters: NDArray[np.int32],
    starts: NDArray[np.int64],
    syllables: NDArray[np.int32],
    likeness: NDArray[np.float32],
    firsts: NDArray[np.int64],
    seconds: NDArray[np.int64],
    longest: int,
) -> NDArray[np.float32]:
    """The heaviest common subsequence of each pair of words: by character, and by sound."""
    out = np.zeros((2, len(firsts)), np.float32)
    same, alike = np.zeros((2, longest + 1, longest + 1), np.float32)
    for pair in range(len(firsts)):
        one, other = starts[firsts[pair]], starts[seconds[pair]]
        height, width = starts[firsts[pair] + 1] - one, starts[seconds[pair] + 1] - other
        for i in range(height):
            for j in range(width):
                a, b = characters[one + i], characters[other + j]
                sound = likeness[syllables[a], syllables[b]]
                same[i + 1, j + 1] = max(same[i, j] + (a == b), same[i, j + 1], same[i + 1, j])
                alike[i + 1, j + 1] = max(alike[i, j] + sound, alike[i, j + 1], alike[i + 1, j])
        out[0, pair], out[1, pair] = same[height, width], alike[height, width]
    return out


@kernel
def _changes(
    characters: NDArray[np.int32],
    starts: NDArray[np.int64],
    firsts: NDArray[np.int64],
    seconds: NDArray[np.int64],
) -> NDArray[np.int64]:
    """A hash of what is left of each pair without its common ends."""
    keys = np.zeros(len(firsts), np.int64)
    for pair in range(len(firsts)):
        one, one_end = starts[firsts[pair]], starts[firsts[pair] + 1]
        other, other_end = starts[seconds[pair]], starts[seconds[pair] + 1]
        while one < one_end and other < other_end and characters[one] == characters[other]:
            one, other = one + 1, other + 1
        while (
            one < one_end
            and other < other_end
            and characters[one_end - 1] == characters[other_end - 1]
        ):
            one_end, other_end = one_end - 1, other_end - 1
        for at in range(one, one_end):
            keys[pair] = keys[pair] * 1_000_003 + 2 * characters[at] + 1
        for at in range(other, other_end):
            keys[pair] = keys[pair] * 1_000_003 + 2 * characters[at] + 2
    return keys


def compare_spellings(
    words: Sequence[str], firsts: NDArray, seconds: NDArray, speeches: Sequence[Speech] = ()
) -> pl.DataFrame:
    """Compare pairs of `words`, given by position. `speeches` has that of each word's region.

    `same_characters` and `same_sound` are shares of the whole, and `rest_sound` is how alike the
    other characters sound. `is_within` says that one word has all the characters of the other.
    `change` is equal for pairs that differ in the same way (网络/网路, 网络安全/网路安全).
    """
    alphabet, characters = np.unique(encode("".join(words)), return_inverse=True)
    lengths = np.array([len(word) for word in words])
    text = characters.astype(np.int32), np.insert(lengths.cumsum(), 0, 0)
    pairs = firsts.astype(np.int64), seconds.astype(np.int64)
    sounds = likeness_table(pronounce(decode(alphabet), "Mandarin"))
    same, alike = _overlaps(*text, *sounds, *pairs, lengths.max())
    length = (lengths[firsts] + lengths[seconds]).astype(np.float32) / 2
    # A region of another speech takes over some names as Mandarin spells them, and respells others.
    if set(speeches) - {"Mandarin"}:
        for closings in (False, True):
            spoken = [
                pronounce(*each, closings=closings) for each in zip(words, speeches, strict=True)
            ]
            alike = np.maximum(alike, length * _shared_sound(spoken, *pairs))
    return pl.DataFrame(
        {
            "same_characters": same / length,
            "same_sound": alike / length,
            "rest_sound": (alike - same) / (length - same).clip(min=0.5),
            "is_within": same == np.minimum(lengths[firsts], lengths[seconds]),
            "change": _changes(*text, *pairs),
        }
    )


def _shared_sound(
    words: Sequence[list[Syllable]], firsts: NDArray[np.int64], seconds: NDArray[np.int64]
) -> NDArray[np.float32]:
    """The share of each pair's syllables that sound alike."""
    numbers, likeness = likeness_table([each for word in words for each in word])
    lengths = np.array([len(word) for word in words])
    text = numbers, np.insert(lengths.cumsum(), 0, 0), np.arange(len(likeness), dtype=np.int32)
    _, alike = _overlaps(*text, likeness, firsts, seconds, lengths.max())
    return 2 * alike / (lengths[firsts] + lengths[seconds]).astype(np.float32)


def spelling_keys(words: Sequence[str], speeches: Sequence[Speech] = ()) -> csr_array:
    """A row for each word: its characters and runs of consonants, the rarer ones weighing more."""
    numbers: dict[str, int] = {}
    sizes, columns = [], []
    alphabet = "".join(set("".join(words)))
    in_mandarin = str.maketrans(alphabet, consonants(pronounce(alphabet, "Mandarin")))
    for row, word in enumerate(words):
        keys = [*word, *_runs(word.translate(in_mandarin))]
        if speeches and speeches[row] != "Mandarin":
            keys += _runs(consonants(pronounce(word, speeches[row], closings=True)))
        own = [numbers.setdefault(key, len(numbers)) for key in dict.fromkeys(keys)]
        sizes.append(len(own))
        columns += own
    rows = np.repeat(np.arange(len(words)), sizes)
    rarity = np.log((len(words) + 1) / np.bincount(columns)).astype(np.float32)
    # Wider indices would widen those of every matrix that this is stacked with.
    places = np.array([rows, columns], np.int32)
    return csr_array((rarity[columns], tuple(places)), shape=(len(words), len(numbers)))


def _runs(sounds: str) -> list[str]:
    marked = f"^{sounds}$"
    return [marked[at : at + 3] for at in range(len(sounds))]
