"""Dialect identification: which region each line of a mixed corpus is from.

A line's script and wording give the likelihoods, and the other lines of its file the prior.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.special import softmax

from ciqiao.corpus.columns import encode_lines, fold_column
from ciqiao.corpus.shards import Shard
from ciqiao.regions import REGIONS
from ciqiao.text.codes import LINE_END, CodeTable
from ciqiao.text.script import is_han
from ciqiao.workspace.tables import Output, read_tsv

# Logistic regression over folded character bigrams: a column of weights for each region.
WEIGHTS = Path(__file__).with_name("wording.tsv")
SCRIPTS = {"Simplified": 1, "Traditional": -1}
# A line is plainly a region's if its wording makes that this likely. The region is there if this
# share of a script's text is plainly its own; or this share, if it must have been converted.
PLAINLY, LEAST_SHARE, LEAST_CONVERTED_SHARE = 0.95, 0.04, 0.15
# The first region with a script needs less: only that this share of the text leans its way.
LEAST_LEANING = 0.1
PRIOR_ROUNDS = 10
# A region with fewer characters than this is not mined, unless it has this share of the text.
LEAST_CHARACTERS, LEAST_MINED_SHARE = 200_000, 0.03


class RegionCorpora(Output):
    """A corpus's shards, divided among its regions. Snippets keep their numbers."""

    def divide(self, shards: Sequence[Shard]) -> None:
        lines = pl.concat(describe_lines(shard.snippets()) for shard in shards)
        regions, start = identify(lines), 0
        for number, shard in enumerate(shards):
            snippets = shard.snippets()
            own = regions.slice(start, len(snippets))
            start += len(snippets)
            for name in own.unique():
                Shard(self.folder / f"{name}-{number:05}").write(snippets.filter(own == name))

    def characters(self) -> dict[str, int]:
        sizes = {name: [int(s.line_sizes().sum()) for s in self._shards(name)] for name in REGIONS}
        return {name: sum(own) for name, own in sizes.items() if own}

    def large_enough(self) -> dict[str, list[Shard]]:
        sizes = self.characters()
        least = min(LEAST_CHARACTERS, LEAST_MINED_SHARE * sum(sizes.values()))
        return {name: self._shards(name) for name, size in sizes.items() if size >= least}

    def _shards(self, name: str) -> list[Shard]:
        return [Shard(folder) for folder in sorted(self.folder.glob(f"{name}-*"))]


def describe_lines(snippets: pl.DataFrame) -> pl.DataFrame:
    """Each line's `source`, `size` and `script` (0 if none shows), and its regions' scores."""
    weights, texts = shipped_weights(), snippets["text"]
    found = bigrams_in(texts, weights["bigram"])
    codes = encode_lines(texts)
    starts = np.insert(np.flatnonzero(codes == LINE_END)[:-1] + 1, 0, 0)
    scores = {
        name: np.bincount(found["line"], weights[name].gather(found["bigram"]), len(texts))
        for name in weights.columns[1:]
    }
    return snippets.select(
        pl.col("source").hash(),
        size=texts.str.len_chars(),
        script=np.sign(np.add.reduceat(_SCRIPT[codes], starts, dtype=np.int32)),
        **scores,
    )


def bigrams_in(texts: pl.Series, bigrams: pl.Series) -> pl.DataFrame:
    """The numbers of each `line` and of the `bigram`s that it holds, each once."""
    held = fold_column(texts).str.extract_many(bigrams.to_list(), overlapping=True)
    found = held.list.unique(maintain_order=True).to_frame("bigram").with_row_index("line")
    number = pl.col("bigram").cast(pl.Enum(bigrams)).to_physical()
    return found.explode("bigram").drop_nulls().with_columns(number)


def identify(lines: pl.DataFrame) -> pl.Series:
    """The name of each described line's region. Each file's mix of regions is found by EM."""
    names = [name for name in REGIONS if name in lines.columns]
    wording = softmax(lines.select(names).to_numpy().clip(-30, 30), axis=1)
    likelihoods = wording * _possible(lines, wording, names)
    files = lines["source"].rank("dense").to_numpy() - 1
    priors = np.ones((files.max() + 1, len(names)))
    for _ in range(PRIOR_ROUNDS):
        posteriors = likelihoods * priors[files]
        posteriors /= posteriors.sum(axis=1, keepdims=True)
        counts = np.column_stack([np.bincount(files, column) for column in posteriors.T])
        # Each file has one more line, which is mixed as the whole corpus is.
        priors = counts + posteriors.mean(axis=0)
    return pl.Series(names).gather(posteriors.argmax(axis=1))


def _possible(lines: pl.DataFrame, wording: NDArray, names: list[str]) -> NDArray[np.bool_]:
    """The regions that each line may be from: those that plainly write in its script here.

    Where the wording tells nothing, that is the first region with the script.
    """
    scripts, sizes = lines["script"].to_numpy(), lines["size"].to_numpy()
    possible = np.zeros(wording.shape, np.bool_)
    for script, sign in SCRIPTS.items():
        if (own := scripts == sign).any():
            is_native = np.array([REGIONS[name].script == script for name in names])
            shares = np.average(wording[own] >= PLAINLY, axis=0, weights=sizes[own])
            is_there = shares >= np.where(is_native, LEAST_SHARE, LEAST_CONVERTED_SHARE)
            usual = is_native.argmax()
            leaning = np.average(wording[own].argmax(axis=1) == usual, weights=sizes[own])
            is_there[usual] |= leaning >= LEAST_LEANING or not is_there.any()
            possible[own] = is_there
    possible[scripts == 0] = possible.any(axis=0) if scripts.any() else np.arange(len(names)) == 0
    return possible


@cache
def shipped_weights() -> pl.DataFrame:
    return read_tsv(WEIGHTS).with_columns(pl.exclude("bigram").cast(pl.Float32))


def _script_signs(characters: str) -> list[int]:
    """By the standard character sets. Hong Kong's has 着 and 温 too, so those tell nothing."""
    return [
        bool(each.encode("gb2312", "ignore")) - bool(each.encode("big5hkscs", "ignore"))
        if is_han(each)
        else 0
        for each in characters
    ]


_SCRIPT = CodeTable(_script_signs, np.int8)
