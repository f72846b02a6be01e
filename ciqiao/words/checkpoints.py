"""What each stage of learning words leaves in its checkpoint, and the history of those stages."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.learning.arrays import Arrays
from ciqiao.learning.iterations import Iteration, store_history
from ciqiao.words.generation import Model, Sample
from ciqiao.words.survey import BatchSurvey
from ciqiao.words.terms import AffixStatistics, Terms
from ciqiao.workspace.store import Store
from ciqiao.workspace.tables import Output, Table

# An outer iteration's number, and the name of a step in it.
Step = tuple[int, str]


class Nominations(Output):
    """The strings that one batch proposes."""

    nominated = Table()


class TermTable(Output):
    """What all the iterations share."""

    affixes = Arrays(AffixStatistics)
    sample = Arrays(Sample)

    def terms(self) -> Terms:
        return Terms.load(self.folder)


class Generated(Output):
    """The model that an iteration leaves. The first model follows no iteration."""

    model = Arrays(Model)

    def write(self, model: Model, iteration: Iteration) -> None:
        self.model.write(model)
        iteration.save(self.folder)

    def iteration(self) -> Iteration:
        return Iteration.load(self.folder)


class Surveyed(Output):
    survey = Arrays(BatchSurvey)


class Validated(Generated):
    """The end of an outer iteration: besides the model, every term's measures and fate."""

    judged = Table()


class Learned(SavedLexicon):
    """A corpus's learned lexicon, and its candidates."""

    scores = Table()  # every candidate's folded `word` and `score`
    listed = Table()  # the best of them, with a `spelling`, their measures and an `example`
    remarks = Table()


class Evaluated(Output):
    scores = Table()  # precision and recall by word length


@dataclass(frozen=True)
class Round:
    """One outer iteration."""

    inner: list[Generated]
    surveys: list[Surveyed]
    validated: Validated


@dataclass(frozen=True)
class History:
    """How one corpus was learned: its term table, its rounds and their result."""

    table: TermTable
    rounds: list[Round]
    learned: Learned

    @property
    def outer(self) -> list[Iteration]:
        return [each.validated.iteration() for each in self.rounds]

    def store(self, store: Store, corpus: str) -> None:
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
