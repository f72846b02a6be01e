"""From two sharded corpora to their terms' windows."""

from pathlib import Path

import polars as pl

from ciqiao.align.lists import named_terms, pair_ids
from ciqiao.contexts.joint_lexicon import inventory, join_lexicons
from ciqiao.contexts.vocabulary import OTHER_SIDE, SIDES, Side, build_vocabulary, choose_terms
from ciqiao.contexts.windows import Survey, count_windows, profile_terms
from ciqiao.settings.read import ReadSettings
from ciqiao.settings.text import Segmenter
from ciqiao.tasks.stage import checkpointed
from ciqiao.text.lexicon import Lexicon
from ciqiao.text.shards import Shard
from ciqiao.workspace.tables import read_parquet


@checkpointed
def read_lists(
    folder: Path, lists: dict[Side, Path], known: Path | None, read: ReadSettings
) -> None:
    named_terms(lists, known, read).write_parquet(folder / "named.parquet")


@checkpointed
def list_strings(folder: Path, shard: Shard) -> None:
    inventory(shard.codes()).write_parquet(folder / "strings.parquet")


@checkpointed
def unite_lexicons(
    folder: Path, dictionary: Path, learned: list[Path], strings: list[Path], named: Path
) -> None:
    no_words = pl.DataFrame(schema={"word": pl.String, "score": pl.Float64})
    new_words = [read_parquet(f / "words.parquet", columns=no_words.columns) for f in learned]
    lexicon, wordness = join_lexicons(
        Lexicon.load(dictionary),
        [Lexicon.load(side) for side in learned or [dictionary]],
        pl.concat([no_words, *new_words], how="vertical_relaxed"),
        read_parquet([side / "strings.parquet" for side in strings]),
        read_parquet(named / "named.parquet")["word"].to_list(),
    )
    lexicon.save(folder)
    wordness.write_parquet(folder / "wordness.parquet")


@checkpointed
def survey_shard(folder: Path, shard: Shard, lexicon: Path, segmenter: Segmenter) -> None:
    is_term = read_parquet(lexicon / "wordness.parquet")["wordness"].to_numpy() > 0
    Survey(folder).write(shard, Lexicon.load(lexicon), is_term, segmenter)


@checkpointed
def count_words(
    folder: Path,
    surveys: dict[Side, list[Path]],
    lexicon: Path,
    named: Path,
    min_count: int,
    max_terms: int,
) -> None:
    spellings = {side: pl.concat(Survey(f).spellings() for f in surveys[side]) for side in SIDES}
    wordness = read_parquet(lexicon / "wordness.parquet")["wordness"]
    vocabulary = build_vocabulary(Lexicon.load(lexicon), wordness, spellings)
    vocabulary.write_parquet(folder / "vocabulary.parquet")
    words = read_parquet(named / "named.parquet")
    for side in SIDES:
        terms = choose_terms(vocabulary, side, words, min_count, max_terms)
        terms.write_parquet(folder / f"{side}.parquet")


@checkpointed
def count_side(
    folder: Path, side: Side, surveys: dict[Side, list[Path]], words: Path, sample_size: int
) -> None:
    terms = read_parquet(words / f"{side}.parquet")
    vocabulary = read_parquet(words / "vocabulary.parquet").rename({side: "spelling"})
    own, other = ([Survey(f) for f in surveys[name]] for name in (side, OTHER_SIDE[side]))
    profiles, sample = profile_terms(terms, vocabulary, own, other, sample_size)
    profiles.save(folder)
    del profiles
    sample.write_parquet(folder / "sample.parquet", compression="lz4")
    count_windows(sample).write_parquet(folder / "windows.parquet", compression="lz4")


@checkpointed
def gather_windows(
    folder: Path, words: Path, sides: dict[Side, Path], listed_sides: list[Side]
) -> None:
    """Both sides' windows in one table, and the terms to align: a side's list if it has one."""

    def both(name: str) -> pl.DataFrame:
        return pl.concat(
            read_parquet(sides[side] / name).with_columns(side=pl.lit(side)) for side in SIDES
        )

    both("windows.parquet").write_parquet(folder / "windows.parquet", compression="lz4")
    terms = both("terms.parquet").filter(pl.col("listed") | ~pl.col("side").is_in(listed_sides))
    terms.select("side", "id", "listed").write_parquet(folder / "terms.parquet")
    vocabulary = read_parquet(words / "vocabulary.parquet").drop("wordness", "is_phrase")
    vocabulary.write_parquet(folder / "vocabulary.parquet")


@checkpointed
def read_verdicts(
    folder: Path, words: Path, known: Path | None, rejected: Path | None, read: ReadSettings
) -> None:
    vocabulary = read_parquet(words / "vocabulary.parquet")
    pair_ids(known, vocabulary, read).write_parquet(folder / "known.parquet")
    pair_ids(rejected, vocabulary, read).write_parquet(folder / "rejected.parquet")
