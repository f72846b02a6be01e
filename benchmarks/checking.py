"""How good a gate `check` is: `python -m benchmarks.checking FOLDER [PART...]`.

alarms: errors and notes in 1,000 characters of a region's own text. found: the share of faults,
planted in that text, that an error covers; noted: that any finding covers. editing: seconds from an
edit of a 2,000-line page to its diagnostics. `alarms` and `planted` take any texts and reviser, so
that the converter can be tuned on others than these.
"""

import asyncio
import random
import re
import sys
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache, cached_property
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
import rjieba
from lsprotocol import types
from pygls.lsp.client import LanguageClient

import ciqiao
from benchmarks.runner import Figures, run_parts
from ciqiao.convert.converter import reviser_of
from ciqiao.convert.reviser import Reviser
from ciqiao.formats.plain import block_pieces
from ciqiao.localise.check.findings import Finding, findings_in
from ciqiao.settings.check import CheckSettings
from ciqiao.text.script import HAN, converter, fold

SETS = ("software", "news", "talk")
# One line in so many has a fault, so that the text around it is right, as in a pull request.
SPACING = 5
PAGE_LINES, EDITS = 2000, 20
_is_word = re.compile(f"{HAN}{{2,6}}").fullmatch


@dataclass(frozen=True)
class Text:
    """Taiwan's lines, and if it is a translation, the Mainland's for each."""

    own: Sequence[str]
    mainland: Sequence[str] = ()

    @cached_property
    def replaced(self) -> dict[int, list[tuple[int, int, str]]]:
        return _regular_replacements(self.own, self.mainland) if self.mainland else {}


class Fault(NamedTuple):
    """Put `wrong` in place of a line's characters from `start` to `end`."""

    line: int
    start: int
    end: int
    wrong: str


def findings(reviser: Reviser, lines: Sequence[str]) -> list[Finding]:
    """Of these lines as one file of plain text."""
    return [
        finding
        for piece in block_pieces(Path(), ["\n".join(lines) + "\n"])
        for _, finding in findings_in(Path(), [piece], reviser, CheckSettings())
    ]


def alarms(reviser: Reviser, text: Text) -> dict[str, float]:
    counts = Counter(each.severity for each in findings(reviser, text.own))
    return {f"{name}s": 1000 * counts[name] / sum(map(len, text.own)) for name in ("error", "note")}


def outcomes(reviser: Reviser, text: Text, kind: str) -> Iterator[tuple[Fault, str | None]]:
    """At most one fault for each line, with the severity of the finding that covers it."""
    draw = random.Random(0)
    choices = (list(FAULTS[kind](text, number)) for number in range(len(text.own)))
    faults = [draw.choice(each) for each in choices if each]
    for turn in range(SPACING):
        lines, own = list(text.own), {e.line: e for e in faults if e.line % SPACING == turn}
        for number, start, end, wrong in own.values():
            lines[number] = lines[number][:start] + wrong + lines[number][end:]
        covering: dict[int, list[str]] = {number: [] for number in own}
        for each in findings(reviser, lines) if own else ():
            fault, start = own.get(each.change.line - 1), each.change.column - 1
            if (
                fault
                and start < fault.start + len(fault.wrong)
                and fault.start < each.end.column - 1
            ):
                covering[fault.line].append(each.severity)
        yield from ((own[number], min(found, default=None)) for number, found in covering.items())


def planted(reviser: Reviser, text: Text, kind: str) -> Counter[str | None]:
    return Counter(severity for _, severity in outcomes(reviser, text, kind))


def simplified_characters(text: Text, number: int) -> Iterator[Fault]:
    """Those that are not Traditional characters too."""
    for at, character in enumerate(text.own[number]):
        if (simple := _simplified(character)) != character and simple not in _forms(simple):
            yield Fault(number, at, at + 1, simple)


def wrong_forms(text: Text, number: int) -> Iterator[Fault]:
    """Another character that is simplified to the same one: 麵 for 面, 后 for 後."""
    for at, character in enumerate(text.own[number]):
        forms = _forms(_simplified(character))
        for other in sorted(forms - {character}) if character in forms else ():
            if {character, other} not in _EITHER_WILL_DO:
                yield Fault(number, at, at + 1, other)


# Taiwan's writers use both in the same words.
_VARIANTS = "台臺 布佈 占佔 周週 注註 志誌 了瞭 念唸 秘祕 升昇 杯盃 嘗嚐 搜蒐 洩泄 閒閑 拼拚"
_EITHER_WILL_DO = [set(pair) for pair in _VARIANTS.split()]


@cache
def _simplified(character: str) -> str:
    return converter("tw2s").convert(character)


@cache
def _forms(simple: str) -> set[str]:
    return _forms_in_use().get(simple, set())


@cache
def _forms_in_use() -> dict[str, set[str]]:
    """Among the 5,401 common characters of Big5. The rest are too rare for a converter to leave."""
    codes = (bytes([high, low]) for high in range(0xA4, 0xC7) for low in range(0x40, 0xFF))
    forms: dict[str, set[str]] = {}
    for character in (code.decode("big5", "ignore") for code in codes if code <= b"\xc6\x7e"):
        if re.fullmatch(HAN, character):
            forms.setdefault(_simplified(character), set()).add(character)
    return forms


def mainland_words(text: Text, number: int) -> Iterator[Fault]:
    """A word that the translators nearly always replaced by one other, in Traditional characters.

    Where they merely chose different synonyms, Taiwan's side has the Mainland's word elsewhere.
    """
    for start, end, word in text.replaced.get(number, ()):
        yield Fault(number, start, end, converter("s2tw").convert(word))


def _regular_replacements(
    own: Sequence[str], mainland: Sequence[str]
) -> dict[int, list[tuple[int, int, str]]]:
    places = [list(_replacements(tw, cn)) for tw, cn in zip(own, mainland, strict=True)]
    pairs = Counter((word, own[n][a:b]) for n, each in enumerate(places) for a, b, word in each)
    folded = fold("\n".join(own))
    regular = {
        pair for pair, count in pairs.items() if count >= max(2, 4 * folded.count(fold(pair[0])))
    }
    return {
        number: [(a, b, word) for a, b, word in each if (word, own[number][a:b]) in regular]
        for number, each in enumerate(places)
    }


def _replacements(own: str, mainland: str) -> Iterator[tuple[int, int, str]]:
    theirs, ours = rjieba.cut(mainland), rjieba.cut(fold(own))
    matcher = SequenceMatcher(None, fold("\n".join(theirs)).split("\n"), ours, autojunk=False)
    for tag, first, last, start, end in matcher.get_opcodes():
        word, at = "".join(theirs[first:last]), len("".join(ours[:start]))
        replacement = "".join(ours[start:end])
        if (
            tag == "replace"
            and last - first == 1
            and _is_word(word)
            and _is_word(replacement)
            and fold(word) not in replacement
        ):
            yield at, at + len(replacement), word


FAULTS = {"script": simplified_characters, "form": wrong_forms, "word": mainland_words}


def judged(reviser: Reviser, texts: Mapping[str, Text]) -> Figures:
    figures: Figures = {f"{name}, alarms": alarms(reviser, text) for name, text in texts.items()}
    for kind in FAULTS:
        counts = {name: planted(reviser, text, kind) for name, text in texts.items()}
        for name, each in (counts | {"all": sum(counts.values(), Counter())}).items():
            if total := each.total():
                found, noted = each["error"] / total, 1 - each[None] / total
                figures[f"{name}, {kind}"] = dict(planted=total, found=found, noted=noted)
    return figures


def _text(bench: Path, name: str) -> Text:
    files = (bench / "convert" / name / f"{side}.txt" for side in ("tw", "cn"))
    return Text(*(f.read_text("utf-8-sig").rstrip("\n").split("\n") for f in files if f.exists()))


def measure(bench: Path, work: Path) -> Figures:
    reviser = reviser_of(ciqiao.load_converter(), "tw")
    return judged(reviser, {name: _text(bench, name) for name in SETS})


def measure_editing(bench: Path, work: Path, *arguments: str) -> Figures:
    """A page of headings, news, lists and code, with a Mainland word typed into it."""
    news, strings = _text(bench, "news").own, _text(bench, "software").own
    sections = (
        f"## {strings[n]}\n\n{news[2 * n]}\n{news[2 * n + 1]}\n\n- **{strings[n + 500]}**\n"
        f"- [{strings[n + 1000]}](page.md)\n\n`code` {news[-n]}\n\n"
        for n in range(PAGE_LINES // 10)
    )
    page = "".join(sections)
    return {
        f"editing, {name}": asyncio.run(_editing(work / name, page, arguments))
        for name in ("page.md", "page.txt")
    }


async def _editing(file: Path, page: str, arguments: Sequence[str]) -> dict[str, float]:
    client, answers, uri = LanguageClient("benchmark", "1"), asyncio.Queue[None](), file.as_uri()
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda _: answers.put_nowait(None))
    await client.start_io(sys.executable, "-m", "ciqiao", "lsp", *arguments)
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    item = types.TextDocumentItem(uri, "", 0, page)
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    await answers.get()
    server, seconds = psutil.Process().children()[-1], []
    busy = sum(server.cpu_times()[:2])
    for version in range(1, EDITS + 1):
        at, started = types.Position(90 * version + 2, 0), time.perf_counter()
        change = types.TextDocumentContentChangePartial(types.Range(at, at), "鼠標")
        document = types.VersionedTextDocumentIdentifier(version, uri)
        client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        await answers.get()
        seconds.append(time.perf_counter() - started)
    busy = sum(server.cpu_times()[:2]) - busy
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return dict(median=median(seconds), slowest=max(seconds), processor=busy / EDITS)


if __name__ == "__main__":
    run_parts(__doc__, {"findings": measure, "editing": measure_editing})
