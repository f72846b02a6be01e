"""A job that cannot fit its memory says so before its first long stage."""

import pytest

from ciqiao.errors import InputError
from ciqiao.flows.words import words
from ciqiao.localise.settings_file import load_settings
from ciqiao.workspace import Workspace, budget


def test_only_a_job_that_cannot_fit_is_refused(capsys):
    def check(characters, memory_gb, **align):
        settings = load_settings(overrides={"run": {"memory_gb": memory_gb}, "align": align})
        budget.check_fits(settings, [1000, characters])

    check(100_000, 1)
    check(15_000_000, 2)
    assert capsys.readouterr().err == ""
    for characters, memory_gb in [(15_000_000, 1), (2_000_000_000, 4)]:
        with pytest.raises(InputError, match=f"needs about .* run.memory_gb is {memory_gb}"):
            check(characters, memory_gb)
    check(15_000_000, 1, max_terms=1000)
    assert "needs about" in capsys.readouterr().err


def test_it_is_refused_as_soon_as_the_text_is_read(corpora, tmp_path, monkeypatch, prefect_server):
    monkeypatch.setattr(budget, "CHARACTERS_THAT_FILL", 1000)
    with pytest.raises(InputError, match="needs about"):
        words([corpora.cn], str(tmp_path), settings=load_settings(overrides={"run.memory_gb": 1}))
    stages = {use.stage for use in Workspace(tmp_path).checkpoints.uses()}
    assert stages <= {
        "load_dictionary",
        "read_file",
        "hash_lines",
        "find_duplicates",
        "pack_shards",
    }
