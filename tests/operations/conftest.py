import multiprocessing
import signal
from types import SimpleNamespace

import killing
import pytest
from samples import write_corpora, write_dictionary

from ciqiao.flows.pairs import mine
from ciqiao.localise.settings_file import load_settings


@pytest.fixture(scope="session")
def corpora(tmp_path_factory):
    return write_corpora(tmp_path_factory.mktemp("corpora"))


@pytest.fixture(scope="session")
def dictionary(tmp_path_factory):
    return write_dictionary(tmp_path_factory.mktemp("dictionary"))


@pytest.fixture(scope="session")
def unbroken(corpora, dictionary, tmp_path_factory, prefect_server):
    """A plain run of `mine` over several shards a side, for other runs to be compared with."""
    out = tmp_path_factory.mktemp("unbroken")
    settings = {"run.shard_characters": 8000, "words.inner_iterations": 2}
    settings["text.dictionary"] = dictionary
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
    """Each run is forked from one process, which has imported the libraries and done no more."""
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["ciqiao.flows.refresh", "ciqiao.flows.server.launch"])

    def run(flow, prefix, count, **parameters):
        process = processes.Process(target=killing.run, args=(prefix, count, flow, parameters))
        process.start()
        process.join()
        assert process.exitcode == -signal.SIGKILL, f"never came to {prefix}"

    return run
