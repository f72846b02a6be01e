"""The course that learning took on one corpus: its term table, its rounds and their result."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.learning.iterations import Iteration, store_history
from ciqiao.words.outputs import Evaluated, Generated, Learned, Surveyed, TermTable, Validated
from ciqiao.workspace.store import Store

# An outer iteration's number, and the name of a step in it.
Step = tuple[int, str]


@dataclass(frozen=True)
class Round:
    """One outer iteration."""

    inner: list[Generated]
    surveys: list[Surveyed]
    validated: Validated


@dataclass(frozen=True)
class Course:
    table: TermTable
    rounds: list[Round]
    learned: Learned

    @property
    def outer(self) -> list[Iteration]:
        return [each.validated.iteration() for each in self.rounds]

    def store_history(self, store: Store, corpus: str) -> None:
        inner = [model.iteration() for each in self.rounds for model in each.inner]
        store_history(store, f"words-{corpus}", self.outer)
        store_history(store, f"words-{corpus}-inner", inner)

    def stages(self, dictionary: SavedLexicon) -> dict[Step, SavedLexicon | Generated]:
        """What each step left, from the dictionary to the learned lexicon."""
        stages: dict[Step, SavedLexicon | Generated] = {(0, "dictionary"): dictionary}
        for outer, each in enumerate(self.rounds, 1):
            for inner, model in enumerate(each.inner, 1):
                stages[outer, f"inner {inner}"] = model
            stages[outer, "validation"] = each.validated
        stages[len(self.rounds), "validation"] = self.learned
        return stages


def scores_by_step(evaluated: Mapping[Step, Evaluated]) -> pl.DataFrame:
    return pl.concat(
        each.scores.read().select(
            pl.lit(outer).alias("outer"), pl.lit(name).alias("step"), pl.all()
        )
        for (outer, name), each in evaluated.items()
    )
