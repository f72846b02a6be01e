"""Whether a line is in the corpus's field. Outside it, a word more likely has another sense.

Technical text pairs 程序 with 程式, but has no say about a line on the law.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert.reading import Places, Reader, Reading
from ciqiao.convert.vocabulary import dictionary_words
from ciqiao.corpus.columns import fold_column
from ciqiao.text.codes import encode
from ciqiao.text.tokens import CLASSES

STEP = 0.25
UNSEEN_USES, LEAST, MOST = 3, -4, 1.5
# The log odds for leaving a word grow with the line's strangeness, up to a limit. So a word that
# the target never writes still changes.
DOUBT_WEIGHT, MOST_DOUBT = 0.7, 3.5
EVERYDAY_COUNT = 50


class Field(NamedTuple):
    # For each word, the log of the corpus's rate over that of the language at large, in STEPs.
    typicality: NDArray[np.int8]
    # For each term, the most doubt that it can meet. A rare word or a name has no everyday sense.
    limits: NDArray[np.float32]


def learn_field(reader: Reader, readings: Sequence[Reading], terms: Sequence[str]) -> Field:
    """The dictionary's counts stand for the language at large."""
    size, dictionary = len(reader.lexicon), dictionary_words()
    uses = sum((np.bincount(reading.ids, minlength=size) for reading in readings), np.zeros(size))
    ids = reader.lexicon.ids(fold_column(dictionary["word"]))
    general = np.bincount(ids, dictionary["count"], size)
    general[: len(CLASSES)] = 0
    # Single characters are mostly grammar, which tells a style and not a field.
    is_silent = (reader.lexicon.words.str.len_chars() == 1).to_numpy().copy()
    is_silent[: len(CLASSES)] = True
    counts = general[reader.lexicon.ids(pl.Series(terms, dtype=pl.String))]
    uses[is_silent] = general[is_silent] = 0
    expected = general * uses.sum() / general.sum()
    ratios = np.log((uses + UNSEEN_USES) / (expected + UNSEEN_USES))
    return Field(
        np.rint(ratios.clip(LEAST, MOST) / STEP).astype(np.int8),
        np.log1p(counts / EVERYDAY_COUNT).clip(max=MOST_DOUBT).astype(np.float32),
    )


def doubts_at(places: Places, reading: Reading, field: Field) -> NDArray:
    """For each place, the log odds for leaving its word that its line or its sentence gives."""
    # The user's own terms come after those of the model, and count for nothing.
    known = reading.ids < len(field.typicality)
    typical = field.typicality.take(reading.ids, mode="clip") * known
    before = np.insert(np.cumsum(typical, dtype=np.int32), 0, 0)
    first, last = reading.token_at[places.starts], reading.token_at[places.ends - 1]
    totals = []
    for marks in ("\n", "\n。!?;"):
        is_end = np.isin(reading.folded, encode(marks), kind="table")
        bounds = np.insert(reading.token_at[is_end], 0, 0)
        totals.append(np.diff(before[bounds])[bounds[1:].searchsorted(first)])
    line, sentence = np.array(totals) - (before[last + 1] - before[first])
    # The rest of the line speaks only where the sentence has nothing of the field.
    rest = np.where(sentence > 0, sentence, np.minimum(line, sentence))
    return (-DOUBT_WEIGHT * STEP * rest).clip(0, field.limits[places.items])
