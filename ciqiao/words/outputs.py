"""What each stage of learning words leaves in its checkpoint."""

from ciqiao.corpus.lexicon import SavedLexicon
from ciqiao.learning.arrays import load_arrays, save_arrays
from ciqiao.learning.iterations import Iteration
from ciqiao.words.generation import Model
from ciqiao.words.habits import Habits
from ciqiao.words.sample import Sample
from ciqiao.words.survey import BatchSurvey
from ciqiao.words.terms import Terms
from ciqiao.workspace.outputs import Output, Table


class Nominations(Output):
    """The strings that one batch proposes."""

    nominated = Table()


class TermTable(Output):
    """What all the iterations share."""

    def write(self, terms: Terms, habits: Habits, sample: Sample) -> None:
        terms.save(self.folder)
        save_arrays(self.folder, habits)
        save_arrays(self.folder, sample)

    def terms(self) -> Terms:
        return Terms.load(self.folder)

    def habits(self) -> Habits:
        return load_arrays(self.folder, Habits)

    def sample(self) -> Sample:
        return load_arrays(self.folder, Sample)


class Generated(Output):
    """The model that an iteration leaves. The first model follows no iteration."""

    def write(self, model: Model, iteration: Iteration | None = None) -> None:
        save_arrays(self.folder, model)
        if iteration:
            iteration.save(self.folder)

    def model(self) -> Model:
        return load_arrays(self.folder, Model)

    def iteration(self) -> Iteration:
        return Iteration.load(self.folder)


class Surveyed(Output):
    def write(self, survey: BatchSurvey) -> None:
        save_arrays(self.folder, survey)

    def survey(self) -> BatchSurvey:
        return load_arrays(self.folder, BatchSurvey)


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
