"""`update` on real catalogues: `python -m benchmarks.updating FOLDER [PART...]`.

quality: software-new as two JSON catalogues, of which Taiwan's has only the set's memory; scored as
in `conversion`. speed: a whole run on 5,000 of those strings, 40% of them missing. demo: the demo
packages' catalogues with 40% of Taiwan's entries removed, and then filled.
"""

import json
import os
import random
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from importlib.metadata import files
from pathlib import Path
from tempfile import mkdtemp

import polib
import yaml

from benchmarks import conversion, measuring
from benchmarks.runner import Figures, run_parts

STRINGS, MISSING = 5000, 0.4
PACKAGES = {
    "django": "django",
    "gramps": "gramps",
    "jupyterlab-language-pack-zh-CN": "jupyterlab-language-pack-zh-TW",
    "plone.app.locales": "plone.app.locales",
}
_PLACEHOLDER = re.compile(r"%\([^()]*\)\w|%\d*\$?[sd\d]|\$?\{[\w.]*\}|</?[a-z]+")


def _memory(bench: Path) -> list[list[str]]:
    text = (bench / "convert" / "software-new" / "memory.tsv").read_text("utf-8-sig")
    return [row.split("\t") for row in text.splitlines()[1:]]


def _write(file: Path, entries: dict[str, str], template: list[str]) -> None:
    if file.suffix == ".po":
        catalogue = polib.POFile()
        catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8"}
        catalogue += (polib.POEntry(msgid=key, msgstr=entries.get(key, "")) for key in template)
        text = str(catalogue)
    elif file.suffix == ".yml":
        text = yaml.safe_dump(entries, allow_unicode=True, sort_keys=False)
    else:
        text = json.dumps(entries, ensure_ascii=False, indent=2)
    file.write_text(text, "utf-8")


def _two_catalogues(
    work: Path, suffix: str, source: dict[str, str], target: dict[str, str]
) -> list[Path]:
    folder = Path(mkdtemp(dir=work))
    pair = [folder / f"zh-CN{suffix}", folder / f"zh-TW{suffix}"]
    for file, entries in zip(pair, (source, target), strict=True):
        _write(file, entries, list(source))
    return pair


def _filled(work: Path, memory: list[list[str]], text: str) -> str:
    lines = {f"new{number}": line for number, line in enumerate(text.split("\n"))}
    old = [{f"old{number}": row[side] for number, row in enumerate(memory)} for side in (0, 1)]
    pair = _two_catalogues(work, ".json", old[0] | lines, old[1])
    measuring.ciqiao("update", *pair)
    entries = json.loads(pair[1].read_text("utf-8"))
    assert entries.items() >= old[1].items()
    return "\n".join(entries[key] for key in lines)


def measure(bench: Path, work: Path) -> Figures:
    texts, memory = conversion.texts_of(bench, "software-new"), _memory(bench)
    return {
        f"software-new, {label}": conversion.scores(
            partial(_filled, work, memory[::step]), texts, "cn", "tw"
        )
        for label, step in conversion.MEMORY_STEPS.items()
    }


def measure_speed(bench: Path, work: Path) -> Figures:
    texts, draw = conversion.texts_of(bench, "software-new"), random.Random(0)
    more = zip(*(texts[side].splitlines() for side in ("cn", "tw")), strict=True)
    rows = {f"key{n}": row for n, row in enumerate([*_memory(bench), *more][:STRINGS])}
    source = {key: row[0] for key, row in rows.items()}
    target = {key: row[1] for key, row in rows.items() if draw.random() >= MISSING}
    figures: Figures = {}
    for suffix in (".json", ".po", ".yml"):
        pair = _two_catalogues(work, suffix, source, target)
        for label in ("filling", "nothing due"):
            busy, cost = sum(os.times()[2:4]), measuring.ciqiao("update", *pair)
            figures[f"{suffix}, {label}"] = dict(
                seconds=cost.seconds, processor=sum(os.times()[2:4]) - busy, peak_gb=cost.peak_gb
            )
    return figures


def demo_catalogues(package: str) -> Iterator[tuple[polib.POFile, polib.POFile]]:
    """Mainland and Taiwan ones. Where a package has only compiled ones, those are read."""

    def by_name(name: str, tags: str) -> dict[str, Path]:
        paths = sorted(files(name) or (), key=lambda path: path.suffix)
        return {
            re.sub(tags, "", str(path.with_suffix(""))): Path(path.locate())
            for path in paths
            if path.suffix in (".mo", ".po") and re.search(f"/(?:{tags})/", str(path))
        }

    sources, targets = (
        by_name(package, "zh_CN|zh_Hans"),
        by_name(PACKAGES[package], "zh_TW|zh_Hant"),
    )
    for name in sorted(sources.keys() & targets.keys()):
        yield _catalogue(sources[name]), _catalogue(targets[name])


def _catalogue(file: Path) -> polib.POFile:
    if file.suffix == ".po":
        return polib.pofile(str(file))
    compiled, catalogue = polib.mofile(str(file)), polib.POFile()
    catalogue.metadata = compiled.metadata
    names = ("msgid", "msgctxt", "msgid_plural", "msgstr", "msgstr_plural")
    catalogue += (polib.POEntry(**{name: getattr(e, name) for name in names}) for e in compiled)
    return catalogue


def thinned(package: str, folder: Path) -> None:
    """Of the entries that go, half are emptied and half taken out."""
    draw = random.Random(0)
    for number, (source, target) in enumerate(demo_catalogues(package)):
        for entry in [entry for entry in target if draw.random() < MISSING]:
            entry.msgstr, entry.msgstr_plural = "", dict.fromkeys(entry.msgstr_plural, "")
            entry.obsolete = entry.obsolete or draw.random() < 0.5
        target[:] = [entry for entry in target if _texts(entry)[0] or not entry.obsolete]
        for name, catalogue in (("zh_CN", source), ("zh_TW", target), ("before", target)):
            (folder / name).mkdir(parents=True, exist_ok=True)
            catalogue.save(str(folder / name / f"{number}.po"))


def _texts(entry: polib.POEntry) -> list[str]:
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def outcomes(folder: Path) -> Counter[str]:
    counts = Counter(dict.fromkeys(["kept", "lost", "filled", "unfilled", "broken"], 0))
    for file in (folder / "zh_CN").iterdir():
        source, before, after = (
            {(e.msgctxt, e.msgid): e for e in polib.pofile(str(folder / name / file.name))}
            for name in ("zh_CN", "before", "zh_TW")
        )
        people = {key for key, entry in before.items() if any(_texts(entry))}
        counts.update("kept" if str(before[e]) == str(after.get(e)) else "lost" for e in people)
        for key in (key for key in source.keys() - people if not source[key].obsolete):
            if not (original := _texts(source[key])[0]):
                continue
            new = _texts(after[key])[0] if key in after else ""
            is_intact = _PLACEHOLDER.findall(new) == _PLACEHOLDER.findall(original)
            counts["unfilled" if not new else "filled" if is_intact else "broken"] += 1
    return counts


def measure_demo(bench: Path, work: Path) -> Figures:
    figures: Figures = {}
    for package in PACKAGES:
        folder = Path(mkdtemp(dir=work))
        thinned(package, folder)
        measuring.ciqiao("update", folder / "zh_CN", folder / "zh_TW")
        figures[package] = dict(outcomes(folder))
    return figures


if __name__ == "__main__":
    run_parts(__doc__, {"quality": measure, "speed": measure_speed, "demo": measure_demo})
