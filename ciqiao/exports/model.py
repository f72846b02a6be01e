"""The converter as one file, which `convert` and `check` take in place of a workspace."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ciqiao.exports.contents import Contents, Request

if TYPE_CHECKING:
    from ciqiao.convert.model import Direction, Model


def model_files(request: Request) -> Contents:
    from ciqiao.convert.model_file import model_bytes

    if not request.pairs:
        return Contents()
    name = "-".join(region.name for region in request.regions)
    return Contents({f"{name}.model": model_bytes(reviewed_model(request))})


def reviewed_model(request: Request) -> "Model":
    """The workspace's converter, with the user's lists, less what the options leave out."""
    from ciqiao.convert.keeping import kept_converter, lean_store

    with lean_store(request.workspace) as store:
        model = kept_converter(request.workspace, store, request.settings).model

    def direction(target: int) -> "Direction":
        whole = model.direction(target)
        rules = whole.rules
        is_kept = (rules.validity >= request.min_confidence) & (not request.only_known)
        return whole._replace(rules=replace(rules, validity=rules.validity * is_kept))

    known = [
        terms for terms, pair in zip(request.terms, request.pairs, strict=True) if pair["known"]
    ]
    return replace(
        model, direction=direction, known=known, rejected=[*model.rejected, *request.rejected]
    )
