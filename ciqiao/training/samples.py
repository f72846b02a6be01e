"""What one side's text shows: how often it has each item, and in what contexts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ciqiao.convert.contexts import Features
from ciqiao.convert.keys import Ints, Places
from ciqiao.convert.model import Language
from ciqiao.convert.reading import Reader, Reading, codes_of
from ciqiao.regions import Region
from ciqiao.runtime.threads import in_threads
from ciqiao.workspace.store import Store

LINES_AT_ONCE = 5_000


class Side(NamedTuple):
    """One side's text in blocks of lines, and the reading of each."""

    texts: Sequence[str]
    readings: Sequence[Reading]

    @classmethod
    def read(cls, lines: Sequence[str], reader: Reader) -> "Side":
        texts = blocks_of(lines)
        return cls(texts, in_threads(lambda text: _compact(reader.read(codes_of(text))), texts))

    @property
    def size(self) -> int:
        return sum(len(reading.words) for reading in self.readings)

    def word_counts(self, reader: Reader) -> NDArray[np.int64]:
        size = len(reader.lexicon) + 1
        return sum(np.bincount(each.words + 1, minlength=size) for each in self.readings)[1:]  # type: ignore[index]


def blocks_of(lines: Sequence[str]) -> list[str]:
    starts = range(0, max(len(lines), 1), LINES_AT_ONCE)
    return ["\n".join(lines[at : at + LINES_AT_ONCE]) + "\n" for at in starts]


def _compact(reading: Reading) -> Reading:
    narrow = {name: getattr(reading, name).astype(np.int32) for name in ("token_at", "lines")}
    return reading._replace(**narrow)


def field_shares(language: Language, readings: Sequence[Reading]) -> dict[str, float]:
    shares = language.fields.mixture(readings).astype(float).round(3)
    return dict(zip(language.fields.names, shares.tolist(), strict=True))


def characters_of(store: Store, region: Region) -> int:
    return store.rows("convert/size", side=region.name)[0]["characters"]


def sampled_lines(store: Store, region: Region, characters: int) -> list[str]:
    """Lines from all over a side, which hold about this many characters at most."""
    share = characters / max(characters_of(store, region), 1)
    return store.frame("convert/lines", side=region.name, share=share)["text"].to_list()


def count_items(places: Sequence[Places], size: int) -> NDArray[np.int64]:
    return np.bincount(np.concatenate([each.items for each in places]), minlength=size)


def draw_uses(
    readings: Sequence[Reading],
    places: Sequence[Places],
    most: NDArray,
    features_of: Callable[[Reading, Places], Features],
) -> tuple[Ints, Features]:
    """About `most[item]` of each item's places: their items and their features."""
    shares = most / count_items(places, len(most)).clip(min=1)
    random = np.random.default_rng(0)
    drawn = [each.where(random.random(len(each.items)) < shares[each.items]) for each in places]
    features = list(map(features_of, readings, drawn))
    return np.concatenate([each.items for each in drawn]), np.concatenate(features)
