"""The converter as a program uses it: load it once, then convert or check strings."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from ciqiao.convert import builtin
from ciqiao.convert.decoder import Decoder
from ciqiao.convert.model import Model
from ciqiao.convert.options import Options
from ciqiao.convert.reviser import Change, Reviser
from ciqiao.convert.stream import streamed
from ciqiao.errors import InputError
from ciqiao.formats.plain import block_pieces
from ciqiao.regions import REGIONS


class Converter:
    """Made by `load_converter`. Threads may share one, and it can be pickled and forked."""

    def __init__(self, models: Sequence[Model], options: Options, has_builtin: bool = True) -> None:
        self._models, self._options, self._has_builtin = models, options, has_builtin
        self._decoders: dict[str, Decoder] = {}

    def __reduce__(self) -> tuple:
        return Converter, (self._models, self._options, self._has_builtin)

    @property
    def regions(self) -> tuple[str, str]:
        """The two regions of its first workspace or model file, or else cn and tw."""
        return regions_of(self._models)

    def convert(self, text: str, to: str | None = None, *, format: str = "text") -> str:
        """The text in the characters and words of a region, by default the second.

        `format` is one such as `markdown` or `json`, or a file's name that tells it.
        """
        reviser = reviser_of(self, to)
        if format == "text":
            return "".join(reviser.text(piece) for piece in block_pieces(Path(), [text]))
        from ciqiao.formats.documents import open_text

        return "".join(open_text(text, format, reviser.target).revised_text(reviser.revisions))

    def stream(
        self, pieces: Iterable[str], to: str | None = None, *, format: str = "text"
    ) -> Iterator[str]:
        """Convert text or Markdown as it arrives. Each sentence comes out once it has ended."""
        if format not in ("text", "markdown"):
            raise InputError(f"{format}: only text and markdown can be converted as a stream")
        return streamed(pieces, partial(self.convert, to=to, format=format))

    def check(self, text: str, region: str | None = None, *, format: str = "text") -> list[Change]:
        """The words that `convert` would change, in order."""
        reviser = reviser_of(self, region)
        if format == "text":
            batches: Iterable[Sequence] = ([piece] for piece in block_pieces(Path(), [text]))
        else:
            from ciqiao.formats.documents import open_text

            batches = open_text(text, format, reviser.target).batches()
        return [change for pieces in batches for change in reviser.changes(pieces)]


def regions_of(models: Sequence[Model]) -> tuple[str, str]:
    first, second, *_ = models[0].regions if models else REGIONS
    return first, second


def reviser_of(converter: Converter, region: str | None) -> Reviser:
    """A new run into a region, which also works on the pieces of files."""
    name, models = converter.regions[1] if region is None else region.lower(), converter._models
    if name not in converter._decoders:
        covered = [each for each in REGIONS if any(each in model.regions for model in models)]
        regions = list(REGIONS) if converter._has_builtin or not covered else covered
        if name not in regions:
            named = f"{', '.join(regions[:-1])} and {regions[-1]}"
            raise InputError(f"{region}: this converter's regions are {named}")
        scorers = [model.scorer for model in models if model.scorer and model.scorer.is_current]
        scorer = scorers[-1] if scorers else builtin.scorer()
        below = builtin.model() if converter._has_builtin else None
        converter._decoders[name] = Decoder(
            builtin.language(), below, models, scorer, REGIONS[name], converter._options
        )
    sentences = [model.sentences[name] for model in reversed(models) if name in model.sentences]
    return Reviser(converter._decoders[name], sentences)
