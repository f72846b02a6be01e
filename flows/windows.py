"""The stages that every alignment model shares: from sources to the terms' windows."""

from dataclasses import dataclass

from ciqiao.align.lists import NamedTerms, Verdicts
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
from ciqiao.tasks.mapping import map_shards
from ciqiao.tasks.progress import step
from ciqiao.tasks.text import load_dictionary
from ciqiao.words.checkpoints import Learned
from ciqiao.workspace import Workspace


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
    learned: dict[str, Learned]  # by region
    lexicon: JointLexicon


def build_windows(
    workspace: Workspace, sides: Sides, settings: Settings, fetched: Fetched | None = None
) -> Windows:
    text, align, read = settings.text, settings.align, settings.read
    regions, listed = sides.regions, [*sides.lists]
    named = tasks.read_lists(workspace, sides.lists, align.known, regions, read)
    dictionary = load_dictionary(workspace, text.dictionary, text.user_dictionary, read)
    corpora = read_sides(workspace, sides, settings, fetched)
    shards = {side: corpora[name] for side, name in region_names(regions).items()}
    learned = learn_sides(workspace, corpora, dictionary, settings) if align.learn_words else {}
    with step("Segmenting"):
        batches = {side: batches_of(shards[side]) for side in SIDES}
        strings = map_shards(tasks.list_strings, workspace, batches["first"] + batches["second"])
        lexicon = tasks.unite_lexicons(workspace, dictionary, [*learned.values()], strings, named)
        cut = {
            side: map_shards(tasks.survey_shard, workspace, batches[side], lexicon, text.segmenter)
            for side in SIDES
        }
    with step("Counting contexts"):
        words = tasks.count_words(workspace, cut, lexicon, named, align.min_count, align.max_terms)
        counted = map_shards(tasks.count_side, workspace, SIDES, cut, words, align.occurrences)
        contexts = dict(zip(SIDES, counted, strict=True))
        tables = tasks.gather_windows(workspace, words, contexts, listed)
        verdicts = tasks.read_verdicts(workspace, words, align.known, align.rejected, regions, read)
    return Windows(regions, listed, tables, contexts, named, verdicts, shards, learned, lexicon)
