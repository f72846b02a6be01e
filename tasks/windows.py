"""From two sharded corpora to their terms' windows."""

from pathlib import Path

import polars as pl

from ciqiao.align.lists import NamedTerms, Verdicts, named_terms, pair_ids
from ciqiao.contexts.joint_lexicon import Inventory, JointLexicon, inventory, join_lexicons
from ciqiao.contexts.side_profiles import SideContexts
from ciqiao.contexts.tables import WindowTables
from ciqiao.contexts.vocabulary import CountedWords, build_vocabulary, choose_terms
from ciqiao.contexts.windows import CutShard, count_windows, profile_terms
from ciqiao.corpus.batches import Batch
from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.regions import OTHER_SIDE, SIDES, Regions, Side
from ciqiao.settings.read import ReadSettings
from ciqiao.settings.text import Segmenter
from ciqiao.tasks.stage import checkpointed, transient
from ciqiao.words.checkpoints import Learned


@checkpointed
def read_lists(
    output: NamedTerms,
    lists: dict[Side, Path],
    known: Path | None,
    regions: Regions,
    read: ReadSettings,
) -> None:
    output.terms.write(named_terms(lists, known, regions, read))


@checkpointed
def list_strings(output: Inventory, shard: Batch) -> None:
    output.strings.write(inventory(shard.codes()))


@checkpointed
def unite_lexicons(
    output: JointLexicon,
    dictionary: SavedLexicon,
    learned: list[Learned],
    inventories: list[Inventory],
    named: list[NamedTerms],
) -> None:
    no_words = pl.DataFrame(schema={"word": pl.String, "score": pl.Float64})
    new_words = [each.scores.read() for each in learned]
    lexicon, wordness = join_lexicons(
        dictionary.lexicon(),
        [side.lexicon() for side in learned] or [dictionary.lexicon()],
        pl.concat([no_words, *new_words], how="vertical_relaxed"),
        pl.concat(each.strings.read() for each in inventories),
        [word for each in named for word in each.terms.read()["word"]],
    )
    output.save(lexicon, wordness)


@transient
def survey_shard(output: CutShard, shard: Batch, joint: JointLexicon, segmenter: Segmenter) -> None:
    is_term = joint.wordness.read()["wordness"].to_numpy() > 0
    output.write(shard, joint.lexicon(), is_term, segmenter)


@checkpointed
def count_words(
    output: CountedWords,
    shards: dict[Side, list[CutShard]],
    joint: JointLexicon,
    named: NamedTerms,
    min_count: int,
    max_terms: int,
) -> None:
    spellings = {side: pl.concat(each.spellings.read() for each in shards[side]) for side in SIDES}
    vocabulary = build_vocabulary(joint.lexicon(), joint.wordness.read()["wordness"], spellings)
    output.vocabulary.write(vocabulary)
    given = named.terms.read(), min_count, max_terms
    output.terms.write(pl.concat(choose_terms(vocabulary, side, *given) for side in SIDES))


@transient
def count_side(
    output: SideContexts,
    side: Side,
    shards: dict[Side, list[CutShard]],
    words: CountedWords,
    sample_size: int,
) -> None:
    terms = words.terms.read().filter(side=side).drop("side")
    vocabulary = words.vocabulary.read().rename({side: "spelling"})
    own, other = shards[side], shards[OTHER_SIDE[side]]
    profiles, sample = profile_terms(terms, vocabulary, own, other, sample_size)
    output.save_profiles(profiles)
    del profiles
    output.sample.write(sample)
    output.windows.write(count_windows(sample))


@checkpointed
def gather_windows(
    output: WindowTables,
    words: CountedWords,
    contexts: dict[Side, SideContexts],
    listed: list[Side],
) -> None:
    output.gather(words, contexts, listed)


@checkpointed
def read_verdicts(
    output: Verdicts,
    words: CountedWords,
    known: Path | None,
    rejected: Path | None,
    regions: Regions,
    read: ReadSettings,
) -> None:
    vocabulary = words.vocabulary.read()
    output.known.write(pair_ids(known, vocabulary, regions, read))
    output.rejected.write(pair_ids(rejected, vocabulary, regions, read))
