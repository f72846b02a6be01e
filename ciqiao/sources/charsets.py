"""Telling a file's encoding.

Almost any Big5 text is also valid GBK, so validity decides nothing. Each candidate's reading is
scored as Chinese instead, which needs only a few characters.
"""

import codecs
import math
import re
from collections import Counter
from functools import cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.regions import Region
from ciqiao.script import HAN, fold
from ciqiao.sources.encoding import Encoding

SAMPLE_BYTES = 4096
# Log probabilities of characters that jieba's dictionary does not count.
ASCII, PUNCTUATION, RARE, IMPOSSIBLE = -4.0, -7.0, -16.0, -24.0
WORD_BONUS = 4.0
# Real text averages about -6 a character, and a wrong reading -13 or less.
LEAST_MEAN = -12.0
LEAST_LEAD = 7.0
# Fewer characters than this can be valid UTF-8 by chance: GBK's 模式 reads as ģʽ.
CERTAIN_UTF8 = 8

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKED = [
    Encoding(codec, "\ufeff".encode(codec))
    for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8", "gb18030")
]
# Files labelled with the older standards routinely use their successors' characters.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}
# These codecs would write a mark that the file did not have.
_UNMARKED = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
_BINARY_START = re.compile(
    rb"%PDF-|PK\x03\x04|\x89PNG|\xff\xd8\xff|GIF8[79]a|\xd0\xcf\x11\xe0|\x28\xb5\x2f\xfd"
    rb"|\x7fELF|SQLite format 3\0|.{257}ustar[\0 ]",
    re.DOTALL,
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_DECLARATION = re.compile(rb"""(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_NOT_ASCII = re.compile(rb"[\x00\x80-\xff]")


class BinaryFileError(InputError):
    """A file holds no text. A corpus skips it; anything else cannot."""

    def __init__(self, path: Path, reason: str | None = None) -> None:
        """`reason` is the same for all files of a kind, and says what to save them as."""
        super().__init__(f"{path}: {reason or 'not a text file. Save it as text or CSV.'}")
        self.path, self.reason = path, reason or "not text"

    def __reduce__(self) -> tuple[type, tuple[Path, str]]:
        return type(self), (self.path, self.reason)


def marked_encoding(path: Path, head: bytes) -> Encoding | None:
    """The encoding that a file's first bytes declare."""
    if _BINARY_START.match(head):
        raise BinaryFileError(path)
    return next((encoding for encoding in _MARKED if head.startswith(encoding.mark)), None)


def detect_encoding(
    path: Path, block: bytes, named: str | None, region: Region | None, *, lenient: bool
) -> str | None:
    """The encoding of unmarked bytes, or None while they are plain ASCII."""
    named = named and _codec_name(named)
    first = _NOT_ASCII.search(block)
    if not first:
        return named
    start = first.start() & ~1
    sample = block[start : start + SAMPLE_BYTES]
    if _is_plainly_utf8(sample):
        return "utf-8"
    is_full_of_controls = len(_CONTROL.findall(sample)) > len(sample) / 50
    if named and (named.startswith(("utf-16", "utf-32")) or not is_full_of_controls):
        return named
    readings = {name: _decode(sample, name) for name in _candidates(region)}
    ranked = sorted(((_score(text), name) for name, text in readings.items()), reverse=True)
    (best_score, best), (next_score, runner_up) = ranked[:2]
    if _is_plausible(readings[best], best_score):
        if best_score - next_score >= LEAST_LEAD or best == "utf-8":
            return best
        choices = (f"{readings[name].strip()[:10]!r} in {name}" for name in (best, runner_up))
        cause = f"too short to tell its encoding: it reads {' and '.join(choices)}"
    elif is_full_of_controls:
        raise BinaryFileError(path)
    else:
        cause = "not UTF-8, and it does not read as Chinese in GBK, Big5 or UTF-16"
    # Pages often declare the wrong encoding, so their word counts only as a last resort.
    if declared := _declared_encoding(block):
        return declared
    if lenient or "\ufffd" not in readings["utf-8"]:
        return "utf-8"
    raise InputError(f"{path}: {cause}. Save it as UTF-8, or give --encoding.")


def _candidates(region: Region | None) -> list[str]:
    """The two kinds of Big5 differ in a few hundred codes, which only the region can settle."""
    is_hong_kongs = region and "big5hkscs" in region.encodings
    return ["utf-8", "gb18030", "big5hkscs" if is_hong_kongs else "cp950", "utf-16-le", "utf-16-be"]


def _declared_encoding(block: bytes) -> str | None:
    declared = _DECLARATION.search(block, 0, SAMPLE_BYTES)
    try:
        return _codec_name(declared[1].decode()) if declared else None
    except LookupError:
        return None


def _codec_name(encoding: str) -> str:
    "".encode(encoding)  # Refuses codecs that are not for text, such as zip.
    name = codecs.lookup(encoding).name
    return (_SUPERSETS | _UNMARKED).get(name, name)


def _is_plainly_utf8(sample: bytes) -> bool:
    text = _decode(sample, "utf-8")
    if "\ufffd" in text or "\0" in text:
        return len(re.findall(HAN, text)) > 4 * max(1, text.count("\ufffd"))
    wide = re.findall("[^\0-\x7f]", text)
    # Accented letters sit inside words; Chinese that is misread stands alone.
    in_words = re.search("[A-Za-z][\x80-\u024f]|[\x80-\u024f][a-z]", text)
    return len(wide) >= CERTAIN_UTF8 or max(wide, default="") >= "\u2000" or bool(in_words)


def _decode(sample: bytes, encoding: str) -> str:
    decoder = Encoding(encoding).decoder(lenient=True)
    return decoder.decode(sample, final=len(sample) < SAMPLE_BYTES)


def _score(text: str) -> float:
    weights, words = _language_model()
    folded = fold(text)
    characters = sum(
        count * (weights.get(character) or _other_weight(character))
        for character, count in Counter(folded).items()
    )
    return characters + WORD_BONUS * sum(a + b in words for a, b in pairwise(folded))


def _is_plausible(text: str, score: float) -> bool:
    plain = len(re.findall("[\t\n\r -~]", fold(text)))
    return score - plain * ASCII >= LEAST_MEAN * (len(text) - plain)


def _other_weight(character: str) -> float:
    if re.match("[\t\n\r -~]", character):
        return ASCII
    if character in "、。·—–…“”‘’《》〈〉【】〔〕°×€￥©":
        return PUNCTUATION
    return RARE if character.isprintable() and character != "\ufffd" else IMPOSSIBLE


@cache
def _language_model() -> tuple[dict[str, float], frozenset[str]]:
    """Each character's log probability, and the words of two characters."""
    spec = find_spec("jieba")
    assert spec and spec.origin
    dictionary = Path(spec.origin).with_name("dict.txt").read_text("utf-8")
    # Words seen ten times or more are a quarter of the entries, and nearly all the weight.
    entries = re.findall(rf"^({HAN}+) (\d\d+)", dictionary, re.MULTILINE)
    words = fold("\n".join(word for word, _ in entries)).split("\n")
    counts: Counter[str] = Counter()
    for word, (_, count) in zip(words, entries, strict=True):
        for character in word:
            counts[character] += int(count)
    total = counts.total()
    weights = {character: math.log(count / total) for character, count in counts.items()}
    return weights, frozenset(word for word in words if len(word) == 2)
