"""Telling the strings that must not teach: untranslated, copied, stale or misaligned ones."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ciqiao.align.parallel.links import with_phrases
from ciqiao.formats.twins import features_of, likeness
from ciqiao.regions import SIDES
from ciqiao.text.codes import decode, encode
from ciqiao.text.script import HAN, script_of

LONGEST_STRING = 2000
# One side may have this many times the other's Han characters, and a few more.
MOST_LENGTH_RATIO = 2.5
LENGTH_SLACK = 4
# The share of a string's Han characters that must be the same, or in links seen elsewhere too.
LEAST_SUPPORT = 0.3
# A string this short may be a single term, which can differ wholly and be seen only once.
LONGEST_TERM = 6
NEIGHBOURHOOD = 9
# A word is one that translators change if they kept less than this share of so many uses.
MOST_KEPT, LEAST_USES = 0.1, 5
LEAST_COPIED_LENGTH = 8
SLIP_MARGIN = 0.2
BATCH = 2000

_PLACEHOLDER = r"\{[A-Za-z0-9_]+\}|%(?:\([A-Za-z_]+\))?[sd@]"


def strings_of(firsts: Sequence[str], seconds: Sequence[str]) -> pl.DataFrame:
    """One line each. A lone surrogate, which JSON can hold and Arrow cannot, is replaced."""
    columns = [[decode(encode(text)) for text in side] for side in (firsts, seconds)]
    strings = pl.DataFrame(columns, dict.fromkeys(SIDES, pl.String), orient="col")
    return strings.select(pl.all().str.replace_all("[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]", " "))


def plausible(strings: pl.DataFrame) -> pl.DataFrame:
    """The strings that look translated before any word is aligned."""
    first, second = (pl.col(side).str.count_matches(HAN) for side in SIDES)
    shorter, longer = pl.min_horizontal(first, second), pl.max_horizontal(first, second)
    # Small numbers are often spelt out.
    numbers = [pl.col(side).str.extract_all("[0-9]{2,}").list.sort() for side in SIDES]
    is_stale = (numbers[0] != numbers[1]) & pl.all_horizontal(
        each.list.len() > 0 for each in numbers
    )
    return strings.filter(
        shorter > 0,
        longer <= MOST_LENGTH_RATIO * shorter + LENGTH_SLACK,
        *(pl.col(side).str.len_chars() <= LONGEST_STRING for side in SIDES),
        ~is_stale,
        pl.col("first").pipe(_placeholders) == pl.col("second").pipe(_placeholders),
        ~_has_slipped(strings),
        ~_in_wrong_script(strings),
    )


def _placeholders(text: pl.Expr) -> pl.Expr:
    # A translator may number the arguments, to change their order.
    unnumbered = text.str.replace_all(r"%[0-9]+\$", "%")
    return unnumbered.str.extract_all(_PLACEHOLDER).list.unique().list.sort()


def _has_slipped(strings: pl.DataFrame) -> pl.Series:
    """Whether a translation is clearly more like the string above or below than like its own."""
    slipped: list[bool] = []
    for batch in strings.iter_slices(BATCH):
        ones, others = (features_of(batch[side].to_list()) for side in SIDES)
        slipped += (
            max(likeness(one, other) for one in ones[max(at - 1, 0) : at + 2])
            > likeness(ones[at], other) + SLIP_MARGIN
            for at, other in enumerate(others)
        )
    return pl.Series(slipped, dtype=pl.Boolean)


def _in_wrong_script(strings: pl.DataFrame) -> pl.Expr:
    """Whether a side is written as the other is, where most strings show that they differ."""
    characters = set("".join(strings["first"])) | set("".join(strings["second"]))
    scripts = {character: script_of(character * 3) for character in sorted(characters)}
    simplified, traditional = (
        "[\0" + "".join(each for each in scripts if scripts[each] == script) + "]"
        for script in ("Simplified", "Traditional")
    )
    leaning = [
        (text.count_matches(traditional).cast(int) - text.count_matches(simplified)).sign()
        for text in (pl.col(side).str for side in SIDES)
    ]
    usual = strings.select((leaning[1] - leaning[0]).sum().sign()).item()
    differing = strings.select((leaning[0] * leaning[1] < 0).sum()).item()
    alike = strings.select((leaning[0] * leaning[1] > 0).sum()).item()
    if differing < 0.05 * alike:
        return (leaning[0] * leaning[1] < 0) | pl.lit(False)
    return (leaning[0] * usual > 0) | (leaning[1] * usual < 0)


def is_fit(folded: pl.DataFrame, links: pl.DataFrame) -> pl.Series:
    """For each string, whether its links look like a translator's."""
    first, second = pl.col("first"), pl.col("second")
    han = folded.select(pl.all().str.extract_all(HAN))
    sizes = han.select(first.list.len() + second.list.len()).to_series().to_numpy()
    is_same = (han["first"] == han["second"]).to_numpy()
    phrases = with_phrases(links, folded).filter(first.str.contains(HAN))
    shared = first.str.split("").list.set_intersection(second.str.split("")).list.len()
    is_attested = pl.col("string").n_unique().over(SIDES) > 1
    phrases = phrases.with_columns(differs=~is_same[phrases["string"].to_numpy()])
    uses = pl.col("differs").sum().over("first")
    kept = (pl.col("differs") & (first == second)).sum().over("first")
    signs = phrases.select(
        support=pl.when(is_attested)
        .then(first.str.len_chars() + second.str.len_chars())
        .otherwise(2 * shared),
        linked=first.str.len_chars() + second.str.len_chars(),
        # Each word has another counterpart that is well known.
        is_refuted=~is_attested & (shared == 0) & pl.all_horizontal(
            pl.len().over(side) > LEAST_USES for side in SIDES
        ),
        is_changed=(uses >= LEAST_USES) & (kept < MOST_KEPT * uses),
    )  # fmt: skip
    support, linked, refuted, changed = (
        np.bincount(phrases["string"].to_numpy(), sign.to_numpy(), len(folded)) for sign in signs
    )
    is_supported = support >= LEAST_SUPPORT * sizes
    around = (
        pl.Series(is_supported).cast(float).rolling_mean(NEIGHBOURHOOD, min_samples=1, center=True)
    )
    is_term = (sizes <= 2 * LONGEST_TERM) & (linked > sizes / 2) & (refuted == 0)
    # Among strings that are unlike too, it is rather one of a run that has slipped.
    is_term &= around.to_numpy() >= 0.5
    is_copied = is_same & (sizes >= 2 * LEAST_COPIED_LENGTH) & (changed > 0)
    return pl.Series((is_supported | is_term) & ~is_copied)
