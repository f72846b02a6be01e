"""The papers' step 1: which words only one side's dictionary has, and which both have."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import polars as pl

from ciqiao.errors import InputError
from ciqiao.script import HAN
from ciqiao.text.codes import fold_column
from ciqiao.workspace import replacing

_HAS_HAN = re.compile(HAN)
# Matched against folded text, in which digits are half-width.
_NUMERICAL = re.compile("第?[0-9〇○零一二三四五六七八九十百千万亿两.,·%/:-]+[年月日时]?")


def split_vocabularies(cn: Iterable[str], tw: Iterable[str]) -> dict[str, list[str]]:
    """The `cn`-only, `tw`-only and `common` words. Script alone does not tell two words apart.

    Words keep their dictionary's order and spelling, common ones the cn dictionary's.
    """
    cn_words, tw_words = _lexical(cn), _lexical(tw)
    return {
        "cn": [word for key, word in cn_words.items() if key not in tw_words],
        "tw": [word for key, word in tw_words.items() if key not in cn_words],
        "common": [word for key, word in cn_words.items() if key in tw_words],
    }


def write_vocabularies(vocabularies: Mapping[str, list[str]], folder: Path) -> list[str]:
    """Write each as a term list, and return the files' names."""
    files = {f"{name}_terms.txt": words for name, words in vocabularies.items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, words in files.items():
            with replacing(folder / name) as draft:
                draft.write_text("".join(f"{word}\n" for word in words), "utf-8")
    except OSError as error:
        raise InputError(f"{folder}: cannot be written to: {error.strerror}") from None
    return list(files)


def _lexical(words: Iterable[str]) -> dict[str, str]:
    """The first spelling of each folded word, without numerical expressions and foreign words."""
    spellings = pl.Series(list(words), dtype=pl.String)
    found: dict[str, str] = {}
    for key, spelling in zip(fold_column(spellings), spellings, strict=True):
        if _HAS_HAN.search(key) and not _NUMERICAL.fullmatch(key):
            found.setdefault(key, spelling)
    return found
