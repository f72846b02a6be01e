"""The sample of a text on which HIO's inner loop runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ciqiao.corpus.columns import encode_lines
from ciqiao.corpus.shards import Shard
from ciqiao.text.codes import Codes, fold_codes

SAMPLE_CHARACTERS = 400_000


@dataclass(frozen=True)
class Sample:
    """Lines from all over a text, and the share of it that they make up."""

    codes: Codes
    share: float

    @classmethod
    def of(cls, shards: Sequence[Shard]) -> "Sample":
        total = sum(int(shard.line_sizes().sum()) for shard in shards)
        random, parts = np.random.default_rng(0), []
        for texts in (shard.texts() for shard in shards):
            drawn = random.random(len(texts)) < SAMPLE_CHARACTERS / total
            parts.append(encode_lines(texts.filter(drawn)))
        return cls(fold_codes(np.concatenate(parts)), sum(map(len, parts)) / total)
