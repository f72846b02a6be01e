"""Converted text against people's own translation, beside OpenCC, in both directions.

gained: changes of words that bring a line nearer to the translation, less those that take it
further, in 1,000 characters. agreed: the share of those that bring it nearer. harm: characters in
1,000 that do not come back when the translation's script alone is changed and it is converted.
"""

import random
import re
from collections import Counter
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from itertools import pairwise
from pathlib import Path

import polib
from opencc import OpenCC

import ciqiao
from benchmarks.runner import Figures
from ciqiao.exports.writing import export
from ciqiao.sources.demo import catalogues
from ciqiao.text.script import HAN, converter
from ciqiao.workspace import Workspace

Convert = Callable[[str], str]
Texts = dict[str, str]
# Each set of translations, and the corpus that its converter is mined from.
SETS = {"software": "tech", "news": "news"}
# Into each region: the other one, and OpenCC's configs with phrases and for the way back without.
WAYS = {"tw": ("cn", "s2twp", "tw2s"), "cn": ("tw", "tw2sp", "s2tw")}
SYSTEM_CATALOGUES, MOST_MESSAGES = Path("/usr/share/locale/zh_TW"), 700


def measure(bench: Path, work: Path) -> Figures:
    figures: Figures = {}
    for name, corpus in SETS.items():
        folder = bench / "convert" / name
        texts = {side: (folder / f"{side}.txt").read_text("utf-8-sig") for side in WAYS}
        figures |= _compared(name, _mined(bench, work, corpus), texts)
    return figures


def measure_catalogues(bench: Path, work: Path) -> Figures:
    """The text on which the converter's constants were chosen: the demo's and the system's."""
    files = [*catalogues("tw"), *map(str, sorted(SYSTEM_CATALOGUES.glob("*/*.mo")))]
    rows = sorted({row for file in files if "/iso" not in file for row in _translations(file)})
    texts = {side: "\n".join(row[at] for row in rows) for at, side in enumerate(("cn", "tw"))}
    return _compared("catalogues", _mined(bench, work, "tech"), texts)


def _translations(file: str) -> list[tuple[str, str]]:
    twin = file.replace("zh_TW", "zh_CN").replace("zh_Hant", "zh_Hans")
    try:
        cn, tw = (
            {e.msgid: " ".join(e.msgstr.split()) for e in polib.mofile(f)} for f in (twin, file)
        )
    except (OSError, ValueError):
        return []
    rows = [(cn[key], tw[key]) for key in sorted(cn.keys() & tw) if key]
    rows = [row for row in rows if len(re.findall(HAN, row[0])) > 3]
    return random.Random(0).sample(rows, min(len(rows), MOST_MESSAGES))


def _mined(bench: Path, work: Path, corpus: str) -> Path:
    if not (work / corpus / "pairs.tsv").exists():
        cn, tw = (bench / "corpora" / f"{corpus}.{side}.txt.xz" for side in ("cn", "tw"))
        ciqiao.mine_pairs(cn, tw, work / corpus)
    return work / corpus


def _compared(name: str, workspace: Path, texts: Texts) -> Figures:
    figures: Figures = {}
    for label, to, convert in _systems(workspace):
        figures[f"{name}, to {to}, {label}"] = _scores(convert, texts, to)
    alarms = ciqiao.load_converter(workspace).check
    rates = {side: 1000 * len(alarms(text, side)) / len(text) for side, text in texts.items()}
    return figures | {f"{name}, alarms in 1,000 characters of a region's own text": rates}


def _systems(workspace: Path) -> Iterator[tuple[str, str, Convert]]:
    for to, (_, config, _) in WAYS.items():
        yield f"OpenCC {config}", to, converter(config).convert
    for label, phrases in (("", True), (" without OpenCC's phrases", False)):
        settings = ciqiao.load_settings(overrides={"convert.opencc_phrases": phrases})
        loaded = ciqiao.load_converter(workspace, settings=settings)
        export(Workspace(workspace), None, ["opencc"], settings=settings)
        for to, (source, _, _) in WAYS.items():
            yield f"convert{label}", to, lambda text, to=to, own=loaded: own.convert(text, to)
            config = workspace / "exports" / "opencc" / f"{source}2{to}.json"
            yield f"export{label}", to, OpenCC(str(config)).convert


def _scores(convert: Convert, texts: Texts, to: str) -> dict[str, float]:
    source, _, way_back = WAYS[to]
    versions = (_lines(text) for text in (texts[source], convert(texts[source]), texts[to]))
    verdicts: Counter[int] = Counter()
    for before, after, wanted in zip(*map(_simplified, versions), strict=True):
        for old, new in _differences(before, after):
            changed = before[: old.start] + after[new] + before[old.stop :]
            gain = _nearness(changed, wanted) - _nearness(before, wanted)
            verdicts[(gain > 0) - (gain < 0)] += 1
    own, returned = _lines(texts[to]), _lines(convert(converter(way_back).convert(texts[to])))
    lost = sum(
        max(part.stop - part.start for part in parts)
        for lines in zip(own, returned, strict=True)
        for parts in _differences(*lines)
    )
    return {
        "gained": 1000 * (verdicts[1] - verdicts[-1]) / len("".join(_lines(texts[source]))),
        "agreed": verdicts[1] / max(verdicts[1] + verdicts[-1], 1),
        "harm": 1000 * lost / len("".join(own)),
    }


def _lines(text: str) -> list[str]:
    """Only Han characters count, and 臺 is 台."""
    lines = text.replace("臺", "台").removesuffix("\n").split("\n")
    return ["".join(re.findall(HAN, line)) for line in lines]


def _simplified(lines: list[str]) -> list[str]:
    return converter("tw2s").convert("\n".join(lines)).split("\n")


def _differences(one: str, other: str) -> Iterator[tuple[slice, slice]]:
    steps = SequenceMatcher(a=one, b=other, autojunk=False).get_opcodes() if one != other else []
    return ((slice(*step[1:3]), slice(*step[3:])) for step in steps if step[0] != "equal")


def _nearness(one: str, other: str) -> int:
    """How many characters, and pairs of neighbouring ones, two lines share."""
    first, second = (Counter([*line, *pairwise(line)]) for line in (one, other))
    return (first & second).total()
