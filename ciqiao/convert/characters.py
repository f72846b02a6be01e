"""Choosing among a character's forms (发: 發, 髮): by OpenCC's words, then by the corpus."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert.chooser import WIDTH, Chooser, Floats, key_of, learn, lessons_of
from ciqiao.convert.opencc_tables import script_configs, through
from ciqiao.convert.reading import (
    VALUE_BITS,
    WHOLE_WORD,
    Ints,
    Lines,
    Reader,
    Reading,
    features_of,
    find_characters,
    find_lines,
)
from ciqiao.convert.samples import draw_examples
from ciqiao.convert.vocabulary import dictionary_as_written, dictionary_words
from ciqiao.regions import Region
from ciqiao.text.codes import (
    CODE_POINTS,
    LINE_END,
    Codes,
    decode,
    encode,
    encode_lines,
    fold_column,
    han_table,
)
from ciqiao.text.lexicon import CLASSES

REACH = 0
EXAMPLES = 6000
PENALTIES = np.full(8, 0.3, np.float32)
LEAST_WEIGHT = 0.2
# The log odds by which the form that OpenCC gives a word starts ahead in that word.
PHRASE_LEAD = 3.0
# What speaks for leaving a character, in a line that is already in the target's script.
ALREADY_LEAD = 9.0
# The target has a form of its own if it writes it for this share of a character's uses.
OWN_SHARE, LEAST_USES = 0.1, 5


@dataclass(frozen=True, eq=False)
class Characters:
    """Each of the `written` characters has a row of `forms`, padded with 0, and their `odds`."""

    written: Codes
    forms: Codes
    odds: Floats
    native: Codes  # the characters that only the target writes
    chooser: Chooser

    @cached_property
    def _first_forms(self) -> Codes:
        table = np.arange(CODE_POINTS, dtype=np.uint32)
        table[self.written] = self.forms[:, 0]
        return table

    @cached_property
    def _doubtful(self) -> Ints:
        return _numbered(self.written, self.forms[:, 1] > 0)

    @cached_property
    def scripts(self) -> NDArray[np.int8]:
        """For every code point, 1 if only the target writes it, and -1 if the target never does."""
        table = np.zeros(CODE_POINTS, np.int8)
        table[self.native] = 1
        table[self.written[(self.forms != self.written[:, None]).all(axis=1)]] = -1
        return table

    def respell(self, codes: Codes, reading: Reading, lines: Lines) -> Codes:
        """The text in the target's forms."""
        respelled = self._first_forms.take(codes)
        places = find_characters(codes, self._doubtful)
        forms = self.forms[places.items]
        scores = self.chooser.scores(places.items, features_of(reading, places, None, REACH))
        is_respelt = lines.is_respelt[lines.of[places.starts], None]
        stays = (forms == codes[places.starts, None]) & is_respelt
        best = (scores + self.odds[places.items] + np.float32(ALREADY_LEAD) * stays).argmax(axis=1)
        respelled[places.starts] = forms[np.arange(len(best)), best]
        return respelled

    def spelt(self, terms: Sequence[str], reader: Reader) -> list[str]:
        """Terms as they are, but for those with a character that the target never writes."""
        codes = encode("".join(f"{term}\n" for term in terms) or "\n")
        lines = find_lines(codes, self.scripts)
        is_foreign = np.bincount(lines.of, self.scripts[codes] < 0) > 0
        respelled = self.respell(codes, reader.read(codes), lines)
        return decode(np.where(is_foreign[lines.of], respelled, codes)).split("\n")[: len(terms)]


def _numbered(characters: Codes, wanted: np.ndarray | slice = slice(None)) -> Ints:
    table = np.full(CODE_POINTS, -1, np.int32)
    table[characters[wanted]] = np.arange(len(characters))[wanted]
    return table


def learn_characters(
    source: Region,
    target: Region,
    reader: Reader,
    texts: Sequence[Codes],
    readings: Sequence[Reading],
) -> Characters:
    """`texts` and `readings` are the target's."""
    uses = sum((np.bincount(text, minlength=CODE_POINTS) for text in texts), np.zeros(CODE_POINTS))
    spelt = _as_opencc_spells(source, target, reader)
    in_words = spelt.filter(pl.col("word") >= len(CLASSES))
    native = np.setdiff1d(in_words["form"], in_words["written"])
    changing = spelt.filter(pl.col("written") != pl.col("form"))["written"]
    spelt = spelt.filter(pl.col("written").is_in(changing.implode()))
    written, forms, odds = _forms(spelt, uses, reader)
    hints = _hints(spelt, written, forms, odds)

    is_doubtful = forms[:, 1] > 0
    items = np.setdiff1d(forms[is_doubtful], [0])
    numbers = _numbered(items)
    places = [find_characters(text, numbers) for text in texts]
    examples = draw_examples(readings, places, np.full(len(items), EXAMPLES), None, REACH)
    lessons = lessons_of(np.where(is_doubtful[:, None], numbers[forms], -1), examples.items)
    # Common forms are thinned out, which the lessons must not take for rarity.
    drawn = np.log((EXAMPLES / uses[forms].clip(min=1)).clip(max=1))
    start = Chooser.of(*hints).scores(lessons.sets, examples.features[lessons.rows])
    start += (odds + drawn)[lessons.sets]
    keys, weights = learn(lessons, examples.features, start, PENALTIES)
    chooser = Chooser.of(np.append(keys, hints[0]), np.vstack([weights, hints[1]]), LEAST_WEIGHT)
    return Characters(written, forms, odds, native, chooser)


def _as_opencc_spells(source: Region, target: Region, reader: Reader) -> pl.DataFrame:
    """Each character of the dictionary's words, and each alone: `written`, `form` and `word`."""
    singles = pl.Series("word", list(decode(np.flatnonzero(han_table()).astype(np.uint32))))
    is_longer = dictionary_words()["word"].str.len_chars() > 1
    longer = dictionary_words().filter(is_longer)
    alone = pl.Series(through(singles.to_list(), *script_configs(source, target)))
    before = pl.concat([dictionary_as_written(source).filter(is_longer), singles])
    after = pl.concat([dictionary_as_written(target).filter(is_longer), alone])
    ids = np.append(reader.lexicon.ids(fold_column(longer["word"])), np.zeros(len(singles), int))
    counts = np.append(longer["count"], np.ones(len(singles)))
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


def _forms(spelt: pl.DataFrame, uses: np.ndarray, reader: Reader) -> tuple[Codes, Codes, Floats]:
    """Each character's forms, likeliest first, and their log odds before any context."""
    listed = spelt.group_by("written", "form").agg(pl.col("count").sqrt().sum())
    used = np.flatnonzero(uses >= LEAST_USES)
    kin = np.bincount(reader.fold_table, uses)[reader.fold_table[used]]
    common = used[uses[used] >= OWN_SHARE * kin].astype(np.uint32)
    kept = pl.DataFrame({"written": common, "form": common, "count": 1.0})
    options = pl.concat([listed, kept.join(listed, on="written", how="semi")])
    options = options.group_by("written", "form").max()
    share = pl.col("count") / pl.col("count").sum().over("written")
    options = options.with_columns(odds=(20 * share + pl.Series(uses[options["form"]])).log())
    options = options.sort("written", "odds", "form", descending=[False, True, False])
    options = options.with_columns(
        rank=pl.int_range(pl.len()).over("written"),
        odds=pl.col("odds") - pl.col("odds").max().over("written"),
    ).filter(pl.col("rank") < WIDTH)
    written, rows = np.unique(options["written"], return_inverse=True)
    forms = np.zeros((len(written), WIDTH), np.uint32)
    odds = np.full(forms.shape, -np.inf, np.float32)
    forms[rows, options["rank"]], odds[rows, options["rank"]] = options["form"], options["odds"]
    return written, forms, odds


def _hints(
    spelt: pl.DataFrame, written: Codes, forms: Codes, odds: Floats
) -> tuple[np.ndarray, Floats]:
    """Weights that put OpenCC's form ahead in each word where it is not the usual one."""
    usual = spelt.filter(pl.col("word") < len(CLASSES)).select("written", usual="form")
    spelt = spelt.filter(pl.col("word") >= len(CLASSES)).join(usual, on="written")
    spelt = spelt.sort("count", "form", descending=True).unique(["written", "word"], keep="first")
    sets = np.searchsorted(written, spelt["written"])
    is_form = forms[sets] == spelt["form"].to_numpy()[:, None]
    is_usual = (spelt["form"] == spelt["usual"]).to_numpy()
    weights = np.where(is_form & ~is_usual[:, None], PHRASE_LEAD - odds[sets], 0)
    return key_of(sets, WHOLE_WORD << VALUE_BITS | spelt["word"].to_numpy()), weights
