"""Tiny window tables, written as {(side, left, term, right): count}."""

import polars as pl

from ciqiao.contexts.tables import WindowTables
from ciqiao.text.tokens import CLASSES

PLANTED = [
    ("打印机", "印表机"),
    ("鼠标", "滑鼠"),
    ("硬盘", "硬碟"),
    ("芯片", "晶片"),
    ("激光", "雷射"),
    ("数码", "数位"),
]


def word_ids(windows):
    words = sorted({word for _, *window in windows for word in window} - set(CLASSES))
    return {word: number for number, word in enumerate([*CLASSES, *words])}


def window_tables(windows):
    ids = word_ids(windows)
    rows = pl.DataFrame(
        [(side, ids[t], ids[left], ids[right], n) for (side, left, t, right), n in windows.items()],
        schema={"side": pl.String}
        | dict.fromkeys(["term", "left_word", "right_word", "count"], pl.Int32),
        orient="row",
    )
    vocabulary = pl.DataFrame({"id": pl.Series(ids.values(), dtype=pl.Int32), "word": list(ids)})
    for side in ("first", "second"):
        counts = [
            sum(n * window.count(word) for (own, *window), n in windows.items() if own == side)
            for word in ids
        ]
        vocabulary = vocabulary.with_columns(
            pl.when(pl.Series(counts) > 0).then("word").alias(side),
            pl.Series(f"{side}_count", counts),
        )
    terms = rows.select("side", id="term", listed=True).unique(maintain_order=True)
    return {"windows": rows, "vocabulary": vocabulary, "terms": terms}


def write_windows(folder, windows):
    for name, table in window_tables(windows).items():
        getattr(WindowTables(folder), name).write(table)
    return WindowTables(folder)


def planted_windows():
    """Four pairs that share neighbours, and two whose neighbours are only synonyms."""
    windows = {}
    for column, side in enumerate(("first", "second")):
        *devices, laser, digital = (pair[column] for pair in PLANTED)
        one, good = ("一部", "一台")[column], ("优质", "优良")[column]
        for device, verb in zip(devices, ["安装", "连接", "损坏", "设计"], strict=True):
            for left, right in [(one, verb), (verb, good), (verb, "的")]:
                windows[side, left, device, right] = 1
        windows[side, devices[1], laser, devices[0]] = 1
        windows[side, one, digital, good] = 1
    return windows
