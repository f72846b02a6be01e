"""What the classifier sees of a word and its likeliest full form: dense and lexical features."""

from collections.abc import Iterator

import polars as pl

from ciqiao.abbreviations.mining.analogies import ANALOGIES
from ciqiao.abbreviations.mining.contexts import NEIGHBOURS, SIDES
from ciqiao.abbreviations.patterns import NEGATIONS
from ciqiao.words.features import NUMERALS

PLACE_KINDS = list("省市县州")
# Patterns for jieba's tags.
TAGS = {
    "an abbreviation": "^j",
    "a person": "^nr",
    "another name": "^n[stz]",
    "a noun": "^ng?$",
    "a verbal noun": "^vn",
    "a verb": "^v[^n]?$",
    "an adjective": "^[abz]",
    "an adverb": "^d",
    "a number": "^[mq]",
    "a phrase": "^[il]",
    "unlisted": "^$",
}
PATTERNS = ["101", "110", "011", "1010", "1001", "0110", "0101"]
MILLION = 1e6

_abbr, _form, _bits = pl.col("abbr"), pl.col("form"), pl.col("bits")
_size, _form_size = _abbr.str.len_chars(), _form.str.len_chars()
_words, _parts = pl.col("words").list, pl.col("parts").list.len()
_kind, _is_place = pl.col("abbr_tag").str.head(1), pl.col("is_place")
_rarer = pl.min_horizontal("abbr_count", "form_count")
_shortened = _parts - pl.col("lost") - pl.col("whole")
_log_million = pl.lit(MILLION).log()

IS_ATOMIC = _size == 1
IS_UNBROKEN = _form.str.contains(_abbr, literal=True)
# From several places in a much longer form, though the places may touch (黄金价格, 金价).
IS_GATHERED = (~IS_UNBROKEN | (_shortened > 1)) & (_form_size > _size + 1)
IS_NEGATION_LOST = _form.str.count_matches(NEGATIONS) > _abbr.str.count_matches(NEGATIONS)
# The short form's uses in a million words.
COMMONNESS = pl.col("frequency").exp() * pl.col("abbr_count") / pl.col("form_count")

_OF_USE = {
    "share among its forms": pl.col("share").log(),
    "share with nested forms": pl.col("nested_share").log(),
    "share of longer forms": pl.col("longer_share").sqrt(),
    "similar contexts": pl.col("similarity").sqrt(),
    "same neighbours": (pl.col("substitution") + 0.003).log(),
    # A cosine counts for less when it rests on a few occurrences.
    "often the same neighbours": pl.col("substitution") * _rarer / (_rarer + 2),
    "same passages": pl.col("proximity"),
    "same sentences": pl.col("closeness"),
    "form has the word near": pl.col("accompanied"),
    "word has the form near": pl.col("accompanies"),
    "word's spread": pl.col("abbr_spread"),
    "form's spread": pl.col("form_spread"),
    "named side by side": pl.col("listed") > 0,
    "glossed": pl.col("glossed") > 0,
    "word's frequency": COMMONNESS.log(),
    "word's count": pl.col("abbr_count").log(),
    "form's frequency": pl.col("frequency"),
    "form's count": pl.col("form_count").log(),
    "commoner than its form": (pl.col("abbr_count") / pl.col("form_count")).log1p(),
    "form is a fragment": pl.col("boundness"),
    "share recovered": pl.col("recovered") / pl.col("abbr_count").clip(1, 200),
    **{f"{side} {name}": pl.col(f"{side}_{name}") for side in SIDES for name in NEIGHBOURS},
}
_OF_SHAPE = {
    "pattern": pl.col("log_probability"),
    "one character": IS_ATOMIC,
    "three characters or more": _size > 2,
    "share kept": _size / _form_size,
    "long form": _form_size > 2,
    "not in its form": pl.col("log_probability").is_null(),
    "unbroken": IS_UNBROKEN & ~IS_ATOMIC,
    "unbroken, in the same passages": (IS_UNBROKEN & ~IS_ATOMIC) * pl.col("proximity"),
    "start kept": _bits.str.starts_with("1"),
    "end kept": _bits.str.ends_with("1"),
    "end cut off": _form.str.starts_with(_abbr),
    "only a place's kind cut off": _form.str.strip_prefix(_abbr).is_in(PLACE_KINDS),
    "negation lost": IS_NEGATION_LOST,
    "form has a numeral": _form.str.contains_any(NUMERALS),
    **{f"pattern {bits}": _bits == bits for bits in PATTERNS},
}
_OF_PARTS = {
    "words": _words.len(),
    "parts": _parts,
    "lone characters": _words.eval(pl.element().str.len_chars() == 1).list.sum(),
    "words shortened": _shortened,
    "three words shortened": _shortened > 2,
    "a character of each word": (pl.col("lost") == 0) & (_shortened == _size),
    "pmi": (pl.col("frequency") - _log_million - pl.col("chance_share")) / (_parts - 1).clip(1),
    "rarest word lost": pl.col("lost_share") + _log_million,
    **{
        name.replace("_", " "): pl.col(name)
        for name in (
            *("lost", "whole", "qualifies", "joins", "lost_qualifies", "lost_joins"),
            *(f"{end}_is_{fate}" for end in ("first", "last") for fate in ("lost", "whole")),
            *(f"{end}_{of}" for end in ("least", "most") for of in ("share", "hold", "freedom")),
        )
    },
}
_OF_DICTIONARY = {
    "word's count in the dictionary": pl.col("abbr_listed").log1p(),
    "form's count in the dictionary": pl.col("form_listed").log1p(),
    "place": _is_place & IS_ATOMIC,
    "place's first character": _is_place & IS_ATOMIC & _form.str.starts_with(_abbr),
    "place in the same passages": (_is_place & IS_ATOMIC) * pl.col("proximity"),
    **{f"tagged as {of}": _kind == pl.col(f"{of}_tag").str.head(1) for of in ("first", "last")},
    **{
        f"{of} is {name}": pl.col(f"{of}_tag").str.contains(pattern)
        for of in ("abbr", "form", "first", "last")
        for name, pattern in TAGS.items()
    },
}
ALONE = _OF_USE | _OF_SHAPE | _OF_PARTS | _OF_DICTIONARY
AMONG = ALONE | {"support": pl.col("support").log1p()} | {name: pl.col(name) for name in ANALOGIES}


def lexical_features(pairs: pl.DataFrame) -> Iterator[list[str]]:
    """What each pair may have in common with others, letter for letter.

    These are its pattern and tags, the piece kept of each word (委员会>委), the characters at its
    ends (^农, 会$), and those that it drops, as such (市) and by place (市-, -市-, -市).
    """
    columns = "abbr", "form", "bits", "parts", "abbr_tag", "first_tag", "last_tag"
    for abbr, form, bits, parts, tag, first, last in pairs.select(columns).iter_rows():
        found = [f"{part['word']}>{part['piece']}" for part in parts]
        if len(abbr) > 1:
            found += [bits, f"{first} {last} {bits}", f"{tag}:{first}-", f"{tag}:-{last}"]
            found += [f"^{abbr[0]}", f"{abbr[-1]}$"]
        for at, character in enumerate(form):
            if bits[at] == "0":
                before, after = ("-" * ("1" in side) for side in (bits[:at], bits[at:]))
                placed = before + character + after
                found += [character, placed] if len(abbr) > 1 else [f"({placed})"]
        yield list(dict.fromkeys(found))
