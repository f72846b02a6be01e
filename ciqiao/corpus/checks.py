"""Checks that a corpus is what the user meant to give, made before any long work starts."""

from collections.abc import Iterator, Mapping, Sequence

import polars as pl

from ciqiao.corpus.shards import Shard
from ciqiao.errors import InputError
from ciqiao.regions import Region
from ciqiao.text.script import HAN, fold, script_of

SAMPLED_SHARDS = 8
SAMPLED_LINES = 500
# Of more lines than this, a sample is compared with the other side's.
COMPARED_LINES = 500_000
# A side is largely the other's text if this share of its Chinese is in lines that both have.
LARGE_OVERLAP = 0.5
# A side is about a place if it names it this often, and this many times as often as the other.
LEAST_MENTIONS = 5
CLEAR_RATIO = 2

_WAY_OUT = "If that is intended, --set read.check_sides=false."


def check_corpus(label: str, shards: Sequence[Shard]) -> None:
    """Refuse a corpus that has no text, or no Chinese."""
    if not shards:
        raise InputError(f"{label} is empty: it holds no text.")
    if not any(shard.texts().str.contains(HAN).any() for shard in shards):
        first = shards[0].snippets()["text"][0][:40]
        raise InputError(
            f"{label} holds no Chinese; it begins {first!r}. If it should, check --encoding and "
            "--text-field."
        )


def check_sides(sides: Mapping[Region, Sequence[Shard]]) -> list[str]:
    """Refuse two sides that are plainly swapped or the same. Returns warnings of lesser signs."""
    first, second = sides
    samples = {region: _sample(shards) for region, shards in sides.items()}
    if samples[first] == samples[second]:
        raise InputError(
            f"the {first.name} and {second.name} corpora hold the same text. {_WAY_OUT}"
        )
    return [*_signs_of_swapping(samples), *_signs_of_overlap(sides)]


def _signs_of_swapping(samples: Mapping[Region, str]) -> Iterator[str]:
    first, second = samples
    scripts = [script_of(sample) for sample in samples.values()]
    advice = (
        f"Check that {first.name} is {first.label} text and {second.name} is {second.label} text."
    )
    if first.script != second.script and scripts == [second.script, first.script]:
        raise InputError(
            f"the sides look swapped: the {first.name} corpus is in {scripts[0]} characters and "
            f"the {second.name} corpus in {scripts[1]}. Exchange --{first.name} and "
            f"--{second.name}. {_WAY_OUT}"
        )
    if first.script != second.script and scripts == [first.script, second.script]:
        return
    if _is_about(samples[first], second, first) and _is_about(samples[second], first, second):
        yield f"the sides look swapped: each speaks mostly of the other's region. {advice}"
    for region, script in zip(samples, scripts, strict=True):
        if script and script != region.script:
            is_shared = scripts[0] == scripts[1]
            subject = "both corpora are" if is_shared else f"the {region.name} corpus is"
            yield f"{subject} in {script} characters. {advice}"
            return


def _is_about(sample: str, region: Region, other: Region) -> bool:
    folded = fold(sample)
    mentions, others = (
        sum(folded.count(name) for name in each.aliases if not name.isascii())
        for each in (region, other)
    )
    return mentions >= max(LEAST_MENTIONS, CLEAR_RATIO * others)


def _signs_of_overlap(sides: Mapping[Region, Sequence[Shard]]) -> Iterator[str]:
    most = max(sum(len(shard.line_sizes()) for shard in shards) for shards in sides.values())
    # Drawn by key, so that both sides draw the same lines.
    is_drawn = pl.col("key") % (most // COMPARED_LINES + 1) == 0
    lines = {
        region: pl.concat(shard.line_keys().filter(is_drawn) for shard in shards)
        for region, shards in sides.items()
    }
    first, second = sides
    share, name, other = max(
        (_shared(lines[one], lines[another]), one.name, another.name)
        for one, another in ((first, second), (second, first))
    )
    if share >= LARGE_OVERLAP:
        yield (
            f"the sides are largely the same text: {share:.0%} of the {name} corpus is in the "
            f"{other} corpus too, script aside. Such text shows no difference in wording."
        )


def _shared(lines: pl.DataFrame, others: pl.DataFrame) -> float:
    in_both = lines.join(others, on="key", how="semi")
    return float(in_both["han"].sum()) / max(1.0, float(lines["han"].sum()))


def _sample(shards: Sequence[Shard]) -> str:
    """Lines from all through the corpus."""
    lines: list[str] = []
    for shard in shards[:: len(shards) // SAMPLED_SHARDS + 1]:
        texts = shard.texts()
        lines.extend(texts.gather_every(len(texts) // SAMPLED_LINES + 1))
    return "\n".join(lines)
