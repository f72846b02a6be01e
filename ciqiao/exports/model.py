"""The converter as one file, which `convert` and `check` take in place of a workspace."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ciqiao.exports.contents import Contents, Pair, Request
from ciqiao.text.script import fold, pair_keys

if TYPE_CHECKING:
    from ciqiao.convert.layer import Layer
    from ciqiao.convert.model import Model

LONGEST_TERM = 4


def model_files(*requests: Request) -> Contents:
    """One file for every direction between the requests' regions."""
    from ciqiao.convert.model import joined
    from ciqiao.convert.model_file import model_bytes

    if not (models := [reviewed_model(request) for request in requests if request.pairs]):
        return Contents()
    model = joined(models) if models[1:] else models[0]
    name = "-".join(model.regions)
    return Contents({f"{name}.model": model_bytes(model)})


def reviewed_model(request: Request) -> "Model":
    """The workspace's model, with the user's lists, less what the options leave out."""
    from ciqiao.convert.model import both_ways
    from ciqiao.training.cache import cached_model

    model = cached_model(request.workspace, request.settings)
    wanted = both_ways(model.regions, request.terms)
    known = [
        terms for terms, pair in zip(request.terms, request.pairs, strict=True) if pair["known"]
    ]
    rejected = both_ways(model.regions, request.rejected)
    has_memory = request.settings.convert.export_memory and not request.only_known

    def exported(layer: "Layer", way: tuple[str, str]) -> "Layer":
        if request.min_confidence and layer.kind == "mined":
            keys = set(pair_keys(wanted[way]))
            layer = layer.with_pairs([key in keys for key in pair_keys(layer.pairs())])
        return layer if has_memory else layer.without_terms(_messages(model.memory.get(way, ())))

    return replace(
        model,
        layers={
            way: [] if request.only_known else [exported(layer, way) for layer in layers]
            for way, layers in model.layers.items()
        },
        known=both_ways(model.regions, known),
        rejected={way: [*model.rejected.get(way, ()), *pairs] for way, pairs in rejected.items()},
        memory=model.memory if has_memory else {},
    )


def _messages(memory: Sequence[Pair]) -> set[str]:
    """The strings that are more than a term, folded."""
    return set(fold("\n".join(old for old, _ in memory if len(old) > LONGEST_TERM)).split("\n"))
