"""Making a converter of workspaces, model files and the user's lists."""

from collections.abc import Sequence
from pathlib import Path

from ciqiao.convert.converter import Converter, regions_of
from ciqiao.convert.model import Model
from ciqiao.convert.model_file import read_model
from ciqiao.convert.options import Options
from ciqiao.errors import InputError
from ciqiao.regions import REGIONS
from ciqiao.runtime.disk import user_path
from ciqiao.settings import Settings


def load_converter(
    source: str | Path | None = None, *, settings: Settings | None = None
) -> Converter:
    """The built-in model, beneath a workspace or model file if one is given.

    The `convert` settings apply, and may name more layers.
    """
    settings = settings or Settings()
    return converter_of(models_of(source, settings), settings)


def models_of(source: str | Path | None, settings: Settings) -> list[Model]:
    """The lowest first."""
    paths = [*([] if source is None else [source]), *settings.convert.layers]
    return [_model_at(path, settings) for path in paths]


def converter_of(models: Sequence[Model], settings: Settings) -> Converter:
    own, lists = settings.convert, {}
    if own.known or own.rejected or own.protected:
        from ciqiao.formats.lists import read_terms
        from ciqiao.formats.lists.glossaries import read_glossaries

        first, *others = regions_of(models) if models else REGIONS
        unnamed = [(first, other) for other in others]
        lists = read_glossaries(own.known, own.rejected, settings.read, unnamed)._asdict()
        if own.protected:
            lists["protected"] = read_terms(own.protected, settings.read, may_be_empty=True)
    options = Options(
        own.min_confidence,
        quotes=own.quotes,
        forms=own.forms,
        source=own.source,
        field=own.field,
        **lists,
    )
    return Converter(models, options, own.builtin)


def _model_at(source: str | Path, settings: Settings) -> Model:
    if (path := user_path(source)).is_file():
        return read_model(path)
    if not path.exists():
        raise InputError(f"{source}: no such file or folder.")
    from ciqiao.training.cache import cached_model
    from ciqiao.workspace import Workspace

    return cached_model(Workspace.existing(source), settings)
