"""The search stage in a real flow, against a real searx and with keys."""

import os
import sqlite3
import uuid
from contextlib import closing
from pathlib import Path
from string import Template

import polars as pl
import pytest
import requests
from prefect.blocks.system import Secret
from samples import PLANTED, planted_lines, write_corpora, write_dictionary
from servers import background, free_port, program, wait_for, wait_until_up

from ciqiao.errors import InputError
from ciqiao.flows.job import job_flow, running
from ciqiao.flows.pairs import align, mine
from ciqiao.flows.refresh import refresh
from ciqiao.localise.settings_file import load_settings
from ciqiao.settings import Settings
from ciqiao.sources.search import SearchError
from ciqiao.sources.search.queries import Batch
from ciqiao.tasks.search import search_terms

pytestmark = pytest.mark.usefixtures("prefect_server")

KEY = f"s3cret{uuid.uuid4().hex}"
PAGES = [
    *(
        (f"https://news.example/{n}", f"第{n}台<b>激光</b>设备很贵。买的人却不...")
        for n in range(23)
    ),
    ("https://zh.wikipedia.org/zh-cn/激光", "激光是一种光。"),
    ("https://hk.example/1", "這種激光設備很貴。"),
]


@job_flow
def fetch(out: str, terms: list[str], settings: Settings):
    with running("fetch", out, settings) as run:
        folder = search_terms(run.workspace, "web", "cn", [Batch(terms)], settings.search)
        return pl.read_parquet(folder / "*.parquet")


def provider(others=None, **table):
    providers = {"search.providers.web": {"requests_per_second": 1000} | table}
    return load_settings(overrides=providers | (others or {}))


@pytest.fixture
def searx(tmp_path):
    database, settings, port = tmp_path / "pages.db", tmp_path / "searx.yml", free_port()
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("CREATE TABLE pages (url, content)")
        connection.executemany("INSERT INTO pages VALUES (?, ?)", PAGES)
    template = Template(Path(__file__).with_name("searx.yml").read_text())
    settings.write_text(template.substitute(port=port, database=database))
    environment = os.environ | {"SEARX_SETTINGS_PATH": str(settings)}
    with background([program("searx-run")], tmp_path / "searx.log", env=environment) as server:
        wait_until_up(f"http://127.0.0.1:{port}/config", server)
        yield f"http://127.0.0.1:{port}/search", database


@pytest.mark.slow
def test_a_real_searx(searx, tmp_path):
    url, database = searx
    out, settings = str(tmp_path / "out"), provider(kind="searxng", url=url, retries=0)
    lines = fetch(out, ["激光", "!没有"], settings)
    assert sorted(lines.select("source", "text").rows()) == sorted(
        (f"https://news.example/{n}", f"第{n}台激光设备很贵。") for n in range(23)
    )

    # With its engine broken, searx still answers 200.
    database.write_bytes(b"")
    with pytest.raises(SearchError, match=r"search:web \(cn\).*did not answer: pages"):
        fetch(out, ["软件"], settings)
    assert fetch(out, ["激光"], settings).equals(lines)


@pytest.mark.parametrize("holder", ["key_env", "key_secret"])
def test_the_key_reaches_the_service_and_nothing_else(
    holder, serve, tmp_path, monkeypatch, capfd, prefect_server
):
    name = f"key-{uuid.uuid4().hex}"
    page = {
        "search_metadata": {"status": "Success"},
        "organic_results": [{"snippet": f"激光{KEY}"}],
    }
    service = serve((503, {}, {"error": f"no luck, {KEY}"}), page, (401, {}, {"error": KEY}))
    out, settings = str(tmp_path), provider(kind="serpapi", url=service.url, **{holder: name})
    with pytest.raises(InputError, match="search:web"):
        fetch(out, ["激光"], settings)
    if holder == "key_env":
        monkeypatch.setenv(name, KEY)
    else:
        Secret(value=KEY).save(name)

    states = [fetch(out, [term], settings, return_state=True) for term in ("激光", "软件")]
    assert [state.is_completed() for state in states] == [True, False]
    assert [request.query["api_key"] for request in service.requests] == [KEY] * 3

    def recorded():
        runs = {"flow_runs": {"id": {"any_": [str(s.state_details.flow_run_id) for s in states]}}}
        logs = {"logs": {"flow_run_id": runs["flow_runs"]["id"]}}
        queries = {"flow_runs": runs, "task_runs": runs, "artifacts": runs, "logs": logs}
        text = "".join(
            requests.post(f"{prefect_server}/{kind}/filter", json=query).text
            for kind, query in queries.items()
        )
        return "no luck, ***" in text and "Traceback" in text and text

    files = b"".join(file.read_bytes() for file in tmp_path.rglob("*") if file.is_file())
    assert KEY not in wait_for(recorded, 60) + "".join(capfd.readouterr())
    assert KEY.encode() not in files


def test_align_pairs_terms_from_a_search_mixed_with_files(serve, tmp_path):
    corpora = write_corpora(tmp_path / "corpora")
    text = {"zh-CN": planted_lines("cn"), "zh-TW": planted_lines("tw")}

    def answer(request):
        term, first_page = request.query["q"].strip('"'), request.query["pageno"] == "1"
        lines = [line for line in text[request.query["language"]] if term in line and first_page]
        return {"results": [{"url": "https://news.example", "content": line} for line in lines]}

    service = serve(answer)
    settings = provider(
        {"text.dictionary": write_dictionary(tmp_path)}, kind="searxng", url=service.url
    )
    sources = ["search:web"], ["search:web", corpora.tw]
    for _ in range(2):
        summary = align(*sources, str(tmp_path), corpora.cn_terms, corpora.tw_terms, settings)
    pairs = pl.read_csv(tmp_path / "pairs.tsv", separator="\t")
    assert dict(pairs.select("cn", "tw").rows()) == PLANTED
    assert (len(service.requests), summary["checkpoints"]["built"]) == (2 * 2 * len(PLANTED), 0)


@pytest.mark.slow
def test_refresh_starts_from_a_dump_and_asks_about_doubtful_pairs(serve, tmp_path, monkeypatch):
    monkeypatch.setattr("ciqiao.tasks.search.SURE", 1.1)
    dump, text = write_corpora(tmp_path / "corpora").cn, planted_lines("tw")

    def answer(request):
        found = [line for line in text if request.query["q"] in line]
        return {"results": [{"url": line, "text": line} for line in found[:50]]}

    def run(days):
        service.requests.clear()
        others = {"align.learn_words": False, "search.refresh_days": days}
        table = {"kind": "json", "url": service.url, "parameters": {"q": "{term}"}, "budget": 100}
        summary = refresh([dump], ["search:web"], str(tmp_path / "out"), provider(others, **table))
        return summary, [request.query["q"] for request in service.requests]

    service = serve(answer)
    _, asked = run(days=7)
    pairs = pl.read_csv(tmp_path / "out/pairs.tsv", separator="\t")
    assert set(PLANTED.items()) <= set(pairs.select("cn", "tw").rows())
    # The dump has none of Taiwan's words, so only a mined pair can have led to them.
    assert len(set(PLANTED.values()) & set(asked)) >= 8
    assert len(set(asked)) == len(asked) <= 100

    summary, again = run(days=7)
    assert (again, summary["added"], summary["checkpoints"]["built"]) == ([], 0, 0)
    assert run(days=0)[1] == asked


def test_mining_from_searches_alone_needs_seeds(serve, tmp_path):
    service = serve({})
    settings = provider(kind="searxng", url=service.url)
    with pytest.raises(InputError, match="--seeds"):
        mine(["search:web"], ["search:web"], str(tmp_path), settings)
    assert service.requests == []
