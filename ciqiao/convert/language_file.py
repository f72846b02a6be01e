"""The built-in model's lexicon and characters as one file, which is no released format."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ciqiao.convert.archive import Archive, archive_bytes
from ciqiao.convert.characters import Characters
from ciqiao.convert.contexts import Weights
from ciqiao.convert.fields import Classes
from ciqiao.convert.keys import Phrases
from ciqiao.convert.model import Language
from ciqiao.convert.reading import Reader
from ciqiao.regions import REGIONS

_ARRAYS = ("usual", "native", "foreign", "folded", "forms")
_TEXTS = ("variants", "accepted", "fixed")


def language_bytes(language: Language) -> bytes:
    reader = language.reader
    header: dict = {"fields": language.fields.names, "regions": language.regions.names}
    parts: dict[str, str | np.ndarray] = {
        "words.txt": "".join(f"{word}\n" for word in language.words()),
        "keys": reader.lexicon.keys,
        "kinds": reader.lexicon.kinds,
        "folds": reader.folds,
        "costs": reader.costs,
        "joints": reader.joints,
        "fields": language.fields.ratios,
        "regions": language.regions.ratios,
    }
    for region in REGIONS:
        own = language.characters(region)
        header[region] = {name: getattr(own, name) for name in _TEXTS}
        parts |= {f"{region}/{name}": getattr(own, name) for name in (*_ARRAYS, "odds")}
        parts |= {f"{region}/keys": own.weights.keys, f"{region}/weights": own.weights.steps}
    return archive_bytes(header, parts)


def read_language(path: Path) -> Language:
    """Each region's characters are read when they are first used."""
    archive, table = Archive(path), (None, None)

    @cache
    def characters(region: str) -> Characters:
        with archive.opened() as members:
            codes: dict[str, Any] = {
                name: members.array(f"{region}/{name}", np.uint32, (None,) * dimensions)
                for name, dimensions in zip(_ARRAYS, (2, 1, 1, 1, 2), strict=True)
            }
            weights = Weights(
                members.array(f"{region}/keys", np.uint32),
                members.array(f"{region}/weights", np.int8, table),
            )
            odds = members.array(f"{region}/odds", np.float32, table)
        return Characters(**codes, odds=odds, weights=weights, **header[region])

    @cache
    def words() -> list[str]:
        with archive.opened() as members:
            return members.lines("words.txt")

    with archive.opened() as members:
        header = members.header()
        reader = Reader(
            members.array("folds", np.uint32, table),
            Phrases(members.array("keys", np.uint64), members.array("kinds", np.uint8)),
            members.array("costs", np.uint8),
            members.array("joints", np.uint8),
        )
        fields, regions = (
            Classes(header[name], members.array(name, np.int8, table))
            for name in ("fields", "regions")
        )
    return Language(reader, fields, regions, characters, words)
