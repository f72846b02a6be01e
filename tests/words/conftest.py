from dataclasses import dataclass
from itertools import islice
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest

from ciqiao.corpus.lexicon import Lexicon
from ciqiao.corpus.segment import cut
from ciqiao.text.codes import encode
from ciqiao.text.script import fold
from ciqiao.words.candidates import elect, marked_spans, nominate
from ciqiao.words.survey import Survey, survey_tokens
from ciqiao.words.terms import Terms

NAMES = ["納坦雅胡", "執行緒", "阿拉伯聯合大公國"]
PARTICLES = list("的了在是和把")


@dataclass
class Language:
    """Text in an invented vocabulary, of which the dictionary lacks `hidden`."""

    lines: list[list[str]]
    known: list[str]
    hidden: list[str]

    def write(self, folder):
        texts = {
            "text.txt": ["".join(line) for line in self.lines],
            "gold.txt": [" ".join(line) for line in self.lines],
            "dictionary.txt": self.known,
        }
        for name, lines in texts.items():
            (folder / name).write_text("\n".join(lines), "utf-8")
        return [str(folder / name) for name in texts]


@pytest.fixture(scope="session")
def language():
    random = np.random.default_rng(0)
    taken = fold("".join(NAMES + PARTICLES))
    characters = list(dict.fromkeys(fold("".join(map(chr, range(0x5000, 0x5400))))))
    characters = [character for character in characters if character not in taken]
    sizes = random.choice([2, 3, 4], 1500, p=[0.7, 0.2, 0.1])
    words = list(dict.fromkeys("".join(random.choice(characters, size)) for size in sizes))
    # As in real text, some words have characters that nothing else uses.
    rare = [
        character for character in map(chr, range(0x8400, 0x8900)) if fold(character) == character
    ]
    rare = iter(character for character in rare if character not in taken + "".join(characters))
    words[::7] = ["".join(islice(rare, len(word))) for word in words[::7]]
    vocabulary = PARTICLES + words[:200] + NAMES + words[200:]
    chances = 1 / (np.arange(len(vocabulary)) + 15)
    drawn = random.choice(vocabulary, (9000, 7), p=chances / chances.sum()).tolist()
    hidden = words[::5] + NAMES
    known = [word for word in vocabulary if word not in hidden] + characters
    return Language([[*line, "。"] for line in drawn], known, hidden)


@pytest.fixture
def tabled():
    """The term table of a short folded text, and the survey of the dictionary's cut."""

    def build(text, counts, most=10_000):
        codes = encode(text)
        dictionary = Lexicon.of(pl.DataFrame({"word": list(counts), "count": counts.values()}))
        batch = SimpleNamespace(codes=lambda: codes)
        nominated = nominate(codes, cut(codes, dictionary), marked_spans(codes, [], 8), 8)
        terms = Terms.gather(dictionary, elect([nominated.lazy()], [batch], 2, most))
        tokens = terms.cut(codes, terms.log_probabilities(terms.expected * ~terms.candidates))
        wanted = (terms.han | terms.mixed) & (terms.lengths > 1)
        return terms, Survey.merge(
            [survey_tokens(codes, tokens, terms, wanted, count_strings=True)]
        )

    return build
