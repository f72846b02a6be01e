"""The short words that a full form is made of. Each gives the abbreviation its own part."""

from collections.abc import Sequence
from itertools import pairwise

import polars as pl

from ciqiao.abbreviations.lists import Training
from ciqiao.abbreviations.model import AbbreviationModel
from ciqiao.corpus.columns import encode_lines, fold_column
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.text.codes import decode

# Dictionaries list compounds (北京大学) as words, so longer entries are left out.
LONGEST_CONSTITUENT = 3


def constituents(forms: list[str], lexicon: Lexicon) -> list[list[str]]:
    """Cut each folded form into short words."""
    is_short = pl.col("word").str.len_chars() <= LONGEST_CONSTITUENT
    codes = encode_lines(pl.Series(forms, dtype=pl.String))
    ends = cut(codes, Lexicon.of(lexicon.entries.filter(is_short))).ends.tolist()
    text = decode(codes)
    cuts: list[list[str]] = [[]]
    for start, end in pairwise([0, *ends]):
        if text[start] == "\n":
            cuts.append([])
        else:
            cuts[-1].append(text[start:end])
    return cuts[:-1]


def trained_model(training: Training, lexicon: Lexicon) -> AbbreviationModel:
    return AbbreviationModel(training.submodels, cut_pairs(training.pairs(), lexicon))


def cut_pairs(
    pairs: Sequence[tuple[str, str]], lexicon: Lexicon
) -> list[tuple[str, Sequence[str]]]:
    """Fold pairs of an abbreviation and its full form, and cut each full form."""
    table = pl.DataFrame(list(pairs), {"abbr": pl.String, "full": pl.String}, orient="row")
    shorts, fulls = (fold_column(column).to_list() for column in table)
    return list(zip(shorts, constituents(fulls, lexicon), strict=True))
