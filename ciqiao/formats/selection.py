"""Which of a file's pieces are to be converted."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ciqiao.errors import InputError
from ciqiao.formats.languages import CHINESE, fit, is_chinese, is_other_han, language_of
from ciqiao.formats.pieces import Piece, Tag, has_han
from ciqiao.regions import Region


def own_text(
    found: Iterable[Piece | Tag], target: Region, source: Region | None, *, is_parallel: bool
) -> tuple[list[Piece], list[Tag]]:
    """The pieces that should be in the target's wording, and the tags that name their language.

    A file of translations side by side keeps all languages but one: the target's if it has that.
    """
    groups: dict[str, tuple[list[Piece], list[Tag]]] = defaultdict(lambda: ([], []))
    for one in found:
        piece = one.piece if isinstance(one, Tag) else one
        # Each page of a book has a language of its own.
        pieces, tags = groups["" if is_parallel else piece.source.member]
        if isinstance(one, Tag):
            tags += [one] * is_chinese(one.text)
        elif not one.is_original and has_han(one.text):
            pieces.append(one)
    own_pieces: list[Piece] = []
    own_tags: list[Tag] = []
    for pieces, tags in groups.values():
        if any(is_chinese(piece.language) for piece in pieces):
            kept = (
                _of_translations(pieces, tags, target, source)
                if is_parallel
                else _of_page(pieces, tags)
            )
            own_pieces += (p for p in pieces if not p.language or language_of(p.language) in kept)
        else:
            # Word tags its runs by whatever keyboard was in use, so all of its tags are its own.
            kept = {_chinese(tag.text) for tag in tags}
            kept = set() if is_parallel and len(kept) > 1 else kept
            own_pieces += (piece for piece in pieces if not is_other_han(piece.language))
        own_tags += (t for t in tags if _chinese(t.text) in kept and not t.piece.is_original)
    return own_pieces, own_tags


def _of_page(pieces: list[Piece], tags: list[Tag]) -> set[str]:
    """The language that the whole page declares, or else that of most of its text."""
    sizes: Counter[str] = Counter()
    for piece in pieces:
        if not is_other_han(piece.language):
            sizes[_chinese(piece.language)] += len(piece.text)
    declared = (_chinese(tag.text) for tag in tags if tag.covers_page)
    return {next(declared, sizes.most_common(1)[0][0]), CHINESE}


def _of_translations(
    pieces: list[Piece], tags: list[Tag], target: Region, source: Region | None
) -> set[str]:
    # A column that is still empty counts: it is the one to fill, not the one beside it.
    labels = [tag.text for tag in tags if not tag.piece.is_original or fit(tag.text, target)]
    seen = sorted(
        {_chinese(label) for label in [*labels, *(p.language for p in pieces)] if is_chinese(label)}
    )
    for region in filter(None, (target, source)):
        closeness, language = max((fit(language, region), language) for language in seen)
        if closeness:
            return {language}
    if len(seen) > 1:
        raise InputError(
            f"{pieces[0].source.path}: holds {', '.join(seen)}, and none is {target.tags[0]}. "
            "Save the one to convert as a file of its own."
        )
    return set(seen)


def _chinese(label: str | None) -> str:
    return language_of(label or "") or CHINESE
