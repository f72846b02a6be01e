"""The benchmark's pairs of corpora, whole and in slices."""

import lzma
from itertools import islice
from pathlib import Path

# By region, the file in `corpora/`. Hong Kong's news is set against the Mainland's.
FILES = {
    "tech": {"cn": "tech.cn", "tw": "tech.tw"},
    "news": {"cn": "news.cn", "tw": "news.tw"},
    "everyday": {"cn": "everyday.cn", "tw": "everyday.tw"},
    "hongkong": {"cn": "news.cn", "hk": "hongkong.hk"},
}


def sources(bench: Path, corpus: str) -> dict[str, Path]:
    return {region: bench / "corpora" / f"{name}.txt.xz" for region, name in FILES[corpus].items()}


def sliced(corpus: Path, size: int | None, target: Path) -> Path:
    """Lines at even steps through the corpus, about `size` bytes of them."""
    if size is None:
        return corpus
    text = lzma.decompress(corpus.read_bytes())
    lines = text.splitlines(keepends=True)
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(b"".join(islice(lines, 0, None, round(len(text) / size))))
    return target
