"""The stages that every alignment model shares: from sources to the terms' windows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ciqiao.contexts.vocabulary import SIDES, Side
from ciqiao.flows.corpus import read_corpora
from ciqiao.flows.search import fetch_snippets
from ciqiao.flows.words import learn_sides
from ciqiao.settings import Settings
from ciqiao.sources.lists import read_terms
from ciqiao.sources.search import is_search_source
from ciqiao.tasks import windows as tasks
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import step
from ciqiao.tasks.text import load_dictionary
from ciqiao.text.shards import Shard
from ciqiao.workspace import Workspace


@dataclass(frozen=True)
class Windows:
    """The checkpoints that the models and the results are made from."""

    folder: Path  # both sides' windows, the vocabulary and the terms to align
    sides: dict[Side, Path]  # each side's profiles and sampled occurrences
    listed_sides: list[Side]
    named: Path  # the user's terms
    verdicts: Path  # the user's known and rejected pairs
    shards: dict[str, list[Shard]]
    learned: dict[str, Path]
    lexicon: Path


def build_windows(
    workspace: Workspace,
    sources: Mapping[Side, Sequence[str]],
    lists: dict[Side, Path],
    settings: Settings,
) -> Windows:
    text, align, read = settings.text, settings.align, settings.read
    named = tasks.read_lists(workspace, lists, align.known, read)
    dictionary = load_dictionary(workspace, text.dictionary, text.user_dictionary, read)
    shards = _read_sides(workspace, sources, lists, settings)
    learned = learn_sides(workspace, shards, dictionary, settings) if align.learn_words else {}
    with step("Segmenting"):
        strings = map_shards(tasks.list_strings, workspace, shards["cn"] + shards["tw"])
        lexicon = tasks.unite_lexicons(workspace, dictionary, [*learned.values()], strings, named)
        surveys = {
            side: map_shards(tasks.survey_shard, workspace, shards[side], lexicon, text.segmenter)
            for side in SIDES
        }
    with step("Counting contexts"):
        words = tasks.count_words(
            workspace, surveys, lexicon, named, align.min_count, align.max_terms
        )
        counted = map_shards(tasks.count_side, workspace, SIDES, surveys, words, align.occurrences)
        sides = dict(zip(SIDES, counted, strict=True))
        folder = tasks.gather_windows(workspace, words, sides, [*lists])
        verdicts = tasks.read_verdicts(workspace, words, align.known, align.rejected, read)
    return Windows(folder, sides, [*lists], named, verdicts, shards, learned, lexicon)


def _read_sides(
    workspace: Workspace,
    sources: Mapping[Side, Sequence[str]],
    lists: Mapping[Side, Path],
    settings: Settings,
) -> dict[str, list[Shard]]:
    files: dict[str, list[str]] = {}
    fetched: dict[str, list[Path]] = {}
    for side in SIDES:
        terms = read_terms(lists[side], settings.read, side) if side in lists else []
        files[side] = [source for source in sources[side] if not is_search_source(source)]
        fetched[side] = fetch_snippets(workspace, side, [*sources[side]], terms, settings)
    return read_corpora(workspace, files, settings, fetched)
