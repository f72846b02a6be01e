"""Cutting any text with the dictionary that a workspace has learned."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ciqiao.errors import WorkspaceError
from ciqiao.settings.text import Segmenter
from ciqiao.text.codes import CodeTable, decode, encode, fold_codes
from ciqiao.text.lexicon import Lexicon
from ciqiao.text.segment import cut
from ciqiao.words.spans import Ints
from ciqiao.workspace import Workspace

_IS_BLANK = CodeTable(lambda characters: list(map(str.isspace, characters)), np.uint8)


@dataclass(frozen=True)
class LearnedSegmenter:
    lexicon: Lexicon
    segmenter: Segmenter = "kernel"

    @classmethod
    def load(cls, workspace: Workspace) -> "LearnedSegmenter":
        """With the dictionary of the newest job that learned one."""
        run = next((run for run in workspace.runs() if "lexicon" in run["summary"]), None)
        folder = workspace.checkpoints.root / run["summary"]["lexicon"] if run else None
        if not run or not folder or not folder.is_dir():
            raise WorkspaceError(
                f"{workspace.root}: holds no learned dictionary. Run words, mine or align there."
            )
        return cls(Lexicon.load(folder), run["settings"]["text"]["segmenter"])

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
        codes = encode(text)
        cuts = cut(fold_codes(codes), self.lexicon, self.segmenter).ends[:-1]
        is_blank = _IS_BLANK[codes].astype(np.bool_)
        return cuts[~(is_blank[cuts - 1] | is_blank[cuts])]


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
