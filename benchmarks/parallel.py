"""What reading translations as translations adds to the pairs, and how good the links are."""

import csv
import lzma
import random
import re
import time
import zlib
from collections import Counter
from pathlib import Path
from unittest.mock import patch

import polars as pl

import ciqiao
from benchmarks.runner import Figures, run_parts
from ciqiao.align.parallel import Alignment, align_strings, em
from ciqiao.align.parallel.counts import phrase_counts
from ciqiao.corpus.columns import fold_column
from ciqiao.regions import REGIONS
from ciqiao.sources.translations import judging
from ciqiao.text.script import HAN, fold
from ciqiao.workspace.tables import read_tsv

Strings = list[tuple[str, str]]

# The constants were set on other projects: osm-id and typescript.
MINED = ("android", "home-assistant", "lighthouse")
LABELS = Path(__file__).parents[1] / "data" / "labelled-translations.tsv"
# One pair in so many is labelled. A hash picks them, so a changed list keeps its labels.
LABELLED_ONE_IN = 6
BANDS = ((0.2, 0.5), (0.5, 0.8), (0.8, 1.01))
RUN = 50


def measure_pairs(bench: Path, work: Path) -> Figures:
    """`mine` with and without the alignment. Pairs that lack a label go to the work folder."""
    labels, listed = read_tsv(LABELS), _folded(read_tsv(bench / "align" / "listed.tsv"))
    lists = {}
    for project in MINED:
        memory = bench / "parallel" / f"{project}.tsv.xz"
        for answer in ("no", "auto"):
            overrides = {"align.translations": answer, "run.keep_intermediates": True}
            settings = ciqiao.load_settings(overrides=overrides)
            pairs = ciqiao.mine_pairs(memory, memory, work / project, settings=settings).pairs
            lists[project, answer] = _folded(pairs).hstack([pairs["confidence"]])
    found = {
        answer: pl.concat(lists[project, answer] for project in MINED) for answer in ("no", "auto")
    }
    refuted = pl.concat(
        lists[project, "no"].join(lists[project, "auto"], ["cn", "tw"], "anti") for project in MINED
    )
    groups = {"mined alone": found["no"], "refuted": refuted, "with alignment": found["auto"]}
    for low, high in BANDS:
        is_within = pl.col("confidence").is_between(low, high, "left")
        groups[f"with alignment, from {low}"] = found["auto"].filter(is_within)
    sampled = {
        name: _sampled(pairs).join(labels, ["cn", "tw"], "left") for name, pairs in groups.items()
    }
    sampled["refuted"] = refuted.join(labels, ["cn", "tw"], "left")
    unlabelled = pl.concat(sampled.values()).filter(pl.col("label").is_null()).select("cn", "tw")
    unlabelled.unique().sort("cn", "tw").write_csv(work / "unlabelled.tsv", separator="\t")
    return {
        name: {
            "pairs": len(pairs),
            "listed": len(pairs.join(listed, ["cn", "tw"], "semi")),
            "labelled": sampled[name]["label"].count(),
            "right": (sampled[name]["label"] == "right").sum()
            / (sampled[name]["label"].count() or 1),
        }
        for name, pairs in groups.items()
    }


def measure_links(bench: Path, work: Path) -> Figures:
    """How much nearer held-out strings come to their translations by each word's usual link."""
    figures: Figures = {}
    for project in ("chromium", "home-assistant", "vscode"):
        strings = _strings(bench, project)
        taught, held_out = (
            [s for at, s in enumerate(strings) if at // RUN % 2 == half] for half in (0, 1)
        )
        for size in (250, 2500):
            some = list(judging.spread(taught, size))
            figures[f"links {project} {size}"] = own = {"em": _nearer(_aligned(some), held_out)}
            with patch.object(em, "MOST_ITERATIONS", 0):
                own["prior alone"] = _nearer(_aligned(some), held_out)
    return figures


def measure_screening(bench: Path, work: Path) -> Figures:
    """The share of each kind of string that is kept, when a twentieth are spoilt in each way."""
    strings, draw = _strings(bench, "chromium")[:5000], random.Random(0)
    kinds = draw.choices(
        ["sound", "copied", "neighbour's", "stranger's"], [17, 1, 1, 1], k=len(strings)
    )
    spoilt = [
        (
            cn,
            {
                "copied": cn,
                "neighbour's": strings[at - 1][1],
                "stranger's": draw.choice(strings)[1],
            }.get(kind, tw),
        )
        for at, (kind, (cn, tw)) in enumerate(zip(kinds, strings, strict=True))
    ]
    started = time.process_time()
    kept = set(_aligned(spoilt).strings.rows())
    seconds = time.process_time() - started
    shares = {
        kind: [s in kept for k, s in zip(kinds, spoilt, strict=True) if k == kind]
        for kind in sorted({*kinds})
    }
    regions = REGIONS["cn"], REGIONS["tw"]
    projects = sorted(file.name.split(".")[0] for file in (bench / "parallel").glob("*.tsv.xz"))
    return {
        "kept": {kind: sum(each) / len(each) for kind, each in shares.items()},
        "5,000 strings": {"cpu seconds": seconds},
        "as OpenCC has them": {
            name: judging.share_converted(judging.long_strings(_strings(bench, name)), regions)
            for name in projects
        },
    }


def _strings(bench: Path, project: str) -> Strings:
    with lzma.open(bench / "parallel" / f"{project}.tsv.xz", "rt", encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return [(row["zh-CN"].replace("\n", " "), row["zh-TW"].replace("\n", " ")) for row in rows]


def _aligned(strings: Strings) -> Alignment:
    return align_strings([cn for cn, _ in strings], [tw for _, tw in strings])


def _nearer(alignment: Alignment, held_out: Strings) -> float:
    """The share of differing characters and bigrams that goes. The script is no difference."""
    links = phrase_counts(alignment).filter(pl.col("first").str.contains(f"^{HAN}{{2,}}$"), links=1)
    usual = links.filter(2 * pl.col("count") > pl.col("first_count")).select("first", "second")
    rules = {word: word for word in links["first"]} | dict(usual.rows())
    words = re.compile("|".join(sorted(rules, key=len, reverse=True)))
    cn, tw = (fold("\n".join(side)).split("\n") for side in zip(*held_out, strict=True))
    changed = [words.sub(lambda word: rules[word[0]], text) for text in cn]
    return 1 - sum(map(_distance, changed, tw)) / sum(map(_distance, cn, tw))


def _distance(*texts: str) -> int:
    han = ("".join(re.findall(HAN, text)) for text in texts)
    one, other = (Counter([*text, *map(str.__add__, text, text[1:])]) for text in han)
    return (one - other).total() + (other - one).total()


def _folded(pairs: pl.DataFrame) -> pl.DataFrame:
    return pl.DataFrame([fold_column(pairs[region]) for region in ("cn", "tw")])


def _sampled(pairs: pl.DataFrame) -> pl.DataFrame:
    hashes = (zlib.crc32(f"{cn}\t{tw}".encode()) for cn, tw in pairs.select("cn", "tw").rows())
    return pairs.filter(
        pl.Series([each % LABELLED_ONE_IN == 0 for each in hashes], dtype=pl.Boolean)
    )


if __name__ == "__main__":
    parts = {"pairs": measure_pairs, "links": measure_links, "screening": measure_screening}
    run_parts(__doc__, parts)
