import json
import signal
import subprocess
import sys
from types import SimpleNamespace

import killing
import pytest
from samples import write_corpora

from ciqiao.flows.pairs import mine
from ciqiao.localise.settings_file import load_settings


@pytest.fixture(scope="session")
def corpora(tmp_path_factory):
    return write_corpora(tmp_path_factory.mktemp("corpora"))


@pytest.fixture(scope="session")
def unbroken(corpora, tmp_path_factory, prefect_server):
    """A plain run of `mine` over several shards a side, for other runs to be compared with."""
    out = tmp_path_factory.mktemp("unbroken")
    settings = {"run.shard_characters": 8000, "words.inner_iterations": 2}
    sources = {"cn": [corpora.cn], "tw": [corpora.tw]}
    mine(**sources, out=str(out), settings=load_settings(overrides=settings))
    assert "激光\t雷射" in (out / "pairs.tsv").read_text("utf-8")
    return SimpleNamespace(out=out, sources=sources, settings=settings)


@pytest.fixture(scope="session")
def results():
    """The bytes of each result table of a workspace."""
    return lambda out: {table.name: table.read_bytes() for table in out.glob("*.tsv")}


@pytest.fixture(scope="session")
def run_until_killed(prefect_server):
    def run(flow, prefix, count, **parameters):
        command = [sys.executable, killing.__file__, prefix, str(count), flow]
        process = subprocess.run([*command, json.dumps(parameters)], capture_output=True, text=True)
        assert process.returncode == -signal.SIGKILL, f"never came to {prefix}: {process.stderr}"

    return run
