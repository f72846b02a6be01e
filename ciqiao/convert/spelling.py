"""Learning how the target spells: from OpenCC's form in each word, then from the target's text."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert.characters import REACH, Characters, numbered
from ciqiao.convert.chooser import WIDTH, Chooser, Floats, Keys, Lessons, key_of, learn, lessons_of
from ciqiao.convert.opencc_tables import script_configs, through
from ciqiao.convert.reading import (
    NO_FEATURE,
    VALUE_BITS,
    WHOLE_WORD,
    Ints,
    Reader,
    Reading,
    find_characters,
)
from ciqiao.convert.samples import draw_examples
from ciqiao.convert.vocabulary import dictionary_as_written, dictionary_words
from ciqiao.corpus.columns import encode_lines, fold_column
from ciqiao.regions import Region
from ciqiao.text.codes import CODE_POINTS, LINE_END, Codes, decode, han_table
from ciqiao.text.tokens import CLASSES

# For learning contexts: the most uses of a form, each slot's penalty, and the least weight kept.
EXAMPLES, PENALTIES, LEAST_WEIGHT = 6000, np.full(8, 0.3, np.float32), 0.2
# Before any text is read, OpenCC's form and each other one count as this many uses, and words.
SAID_USES, OTHER_USES = 20, 1.0
SAID_WORDS, OTHER_WORDS = 5, 0.05
# The target has a form of its own if it writes it for this share of a character's uses.
OWN_SHARE, LEAST_USES = 0.1, 5


def learn_characters(
    source: Region,
    target: Region,
    reader: Reader,
    texts: Sequence[Codes],
    readings: Sequence[Reading],
) -> Characters:
    """`texts` and `readings` are the target's."""
    uses = sum((np.bincount(text, minlength=CODE_POINTS) for text in texts), np.zeros(CODE_POINTS))
    words = _words(source, target, reader)
    spelt = _as_opencc_spells(source, target, words)
    in_words = spelt.filter(pl.col("word") >= len(CLASSES))
    native = np.setdiff1d(in_words["form"], in_words["written"])
    changing = spelt.filter(pl.col("written") != pl.col("form"))["written"]
    spelt = spelt.filter(pl.col("written").is_in(changing.implode()))
    written, forms = _forms(spelt, uses, reader)

    is_doubtful = forms[:, 1] > 0
    items = np.setdiff1d(forms[is_doubtful], [0])
    numbers = numbered(items)
    places = [find_characters(text, numbers) for text in texts]
    examples = draw_examples(readings, places, np.full(len(items), EXAMPLES), None, REACH)
    _under_one_spelling(examples.features, words, reader)
    lessons = lessons_of(np.where(is_doubtful[:, None], numbers[forms], -1), examples.items)
    # Common forms are thinned out, which the lessons must not take for rarity.
    drawn = (EXAMPLES / uses[forms].clip(min=1)).clip(max=1)
    in_word = examples.features[lessons.rows, WHOLE_WORD]
    odds, hints = _trust_in_opencc(_said(spelt, written, forms), forms, lessons, in_word, drawn)
    start = Chooser.of(*hints).scores(lessons.sets, examples.features[lessons.rows])
    start += (odds + np.log(drawn))[lessons.sets]
    keys, weights = learn(lessons, examples.features, start, PENALTIES)
    chooser = Chooser.of(np.append(keys, hints[0]), np.vstack([weights, hints[1]]), LEAST_WEIGHT)
    return Characters(written, forms, odds, native, chooser)


def _words(source: Region, target: Region, reader: Reader) -> pl.DataFrame:
    """The lexicon's longer words (`id`, `count`) as OpenCC writes them `before` and `after`."""
    listed = dictionary_words().with_columns(
        before=dictionary_as_written(source),
        after=dictionary_as_written(target),
        id=reader.lexicon.ids(fold_column(dictionary_words()["word"])),
    )
    others = reader.lexicon.entries.with_columns(id=np.arange(len(reader.lexicon), dtype=np.int32))
    others = others[len(CLASSES) :].join(listed, on="id", how="anti", maintain_order="left")
    others = others.with_columns(
        count=1.0,
        before=pl.Series(through(others["word"].to_list(), source.unfolding), dtype=pl.String),
        after=pl.Series(through(others["word"].to_list(), target.unfolding), dtype=pl.String),
    )
    return pl.concat([listed, others], how="diagonal").filter(pl.col("word").str.len_chars() > 1)


def _under_one_spelling(features: Ints, words: pl.DataFrame, reader: Reader) -> None:
    """The target's 反覆 tells how to write 反复, though the two fold apart."""
    ids, spelt = words["id"].to_numpy(), reader.lexicon.ids(fold_column(words["after"]))
    is_apart = (spelt != ids) & (spelt >= len(CLASSES))
    same = np.arange(len(reader.lexicon), dtype=np.int32)
    same[spelt[is_apart]] = ids[is_apart]
    rows, slot = features[:, WHOLE_WORD] != NO_FEATURE, WHOLE_WORD << VALUE_BITS
    features[rows, WHOLE_WORD] = slot | same[features[rows, WHOLE_WORD] - slot]


def _as_opencc_spells(source: Region, target: Region, words: pl.DataFrame) -> pl.DataFrame:
    """Each character of the words, and each alone: `written`, `form` and `word`."""
    singles = pl.Series(list(decode(np.flatnonzero(han_table()).astype(np.uint32))))
    alone = pl.Series(through(singles.to_list(), *script_configs(source, target)))
    before, after = pl.concat([words["before"], singles]), pl.concat([words["after"], alone])
    ids = np.append(words["id"], np.zeros(len(singles), int))
    counts = np.append(words["count"], np.ones(len(singles)))
    lengths = before.str.len_chars()
    is_even = (lengths == after.str.len_chars()).to_numpy()
    rows = np.repeat(np.flatnonzero(is_even), lengths.filter(is_even) + 1)
    spelt = pl.DataFrame(
        {
            "written": encode_lines(before.filter(is_even)),
            "form": encode_lines(after.filter(is_even)),
            "word": ids[rows],
            "count": counts[rows],
        }
    )
    return spelt.filter(pl.col("written") != LINE_END)


def _forms(spelt: pl.DataFrame, uses: np.ndarray, reader: Reader) -> tuple[Codes, Codes]:
    """The characters that may change, and for each a row of its forms, commonest first."""
    listed = spelt.group_by("written", "form").agg(pl.col("count").sqrt().sum())
    used = np.flatnonzero(uses >= LEAST_USES)
    kin = np.bincount(reader.fold_table, uses)[reader.fold_table[used]]
    common = used[uses[used] >= OWN_SHARE * kin].astype(np.uint32)
    kept = pl.DataFrame({"written": common, "form": common, "count": np.ones(len(common))})
    options = pl.concat([listed, kept.join(listed, on="written", how="semi")])
    options = options.group_by("written", "form").max()
    options = options.with_columns(uses=uses[options["form"]])
    options = options.sort(
        "written", "uses", "count", "form", descending=[False, True, True, False]
    )
    options = options.with_columns(rank=pl.int_range(pl.len()).over("written"))
    options = options.filter(pl.col("rank") < WIDTH)
    written, rows = np.unique(options["written"], return_inverse=True)
    forms = np.zeros((len(written), WIDTH), np.uint32)
    forms[rows, options["rank"]] = options["form"]
    return written, forms


def _said(spelt: pl.DataFrame, written: Codes, forms: Codes) -> pl.DataFrame:
    """The `column` of OpenCC's form for each doubtful character (`set`) in each word (`key`)."""
    spelt = spelt.sort("count", "form", descending=True).unique(["written", "word"], keep="first")
    sets = np.searchsorted(written, spelt["written"])
    is_form = forms[sets] == spelt["form"].to_numpy()[:, None]
    key = key_of(sets, WHOLE_WORD << VALUE_BITS | spelt["word"].to_numpy())
    said = spelt.select("word", set=sets, key=key, column=is_form.argmax(axis=1))
    return said.filter(is_form.any(axis=1) & (forms[sets, 1] > 0)).sort("key")


def _trust_in_opencc(
    said: pl.DataFrame, forms: Codes, lessons: Lessons, in_word: Ints, drawn: NDArray
) -> tuple[Floats, tuple[Keys, Floats]]:
    """The log odds of each form outside the dictionary's words, and what each word adds to them.

    Both count what the target writes where OpenCC gives some form. In words, each word counts
    once: a corpus full of 日誌 has no say about 同志, but one that always has 台 for 臺 does.
    """
    alone, words = (said.filter((pl.col("word") < len(CLASSES)) == each) for each in (True, False))
    seen = pl.DataFrame({"set": lessons.sets, "answer": lessons.answers})
    seen = seen.with_columns(key=key_of(lessons.sets, in_word)).join(
        words.select("key", "column"), on="key", how="left", maintain_order="left"
    )
    outside = seen.filter(pl.col("column").is_null()).select("set", "answer").to_numpy().T
    counts = OTHER_USES * (forms > 0)
    counts[alone["set"], alone["column"]] += SAID_USES
    np.add.at(counts, tuple(outside), 1 / drawn[tuple(outside)])

    inside = seen.drop_nulls().unique().select("set", "column", "answer").to_numpy().T
    agreements = (OTHER_WORDS + SAID_WORDS * np.eye(WIDTH)) * (forms > 0)[:, None]
    np.add.at(agreements, tuple(inside), 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        odds = np.log(counts / counts.max(axis=1, keepdims=True))
        chances = agreements[words["set"], words["column"]]
        leads = np.log(chances / chances.max(axis=1, keepdims=True)) - odds[words["set"]]
    return odds.astype(np.float32), (words["key"].to_numpy(), np.nan_to_num(leads))
