"""Both sides' strings cut into words by one lexicon, so that like text is cut alike."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from ciqiao.corpus.columns import encode_lines
from ciqiao.corpus.dictionary import folded_jieba_entries
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.corpus.spellings import with_regional_spellings
from ciqiao.text.codes import LINE_END, Codes, decode, fold_codes, han_table
from ciqiao.text.script import HAN

# The word of every run of punctuation, in which regions differ freely.
SIGN = ","
# A run of other text, such as a name, a placeholder or an address, is one token.
_LETTER = rf"[^\W_{HAN[1:-1]}]"
_OTHER_TEXT = re.compile(rf"({_LETTER}(?:(?:[ -~]|{_LETTER})*{_LETTER})?)|(?:[^\w\s]|_)+")
_NULL_TOKEN = {"string": -1, "start": 0, "end": 0, "word": ""}


@dataclass(frozen=True)
class Tokens:
    """A row for each token of a side: `string`, `start`, `end` and the folded `word`.

    A row's number is the token's id. Row 0 is the null word, which every string holds.
    """

    first: pl.DataFrame
    second: pl.DataFrame


def tokenised(strings: pl.DataFrame) -> Tokens:
    first, second = (fold_codes(encode_lines(strings[side])) for side in ("first", "second"))
    lexicon = _lexicon_for(np.concatenate([first, second]))
    return Tokens(_tokens(first, lexicon), _tokens(second, lexicon))


def _lexicon_for(codes: Codes) -> Lexicon:
    """Only the words that can occur, since building a trie of all would take most of the time."""
    text = codes.astype(np.int64)
    bigrams = pl.Series(text[:-1] << 32 | text[1:]).unique().to_numpy()
    occurring = decode(np.stack([bigrams >> 32, bigrams], 1).astype(np.uint32).ravel())
    starts = {occurring[at : at + size] for at in range(0, len(occurring), 2) for size in (1, 2)}
    entries = with_regional_spellings(folded_jieba_entries().select("word", "count"))
    possible = entries.filter(pl.col("word").str.head(2).is_in(list(starts)))
    # The other words keep their share, so that a text is cut the same in any company.
    rest = {"word": "\0\0", "count": float(entries["count"].sum()) - float(possible["count"].sum())}
    return Lexicon.of(pl.concat([possible, pl.DataFrame([rest], possible.schema)]))


def _tokens(codes: Codes, lexicon: Lexicon) -> pl.DataFrame:
    text, is_han = decode(codes), han_table()[codes]
    is_edge = np.zeros(len(codes) + 1, np.bool_)
    is_edge[0] = is_edge[cut(codes, lexicon, threads=1).ends] = True
    is_edge[1:-1] |= is_han[1:] != is_han[:-1]
    edges = np.flatnonzero(is_edge)
    is_word = is_han[edges[:-1]]
    spans = zip(edges[:-1][is_word].tolist(), edges[1:][is_word].tolist(), strict=True)
    rows = [(start, end, text[start:end]) for start, end in spans]
    rows += [(*match.span(), match[1] or SIGN) for match in _OTHER_TEXT.finditer(text)]
    schema = {"start": pl.Int64, "end": pl.Int64, "word": pl.String}
    tokens = pl.DataFrame(rows, schema, orient="row").sort("start")

    line_starts = np.append(0, np.flatnonzero(codes == LINE_END) + 1)
    strings = np.searchsorted(line_starts, tokens["start"].to_numpy(), "right") - 1
    tokens = tokens.select(
        pl.Series("string", strings, pl.Int32),
        (pl.col("start", "end") - pl.Series(line_starts[strings])).cast(pl.Int32),
        "word",
    )
    return pl.concat([pl.DataFrame([_NULL_TOKEN], tokens.schema), tokens])
