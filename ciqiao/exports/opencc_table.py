"""The converter as a table, for tools that know no context and take the longest match.

The table has the pairs that hold in any context, and guards: longer entries for the words that a
pair would else be carved out of. Each guard says what the decoder makes of it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from heapq import nsmallest
from itertools import islice, product, takewhile
from string import ascii_letters, digits

import numpy as np
import polars as pl

from ciqiao.convert import builtin
from ciqiao.convert.converter import Converter, reviser_of
from ciqiao.convert.decoder import Decoder
from ciqiao.convert.layer import Pair
from ciqiao.convert.model import Model
from ciqiao.convert.options import Options
from ciqiao.convert.reading import Reader
from ciqiao.convert.scoring import sigmoid
from ciqiao.convert.selection import Run
from ciqiao.regions import Region
from ciqiao.training.opencc_tables import script_configs, table, through

# A table cannot tell who wrote a line, so these are every line's log odds for the source.
SOURCE_ODDS = -0.9
MOST_SPELLINGS = 48
# For each place at which two words can meet inside a term: how many words to try on each side,
# and how many of their meetings.
NEIGHBOURS, MEETINGS = 12, 40
MOST_COST, COMMON_WORDS = 156, 30_000


def _decoder(
    source: Region, target: Region, models: Sequence[Model] = (), known: Sequence[Pair] = ()
) -> Decoder:
    options = Options(np.inf, {(source.name, target.name): known}, source=source.name)
    return reviser_of(Converter(models, options, has_builtin=False), target.name).decoder


def safe_pairs(model: Model, source: Region, target: Region, min_confidence: float) -> list[Pair]:
    """Folded terms, with the partners that are known, or confident enough with no context."""
    decoder = _decoder(source, target, [model])
    stack, known = decoder.pooling(source.name).stack, decoder.glossary.known
    text = decoder.read("\n".join(stack.words[np.unique(stack.owners)]))
    judged = decoder.judge(text, Run())
    _, starts, ends = judged.places
    is_alone = (text.codes[starts - 1] == text.codes[-1]) & (text.codes[ends] == text.codes[-1])
    confidences = sigmoid(judged.odds) * sigmoid(judged.ratios + SOURCE_ODDS)
    rows = np.flatnonzero(is_alone & (ends - starts > 1) & (confidences >= min_confidence))
    pairs = judged.pairs[rows[confidences[rows].argsort(kind="stable")]]
    safe = dict(zip(stack.words[stack.owners[pairs]], stack.partners[pairs], strict=True))
    return sorted((safe | dict(zip(known.words, known.firsts, strict=True))).items())


def _by_frequency() -> Iterator[tuple[str, int]]:
    """The lexicon's words with their costs, commonest first."""
    words, costs = builtin.language().words(), builtin.language().reader.costs
    return ((words[row], int(costs[row])) for row in costs.argsort(kind="stable").tolist())


def own_spellings(source: Region, target: Region) -> list[Pair]:
    """Common words that the target spells otherwise than OpenCC does (周三 as 週三)."""
    common = islice((word for word, _ in _by_frequency() if word[1:]), COMMON_WORDS)
    words = through(list(common), source.unfolding)
    stock = through(words, *script_configs(source, target))
    spelt = zip(words, _converted(words, _decoder(source, target)), stock, strict=True)
    return [(word, own) for word, own, usual in spelt if own != usual]


def _converted(lines: Sequence[str], decoder: Decoder) -> list[str]:
    return decoder.decide("\n".join(lines)).converted.split("\n")[: len(lines)]


def guarded_table(
    source: Region, target: Region, pairs: Sequence[Pair], spellings: Sequence[Pair] = ()
) -> dict[str, str]:
    """Entries that apply these pairs, in any spelling, wherever their terms are words."""
    decoder = _decoder(source, target, known=pairs)
    reader = decoder.reader
    partners = {reader.fold(term): partner for term, partner in reversed(pairs)}
    forms = _forms(reader, source)
    entries = {
        spelling: partner
        for term, partner in partners.items()
        for spelling in _spellings(term, forms)
    }
    entries = dict(spellings) | entries
    probes = sorted({*_probes(partners, decoder.glossary.renderings.words)} - partners.keys())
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


def _probes(terms: Collection[str], others: Sequence[str]) -> Iterator[str]:
    """Words that hold a term, and likely pairs of words that spell one where they meet."""
    if not terms:
        return
    words = pl.Series([*builtin.language().words(), *others], dtype=pl.String)
    yield from words.filter(words.str.contains_any(list(terms)))
    splits = [(term[:at], term[at:]) for term in terms for at in range(1, len(term))]
    ending: dict[str, list[tuple[str, float]]] = {head: [] for head, _ in splits}
    starting: dict[str, list[tuple[str, float]]] = {tail: [] for _, tail in splits}
    for word, cost in takewhile(lambda each: each[1] <= MOST_COST, _by_frequency()):
        for size in range(1, len(word) + 1):
            for found in (ending.get(word[-size:]), starting.get(word[:size])):
                if found is not None and len(found) < NEIGHBOURS:
                    found.append((word, cost))
    for head, tail in splits:
        meetings = product(ending[head], starting[tail])
        likeliest = nsmallest(MEETINGS, meetings, lambda each: each[0][1] + each[1][1])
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
