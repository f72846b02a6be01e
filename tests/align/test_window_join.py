"""The SQL join of the two sides' windows, against brute force."""

from collections import Counter, defaultdict
from itertools import product

import numpy as np
import polars as pl
import pytest

from ciqiao.align.shared_contexts import examples
from ciqiao.align.weighted import window_join
from ciqiao.contexts.tables import WindowTables
from ciqiao.regions import SIDES

WINDOW = ["side", "term", "left_word", "right_word"]


def tables_of(folder, rows, uses=(10,) * 12):
    tables = WindowTables(folder)
    tables.windows.write(pl.DataFrame(rows, WINDOW, orient="row").with_columns(count=1))
    words = {"id": range(12), "word": ["<edge>", *"甲乙丙丁戊己庚辛壬癸子"]}
    tables.vocabulary.write(pl.DataFrame(words | {"first_count": uses, "second_count": uses}))
    tables.terms.write(pl.DataFrame({"id": [0]}))
    return tables


@pytest.mark.parametrize("seed", range(3))
def test_pairs_are_weighed_by_the_windows_that_few_others_fill(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(window_join, "MOST_PAIRS", 6)
    monkeypatch.setattr(window_join, "MOST_PAIRS_ALONE", 2)
    random = np.random.default_rng(seed)
    rows = [row for row in product(SIDES, range(8), range(4), range(4)) if random.random() < 0.25]
    fillers = defaultdict(lambda: {side: [] for side in SIDES})
    for side, term, *window in rows:
        fillers[tuple(window)][side].append(term)
    crowds = defaultdict(list)
    for terms in fillers.values():
        for pair in (pairs := list(product(*terms.values()))):
            crowds[pair] += [len(pairs)] * (len(pairs) <= 6)
    kept = {pair: sizes for pair, sizes in crowds.items() if sizes[1:] or sizes in ([1], [2])}

    found = window_join.match_windows(tables_of(tmp_path, rows))
    assert {(a, b): n for a, b, n, _ in found.rows()} == Counter({p: len(kept[p]) for p in kept})
    weights = [sum(size**-0.5 for size in kept[pair]) for pair in sorted(kept)]
    assert found["window_weight"].to_list() == pytest.approx(weights, abs=0.01)


def test_both_sides_first_examples_stand_in_the_same_and_rarest_window(tmp_path):
    own = {"first": (1, [(9, 9), (0, 4), (3, 4), (5, 6)]), "second": (2, [(3, 4), (0, 4), (5, 6)])}
    rows = [(side, term, *window) for side, (term, windows) in own.items() for window in windows]
    tables = tables_of(tmp_path, rows, uses=(1, 9, 9, 500, 500, 2, 2, 9, 9, 9, 9, 9))
    shared = window_join.shared_windows(tables, pl.DataFrame({"first": [1], "second": [2]}), 3)
    assert shared.select("left_word", "right_word").rows() == [(5, 6), (3, 4)]

    ids = dict.fromkeys(("first_id", "second_id", "word", "weight"), pl.Int64)
    contexts = pl.DataFrame(schema=ids | {"position": pl.String})
    sample = tables.windows.read().with_row_index("snippet").with_columns(start=0)
    for side, snippets in (("first", [3, 2]), ("second", [6, 4])):
        own_sample = sample.filter(side=side).drop("side")
        shown = examples(side, own_sample, shared, contexts, tables.vocabulary.read())
        assert shown["snippet"].to_list()[:2] == snippets
