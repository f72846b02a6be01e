"""The papers' step 1: which words only one side's dictionary has, and which both have."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import polars as pl

from ciqiao.corpus.columns import fold_column
from ciqiao.text.script import HAN
from ciqiao.workspace.ownership import write_files

_HAS_HAN = re.compile(HAN)
# Matched against folded text, in which digits are half-width.
_NUMERICAL = re.compile("第?[0-9〇○零一二三四五六七八九十百千万亿两.,·%/:-]+[年月日时]?")


def split_vocabularies(dictionaries: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    """Each of two regions' own words, and the `common` ones. Script alone tells no words apart.

    Words keep their dictionary's order and spelling, common ones the first dictionary's.
    """
    words = {name: _lexical(dictionary) for name, dictionary in dictionaries.items()}
    first, second = words.values()
    common = first.keys() & second.keys()
    own = {
        name: [w for key, w in each.items() if key not in common] for name, each in words.items()
    }
    return own | {"common": [word for key, word in first.items() if key in common]}


def write_vocabularies(
    vocabularies: Mapping[str, list[str]], folder: Path, inputs: Iterable[Path]
) -> list[str]:
    """Write each as a term list, and return the files' names."""
    files = {
        f"{name}_terms.txt": "".join(f"{word}\n" for word in words).encode()
        for name, words in vocabularies.items()
    }
    write_files(folder, files, inputs)
    return list(files)


def _lexical(words: Iterable[str]) -> dict[str, str]:
    """The first spelling of each folded word, without numerical expressions and foreign words."""
    spellings = pl.Series(list(words), dtype=pl.String)
    found: dict[str, str] = {}
    for key, spelling in zip(fold_column(spellings), spellings, strict=True):
        if _HAS_HAN.search(key) and not _NUMERICAL.fullmatch(key):
            found.setdefault(key, spelling)
    return found
