"""The stages that pair translated strings, align their words, and weigh the pairs by them."""

import shutil
from pathlib import Path

from ciqiao.align.parallel import em
from ciqiao.align.parallel.alignment import decoded
from ciqiao.align.parallel.cells import affordable, cells_of
from ciqiao.align.parallel.counts import phrase_counts
from ciqiao.align.parallel.results import aligned_pairs, revised
from ciqiao.align.parallel.screening import plausible, strings_of
from ciqiao.align.parallel.stages import AlignmentRound, Confirmed, Linked, Matrices, PairedStrings
from ciqiao.align.parallel.tokens import tokenised
from ciqiao.align.results import Evidence, pairs_table
from ciqiao.align.selection import Choice
from ciqiao.contexts.tables import WindowTables
from ciqiao.corpus.openings import openings_of
from ciqiao.corpus.shards import Shard
from ciqiao.formats.lists import read_pairs
from ciqiao.regions import SIDES, Regions, Side, pair_columns
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.translations.pairing import OPENING_LINES, find_translations
from ciqiao.tasks.stage import checkpointed, transient


@checkpointed
def pair_strings(
    output: PairedStrings,
    shards: dict[Side, list[Shard]],
    files: list[str],
    regions: Regions,
    read: ReadSettings,
    trusting: bool,
) -> None:
    """The shards' names follow the files' contents, so the files are given by name alone."""
    first, second = (openings_of(shards[side], files, OPENING_LINES) for side in SIDES)
    found = find_translations((first, second), regions, read, trusting=trusting)
    taken = affordable(strings_of(*([pair[at] for pair in found.strings] for at in (0, 1))))
    if len(taken) < len(found.strings):
        found.remarks.append(f"To save memory, only {len(taken):,} of them are aligned.")
    strings = plausible(taken)
    output.strings.write(strings)
    output.save_remarks(found.remarks, len(taken), len(strings))


@transient
def join_tokens(output: Matrices, paired: PairedStrings) -> None:
    tokens = tokenised(paired.strings.read())
    output.save(tokens, cells_of(tokens))


@transient
def iterate_alignment(
    output: AlignmentRound, matrices: Matrices, last: AlignmentRound | None
) -> None:
    cells = matrices.load_cells()
    probabilities = last.probabilities.read() if last else em.uniform_probabilities(cells)
    probabilities, progress = em.iteration(cells, probabilities, last.progress() if last else None)
    output.probabilities.write(probabilities)
    progress.save(output.folder)


@checkpointed
def link_phrases(
    output: Linked, paired: PairedStrings, matrices: Matrices, rounds: list[AlignmentRound]
) -> None:
    model = matrices.load_tokens(), matrices.load_cells(), rounds[-1].probabilities.read()
    output.save(decoded(paired.strings.read(), *model), [each.progress() for each in rounds])


@checkpointed
def confirm_pairs(
    output: Confirmed,
    linked: Linked,
    results: tuple[WindowTables, Choice, Evidence],
    regions: Regions,
    verdicts: tuple[Path | None, Path | None],
    read: ReadSettings,
    min_confidence: float | None,
) -> None:
    """With no `min_confidence`, the pairs stay as they are and only gain their evidence."""
    tables, choice, evidence = results
    for source in (tables, evidence, linked):
        for file in source.folder.glob("*.parquet"):
            shutil.copyfile(file, output.folder / file.name)
    alignment = linked.alignment()
    pairs, vocabulary, counts = (
        choice.pairs.read(),
        tables.vocabulary.read(),
        phrase_counts(alignment),
    )
    if min_confidence is not None:
        known, rejected = (
            read_pairs(path, read, pair_columns(regions)) if path else [] for path in verdicts
        )
        pairs, vocabulary = revised(
            pairs, vocabulary, alignment, counts, (known, rejected), min_confidence
        )
        table, ids = pairs_table(pairs, vocabulary, regions), ["first_id", "second_id"]
        output.pairs.write(table)
        output.vocabulary.write(vocabulary)
        shared = evidence.shared_contexts.read()
        output.shared_contexts.write(shared.join(table, ids, "semi", maintain_order="left"))
    output.aligned_pairs.write(aligned_pairs(pairs, vocabulary, counts))
