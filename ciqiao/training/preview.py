"""The commonest changes that a converter makes in a text, each with a place."""

from collections import Counter
from typing import Any

import numpy as np

from ciqiao.convert.converter import Converter, reviser_of
from ciqiao.convert.decoder import Decoder
from ciqiao.convert.model import Model
from ciqiao.convert.options import Options
from ciqiao.settings.convert import ConvertSettings
from ciqiao.training.samples import sampled_lines
from ciqiao.workspace.store import Store

CHARACTERS, SAMPLES, REACH = 200_000, 150, 18


def sample_changes(store: Store, model: Model) -> list[dict[str, Any]]:
    """For the report: in a workspace's own text, both ways, at the default confidence."""
    samples = []
    for source, target in (store.regions, store.regions[::-1]):
        converter = Converter(
            [model], Options(ConvertSettings().min_confidence, source=source.name)
        )
        text = "\n".join(sampled_lines(store, source, CHARACTERS))
        samples += commonest_changes(text, reviser_of(converter, target.name).decoder)[:SAMPLES]
    return samples


def commonest_changes(text: str, decoder: Decoder) -> list[dict[str, Any]]:
    edits = decoder.decide(text).edits
    rows = edits.rows()
    keys = [(text[start:end], word) for start, end, word in rows]
    # Each one's first place, and rather one that is not a whole line.
    is_bare = [
        f"\n{word}\n" in text[max(a - 1, 0) : b + 1]
        for (a, b, _), (word, _) in zip(rows, keys, strict=True)
    ]
    firsts = {keys[row]: row for row in np.argsort(is_bare, kind="stable")[::-1]}
    changes = []
    for (word, replacement), count in Counter(keys).most_common():
        row = firsts[word, replacement]
        start, end, _ = rows[row]
        changes.append(
            {
                "to": decoder.target.name,
                "before": text[max(start - REACH, 0) : start].rpartition("\n")[2],
                "word": word,
                "after": text[end : end + REACH].partition("\n")[0],
                "replacement": replacement,
                "confidence": round(float(edits.confidences[row]), 3),
                "count": count,
            }
        )
    return changes
