"""The whole way from strings to links, for callers that need no flow."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ciqiao.align.parallel import em
from ciqiao.align.parallel.cells import Cells, cells_of
from ciqiao.align.parallel.links import LINK_COLUMNS, linked_phrases, mended, with_phrases
from ciqiao.align.parallel.screening import is_fit, plausible, strings_of
from ciqiao.align.parallel.tokens import Tokens, tokenised
from ciqiao.corpus.columns import fold_column


@dataclass(frozen=True, eq=False)
class Alignment:
    """The strings that are fit to teach, as written, and their phrases that translate each other.

    A link has the number of its `string`, and the character offsets `first_start`, `first_end`,
    `second_start` and `second_end`. Links do not overlap, and punctuation has none.
    """

    firsts: list[str]
    seconds: list[str]
    links: pl.DataFrame

    @classmethod
    def of(cls, strings: pl.DataFrame, links: pl.DataFrame) -> "Alignment":
        return cls(strings["first"].to_list(), strings["second"].to_list(), links)

    @classmethod
    def empty(cls) -> "Alignment":
        return cls([], [], pl.DataFrame(schema=dict.fromkeys(LINK_COLUMNS, pl.Int32)))

    @property
    def strings(self) -> pl.DataFrame:
        schema = {"first": pl.String, "second": pl.String}
        return pl.DataFrame([self.firsts, self.seconds], schema, orient="col")

    def phrases(self) -> pl.DataFrame:
        """The links with their text as written, in `first` and `second`."""
        return with_phrases(self.links, self.strings)


def align_strings(firsts: Sequence[str], seconds: Sequence[str]) -> Alignment:
    strings = plausible(strings_of(firsts, seconds))
    if strings.is_empty():
        return Alignment.empty()
    tokens = tokenised(strings)
    cells = cells_of(tokens)
    probabilities, progress = em.uniform_probabilities(cells), None
    for _ in range(em.MOST_ITERATIONS):
        probabilities, progress = em.iteration(cells, probabilities, progress)
        if progress.converged:
            break
    return decoded(strings, tokens, cells, probabilities)


def decoded(
    strings: pl.DataFrame, tokens: Tokens, cells: Cells, probabilities: pl.DataFrame
) -> Alignment:
    folded = pl.DataFrame([fold_column(side) for side in strings])
    posteriors = em.expectation(cells, probabilities).posteriors
    links = mended(linked_phrases(tokens, cells, posteriors), folded)
    fit = is_fit(folded, links)
    numbers = (fit.cum_sum().cast(pl.Int32) - 1).gather(links["string"])
    links = links.with_columns(string=numbers).filter(fit.gather(links["string"]))
    return Alignment.of(strings.filter(fit), links)
