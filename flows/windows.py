"""The stages that every alignment model shares: from sources to the terms' windows."""

from dataclasses import dataclass
from pathlib import Path

from ciqiao.align.lists import NamedTerms, Verdicts
from ciqiao.align.synonyms.within import Half
from ciqiao.contexts.joint_lexicon import JointLexicon
from ciqiao.contexts.side_profiles import SideContexts
from ciqiao.contexts.tables import WindowTables
from ciqiao.corpus.batches import batches_of
from ciqiao.corpus.shards import Shard
from ciqiao.flows.search import Fetched, read_sides
from ciqiao.flows.words import learn_sides
from ciqiao.regions import SIDES, Regions, Side, region_names
from ciqiao.settings import Settings
from ciqiao.sources.sides import Sides
from ciqiao.tasks import windows as tasks
from ciqiao.tasks.corpus import load_dictionary
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import step
from ciqiao.words.checkpoints import Learned
from ciqiao.workspace import Workspace


@dataclass(frozen=True)
class Corpora:
    """Each region's text and learned words, and the one lexicon that cuts them all."""

    shards: dict[str, list[Shard]]
    learned: dict[str, Learned]
    lexicon: JointLexicon


@dataclass(frozen=True)
class Windows:
    """The checkpoints that the models and the results are made from."""

    regions: Regions
    listed_sides: list[Side]
    tables: WindowTables
    contexts: dict[Side, SideContexts]
    named: NamedTerms
    verdicts: Verdicts
    shards: dict[Side, list[Shard]]
    corpora: Corpora


def build_windows(
    workspace: Workspace, sides: Sides, settings: Settings, fetched: Fetched | None = None
) -> Windows:
    regions, known = sides.regions, settings.align.known
    named = tasks.read_lists(workspace, sides.lists, known, regions, settings.read)
    shards = read_sides(workspace, sides, settings, fetched)
    corpora = learn_lexicon(workspace, shards, [named], settings)
    return count_windows(workspace, corpora, regions, sides.lists, settings)


def learn_lexicon(
    workspace: Workspace,
    shards: dict[str, list[Shard]],
    named: list[NamedTerms],
    settings: Settings,
) -> Corpora:
    text, is_learning = settings.text, settings.align.learn_words
    dictionary = load_dictionary(workspace, text.dictionary, text.user_dictionary, settings.read)
    learned = learn_sides(workspace, shards, dictionary, settings) if is_learning else {}
    with step("Joining lexicons"):
        batches = [batch for own in shards.values() for batch in batches_of(own)]
        strings = map_shards(tasks.list_strings, workspace, batches)
        lexicon = tasks.unite_lexicons(workspace, dictionary, [*learned.values()], strings, named)
    return Corpora(shards, learned, lexicon)


def count_windows(
    workspace: Workspace,
    corpora: Corpora,
    regions: Regions,
    lists: dict[Side, Path],
    settings: Settings,
) -> Windows:
    """If both regions are the same, the sides are the two halves of its text."""
    align, read, lexicon = settings.align, settings.read, corpora.lexicon
    named = tasks.read_lists(workspace, lists, align.known, regions, read)
    shards = {side: corpora.shards[name] for side, name in region_names(regions).items()}
    with step("Segmenting"):
        cut = {}
        for number, side in enumerate(SIDES):
            batches = batches_of(shards[side])
            if regions[0] == regions[1]:
                batches = [Half(batch.parts, number) for batch in batches]
            cutting = lexicon, settings.text.segmenter
            cut[side] = map_shards(tasks.survey_shard, workspace, batches, *cutting)
    with step("Counting contexts"):
        words = tasks.count_words(workspace, cut, lexicon, named, align.min_count, align.max_terms)
        counted = map_shards(tasks.count_side, workspace, SIDES, cut, words, align.occurrences)
        contexts = dict(zip(SIDES, counted, strict=True))
        tables = tasks.gather_windows(workspace, words, contexts, [*lists])
        verdicts = tasks.read_verdicts(workspace, words, align.known, align.rejected, regions, read)
    return Windows(regions, [*lists], tables, contexts, named, verdicts, shards, corpora)
