"""The one lexicon that cuts both sides, so that the words they share can anchor contexts."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ciqiao.corpus.columns import encode_lines
from ciqiao.corpus.dictionary import with_whole_words
from ciqiao.corpus.lexicon import Lexicon, SavedLexicon
from ciqiao.corpus.segment import cut
from ciqiao.text.codes import Codes, decode
from ciqiao.text.script import HAN
from ciqiao.text.tokens import EDGE, SPACE
from ciqiao.workspace.tables import Output, Table

LEAST_LATIN_COUNT = 3
# A learned string that scores lower than this is not even tried as a term.
LEAST_WORDNESS = 0.05


def inventory(codes: Codes) -> pl.DataFrame:
    """The characters and Latin words of folded text, with counts. Each needs an id."""
    tally = np.bincount(codes)
    present = np.flatnonzero(tally).astype(np.uint32)
    characters = pl.DataFrame({"word": list(decode(present)), "count": tally[present]})
    strings = pl.Series("word", [decode(codes)]).str.extract_all("[a-z0-9]{2,40}").explode()
    latin = strings.filter(strings.str.contains("[a-z]")).value_counts()
    return pl.concat([characters, latin], how="vertical_relaxed")


def join_lexicons(
    dictionary: Lexicon,
    sides: Sequence[Lexicon],
    learned: pl.DataFrame,
    strings: pl.DataFrame,
    listed: Sequence[str],
) -> tuple[Lexicon, pl.DataFrame]:
    """The lexicon, and for each id its `wordness`: 0 for what cannot be a term, up to 1.

    `sides` are the two sides' lexicons, `learned` their new words (`word`, `score`), `strings`
    their inventories and `listed` the user's terms, all folded.
    """
    scores = learned.filter(pl.col("score") >= LEAST_WORDNESS)
    scores = scores.group_by("word").agg(pl.col("score").max()).sort("word")
    phrases = scores["word"].filter(_is_phrase(scores["word"], dictionary))

    # The sides weigh the same, however they differ in size.
    total = max(side.counts.sum() for side in sides)
    cut_out = pl.concat(
        side.entries.with_columns(pl.col("count") * total / max(side.counts.sum(), 1))
        for side in sides
    ).filter(~pl.col("word").is_in(phrases.implode()))

    strings = strings.group_by("word").sum().sort("word")
    is_character = pl.col("word").str.len_chars() == 1
    strings = strings.filter(
        (is_character & ~pl.col("word").str.contains("[0-9]"))
        | (~is_character & (pl.col("count") >= LEAST_LATIN_COUNT))
    )
    only_numbered = pl.concat([strings["word"], scores["word"]]).to_frame().with_columns(count=0.0)
    terms = pl.DataFrame({"word": sorted(set(listed))}, schema={"word": pl.String})
    lexicon = with_whole_words(Lexicon.of(pl.concat([cut_out, only_numbered])), terms)

    word = pl.col("word")
    wordness = (
        pl.when(word.is_in(terms["word"].implode()))
        .then(1.0)
        .when((word.str.len_chars() > 1) & word.str.contains(HAN))
        .then(pl.col("score").fill_null(1.0))
        .otherwise(0.0)
    )
    entries = lexicon.entries.join(scores, on="word", how="left", maintain_order="left")
    return lexicon, entries.select(wordness=wordness)


def _is_phrase(words: pl.Series, dictionary: Lexicon) -> pl.Series:
    """Whether each string is dictionary words of two or more characters, side by side.

    Such a phrase stays in pieces, or it would hide anchors from the one side that favours it.
    It can still be a term.
    """
    tokens = cut(encode_lines(words), dictionary)
    is_edge = tokens.ids == EDGE
    is_single = (tokens.ends - tokens.starts == 1) & ~is_edge & (tokens.ids != SPACE)
    return pl.Series(np.bincount(np.cumsum(is_edge) - is_edge, is_single, len(words)) == 0)


class Inventory(Output):
    """A shard's characters and Latin words."""

    strings = Table()


class JointLexicon(SavedLexicon):
    """The lexicon that cuts both sides, and how much of a word each of its entries is."""

    wordness = Table()

    def save(self, lexicon: Lexicon, wordness: pl.DataFrame) -> None:
        lexicon.save(self.folder)
        self.wordness.write(wordness)
