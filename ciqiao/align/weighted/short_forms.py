"""Which of a side's terms may be short for which, and what speaks for each such link."""

import numpy as np
import polars as pl

from ciqiao.abbreviations.patterns import NEGATIONS, abbreviates, patterns_of
from ciqiao.align.weighted.context_odds import strength
from ciqiao.align.weighted.cosines import likeness
from ciqiao.align.weighted.rivals import rival_means
from ciqiao.contexts.profiles import BLOCKS, NEAR, unit_rows
from ciqiao.contexts.side_profiles import Profiles
from ciqiao.contexts.similarity import RowPairs

FORMS = ("short", "full")
LONGEST_SHORT, LONGEST_FULL = 6, 16
# Below this cosine, two terms only happen to share characters.
LEAST_LIKENESS = 0.05
_TRAITS = (
    *("size", "doubt", "bound_character", "bound_word", "is_phrase", "has_particle"),
    *("in_dictionary", "is_name", "is_verb", "is_grammar", "length"),
)
LINK_CLUES = [
    *(f"strength_{block.replace(' ', '_')}" for block in BLOCKS),
    *("strength", "together", "share_kept", "keeps_first", "keeps_last", "longest_gap", "pieces"),
    *(f"{form}_{name}" for form in FORMS for name in (*_TRAITS, "margin")),
]


def link_clues(own: Profiles, traits: pl.DataFrame) -> pl.DataFrame:
    """Rows `short` and `full` of one side's terms, with LINK_CLUES."""
    links = spelt_links(traits)
    if links.is_empty():
        return links.with_columns(pl.lit(0, pl.Float32).alias(name) for name in LINK_CLUES)
    short, full = (links[form].to_numpy() for form in FORMS)
    rows, places = np.unique([short, full], return_inverse=True)
    order = RowPairs(places[0], places[1], np.ones(len(links), np.bool_))
    units = (unit_rows(block[rows]) for block in own.blocks)
    cosines = np.array([order.products(unit, unit) for unit in units])
    alike, ids, near = likeness(cosines), own.terms["id"].to_numpy(), own.blocks[NEAR]

    clues = dict(zip(LINK_CLUES, strength(cosines), strict=False))
    clues |= {"strength": strength(alike), "together": near[full, ids[short]]}
    for form, terms in zip(FORMS, (short, full), strict=True):
        (rival,) = rival_means(terms, alike, np.ones(len(links), np.bool_), (1,), LEAST_LIKENESS)
        clues[f"{form}_margin"] = strength(alike) - strength(rival)
        clues |= {f"{form}_{name}": traits[name].to_numpy()[terms] for name in _TRAITS}
    links = links.with_columns(**clues).filter(alike >= LEAST_LIKENESS)
    words = (traits["word"].gather(links[form]) for form in FORMS)
    return links.hstack(_patterns(*words)).cast(dict.fromkeys(LINK_CLUES, pl.Float32))


def spelt_links(traits: pl.DataFrame) -> pl.DataFrame:
    """The terms that `abbreviates` joins, but for those that lose a numeral or a negation."""
    word, length = pl.col("word"), pl.col("word").str.len_chars()
    negations = word.str.count_matches(NEGATIONS)
    terms = traits.select("word", "numerals", negations=negations).with_row_index()
    shorts = terms.filter(length.is_between(2, LONGEST_SHORT))
    shorts = shorts.with_columns(head=word.str.head(1), tail=word.str.tail(1))
    # A full form is found by any two of its characters that are the short form's ends.
    fulls = terms.filter(length.is_between(3, LONGEST_FULL))
    fulls = fulls.with_columns(at=pl.int_ranges(length - 1)).explode("at")
    fulls = fulls.with_columns(
        head=word.str.slice("at", 1), tail=word.str.slice(pl.col("at") + 1).str.split("")
    ).explode("tail")
    links = shorts.join(fulls, on=["head", "tail", "numerals", "negations"], suffix="_full")
    links = links.filter(~pl.col("word_full").str.contains(word, literal=True))
    is_link = pl.Series(map(abbreviates, links["word"], links["word_full"]), dtype=pl.Boolean)
    return links.filter(is_link).select(short="index", full="index_full").unique().sort(FORMS)


def _patterns(shorts: pl.Series, fulls: pl.Series) -> pl.DataFrame:
    """An abbreviation tends to keep the first character, and one of every two or three."""
    patterns = [next(patterns_of(short, full)) for short, full in zip(shorts, fulls, strict=True)]
    bits = pl.col("bits").str
    return pl.DataFrame({"bits": patterns}, {"bits": pl.String}).select(
        share_kept=bits.count_matches("1") / bits.len_chars(),
        keeps_first=bits.starts_with("1"),
        keeps_last=bits.ends_with("1"),
        longest_gap=bits.extract_all("0+").list.max().str.len_chars().log(),
        pieces=bits.count_matches("1+"),
    )
