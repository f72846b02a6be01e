"""Checks that a corpus is what the user meant to give, made before any long work starts."""

from collections.abc import Sequence
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.script import HAN, script_of
from ciqiao.text.shards import Shard

SAMPLED_SHARDS = 8
SAMPLED_LINES = 500


def describe_skipped(files: Sequence[Path]) -> str:
    names = ", ".join(file.name for file in files[:3]) + ", …" * (len(files) > 3)
    return f"{len(files):,} binary file{'s' * (len(files) > 1)} ({names})"


def check_corpus(label: str, shards: Sequence[Shard], skipped: Sequence[Path]) -> None:
    """Refuse a corpus that has no text, or no Chinese."""
    note = f" Skipped {describe_skipped(skipped)}." if skipped else ""
    if not shards:
        raise InputError(f"{label} is empty: it holds no text.{note}")
    if not any(shard.snippets()["text"].str.contains(HAN).any() for shard in shards):
        first = shards[0].snippets()["text"][0][:40]
        raise InputError(
            f"{label} holds no Chinese; it begins {first!r}. If it should, check --encoding and "
            f"--text-field.{note}"
        )


def check_sides(cn: Sequence[Shard], tw: Sequence[Shard]) -> str | None:
    """Refuse sides that are swapped or the same. Returns a warning if they share a script."""
    samples = _sample(cn), _sample(tw)
    scripts = script_of(samples[0]), script_of(samples[1])
    way_out = "If that is intended, --set read.check_sides=false."
    if scripts == ("Traditional", "Simplified"):
        raise InputError(
            "the sides look swapped: the cn corpus is in Traditional characters and the tw corpus "
            f"in Simplified. Exchange --cn and --tw. {way_out}"
        )
    if samples[0] == samples[1]:
        raise InputError(f"the cn and tw corpora hold the same text. {way_out}")
    if scripts[0] and scripts[0] == scripts[1]:
        return (
            f"Warning: both corpora are in {scripts[0]} characters. "
            "Check that cn is Mainland text and tw is Taiwan text."
        )
    return None


def _sample(shards: Sequence[Shard]) -> str:
    """Lines from all through the corpus."""
    lines: list[str] = []
    for shard in shards[:: len(shards) // SAMPLED_SHARDS + 1]:
        texts = shard.snippets()["text"]
        lines.extend(texts.gather_every(len(texts) // SAMPLED_LINES + 1))
    return "\n".join(lines)
