"""What sets the two terms of a pair apart."""

import numpy as np
import polars as pl

from ciqiao.abbreviations.patterns import abbreviates
from ciqiao.align.spelling.compare import compare_spellings
from ciqiao.align.spelling.names import foreignness, is_place
from ciqiao.regions import Regions

# Characters that sound this alike are two ways to write one syllable (账/帐).
SAME_SYLLABLES = 0.99
# Names that sound this alike render one foreign name; 奔驰/賓士 and 悉尼/雪梨 just do.
SAME_NAME = 0.35
SAME_PLACE = 0.75


def label_kinds(first: list[str], second: list[str], regions: Regions) -> pl.Series:
    """The kind of each pair of folded terms."""
    if not first:
        return pl.Series(dtype=pl.String)
    rows = np.arange(len(first))
    speeches = [region.speech for region in regions for _ in first]
    sound = compare_spellings(first + second, rows, rows + len(first), speeches)["same_sound"]
    is_foreign = (foreignness(first) > 0) & (foreignness(first) + foreignness(second) > 0)
    # The characters of 意大利 do not look foreign, but the dictionary knows it for a place.
    is_foreign |= (is_place(first) | is_place(second)) & (sound.to_numpy() >= SAME_PLACE)
    return pl.Series(map(_kind, first, second, sound, is_foreign))


def _kind(first: str, second: str, sound: float, is_foreign: bool) -> str:
    short, full = sorted((first, second), key=len)
    # A name may be spelt with a syllable less (肯尼亚/肯亞), but hardly with half as many.
    if abbreviates(short, full) and not (is_foreign and 2 * len(short) > len(full)):
        return "abbreviation"
    if is_foreign and sound >= SAME_NAME:
        return "transliteration"
    is_variant = sound >= SAME_SYLLABLES and not set(first).isdisjoint(second)
    return "spelling variant" if is_variant else "different word"
