"""However a corpus is split among tasks, its shards hold the first copy of each line, in order."""

import random

import polars as pl
import pytest
from prefect import flow

from ciqiao.corpus import checks
from ciqiao.flows import corpus
from ciqiao.localise.settings_file import load_settings
from ciqiao.workspace import Workspace


def read(folder, sources):
    settings = load_settings(overrides={"run.shard_characters": 300})
    return flow(lambda: corpus.read_corpora(Workspace(folder / "out"), sources, settings))()


@pytest.mark.parametrize(("bytes_a_task", "tasks"), [(1, 6), (10**9, 1)])
def test_shards_match_a_plain_loop(tmp_path, monkeypatch, prefect_server, bytes_a_task, tasks):
    monkeypatch.setattr(corpus, "BYTES_A_TASK", bytes_a_task)
    monkeypatch.setattr(corpus, "GROUPS_A_RANGE", 2)
    draw, expected = random.Random(0), {}
    files = [[f"这是第{draw.randrange(150)}行文字" for _ in range(60)] for _ in range(5)]
    # One file holds nothing but copies.
    files.insert(2, files[0])
    for number, lines in enumerate(files):
        (file := tmp_path / f"{number}.txt").write_text("\n".join([*lines, ""]), "utf-8")
        for line, text in enumerate(lines, 1):
            expected.setdefault(text, (len(expected), str(file), line, text))

    shards = read(tmp_path, {"text": [str(tmp_path / "*.txt")]})["text"]
    assert pl.concat(shard.snippets() for shard in shards).rows() == list(expected.values())
    assert all(shard.line_sizes()[:-1].sum() < 300 for shard in shards)
    stages = [use.stage for use in Workspace(tmp_path / "out").checkpoints.uses()]
    assert stages.count("pack_shards") == tasks


def test_shared_text_is_noticed_in_a_sample(tmp_path, monkeypatch, prefect_server, capsys):
    monkeypatch.setattr(checks, "COMPARED_LINES", 100)
    sides = {"cn": ("这是第{}个问题", range(1000)), "tw": ("這是第{}個問題", range(800))}
    for name, (line, numbers) in sides.items():
        (tmp_path / name).write_text("\n".join(map(line.format, numbers)), "utf-8")
    read(tmp_path, {name: [str(tmp_path / name)] for name in sides})
    assert "100% of the tw corpus is in the cn corpus" in capsys.readouterr().err
