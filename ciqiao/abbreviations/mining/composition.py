"""How a short form is made of its full form's words, and what kind of words they are."""

import polars as pl

from ciqiao.abbreviations.model import LONGEST_CONSTITUENT, AbbreviationModel, constituents
from ciqiao.abbreviations.patterns import by_word, kept
from ciqiao.abbreviations.vocabulary import Vocabulary, place_names, tagged_words

# `parts` are a full form's words, each with the piece of it that is kept: maybe none, or all.
_word, _piece = pl.col("word"), pl.col("piece")
IS_LOST, IS_WHOLE = _piece == "", _piece == _word
IS_SHORTENED = ~IS_LOST & ~IS_WHOLE
# The first letters of jieba's tags for words that qualify another, and for those that only join.
QUALIFYING, JOINING = list("abzdmqr"), list("pcufs")


def with_composition(
    pairs: pl.DataFrame, vocabulary: Vocabulary, model: AbbreviationModel
) -> pl.DataFrame:
    """Add the `parts`, and what the corpus and jieba's dictionary say of them and of the pair.

    A tag is empty for what the dictionary lacks.
    """
    listed, pairs = tagged_words(), pairs.hstack(_patterns(pairs, vocabulary, model))
    both, words = pl.col("abbr", "form"), listed["word"]
    return pairs.hstack(_of_parts(pairs, vocabulary, listed)).with_columns(
        both.replace_strict(words, listed["tag"], default="").name.suffix("_tag"),
        both.replace_strict(words, listed["count"], default=0).name.suffix("_listed"),
        is_place=pl.col("form").is_in(place_names().implode()),
    )


def _patterns(pairs: pl.DataFrame, words: Vocabulary, model: AbbreviationModel) -> pl.DataFrame:
    """The likeliest `bits`, their `log_probability` by Eq. 2, and the `parts`."""
    used = pairs["words"].explode().drop_nulls().unique().sort().to_list()
    # Lone characters show that a word (澳/大/利亚) is no compound, unless one ends it (研究/院).
    compounds = {
        word: parts
        for word, parts in zip(used, constituents(used, words), strict=True)
        if all(len(part) > 1 for part in parts[:-1])
    }
    # A row for each part, since Polars is slow to take in lists.
    rows: list[tuple[int, str, float | None, str, str]] = []
    for index, (abbr, form, run) in enumerate(pairs.select("abbr", "form", "words").iter_rows()):
        if len(abbr) > 1:
            run = [part for word in run for part in compounds.get(word, [word])]
        found = model.best_pattern(abbr, run)
        bits = found or "0" * len(form)
        weight = model.log_probability(bits, run) if found else None
        pieces = zip(run, map(kept, run, by_word(bits, run)), strict=True)
        rows += ((index, bits, weight, word, piece) for word, piece in pieces)
    schema = {"index": int, "bits": str, "log_probability": float, "word": str, "piece": str}
    table = pl.DataFrame(rows, schema, orient="row")
    return (
        table.group_by("index", maintain_order=True)
        .agg(pl.first("bits", "log_probability"), parts=pl.struct("word", "piece"))
        .drop("index")
    )


def _of_parts(pairs: pl.DataFrame, vocabulary: Vocabulary, listed: pl.DataFrame) -> pl.DataFrame:
    def count(text: pl.Expr, counts: pl.DataFrame = vocabulary.entries) -> pl.Expr:
        return text.replace_strict(counts["word"], counts["count"], default=0) + 1

    held = count(_piece, _held(vocabulary))
    parts = pairs.select("parts").with_row_index().explode("parts").unnest("parts")
    parts = parts.with_columns(
        tag=_word.replace_strict(listed["word"], listed["tag"], default=""),
        share=(count(_word) / vocabulary.counts.sum()).log(),
        # How surely the piece points to this word, and how often it is a word itself.
        hold=pl.when(IS_SHORTENED).then((count(_word) / held).clip(0, 1).log()),
        freedom=pl.when(IS_SHORTENED).then((count(_piece) / held).log()),
        is_lost=IS_LOST,
        is_whole=IS_WHOLE,
    )
    kind, share, is_lost = pl.col("tag").str.head(1), pl.col("share"), pl.col("is_lost")
    parts = parts.with_columns(qualifies=kind.is_in(QUALIFYING), joins=kind.is_in(JOINING))
    return (
        parts.group_by("index", maintain_order=True)
        .agg(
            pl.min("share", "hold", "freedom").name.prefix("least_"),
            pl.max("share", "hold", "freedom").name.prefix("most_"),
            pl.first("tag", "is_lost", "is_whole").name.prefix("first_"),
            pl.last("tag", "is_lost", "is_whole").name.prefix("last_"),
            pl.col("qualifies", "joins").any(),
            (pl.col("qualifies", "joins") & is_lost).any().name.prefix("lost_"),
            lost=is_lost.sum(),
            whole=pl.sum("is_whole"),
            lost_share=share.filter(is_lost).min(),
            chance_share=share.sum(),
        )
        .drop("index")
    )


def _held(vocabulary: Vocabulary) -> pl.DataFrame:
    """How often each short string occurs inside a longer word."""
    sizes = range(1, LONGEST_CONSTITUENT)
    words = vocabulary.entries.filter(_word.str.len_chars().is_between(2, LONGEST_CONSTITUENT + 1))
    inside = (
        words.filter(_word.str.len_chars() >= at + size).select(_word.str.slice(at, size), "count")
        for size in sizes
        for at in range(LONGEST_CONSTITUENT + 1)
    )
    return pl.concat(inside).group_by("word").sum()
