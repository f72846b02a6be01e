"""The converter as a table, for tools that know no context and take the longest match.

The table has the pairs that hold in any context, and guards: longer entries for the words that a
pair would else be carved out of. Each guard says what the decoder makes of it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from heapq import nlargest
from itertools import islice, product
from string import ascii_letters, digits

import numpy as np
import polars as pl

from ciqiao.convert.decoder import Decoder, Wishes
from ciqiao.convert.lists import Pair
from ciqiao.convert.model import Model
from ciqiao.convert.opencc_tables import script_configs, table, through
from ciqiao.convert.reading import Reader
from ciqiao.regions import Region

# A table cannot tell who wrote a line, so this stands for every line's chance of the source's.
SOURCE_SHARE = 0.28
MOST_SPELLINGS = 48
# For each place at which two words can meet inside a term: how many words to try on each side,
# and how many of their meetings.
NEIGHBOURS, MEETINGS = 12, 40
LEAST_COUNT, COMMON_WORDS = 10, 30_000


def safe_pairs(decoder: Decoder) -> list[Pair]:
    """Folded terms, with the partners that are confident enough with no context at all."""
    rules = decoder.rules
    terms = np.flatnonzero(rules.partners[:, 1] >= 0)
    columns, confidences = rules.choose(terms, np.full(len(terms), SOURCE_SHARE), 0)
    is_safe = decoder.is_accepted(terms, confidences)
    chosen = zip(terms[is_safe], rules.partners[terms, columns][is_safe], strict=True)
    return [(rules.terms[term], rules.spellings[partner]) for term, partner in chosen]


def own_spellings(model: Model, target: int) -> list[Pair]:
    """Common words that the target's text spells otherwise than OpenCC does (周三 as 週三)."""
    decoder = Decoder(replace(model, known=()), target, Wishes(np.inf))
    common = model.reader.lexicon.entries.filter(pl.col("word").str.len_chars() > 1)
    common = common.sort("count", descending=True, maintain_order=True).head(COMMON_WORDS)
    words = through(common["word"].to_list(), decoder.source.unfolding)
    stock = through(words, *script_configs(decoder.source, decoder.target))
    spelt = zip(words, _converted(words, decoder), stock, strict=True)
    return [(word, own) for word, own, usual in spelt if own != usual]


def _converted(lines: Sequence[str], decoder: Decoder) -> list[str]:
    return decoder.text_of(decoder.decide("\n".join(lines))).split("\n")[: len(lines)]


def guarded_table(
    model: Model, target: int, pairs: Sequence[Pair], spellings: Sequence[Pair] = ()
) -> dict[str, str]:
    """Entries that apply these pairs, in any spelling, wherever their terms are words."""
    known = pairs if target else [(partner, term) for term, partner in pairs]
    decoder = Decoder(replace(model, known=()), target, Wishes(np.inf, known))
    reader, source = decoder.reader, decoder.source
    partners = {reader.fold(term): partner for term, partner in reversed(pairs)}
    forms = _forms(reader, source)
    entries = {
        spelling: partner
        for term, partner in partners.items()
        for spelling in _spellings(term, forms)
    }
    entries = dict(spellings) | entries
    probes = sorted({*_probes(reader, partners, decoder.rules.terms)} - partners.keys())
    probes = through(probes, source.unfolding)
    answers = _converted(probes, decoder)
    # OpenCC's own phrases take part in its matching, and may hide a term.
    matched = dict.fromkeys(table("STPhrases") if source.script == "Simplified" else ()) | entries
    for probe, answer in sorted(zip(probes, answers, strict=True), key=lambda each: len(each[0])):
        if reader.fold(_applied(probe, matched, entries)) != reader.fold(answer):
            matched[probe] = entries[probe] = answer
    return _latin_guards(entries, decoder) | entries


def _forms(reader: Reader, source: Region) -> dict[str, list[str]]:
    """For each folded character, those that the source may write for it."""
    forms = defaultdict(list)
    common = "gb2312" if source.script == "Simplified" else source.encodings[0]
    for written, folded in zip(*(map(chr, row) for row in reader.folds), strict=True):
        if written.encode(common, "ignore") and not written.isspace():
            forms[folded].append(written)
    for folded, written in forms.items():
        if folded.encode(common, "ignore"):
            written.insert(0, folded)
    return forms


def _spellings(term: str, forms: dict[str, list[str]]) -> set[str]:
    """Every form of each character. Letters vary together: usb, USB, Usb, and at full width."""
    choices = ([c] if c.isascii() and c.isalnum() else forms.get(c, [c]) for c in term)
    spelt = ["".join(each) for each in islice(product(*choices), MOST_SPELLINGS)]
    cased = {case(each) for each in spelt for case in (str, str.upper, str.title)}
    wide = {ord(c): ord(c) + 0xFEE0 for c in ascii_letters + digits}
    return cased | {each.translate(wide) for each in cased}


def _probes(reader: Reader, terms: Collection[str], others: Sequence[str]) -> Iterator[str]:
    """Words that hold a term, and likely pairs of words that spell one where they meet."""
    entries = reader.lexicon.entries.sort("count", descending=True, maintain_order=True)
    words = pl.concat([entries["word"], pl.Series(others, dtype=pl.String)])
    yield from words.filter(words.str.contains_any(list(terms)))
    splits = [(term[:at], term[at:]) for term in terms for at in range(1, len(term))]
    ending: dict[str, list[tuple[str, float]]] = {head: [] for head, _ in splits}
    starting: dict[str, list[tuple[str, float]]] = {tail: [] for _, tail in splits}
    for word, count in entries.filter(pl.col("count") >= LEAST_COUNT).iter_rows():
        for size in range(1, len(word) + 1):
            for found in (ending.get(word[-size:]), starting.get(word[:size])):
                if found is not None and len(found) < NEIGHBOURS:
                    found.append((word, count))
    for head, tail in splits:
        meetings = product(ending[head], starting[tail])
        likeliest = nlargest(MEETINGS, meetings, lambda each: each[0][1] * each[1][1])
        yield from (left + right for (left, _), (right, _) in likeliest)


def _applied(text: str, matched: Collection[str], entries: dict[str, str]) -> str:
    """What OpenCC does: at each place, our longest entry, or else its own longest phrase."""
    parts = []
    while text:
        heads = [text[:end] for end in range(len(text), 0, -1) if text[:end] in matched]
        head = next(filter(entries.__contains__, heads), heads[0] if heads else text[0])
        parts.append(entries.get(head, head))
        text = text[len(head) :]
    return "".join(parts)


def _latin_guards(entries: dict[str, str], decoder: Decoder) -> dict[str, str]:
    """A term that starts or ends with a letter is no term within a longer string: CPU盘点."""
    letters = ascii_letters + digits
    probes = [letter + term for term in entries if term[0] in letters for letter in letters]
    probes += [term + letter for term in entries if term[-1] in letters for letter in letters]
    answers = _converted(probes, decoder)
    return dict(zip(probes, answers, strict=True))
