"""Japanese that no tag marks, told by its kana and by which characters it uses.

Kana alone do not settle it: Chinese quotes them, and writes の for 的.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from ciqiao.formats.placeholders import Span, merged
from ciqiao.text.script import HAN

_HIRAGANA, _KATAKANA = "ぁ-ゖ", "ァ-ヺｦ-ｯｱ-ﾝ"
has_kana = re.compile(f"[{_HIRAGANA}{_KATAKANA}]").search
# Faces such as ヽ(°▽°)ノ use single kana.
_WORD = re.compile(
    rf"[{_HIRAGANA}{_KATAKANA}][{_HIRAGANA}{_KATAKANA}ー]|{HAN}[{_HIRAGANA}]|[{_HIRAGANA}]{HAN}"
)
_HIRAGANA_RUN = re.compile(f"[{_HIRAGANA}]+")
_GRAMMAR = re.compile(rf"(?<={HAN})[をはがにでとへも]|を|[でま]す|ません|した|して|ください|ない")
# Words that make a sentence Chinese, but for the Japanese compounds that hold them.
_CHINESE_GRAMMAR = re.compile(
    "(?<!目)的(?![なにでだ])|(?<![終完修満魅読校投未])了(?![解承])|是(?![非正認])|我(?![慢々がら])"
    "|(?<![存現所実滞自不介混内潜点健散駐])在(?![庫宅住学留籍日中りる])|叫(?![びぶんば])|[吃這]"
    "|朋友|可以|一[个個](?![のでを人])|[没沒]有|喜[欢歡]"
)
_HAN = re.compile(HAN)
_LINE = re.compile(r"[^\r\n]+")
_LINE_END = re.compile(r"[\r\n]|\Z")
_QUOTED = re.compile(
    r"「[^「」]*+」|『[^『』]*+』|“[^“”]*+”|《[^《》]*+》|（[^（）]*+）|\([^()]*+\)|【[^【】]*+】"
)
_SENTENCE = re.compile(r"[^。！？!?\t|]+")
_CLAUSE = re.compile(r'[^\s，,；;：:/／"]+')
# Of the lines that show their language, this share must be Japanese for the rest to count so.
MOSTLY = 0.8
LONGEST_EXCLAMATION = 4


def japanese_spans(text: str) -> list[Span]:
    spans: list[Span] = []
    end = 0
    while kana := has_kana(text, end):
        start = max(text.rfind(mark, end, kana.start()) for mark in "\r\n") + 1
        end = next(_LINE_END.finditer(text, kana.end())).start()
        spans += ((start + first, start + last) for first, last in _in_line(text[start:end]))
    if spans and 2 * sum(last - first for first, last in spans) > len(_HAN.findall(text)):
        lines = list(_LINE.finditer(text))
        own = japanese_among([line[0] for line in lines]) if len(lines) > 1 else ()
        spans += (line.span() for line, is_own in zip(lines, own, strict=False) if is_own)
    return merged(spans)


def japanese_among(texts: Sequence[str]) -> list[bool]:
    """Which are wholly Japanese, of texts that belong together: a column's, or a style's.

    A heading such as 国際会議 has no kana, and is in the language of the others.
    """
    verdicts = [is_japanese(text) for text in texts]
    japanese = sum(verdicts)
    if japanese < 2:
        return verdicts
    chinese = [not own and shows_chinese(text) for text, own in zip(texts, verdicts, strict=True)]
    silent = sum(bool(_HAN.search(text)) for text in texts) - japanese - sum(chinese)
    if japanese >= MOSTLY * (japanese + sum(chinese)) and silent <= 3 * japanese:
        return [own or not _chinese_signs(text) for text, own in zip(texts, verdicts, strict=True)]
    return verdicts


def is_japanese(text: str) -> bool:
    if not has_kana(text):
        return False
    spans = [
        (line.start() + start, line.start() + end)
        for line in _LINE.finditer(text)
        for start, end in _in_line(line[0])
    ]
    return bool(spans) and not _HAN.search(_without(text, merged(spans)))


def shows_chinese(text: str) -> bool:
    return _chinese_signs(text) >= 2 + _japanese_signs(text)


def _in_line(line: str) -> Iterator[Span]:
    """A quotation has a language of its own, and says nothing of the sentence around it."""
    quoted = [match.span() for match in _QUOTED.finditer(line)]
    frame = _without(line, quoted)
    own = list(_in_sentences(frame))
    yield from own
    is_japanese_line = bool(own) and not _HAN.search(_without(frame, own))
    for start, end in quoted:
        if is_japanese_line and not shows_chinese(line[start:end]):
            yield start, end
        else:
            yield from ((start + a, start + b) for a, b in _in_sentences(line[start:end]))


def _in_sentences(text: str) -> Iterator[Span]:
    if not _WORD.search(text):
        return
    is_mixed = shows_chinese(text)
    for sentence in _SENTENCE.finditer(text):
        words, start = sentence[0], sentence.start()
        if not _WORD.search(words):
            han = _HAN.findall(words)
            is_like = len(han) <= LONGEST_EXCLAMATION or any(_weight(c) < 0 for c in han)
            if is_like and not is_mixed and not _chinese_signs(words):
                yield from _parts(words, start)
        elif not _chinese_signs(words):
            if not is_mixed or _japanese_signs(words):
                yield from _parts(words, start)
        elif _chinese_signs(words) <= _japanese_signs(words) and not _has_chinese_clause(words):
            yield from _parts(words, start)
        else:
            for clause in _CLAUSE.finditer(words):
                if _japanese_signs(clause[0]) > max(_chinese_signs(clause[0]), 1):
                    yield start + clause.start(), start + clause.end()


def _has_chinese_clause(sentence: str) -> bool:
    clauses = _CLAUSE.findall(sentence)
    return any(not has_kana(clause) and _chinese_signs(clause) >= 3 for clause in clauses)


def _parts(words: str, start: int) -> Iterator[Span]:
    return ((start + part.start(), start + part.end()) for part in re.finditer("[^\0]+", words))


def _without(text: str, spans: Sequence[Span]) -> str:
    """The text with these stretches blanked, so that its offsets hold."""
    parts, done = [], 0
    for start, end in spans:
        parts += [text[done:start], "\0" * (end - start)]
        done = end
    return "".join([*parts, text[done:]])


def _chinese_signs(text: str) -> int:
    weights = map(_weight, _HAN.findall(text))
    return sum(weight for weight in weights if weight > 0) + 2 * len(_CHINESE_GRAMMAR.findall(text))


def _japanese_signs(text: str) -> int:
    runs = sum(run != "の" for run in _HIRAGANA_RUN.findall(text))
    own = sum(_weight(character) < 0 for character in _HAN.findall(text))
    return runs + 2 * own + len(_GRAMMAR.findall(text))


@cache
def _weight(character: str) -> int:
    """How far a character speaks for Chinese. Japan's own forms, such as 駅, are below zero."""
    in_japanese = character.encode("shift_jis", "ignore")
    if not (character.encode("gb2312", "ignore") or character.encode("big5", "ignore")):
        return -bool(in_japanese)
    # JIS X 0208 lists the common kanji first, and the old forms that Taiwan writes after them.
    return 4 if not in_japanese else int(in_japanese > b"\x98\x72")
