"""A translation memory: a string that was translated whole gets that translation."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from string import punctuation

import numpy as np

from ciqiao.convert.document import Text
from ciqiao.convert.edits import GLOSSARY, MEMORY, Edits, covered
from ciqiao.convert.keys import Flags, Places
from ciqiao.convert.layer import Pair
from ciqiao.convert.reading import Reader, codes_of
from ciqiao.regions import REGIONS, Region
from ciqiao.text.codes import Codes

_has_syntax = re.compile(r"""[<>{}\[\]%$&\\"'=/@#*_`|]""").search


@dataclass(frozen=True)
class Memory:
    translations: Mapping[str, str]
    rejected: Collection[Pair]
    target: Region
    reader: Reader

    def applied(self, text: Text, respelled: Codes, edits: Edits) -> tuple[Codes, Edits]:
        """The user's lists outrank it."""
        respelled, is_replaced, found = respelled.copy(), np.zeros(len(respelled), np.bool_), []
        for start, old in self._held_lines(text):
            end, new = start + len(old), self.translations[old]
            own = edits.where(np.arange(*edits.starts.searchsorted([start, end])))
            keys = self.reader.fold(old), self.reader.fold(new)
            is_allowed = all(
                word in new for word in own.words[own.origins == GLOSSARY]
            ) and not any(term in keys[0] and partner in keys[1] for term, partner in self.rejected)
            if new and is_allowed and (made := _changes(old, new, keys, text.is_held[start:end])):
                respelled[start:end], is_replaced[start:end] = made[0], True
                found.append(
                    made[1]._replace(starts=made[1].starts + start, ends=made[1].ends + start)
                )
        if not found:
            return respelled, edits
        remembered = Edits._make(map(np.concatenate, zip(*found, strict=True)))
        return respelled, edits.clear_of(is_replaced).joined(remembered)

    def _held_lines(self, text: Text) -> Iterator[tuple[int, str]]:
        """A line in the target's script may be a translation that reads like another's source."""
        shares_script, start = REGIONS[text.source].script == self.target.script, 0
        for line, script in zip(text.string.split("\n"), text.scripts.tolist(), strict=True):
            if (string := line.strip()) in self.translations and (shares_script or script <= 0):
                yield start + line.index(string), string
            start += len(line) + 1


def _changes(old: str, new: str, keys: Pair, is_held: Flags) -> tuple[Codes, Edits] | None:
    """The new characters and words of a string, unless they would touch its placeholders."""
    # A mark that comes to open or close a value may turn into syntax, as % does in YAML.
    if any(new[at] != old[at] and new[at] in punctuation for at in (0, -1)):
        return None
    respelled = codes_of(old).copy()
    spans: list[list[int]] = []
    for step, first, last, begin, end in SequenceMatcher(None, *keys, autojunk=False).get_opcodes():
        if step == "equal":
            respelled[first:last] = codes_of(new[begin:end])
            continue
        # An insertion takes a neighbour along, since an edit needs a place in the file.
        if first == last and first and not is_held[first - 1]:
            first, begin = first - 1, begin - 1
        elif first == last:
            last, end = last + 1, end + 1
        if spans and first < spans[-1][1]:
            first, _, begin, _ = spans.pop()
        spans.append([first, last, begin, end])
    firsts, lasts = np.array([span[:2] for span in spans], np.intp).reshape(-1, 2).T
    if lasts.max(initial=0) > len(old):
        return None
    if (is_held & (covered(firsts, lasts, len(old)) | (respelled != codes_of(old)))).any():
        return None
    changed = [old[a:b] + new[c:d] for a, b, c, d in spans]
    changed += [old[at] + chr(respelled[at]) for at in (respelled != codes_of(old)).nonzero()[0]]
    touches_held = is_held.any() and any(each.isspace() for each in changed)
    if touches_held or _has_syntax("".join(changed)):
        return None
    words = np.array([new[begin:end] for *_, begin, end in spans], object)
    return respelled, Edits.certain(Places(firsts, firsts, lasts), words, MEMORY)
