"""Learning how a region spells: from OpenCC's form in each word, then from the region's own text.

The labels are free: the text is turned into the other script, and must come back as it was.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import cycle, islice

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ciqiao.convert.characters import Characters, form_features
from ciqiao.convert.contexts import WHOLE_WORD, Weights
from ciqiao.convert.keys import MULTIPLIER, Floats, Places, keys_of
from ciqiao.convert.reading import TABLE_SIZE, VALUE_BITS, Reader, codes_of, text_of, values_of
from ciqiao.regions import REGIONS, Region
from ciqiao.runtime.threads import in_threads
from ciqiao.text.codes import LINE_END, Codes, han_table
from ciqiao.training.opencc_tables import script_configs, table, through
from ciqiao.training.regression import WIDTH, Examples, learn
from ciqiao.training.samples import Side, blocks_of, draw_uses
from ciqiao.training.vocabulary import dictionary_words, regional_spellings

# Forms of one character that differ in no sense. Each region's text says which is usual there.
VARIANTS = [
    "台臺",
    "裡裏",
    "啟啓",
    "戶户",
    "閱閲",
    "說説",
    "稅税",
    "兌兑",
    "溫温",
    "脫脱",
    "銳鋭",
    "悅悦",
    "衛衞",
    "群羣",
    "床牀",
    "峰峯",
    "線綫",
    "為爲",
    "偽僞",
    "眾衆",
    "麵麪",
    "污汙",
    "濕溼",
    "秘祕",
    "艷豔",
    "痴癡",
    "恆恒",
    "敘敍",
    "蘊藴",
    "蛻蜕",
    "臥卧",
    "蔥葱",
    "鉤鈎",
    "醞醖",
    "媼媪",
    "慍愠",
    "氳氲",
    "囪囱",
    "妝粧",
    "檯枱",
    "嘆歎",
    "唇脣",
    "灶竈",
    "粽糉",
    "皂皁",
]
# Surnames that are also the Simplified form of another character.
SURNAMES = "范于余岳郁涂朴沈游姜谷卜曲干丑"
# So many names are made up for each of the commoner ones.
COMMON_SURNAMES, NAMES = SURNAMES[:10], 2000
_NAME = re.compile("(.{0,4})[李劉蔡吳鄭趙郭](.{2,6})")
# For learning contexts: the most uses of a form, each slot's penalty, and the least weight kept.
EXAMPLES, PENALTIES, LEAST_WEIGHT = 30_000, np.full(8, 0.3, np.float32), 0.4
# Before any text is read, OpenCC's form and each other one count as this many uses, and words.
SAID_USES, OTHER_USES = 20, 0.2
SAID_WORDS, OTHER_WORDS = 5, 0.02
# In one word, what OpenCC says counts as this many uses.
OPENCC_USES = 4
# A form that OpenCC never gives needs this many uses, and this share of its character's.
LEAST_USES, LEAST_SHARE = 20, 0.01


def learn_characters(region: Region, reader: Reader, lines: Sequence[str]) -> Characters:
    """`lines` are the region's own."""
    other = next(each for each in REGIONS.values() if each.script != region.script)
    text = "\n".join([*lines, *_with_names(lines if region.script == "Traditional" else [])])
    variants, accepted = _variants(region, text)
    usual_forms = str.maketrans({pair[1]: pair[0] for pair in variants})
    blocks = blocks_of(text.translate(usual_forms).split("\n"))
    turned = in_threads(
        lambda block: "\n".join(through(block.split("\n"), *script_configs(region, other))), blocks
    )
    even = [pair for pair in zip(blocks, turned, strict=True) if len(pair[0]) == len(pair[1])]
    answers = [codes_of(block) for block, _ in even]
    readings = [Side.read([block[:-1]], reader).readings[0] for _, block in even]

    said = _as_opencc_spells(region, other, reader, usual_forms)
    uses = _uses([reading.folded for reading in readings], answers)
    folded, forms = _forms(said, uses, region)
    usual, native, foreign = _single_characters(region, other, usual_forms)
    fixed = [word for word, (spelt, *_) in table("STPhrases").items() if "台" in spelt]
    fixed = sorted(through(fixed, region.unfolding), key=len, reverse=True) * bool(variants)
    blank = Characters(
        usual, native, foreign, folded, forms, np.zeros(forms.shape, np.float32), Weights.none(),
        variants, accepted, fixed,
    )  # fmt: skip

    places = []
    for reading, answer in zip(readings, answers, strict=True):
        at, rows = blank.doubtful(reading)
        found, columns = (forms[rows] == answer[at, None]).nonzero()
        places.append(Places(WIDTH * rows[found] + columns, at[found], at[found] + 1))
    items, features = draw_uses(
        readings,
        places,
        np.full(forms.size, EXAMPLES),
        lambda r, p: form_features(r, reader, p.starts),
    )
    order = np.argsort(items // WIDTH + np.random.default_rng(0).random(len(items)) / 2)
    examples = Examples(
        *(x.astype(np.int32) for x in (items[order] // WIDTH, order, items[order] % WIDTH))
    )
    # Common forms are thinned out, which the examples must not take for rarity.
    counts = np.bincount(np.concatenate([each.items for each in places]), minlength=forms.size)
    drawn = (EXAMPLES / counts.clip(min=1)).clip(max=1).reshape(forms.shape)
    owners = folded * MULTIPLIER
    odds, hints = _trust_in_opencc(
        said, folded, forms, examples, features[order, WHOLE_WORD], drawn
    )
    start = Weights.of(owners[hints[0]], *hints[1:]).scores(owners[examples.sets], features[order])
    start += (odds + np.log(drawn))[examples.sets]
    learned = learn(examples, features, start, PENALTIES)
    sets: np.ndarray
    sets, met, weights = map(np.concatenate, zip(hints, learned, strict=True))
    weights = (weights - weights[:, :1]) * (forms[sets] > 0)
    kept = Weights.of(owners[sets], met, weights, LEAST_WEIGHT)
    return Characters(usual, native, foreign, folded, forms, odds, kept, variants, accepted, fixed)


def _variants(region: Region, text: str) -> tuple[list[str], str]:
    """Each pair of forms with the usual one first, and the others that the region accepts."""
    if region.script == "Simplified":
        return [], ""
    uses = np.bincount(codes_of(text), minlength=TABLE_SIZE)
    pairs = ["".join(sorted(pair, key=lambda one: -uses[ord(one)])) for pair in VARIANTS]
    rarer = (pair[1] for pair in pairs if _script_of(pair[1]) != "Simplified")
    return pairs, "".join(rare for rare in rarer if rare.encode(_standard(region), "ignore"))


def _standard(region: Region) -> str:
    """The encoding that has just the region's characters. Its usual superset has others' too."""
    usual = region.encodings[0]
    return {"cp950": "big5", "gb18030": "gb2312"}.get(usual, usual)


def _with_names(lines: Sequence[str]) -> Iterator[str]:
    """More names with each doubtful surname, which stands in for a common one in a passage."""
    passages = (found.groups() for line in lines[::3] for found in _NAME.finditer(line))
    for (before, after), surname in zip(
        islice(passages, NAMES * len(COMMON_SURNAMES)), cycle(COMMON_SURNAMES)
    ):
        yield before + surname + after


def _script_of(character: str) -> str | None:
    """By the common characters of the two national standards."""
    in_big5 = b"\xa4\x40" <= character.encode("big5", "ignore") <= b"\xc6\x7e"
    in_gb = bool(character.encode("gb2312", "ignore"))
    return None if in_big5 == in_gb else "Simplified" if in_gb else "Traditional"


def _single_characters(
    region: Region, other: Region, usual_forms: dict
) -> tuple[Codes, Codes, Codes]:
    """Each character's usual form; those of the region's script alone; those of the other's."""
    codes = np.flatnonzero(han_table()).astype(np.uint32)
    singles = list(text_of(codes))
    simple = through(singles, *(each.folding for each in REGIONS.values()))
    is_simplified = np.array([one == same for one, same in zip(singles, simple, strict=True)])
    if region.script == "Simplified":
        plain = "".join(singles).translate({ord(pair[1]): pair[0] for pair in VARIANTS})
        forms = codes_of("".join(through(list(plain), other.folding, "hk2s")))
        is_native = is_simplified & (codes_of("".join(through(singles, other.unfolding))) != codes)
    else:
        standard = through(singles, "hk2t", f"t2{region.name}")
        spelt = np.where(is_simplified, through(singles, region.unfolding), standard)
        forms, is_native = codes_of("".join(spelt).translate(usual_forms)), ~is_simplified
    scripts = np.array([_script_of(one) or "" for one in singles])
    is_shared = (scripts == "") & np.array(
        [bool(one.encode("gb2312", "ignore")) for one in singles]
    )
    is_foreign = (forms != codes) & (is_simplified != (region.script == "Simplified"))
    usual = np.stack([codes, forms])[:, codes != forms]
    return usual, codes[is_native & ~is_shared], codes[is_foreign & ~is_shared]


def _as_opencc_spells(
    region: Region, other: Region, reader: Reader, usual_forms: dict
) -> pl.DataFrame:
    """Each character in each word and alone: `folded`, `form`, `word` (a feature), `count`."""
    words = dictionary_words().filter(pl.col("word").str.len_chars() > 1)
    singles = list(text_of(np.flatnonzero(han_table()).astype(np.uint32)))
    plain, counts = words["word"].to_list(), words["count"].to_list()
    if region.script == "Simplified":
        # As the others spell them, which may fold apart: 計畫, 瞭解.
        befores, afters = [*plain, *through(plain, other.unfolding)], plain * 2
        counts, alone = counts + [count / 2 for count in counts], through(singles, other.folding)
        spelt = [*table("TSPhrases"), *through(regional_spellings(), other.unfolding)]
        befores, afters = befores + spelt, afters + through(spelt, other.folding)
        counts += [4.0] * len(spelt)
    else:
        befores, afters = plain, through(plain, region.unfolding)
        afters = _with_surnames(plain, afters, words["tag"].to_list())
        # Text that is in this script already may fold apart: 彷彿 beside 仿佛.
        befores, afters, counts = (
            plain + afters,
            afters * 2,
            counts + [count / 2 for count in counts],
        )
        singles = [
            one for one, key in zip(singles, reader.fold_all(singles), strict=True) if one == key
        ]
        alone = through(singles, region.unfolding)
    keys = reader.fold_all([*befores, *singles])
    spelt = "\n".join([*afters, *alone]).translate(usual_forms).split("\n")
    values = values_of(keys_of(keys)).astype(np.int32) | WHOLE_WORD << VALUE_BITS
    values[len(befores) :] = -1
    is_kept = np.array([len(a) == len(b) for a, b in zip(keys, spelt, strict=True)])
    is_kept[: len(befores)] &= reader.lexicon.numbers(keys[: len(befores)]) >= 0
    rows = np.repeat(
        np.flatnonzero(is_kept), [len(key) + 1 for key in np.array(keys, object)[is_kept]]
    )
    columns = (
        codes_of("\n".join(np.array(each, object)[is_kept]) + "\n") for each in (keys, spelt)
    )
    said = pl.DataFrame(dict(zip(("folded", "form"), columns, strict=True)))
    weights = np.append(
        counts, [1 + (one == key) for one, key in zip(singles, keys[len(befores) :], strict=True)]
    )
    return said.with_columns(word=values[rows], count=weights[rows]).filter(
        pl.col("folded") != LINE_END
    )


def _with_surnames(
    words: Sequence[str], spelt: Sequence[str], tags: Sequence[str | None]
) -> list[str]:
    """OpenCC lists few names, and writes 範 or 於 in the others."""
    listed = table("STPhrases")

    def mended(word: str, new: str, tag: str | None) -> str:
        is_name = tag == "nr" and len(word) == 3 and word[0] in SURNAMES and word[:2] not in listed
        is_named = word[0] == "姓" and word[1:] in SURNAMES
        return word if is_named else word[0] + new[1:] if is_name else new

    return list(map(mended, words, spelt, tags))


def _uses(folded: Sequence[Codes], answers: Sequence[Codes]) -> pl.DataFrame:
    pairs = pl.DataFrame({"folded": np.concatenate(folded), "form": np.concatenate(answers)})
    return pairs.group_by("folded", "form").agg(uses=pl.len().cast(pl.Float64))


def _forms(said: pl.DataFrame, uses: pl.DataFrame, region: Region) -> tuple[Codes, Codes]:
    """The folded characters that have several forms, and a row of those, commonest first."""
    listed = said.group_by("folded", "form").agg(pl.col("count").sqrt().sum())
    options = listed.join(uses, on=["folded", "form"], how="full", coalesce=True).fill_null(0)
    is_common = pl.col("uses") >= pl.max_horizontal(
        LEAST_USES, LEAST_SHARE * pl.sum("uses").over("folded")
    )
    is_own = pl.Series(
        [bool(chr(form).encode(_standard(region), "ignore")) for form in options["form"]]
    )
    options = options.filter(
        pl.col("folded") > 0x3400, (pl.col("count") > 0) | (is_common & is_own)
    )
    options = options.sort("folded", "uses", "count", "form", descending=[False, True, True, False])
    options = options.with_columns(rank=pl.int_range(pl.len()).over("folded"))
    options = options.filter(pl.col("rank") < WIDTH, pl.len().over("folded") > 1)
    folded, rows = np.unique(options["folded"], return_inverse=True)
    forms = np.zeros((len(folded), WIDTH), np.uint32)
    forms[rows, options["rank"]] = options["form"]
    return folded, forms


def _trust_in_opencc(
    said: pl.DataFrame,
    folded: Codes,
    forms: Codes,
    examples: Examples,
    in_word: NDArray,
    drawn: NDArray,
) -> tuple[Floats, tuple[NDArray, NDArray, NDArray]]:
    """The log odds of each form outside the dictionary's words, and what each word adds to them.

    Both count what the region writes where OpenCC gives some form. In words, each word counts
    once: a corpus full of 日誌 has no say about 同志, but one that always has 布 for 佈 does.
    """
    said = said.filter(pl.col("folded").is_in(pl.Series(folded).implode()))
    said = said.sort("count", "form", descending=True).unique(["folded", "word"], keep="first")
    sets = folded.searchsorted(said["folded"])
    is_form = forms[sets] == said["form"].to_numpy()[:, None]
    said = said.select("word", set=sets, column=is_form.argmax(axis=1)).filter(is_form.any(axis=1))
    alone, words = (
        said.filter((pl.col("word") < 0) == each).sort("set", "word") for each in (True, False)
    )
    seen = pl.DataFrame(
        {"set": examples.sets.astype(sets.dtype), "answer": examples.answers, "word": in_word}
    )
    seen = seen.join(
        words.with_row_index("row"), on=["set", "word"], how="left", maintain_order="left"
    )
    outside = seen.filter(pl.col("column").is_null()).select("set", "answer").to_numpy().T
    counts = OTHER_USES * (forms > 0)
    counts[alone["set"], alone["column"]] += SAID_USES
    np.add.at(counts, tuple(outside), 1 / drawn[tuple(outside)])

    inside = (
        seen.drop_nulls().group_by("row", "set", "column", "answer").len().sort("row", "answer")
    )
    shares = inside.select(pl.col("len") / pl.sum("len").over("row"))["len"].to_numpy()
    agreements = (OTHER_WORDS + SAID_WORDS * np.eye(WIDTH)) * (forms > 0)[:, None]
    np.add.at(agreements, tuple(inside.select("set", "column", "answer").to_numpy().T), shares)
    chances = agreements[words["set"], words["column"]]
    chances *= OPENCC_USES / chances.sum(axis=1, keepdims=True)
    rows, own, answers, uses = inside.select("row", "set", "answer", "len").to_numpy().T
    chances[rows, answers] += uses / drawn[own, answers]
    with np.errstate(divide="ignore", invalid="ignore"):
        odds = np.log(counts / counts.max(axis=1, keepdims=True))
        leads = np.log(chances / chances.max(axis=1, keepdims=True)) - odds[words["set"]]
    leads = np.nan_to_num(leads - leads[:, :1])
    return odds.astype(np.float32), (words["set"].to_numpy(), words["word"].to_numpy(), leads)
