"""The commands that learn words and cut text."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ciqiao.cli import options
from ciqiao.cli.output import first_rows, show, show_files, show_rows

commands = Typer()

SHOWN = 10


@commands.command()
def words(
    sources: options.Sources,
    out: options.Out,
    dictionary: options.Dictionary = None,
    user_dictionary: options.UserDictionary = None,
    min_count: Annotated[int | None, Option(help="How often a candidate must occur.")] = None,
    min_score: Annotated[float | None, Option(help="The cut-off for accepted words.")] = None,
    gold: Annotated[
        Path | None, Option(metavar="FILE", help="Text cut into words, to evaluate against.")
    ] = None,
    encoding: options.Encoding = None,
    text_field: options.TextField = None,
    config: options.Config = None,
    assignments: options.Assignments = None,
) -> None:
    """Find the words of a corpus that the dictionary lacks."""
    from ciqiao.flows.server.launch import launch
    from ciqiao.words.evaluation import Gold

    settings = options.settings_from(
        config,
        assignments,
        words={"min_count": min_count, "min_score": min_score},
        text={"dictionary": dictionary, "user_dictionary": user_dictionary},
        read={"encoding": encoding, "text_field": text_field},
    )
    if gold:
        Gold.read(gold, settings.read.encoding)
    summary = launch("words.words", settings, sources=sources, out=out, gold=gold)
    show(f"{summary['accepted']:,} of {summary['candidates']:,} candidates are accepted as words.")
    show_rows(first_rows(out, "words.tsv", SHOWN), "word", "score", "count", "example")
    show_rows(summary.get("evaluation", []))
    show_files(out, "words.tsv", *(["word-evaluation.tsv"] if gold else []))


@commands.command()
def segment(
    folder: options.WorkspaceFolder,
    files: Annotated[
        list[Path] | None, Argument(metavar="[FILE]...", help="Text files, or standard input.")
    ] = None,
    text: Annotated[str | None, Option(help="Text to cut, before any file.")] = None,
    separator: Annotated[str, Option(help="What to put between words.")] = " ",
    encoding: options.Encoding = None,
) -> None:
    """Cut text into words with a workspace's learned dictionary, keeping its characters."""
    from ciqiao.workspace import Workspace

    workspace = Workspace.existing(folder)
    encoding = options.settings_from(None, None, read={"encoding": encoding}).read.encoding

    from ciqiao.words.segmenter import LearnedSegmenter

    segmenter = LearnedSegmenter.load(workspace)
    texts = [] if text is None else [iter([text])]
    texts += [_blocks(file, encoding) for file in files or ([] if texts else [Path("-")])]
    for blocks in texts:
        for lines in segmenter.separate(blocks, separator):
            sys.stdout.buffer.write(lines.encode())
            sys.stdout.buffer.flush()


def _blocks(file: Path, encoding: str | None) -> Iterator[str]:
    from ciqiao.formats.encodings.decoding import decode_blocks
    from ciqiao.formats.encodings.unpacking import BLOCK_BYTES, byte_blocks

    if str(file) != "-":
        return decode_blocks(file, byte_blocks(file), encoding)
    # Typed lines come back at once. A pipe is read in blocks, large enough to show their encoding.
    stdin = sys.stdin.buffer
    blocks = iter(stdin.readline if stdin.isatty() else partial(stdin.read, BLOCK_BYTES), b"")
    return decode_blocks(Path("standard input"), blocks, encoding)
