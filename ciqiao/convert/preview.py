"""Sample changes in a workspace's own text, for the report."""

from collections import Counter
from typing import Any

from ciqiao.convert.decoder import Decoder, Wishes
from ciqiao.convert.model import Model
from ciqiao.convert.samples import sampled_lines
from ciqiao.settings.convert import ConvertSettings
from ciqiao.workspace.store import Store

CHARACTERS, SAMPLES, REACH = 200_000, 150, 18


def sample_changes(store: Store, model: Model) -> list[dict[str, Any]]:
    """For each direction, one place of each of the commonest changes, at the default confidence."""
    samples = []
    for target in (1, 0):
        decoder = Decoder(model, target, Wishes(ConvertSettings().min_confidence))
        text = "\n".join(sampled_lines(store, decoder.source, CHARACTERS))
        edits = decoder.decide(text).edits
        rows = edits.rows()
        places = {row[2:4]: row for row in reversed(rows)}
        for pair, count in Counter(row[2:4] for row in rows).most_common(SAMPLES):
            start, end, _, partner, confidence = places[pair]
            samples.append(
                {
                    "to": decoder.target.name,
                    "before": text[max(start - REACH, 0) : start].rpartition("\n")[2],
                    "word": text[start:end],
                    "after": text[end : end + REACH].partition("\n")[0],
                    "replacement": decoder.rules.spellings[partner],
                    "confidence": round(confidence, 3),
                    "count": count,
                }
            )
    return samples
