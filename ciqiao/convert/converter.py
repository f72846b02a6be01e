"""The converter as a program uses it: load it once, then convert or check strings."""

from pathlib import Path

from ciqiao.convert.decoder import Decoder, Wishes
from ciqiao.convert.keeping import Evidence, kept_converter, lean_store
from ciqiao.convert.model import Model
from ciqiao.convert.model_file import read_model
from ciqiao.convert.reviser import Change, Reviser
from ciqiao.errors import InputError
from ciqiao.formats.plain import block_pieces
from ciqiao.regions import Regions
from ciqiao.runtime.disk import user_path
from ciqiao.settings import Settings
from ciqiao.workspace import Workspace


class Converter:
    """Made by `load_converter`. Threads may share one."""

    def __init__(self, model: Model, evidence: Evidence, wishes: Wishes) -> None:
        self._model, self._evidence, self._wishes = model, evidence, wishes
        self._revisers: dict[str, Reviser] = {}

    @property
    def regions(self) -> tuple[str, str]:
        """The names of the two regions between which it converts."""
        return self._model.regions[0].name, self._model.regions[1].name

    def convert(self, text: str, to: str | None = None) -> str:
        """The text in the characters and words of a region, by default the second."""
        reviser = reviser_of(self, to)
        return "".join(reviser.text(piece) for piece in block_pieces(Path(), [text]))

    def check(self, text: str, region: str | None = None) -> list[Change]:
        """The words that `convert` would change, in order."""
        reviser = reviser_of(self, region)
        pieces = block_pieces(Path(), [text])
        return [change for piece in pieces for change in reviser.changes([piece])]


def reviser_of(converter: Converter, region: str | None) -> Reviser:
    """The direction into a region, which also works on the pieces of files."""
    name = converter.regions[1] if region is None else region.lower()
    if name not in converter.regions:
        raise InputError(
            f"{region}: this converter's regions are {' and '.join(converter.regions)}"
        )
    if name not in converter._revisers:
        decoder = Decoder(converter._model, converter.regions.index(name), converter._wishes)
        converter._revisers[name] = Reviser(decoder, converter._evidence.get(name, {}))
    return converter._revisers[name]


def load_converter(source: str | Path, *, settings: Settings | None = None) -> Converter:
    """The converter of a workspace or of a model file, with the `convert` settings applied."""
    settings, path = settings or Settings(), user_path(source)
    if path.is_file():
        model = read_model(path)
        return Converter(model, {}, wishes_of(settings, model.regions))
    workspace = Workspace.existing(source)
    with lean_store(workspace) as store:
        wishes = wishes_of(settings, store.regions)
        kept = kept_converter(workspace, store, settings)
    return Converter(kept.model, kept.evidence, wishes)


def wishes_of(settings: Settings, regions: Regions) -> Wishes:
    """The `convert` settings, with their lists read."""
    own, names = settings.convert, (regions[0].name, regions[1].name)
    if not (own.known or own.rejected or own.protected):
        return Wishes(own.min_confidence, quotes=own.quotes)
    from ciqiao.formats.lists import read_terms, read_verdicts

    known, rejected = read_verdicts(own.known, own.rejected, settings.read, names)
    protected = read_terms(own.protected, settings.read) if own.protected else []
    return Wishes(own.min_confidence, known, rejected, protected, own.quotes)
