"""The outputs of the stages between the corpora and their windows."""

from collections.abc import Collection, Mapping

import polars as pl

from ciqiao.contexts.side_profiles import SideContexts
from ciqiao.corpus.lexicon import Lexicon, SavedLexicon
from ciqiao.regions import SIDES, Side
from ciqiao.workspace.outputs import Output, Table


class NamedTerms(Output):
    """The user's terms, which must be kept whole."""

    terms = Table()


class Inventory(Output):
    """A shard's characters and Latin words."""

    strings = Table()


class JointLexicon(SavedLexicon):
    """The lexicon that cuts both sides, and how much of a word each of its entries is."""

    wordness = Table()

    def save(self, lexicon: Lexicon, wordness: pl.DataFrame) -> None:
        lexicon.save(self.folder)
        self.wordness.write(wordness)


class CountedWords(Output):
    """Every word's counts and spellings, and the terms (`side`, `id`, `listed`) to profile."""

    vocabulary = Table()
    terms = Table()


class WindowTables(Output):
    """The store's tables of these names, but with sides where the store has regions."""

    vocabulary = Table()
    terms = Table()
    windows = Table()

    def gather(
        self, words: CountedWords, contexts: Mapping[Side, SideContexts], listed: Collection[Side]
    ) -> None:
        """Both sides' windows in one table. The terms to align are a side's list, if it has one."""
        windows = (contexts[side].windows.read().with_columns(side=pl.lit(side)) for side in SIDES)
        self.windows.write(pl.concat(windows))
        is_asked = pl.col("listed") | ~pl.col("side").is_in(list(listed))
        self.terms.write(words.terms.read().filter(is_asked))
        self.vocabulary.write(words.vocabulary.read().drop("wordness", "is_phrase"))
