"""Converted text against people's own translation, beside the peers that are installed.

gained: changes of words that bring a line nearer to the translation, less those that take it
further, in 1,000 characters. agreed: the share of those that bring it nearer. harm: characters in
1,000 that do not come back when the translation's script alone is changed and it is converted.
again: lines in 1,000 that a second conversion changes.
"""

import csv
import lzma
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import ciqiao
from benchmarks.runner import Figures
from ciqiao.regions import REGIONS
from ciqiao.text.script import HAN, converter

Convert = Callable[[str], str]
Texts = dict[str, str]
SETS = ("software", "news", "prose", "talk", "phone-hk", "wiki-hk")
MEMORY_STEPS = {"all strings": 1, "every 5th": 5, "every 20th": 20}
OPENCC = {
    ("cn", "tw"): "s2twp",
    ("cn", "hk"): "s2hkp",
    ("tw", "cn"): "tw2sp",
    ("hk", "cn"): "hk2sp",
}


def measure(bench: Path, work: Path) -> Figures:
    """With no argument and default settings: each file whole, and each line by itself."""
    figures: Figures = {}
    for name in SETS:
        texts = texts_of(bench, name)
        region = next(each for each in texts if each != "cn")
        for source, target in [("cn", region), (region, "cn")][: len(texts)]:
            for label, convert in _systems(source, target):
                figures[f"{name}, to {target}, {label}"] = scores(convert, texts, source, target)
    return figures | _between_taiwan_and_hong_kong(bench) | _sentences(bench)


def _between_taiwan_and_hong_kong(bench: Path) -> Figures:
    """No set has both, so this is on translations that the built-in model has learned from."""
    text = lzma.decompress((bench / "parallel" / "android.tsv.xz").read_bytes()).decode()
    _, *rows = (line.split("\t") for line in text.splitlines())
    texts = {
        name: "\n".join(row[at] for row in rows if row[2] and row[3])
        for at, name in ((2, "tw"), (3, "hk"))
    }
    convert = ciqiao.load_converter().convert
    return {
        f"Android, {source} to {target}": scores(partial(convert, to=target), texts, source, target)
        for source, target in (("tw", "hk"), ("hk", "tw"))
    }


def measure_memory(bench: Path, work: Path) -> Figures:
    """After `mine` on a project's own translations."""
    texts, figures = texts_of(bench, "software-new"), {}
    header, *rows = (
        (bench / "convert" / "software-new" / "memory.tsv").read_text("utf-8-sig").splitlines()
    )
    for label, step in MEMORY_STEPS.items():
        memory = work / f"memory-{step}.tsv"
        memory.write_text("\n".join([header, *rows[::step], ""]), "utf-8")
        ciqiao.mine_pairs(memory, memory, work / memory.stem)
        convert = ciqiao.load_converter(work / memory.stem).convert
        figures[f"software-new, {label}"] = scores(convert, texts, "cn", "tw")
        settings = ciqiao.load_settings(overrides={"align.translations": "no"})
        ciqiao.mine_pairs(memory, memory, work / f"unaligned-{step}", settings=settings)
        convert = ciqiao.load_converter(work / f"unaligned-{step}").convert
        figures[f"software-new, {label}, not aligned"] = scores(convert, texts, "cn", "tw")
    for label, convert in _systems("cn", "tw"):
        figures[f"software-new, no strings, {label}"] = scores(convert, texts, "cn", "tw")
    return figures


def texts_of(bench: Path, name: str) -> Texts:
    files = {region: bench / "convert" / name / f"{region}.txt" for region in REGIONS}
    return {region: file.read_text("utf-8-sig") for region, file in files.items() if file.exists()}


def _systems(source: str, target: str) -> Iterator[tuple[str, Convert]]:
    convert = partial(ciqiao.load_converter().convert, to=target)
    yield "ciqiao", convert
    yield "ciqiao, line by line", lambda text: "\n".join(map(convert, text.split("\n")))
    yield from peers(source, target)


def peers(source: str, target: str) -> Iterator[tuple[str, Convert]]:
    if config := OPENCC.get((source, target)):
        yield f"OpenCC {config}", converter(config).convert
    with suppress(ImportError):
        from zhconv_rs import zhconv

        yield "zhconv-rs", lambda text: zhconv(text, f"zh-{target}")
    with suppress(ImportError):
        import zhtw

        if target == "tw":
            yield "zhtw", zhtw.convert


def _sentences(bench: Path) -> Figures:
    """The share of the tricky sentences that come out right, in the directions that each has."""
    with (bench / "convert" / "sentences.tsv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    verdicts, systems = defaultdict(list), cache(lambda *direction: list(_systems(*direction)))
    for row in rows:
        for label, convert in systems(row["from"], row["to"]):
            converted = convert(row["input"])
            is_right = any(each in converted for each in row["must_contain"].split("|"))
            verdicts[re.split(",? ", label)[0]].append(is_right)
    return {"sentences, right": {label: fmean(own) for label, own in verdicts.items()}}


def scores(convert: Convert, texts: Texts, source: str, target: str) -> dict[str, float]:
    folding = REGIONS[target].folding or REGIONS[source].folding
    way_back = REGIONS[target].folding or REGIONS[source].unfolding
    assert folding and way_back
    own, returned = (
        _lines(texts[target]),
        _lines(convert(converter(way_back).convert(texts[target]))),
    )
    lost = sum(
        max(part.stop - part.start for part in parts)
        for lines in zip(own, returned, strict=True)
        for parts in _differences(*lines)
    )
    harm = {"harm": 1000 * lost / len("".join(own))}
    if source not in texts:
        return harm
    converted = convert(texts[source])
    versions = ("\n".join(_lines(text)) for text in (texts[source], converted, texts[target]))
    verdicts: Counter[int] = Counter()
    for before, after, wanted in zip(
        *(converter(folding).convert(v).split("\n") for v in versions), strict=True
    ):
        for old, new in _differences(before, after):
            changed = before[: old.start] + after[new] + before[old.stop :]
            gain = nearness(changed, wanted) - nearness(before, wanted)
            verdicts[(gain > 0) - (gain < 0)] += 1
    twice = list(zip(converted.split("\n"), convert(converted).split("\n"), strict=True))
    return {
        "gained": 1000 * (verdicts[1] - verdicts[-1]) / len("".join(_lines(texts[source]))),
        "agreed": verdicts[1] / max(verdicts[1] + verdicts[-1], 1),
        **harm,
        "again": 1000 * sum(one != other for one, other in twice) / len(twice),
    }


def _lines(text: str) -> list[str]:
    """Only Han characters count; 臺 is 台, and 裏 is 裡."""
    lines = text.replace("臺", "台").replace("裏", "裡").removesuffix("\n").split("\n")
    return ["".join(re.findall(HAN, line)) for line in lines]


def _differences(one: str, other: str) -> Iterator[tuple[slice, slice]]:
    steps = SequenceMatcher(a=one, b=other, autojunk=False).get_opcodes() if one != other else []
    return ((slice(*step[1:3]), slice(*step[3:])) for step in steps if step[0] != "equal")


def nearness(one: str, other: str) -> int:
    """How many characters, and pairs of neighbouring ones, two lines share."""
    first, second = (Counter([*line, *pairwise(line)]) for line in (one, other))
    return (first & second).total()
