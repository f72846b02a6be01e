"""What one side's text shows: how often it has each item, and in what contexts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert.reading import NEARBY, Ints, Places, Reading, features_of
from ciqiao.regions import Region
from ciqiao.workspace.store import Store


class Side(NamedTuple):
    """One side's text, the places of the terms in it, and each term's count."""

    readings: Sequence[Reading]
    places: Sequence[Places]
    counts: np.ndarray

    @property
    def size(self) -> int:
        return sum(len(reading.ids) for reading in self.readings)


class Examples(NamedTuple):
    items: Ints
    features: Ints


def characters_of(store: Store, region: Region) -> int:
    return store.rows("convert/size", side=region.name)[0]["characters"]


def sampled_lines(store: Store, region: Region, characters: int) -> pl.Series:
    """Lines from all over a side, which hold about this many characters at most."""
    share = characters / max(characters_of(store, region), 1)
    return store.frame("convert/lines", side=region.name, share=share)["text"]


def count_items(places: Sequence[Places], size: int) -> NDArray[np.int64]:
    return np.bincount(np.concatenate([each.items for each in places]), minlength=size)


def draw_examples(
    readings: Sequence[Reading],
    places: Sequence[Places],
    most: NDArray,
    words: Ints | None,
    reach: int,
) -> Examples:
    """About `most[item]` of each item's places, with their features."""
    shares = most / count_items(places, len(most)).clip(min=1)
    random = np.random.default_rng(0)
    drawn = [each.where(random.random(len(each.items)) < shares[each.items]) for each in places]
    items, done = np.concatenate([each.items for each in drawn]), 0
    # Filled in place, since joining the parts would hold them twice.
    features = np.empty((len(items), NEARBY + 2 * reach), np.int32)
    for reading, own in zip(readings, drawn, strict=True):
        features[done : done + len(own.items)] = features_of(reading, own, words, reach)
        done += len(own.items)
    return Examples(items, features)
