import polars as pl
import pytest

from ciqiao.corpus import batches
from ciqiao.corpus.shards import shards_in, write_shards
from ciqiao.text.codes import decode

LINES = [f"{number}" + "軟體" * (number * 7 % 23) for number in range(60)]


@pytest.mark.parametrize("shard_characters", [1, 70, 200, 10_000])
def test_batches_hold_the_same_lines_whatever_the_shards(tmp_path, monkeypatch, shard_characters):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 200)
    lines = pl.DataFrame({"source": "a", "line": range(len(LINES)), "text": LINES})
    parts = [tmp_path / f"{number}.parquet" for number in range(3)]
    for part, rows in zip(parts, (lines[:25], lines[:0], lines[25:]), strict=True):
        rows.write_parquet(part)
    write_shards(parts, tmp_path, shard_characters)

    expected, before = {}, 0
    for line in LINES:
        expected[before // 200] = expected.get(before // 200, "") + line + "\n"
        before += len(line) + 1
    made = batches.batches_of(shards_in(tmp_path))
    assert [decode(batch.original_codes()) for batch in made] == list(expected.values())
    assert decode(made[1].codes()) == expected[1].replace("軟體", "软体")
    assert pl.concat(batch.snippet_numbers() for batch in made).to_list() == list(range(60))
