"""Telling a file's encoding.

Almost any Big5 text is also valid GBK, so validity decides nothing. Each candidate's reading is
scored as Chinese instead, which needs only a few characters.
"""

import codecs
import re
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats.encodings.encoding import Encoding
from ciqiao.formats.encodings.likelihood import is_convincing, is_plausible, score
from ciqiao.regions import Region
from ciqiao.runtime.notices import warn
from ciqiao.text.script import HAN

SAMPLE_BYTES = 4096
LEAST_LEAD = 7.0
# To overrule the user takes a greater one.
OVERRULING_LEAD = 20.0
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
CHINESE_CODECS = {"gb18030": "GBK", "cp950": "Big5", "big5hkscs": "Big5-HKSCS"}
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
        return _unless_gibberish(path, sample, named, region)
    readings = {name: _decode(sample, name) for name in _candidates(region)}
    ranked = sorted(((score(text), name) for name, text in readings.items()), reverse=True)
    (best_score, best), (next_score, runner_up) = ranked[:2]
    reads_well = is_plausible(readings[best])
    if reads_well and (best_score - next_score >= LEAST_LEAD or best == "utf-8"):
        return best
    # No one reading fits a file that mixes two. Decoding it will say where it changes.
    for _, name in ranked:
        if not is_full_of_controls and _is_mixed(sample, name):
            return name
    if reads_well:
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


def title(codec: str) -> str:
    return CHINESE_CODECS.get(codec, codec.upper())


def _unless_gibberish(path: Path, sample: bytes, named: str, region: Region | None) -> str:
    """The named encoding, unless it is plainly wrong: one --encoding serves all the files."""
    text = _decode(sample, named)
    if is_plausible(text):
        return named
    readings = {name: _decode(sample, name) for name in _candidates(region)}
    best = max(readings, key=lambda name: score(readings[name]))
    if is_convincing(readings[best]) and score(readings[best]) - score(text) >= OVERRULING_LEAD:
        warn(f"{path}: reads as {title(best)} and not as {title(named)}, so {title(best)} is used")
        return best
    is_long = len(re.findall(r"[^\0-\x7f]", text)) >= CERTAIN_UTF8
    if named in CHINESE_CODECS and is_long and not _is_mixed(sample, named):
        shown = " ".join(text.split())[:20]
        warn(f"{path}: as {title(named)} it reads {shown!r}, unlike Chinese. Check --encoding.")
    return named


def _is_mixed(sample: bytes, codec: str) -> bool:
    from ciqiao.formats.encodings.mixing import find_change

    return find_change(sample, codec, is_start=True) is not None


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
