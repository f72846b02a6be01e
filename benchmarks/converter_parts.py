"""What each part of the converter adds, and how well its confidence is calibrated."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import ciqiao
from benchmarks.conversion import nearness, scores, texts_of
from benchmarks.runner import Figures
from ciqiao.convert import builtin
from ciqiao.convert.converter import Converter, reviser_of
from ciqiao.convert.fields import Classes
from ciqiao.convert.layer import Layer
from ciqiao.convert.options import Options
from ciqiao.text.script import fold

SETS, BANDS = ("software", "news", "prose"), (0.3, 0.5, 0.7, 0.8, 0.9, 1.01)


def ablate(bench: Path, work: Path) -> Figures:
    """To Taiwan, with one part left out at a time and nothing fitted again."""
    figures: Figures = {}
    for label, without in _ablations():
        with without:
            convert = ciqiao.load_converter().convert
            for name in SETS[:2]:
                figures[f"{name}, {label}"] = scores(convert, texts_of(bench, name), "cn", "tw")
    return figures


def _ablations() -> Iterator[tuple[str, AbstractContextManager]]:
    scorer, language = builtin.scorer(), builtin.language()

    def using(name: str, part: object) -> AbstractContextManager:
        return patch.object(builtin, name, lambda: part)

    def with_layers(change: Callable[[Layer], Layer | None]) -> AbstractContextManager:
        layers = [each for layer in builtin.model().layers["cn", "tw"] if (each := change(layer))]
        return using(
            "model", replace(builtin.model(), layers={("cn", "tw"): layers, ("hk", "tw"): []})
        )

    yield "whole", nullcontext()
    yield "no contexts", using("scorer", replace(scorer, context=dict.fromkeys(scorer.context, 0)))
    yield "no wording", using("scorer", replace(scorer, wording={"bias": 9}))
    blind = Classes(language.fields.names, np.zeros_like(language.fields.ratios))
    yield "no field", using("language", replace(language, fields=blind))
    yield "no transport", with_layers(_every_use_changed)
    yield "no translations", with_layers(lambda each: None if each.kind == "translations" else each)


def _every_use_changed(layer: Layer) -> Layer:
    """A mined term's uses all go to its partners."""
    if layer.kind != "mined":
        return layer
    totals, counts = np.bincount(layer.owners, layer.chosen, len(layer.terms)), layer.counts.copy()
    counts[totals > 0, 1] = 0
    return replace(
        layer, counts=counts, chosen=layer.chosen * (counts[:, 0] / (totals + 1e-9))[layer.owners]
    )


def calibrate(bench: Path, work: Path) -> Figures:
    """By band of confidence: the changes, and the share that agree with the translator."""
    decoder, figures = reviser_of(Converter([], Options(BANDS[0])), "tw").decoder, {}
    for label, names in (("software", SETS[:1]), ("news and prose", SETS[1:])):
        verdicts: Counter[tuple[int, bool]] = Counter()
        for texts in map(partial(texts_of, bench), names):
            text, wanted = fold(texts["cn"]), fold(texts["tw"]).split("\n")
            decision = decoder.decide(texts["cn"])
            edits = decision.edits
            lines, bands = (
                decision.text.reading.line_at(edits.starts),
                np.searchsorted(BANDS, edits.confidences, "right"),
            )
            for (start, end, word), line, band in zip(edits.rows(), lines, bands, strict=True):
                before, after = (
                    text[text.rfind("\n", 0, start) + 1 : start],
                    text[end : text.find("\n", end)],
                )
                new, old = (
                    nearness(before + each + after, wanted[line])
                    for each in (fold(word), text[start:end])
                )
                verdicts[band, new > old] += new != old
        for band, low in enumerate(BANDS[:-1], 1):
            count = verdicts[band, True] + verdicts[band, False]
            figures[f"{label}, from {low}"] = {
                "changes": count,
                "agreed": verdicts[band, True] / max(count, 1),
            }
    return figures
