"""XLIFF 1.2 and 2. Targets are converted; sources are read but stay; notes and matches are not."""

from collections.abc import Iterator

from ciqiao.formats import xml
from ciqiao.formats.pieces import Found, Piece, Run, Source
from ciqiao.formats.xml import Element, Text

_LANGUAGES = {"source": ("source-language", "srcLang"), "target": ("target-language", "trgLang")}
_SPANS = ("g", "pc", "mrk")
_HIDDEN = ("bpt", "ept", "bx", "ex", "sc", "ec", "sm", "em")
_UNREVIEWED = ("new", "needs-", "initial")


def scan(source: Source) -> Iterator[Found]:
    yield from xml.comments(source)
    for element in xml.elements(source, ("trans-unit", "unit")):
        yield from element.tags(*_LANGUAGES["target"])
        if element.content:
            yield from _unit(element)


def skeleton(source: Source) -> Iterator[object]:
    return xml.skeleton(source, ("target",), ("lang", *_LANGUAGES["target"]))


def unit_key(unit: Element) -> str:
    """Ids are unique only within a <file>."""
    file = unit
    while file.parent and file.name != "file":
        file = file.parent
    return f"{file.get('original') or file.get('id')}|{unit.get('id') or unit.get('resname')}"


def _unit(unit: Element) -> Iterator[Found]:
    key, stays = unit_key(unit), unit.inherited("translate") == "no"
    yield from (note.kept("a comment") for note in unit.children("note", "notes", "context-group"))
    yield from (one.kept("a source string") for one in unit.children("seg-source", "alt-trans"))
    if stays:
        yield unit.kept("marked to stay")
    flows = {side: _Flow(stays) for side in _LANGUAGES}
    for index, segment in enumerate(unit.children("segment", "ignorable") or [unit]):
        for side in segment.children(*_LANGUAGES):
            named = map(unit.inherited, _LANGUAGES[side.name])
            language = side.get("lang") or next(filter(None, named), side.name)
            state = side.get("state") or segment.get("state")
            for number, piece in enumerate(flows[side.name].pieces(side)):
                piece.language = language
                piece.key = key + f"[{index}]" * (index > 0) + f"[sub {number}]" * (number > 0)
                piece.is_original = side.name == "source" or (
                    stays and all(run.fixed for run in piece.runs)
                )
                piece.is_unreviewed = side.name == "target" and state.startswith(_UNREVIEWED)
                yield piece
            if side.name == "target":
                yield from side.tags("lang")
                if flows["target"].has_marks:
                    yield side.kept("marked to stay")


class _Flow:
    """One side of a unit. An <sm/> marks text up to its <em/>, which may be in a later segment."""

    def __init__(self, stays: bool) -> None:
        self.has_marks = False
        self._stays = stays
        self._open: dict[str, bool] = {}

    def pieces(self, side: Element) -> Iterator[Piece]:
        """Its text, and then that of each <sub>, such as the description within an image's code."""
        for flow in [side, *side.descendants("sub")]:
            yield flow.piece_of(list(self._runs(flow, self._stays)))

    def _runs(self, element: Element, stays: bool) -> Iterator[Run]:
        for child in element.content:
            if isinstance(child, Text):
                fixed = next(reversed(self._open.values()), stays)
                runs = element.runs_of(child)
                yield from (run._replace(fixed=True) for run in runs) if fixed else runs
                continue
            said = "no" if child.get("mtype") == "protected" else child.get("translate")
            self.has_marks |= said == "no"
            if child.name in (*_SPANS, "sm") and said:
                self._open[child.get("id") or str(child.start)] = said == "no"
            if child.name in _SPANS:
                yield from self._runs(child, stays)
                if said:
                    self._open.pop(child.get("id") or str(child.start), None)
            elif child.name == "em":
                self._open.pop(child.get("startRef"), None)
            elif child.name not in _HIDDEN:
                yield Run(" ", child.start, child.end, fixed=True)
