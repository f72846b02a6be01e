"""Cutting any text with the dictionary that a workspace has learned."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from ciqiao.corpus.columns import fold_column
from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import Tokens, cut
from ciqiao.errors import WorkspaceError
from ciqiao.settings.text import Segmenter
from ciqiao.text.codes import CodeTable, decode, encode, fold_codes
from ciqiao.words.spans import Ints
from ciqiao.workspace import Workspace

_IS_BLANK = CodeTable(lambda characters: list(map(str.isspace, characters)), np.uint8)


@dataclass(frozen=True)
class LearnedSegmenter:
    lexicon: Lexicon
    segmenter: Segmenter = "kernel"
    job: str | None = None  # the one that learned it

    @classmethod
    def load(cls, workspace: Workspace) -> "LearnedSegmenter":
        """With the dictionary of the newest job that learned one."""
        run = next((run for run in workspace.runs() if _learns_words(run)), None)
        entries = _stored_entries(workspace, run) if run else pl.DataFrame()
        if not run or entries.is_empty():
            raise WorkspaceError(
                f"{workspace.root}: holds no learned dictionary. "
                "Run words, mine, align or abbreviations there."
            )
        return cls(Lexicon.of(entries), run["settings"]["text"]["segmenter"], run["job"])

    def tokens(self, text: str) -> Tokens:
        return cut(fold_codes(encode(text)), self.lexicon, self.segmenter)

    def words(self, text: str) -> list[str]:
        """The words of a text as it spells them, without its white space."""
        pieces = pairwise([0, *self._cuts(text).tolist(), len(text)])
        return [word for start, end in pieces for word in text[start:end].split()]

    def separate(self, blocks: Iterable[str], separator: str = " ") -> Iterator[str]:
        """The text again, with a separator between any two words that no white space parts."""
        for text in _whole_lines(blocks):
            cuts, mark = self._cuts(text), encode(separator)
            yield decode(np.insert(encode(text), cuts.repeat(len(mark)), np.tile(mark, len(cuts))))

    def _cuts(self, text: str) -> Ints:
        """Where a word ends and another begins at once."""
        cuts = self.tokens(text).ends[:-1]
        is_blank = _IS_BLANK[encode(text)].astype(np.bool_)
        return cuts[~(is_blank[cuts - 1] | is_blank[cuts])]


def _learns_words(run: dict[str, Any]) -> bool:
    return "lexicon" in run["summary"] or run["job"] == "abbreviations"


def _stored_entries(workspace: Workspace, run: dict[str, Any]) -> pl.DataFrame:
    with workspace.store() as store:
        if not (entries := store.frame("words/lexicon")).is_empty():
            return entries
        # Format 1 kept the dictionary only in a checkpoint, and with an older fold.
        if "lexicon" not in run["summary"]:
            entries = store.frame("abbreviations/unigrams")
        elif (folder := workspace.checkpoints.root / run["summary"]["lexicon"]).is_dir():
            entries = Lexicon.read(folder).entries
    return entries.with_columns(fold_column(entries["word"]))


def _whole_lines(blocks: Iterable[str]) -> Iterator[str]:
    held: list[str] = []
    for block in blocks:
        lines, line_end, rest = block.rpartition("\n")
        if line_end:
            yield "".join([*held, lines, line_end])
            held = []
        held.append(rest)
    if last := "".join(held):
        yield last + "\n"
