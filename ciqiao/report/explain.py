"""What a workspace knows of one term or pair, whether or not it was paired."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

from ciqiao.align.stored import create_side_views, from_each, pairing_summary, parts_of, side_values
from ciqiao.errors import InputError
from ciqiao.regions import SIDES, Region, Regions, Side, pair_columns
from ciqiao.report.examples import RUNNERS_UP, Example, Row, example_of, in_script_of
from ciqiao.report.translations import Aligned, aligned_evidence, renderings
from ciqiao.text.script import fold
from ciqiao.workspace import Workspace
from ciqiao.workspace.results import rows_naming
from ciqiao.workspace.store import Store

EXAMPLES = 3
NEIGHBOURS = 8
# Deep enough to say where an expected partner ranked.
ALL_CANDIDATES = 1000
# The result files to look a term up in, and the columns that may hold it.
LISTINGS = {
    "synonyms.tsv": ("word", "synonym"),
    "unmatched.tsv": ("term",),
    "words.tsv": ("word",),
    "abbreviations.tsv": ("abbr", "full"),
}
MOST_LISTINGS = 5


@dataclass
class Term:
    """A term on one side. `word` is its row of the vocabulary, if it was ever cut as a word."""

    side: Side
    region: Region
    spelling: str
    word: Row | None
    examples: list[Example] = field(default_factory=list)
    candidates: list[Row] = field(default_factory=list)
    # How many lines hold the spelling. Counted only if no examples were kept.
    lines: int = 0
    # What translators put for it, and in how many strings.
    renderings: list[tuple[str, int]] = field(default_factory=list)


@dataclass
class Explanation:
    """`pair` is set if the two terms were paired; `other_pairs` are those that either is in."""

    regions: Regions
    terms: list[Term]
    pair: Row | None
    other_pairs: list[Row]
    contexts: list[Row]
    listings: list[tuple[str, Row]]
    aligned: Aligned | None = None
    # The store of a lone region has its text, but no words.
    has_vocabulary: bool = True


def explain_all(workspace: Workspace, term: str, partner: str | None = None) -> list[Explanation]:
    """What each two of a workspace's regions say, and then its own result files."""
    parts = parts_of(workspace)
    found = from_each(parts, lambda part: explain(part, term, partner))
    if len(parts) > 1:
        typed = [text.strip() for text in (term, partner) if text]
        found[-1].listings += _listings(workspace, found[-1].regions, typed, ["synonyms.tsv"])
    return found


def explain(workspace: Workspace, term: str, partner: str | None = None) -> Explanation:
    """Terms may be typed in either script, and in either order."""
    typed = [unicodedata.normalize("NFC", t).strip() for t in (term, partner) if t is not None]
    if not all(typed):
        raise InputError("a term to explain cannot be blank")
    if re.search("[\\ud800-\\udfff]", "".join(typed)):
        raise InputError("the term is not valid Unicode. Set the terminal to UTF-8.")
    with workspace.store() as store:
        create_side_views(store)
        regions = store.regions
        words = [next(iter(store.rows("report/word", word=fold(text))), None) for text in typed]
        ids = [word["id"] for word in words if word]
        pairs = {p["rank"]: p for at in ids for p in store.rows("report/pairs_of", id=at)}
        pair = _own_pair(list(pairs.values()), ids, typed)
        if pair:
            typed = [pair[side] for side in SIDES]
            words = [store.rows("report/word", word=fold(text))[0] for text in typed]
        terms = [_term(store, *found) for found in _placed(typed, words, paired=bool(pair))]
        contexts = _contexts(store, terms, pair)
        aligned = (
            aligned_evidence(store).get((pair["first_id"], pair["second_id"])) if pair else None
        )
    listings = _listings(workspace, regions, typed, ["synonyms.tsv"] if pair else LISTINGS)
    if not pair and len(typed) == 1:
        terms = [term for term in terms if term.examples or term.candidates] or terms[:1]
    if not (listings or any(term.word or term.examples for term in terms)):
        raise InputError(f"{' and '.join(typed)}: not in this workspace's corpora or results")
    others = [other for other in pairs.values() if other is not pair]
    is_cut = "synonyms" not in (summary := pairing_summary(workspace)) or "outcome" in summary
    return Explanation(regions, terms, pair, others, contexts, listings, aligned, is_cut)


def _own_pair(pairs: list[Row], ids: list[int], typed: list[str]) -> Row | None:
    """A word can be in two pairs (文件/檔案, 文档/文件). Spelling, then side, decides."""
    if len(typed) == 2:
        pairs = [p for p in pairs if sorted([p["first_id"], p["second_id"]]) == sorted(ids)]
    return min(
        pairs,
        key=lambda p: (p["first"] != typed[0], p["second"] != typed[0], p["first_id"] != ids[0]),
        default=None,
    )


def _placed(
    typed: list[str], words: list[Row | None], *, paired: bool
) -> list[tuple[Side, str, Row | None]]:
    """Each side with its term. A lone term is looked for on both, its commoner side first."""
    if len(typed) == 1:
        word = words[0]
        sides = sorted(SIDES, key=lambda side: -word[f"{side}_count"] if word else 0)
        return [(side, typed[0], word) for side in sides]
    first, second = words
    if not paired and first and second and not (first["first_count"] or second["second_count"]):
        typed, words = typed[::-1], words[::-1]
    return list(zip(SIDES, typed, words, strict=True))


def _term(store: Store, side: Side, typed: str, word: Row | None) -> Term:
    region = store.regions[SIDES.index(side)]
    term = Term(side, region, (word and word[side]) or typed, word)
    term.renderings = renderings(store, side, fold(typed))
    rows = []
    if word:
        rows = store.rows("report/examples", side=region.name, term=word["id"])
        term.candidates = store.rows(
            "report/candidates",
            **side_values(store, region.name),
            term=word["id"],
            most=ALL_CANDIDATES,
        )
    if not rows:
        rows = _lines_with(store, region, term.spelling)
        rows = rows or _lines_with(store, region, in_script_of(region, store.regions, typed))
        term.lines = rows[0]["lines"] if rows else 0
    term.examples = list(map(example_of, rows))
    return term


def _lines_with(store: Store, region: Region, spelling: str) -> list[Row]:
    return store.rows("report/lines_with", side=region.name, spelling=spelling, most=EXAMPLES)


def runners_up(term: Term, other: Term | None) -> list[Row]:
    """The best candidates, and the other term wherever it ranks."""
    expected = other.word["id"] if other and other.word else None
    return [c for c in term.candidates if c["rank"] <= RUNNERS_UP + 1 or c["partner"] == expected]


def _contexts(store: Store, terms: list[Term], pair: Row | None) -> list[Row]:
    ids = {f"{term.side}_id": term.word["id"] for term in terms if term.word}
    if len(set(ids.values())) < 2:
        return []
    stored = store.rows("report/contexts", first_id=pair["first_id"]) if pair else []
    stored = [context for context in stored if context["second_id"] == ids["second_id"]]
    sides = list(pair_columns(store.regions))
    return stored or store.rows("report/neighbours", **ids, sides=sides, most=NEIGHBOURS)


def _listings(
    workspace: Workspace, regions: Regions, typed: list[str], files: Iterable[str]
) -> list[tuple[str, Row]]:
    spellings = {*typed, *(in_script_of(region, regions, t) for region in regions for t in typed)}
    return [
        (name, row)
        for name in files
        for row in rows_naming(workspace, name, LISTINGS[name], spellings)[:MOST_LISTINGS]
    ]
