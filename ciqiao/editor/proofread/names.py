"""Likely names of people and titles of works, which a converter should seldom touch."""

import re
from collections import Counter, defaultdict
from functools import cache
from typing import NamedTuple

from ciqiao.runtime.editions import jieba_dictionary
from ciqiao.text.script import HAN, fold

# The commonest first characters of the dictionary's people count as surnames.
SURNAMES = 300
# jieba's tags for people, and for other names.
_PERSON, _PROPER = ("nr", "nrfg"), ("nr", "nrfg", "nrt")
# What follows a person: a title, or a verb of speech or gesture.
_CUE = re.compile(
    "先生|小姐|女士|太太|老师|教授|医生|同学|说|道|问|答|笑|叹|喊|想|看|点|摇|表示|指出|认为|强调"
)
_MARKED = re.compile(rf"(?<=《){HAN}{{2,12}}(?=》)")
# A character this common as a word of its own is grammar, and no part of a given name.
GRAMMAR_COUNT = 60_000
# The dictionary tags many ordinary words as names. Those above this count are taken for words.
COMMON_COUNT = 200
# The share of a name's uses that its next character may follow before it counts as part of it.
BOUND_SHARE = 0.8
LEAST_OPENING_SHARE = 0.25


class _Dictionary(NamedTuple):
    words: frozenset[str]  # of two or three characters, but for names
    surnames: str
    grammar: frozenset[str]


@cache
def _dictionary() -> _Dictionary:
    text = fold(jieba_dictionary().read_text("utf-8"))
    entries = re.findall(rf"^({HAN}{{1,3}}) (\d+) (\w+)$", text, re.MULTILINE)
    people = Counter(word[0] for word, _, tag in entries if tag in _PERSON and len(word) == 3)
    grammar = {w for w, count, _ in entries if len(w) == 1 and int(count) >= GRAMMAR_COUNT}
    words = {
        word
        for word, count, tag in entries
        if tag not in _PROPER or (len(word) == 2 and int(count) > COMMON_COUNT)
    }
    surnames = "".join(first for first, _ in people.most_common(SURNAMES) if first not in grammar)
    return _Dictionary(frozenset(words), surnames, frozenset(grammar))


def likely_names(text: str) -> list[str]:
    """As the text first spells each, the most used first."""
    folded = fold(text)
    places = _people(folded)
    for title in _MARKED.finditer(folded):
        places.setdefault(title[0], [title.start()])
    ranked = sorted(places, key=lambda name: -len(places[name]))
    return [text[places[name][0] :][: len(name)] for name in ranked]


def _people(text: str) -> dict[str, list[int]]:
    """A surname and one or two characters that recur, open clauses, and speak or bear a title."""
    words, surnames, grammar = _dictionary()
    places: dict[str, list[int]] = defaultdict(list)
    for found in re.finditer(f"(?=([{surnames}]{HAN}{{1,2}}))", text):
        for name in {found[1], found[1][:2]}:
            places[name].append(found.start())

    def is_person(name: str, starts: list[int]) -> bool:
        if len(starts) < 2 or name in words or not grammar.isdisjoint(name):
            return False
        after = Counter(text[start + len(name) : start + len(name) + 1] for start in starts)
        following, uses = after.most_common(1)[0]
        is_part = following.isalpha() and uses > BOUND_SHARE * len(starts)
        is_overlong = len(name) == 3 and len(starts) < BOUND_SHARE * len(places[name[:2]])
        opening = sum(not text[start - 1 : start].isalpha() for start in starts)
        return (
            not (is_part or is_overlong)
            and opening >= LEAST_OPENING_SHARE * len(starts)
            and any(_CUE.match(text, start + len(name)) for start in starts)
        )

    return {name: starts for name, starts in places.items() if is_person(name, starts)}
