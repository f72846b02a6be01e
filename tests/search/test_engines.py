"""A real OpenSearch and a real Solr: as sources of text, and as users of the exported synonyms."""

import csv
import json
from types import SimpleNamespace

import pytest
import requests
from engines import running_opensearch, running_solr
from samples import PLANTED, SHARED, planted_lines, write_corpora

from ciqiao.exports.writing import export
from ciqiao.flows.pairs import align, mine
from ciqiao.localise.settings_file import load_settings
from ciqiao.sources.search import SearchError
from ciqiao.sources.search.cleaning import clean
from ciqiao.workspace import Workspace

pytestmark = pytest.mark.slow

PAGES = [
    *({"url": f"https://news.example/{n}", "body": f"第{n}台激光设备很贵。"} for n in range(23)),
    {"url": "https://news.example/other", "body": "阳光下他很激动。"},
]
ALL_HITS = sorted((page["url"], page["body"]) for page in PAGES[:-1])
KNOWN = [
    ("软件", "軟體"),
    ("U盘", "USB 隨身碟"),
    ("安娜·卡列尼娜", "安娜·卡列妮娜"),
    ("@#%", "井號"),
    ("甲,乙", "甲=>乙"),
    ("“引号”", "「引號」"),
    ("①", "圈一"),
    ("𰻞面", "𰻞麵"),
]
TEXTS = [
    "請安裝這個軟體。",
    "请安装这个软件。",
    "身體很柔軟。",
    "usb隨身碟壞了",
    "安娜·卡列妮娜的結局",
]
FOUND = {"软件": TEXTS[:2], "軟體": TEXTS[:2], "u盘": TEXTS[3:4], "安娜·卡列尼娜": TEXTS[4:]}
SOLR_BODY = {"add-field": {"name": "body", "type": "text_general"}}


@pytest.fixture(scope="module")
def opensearch():
    with running_opensearch() as server:
        yield server


@pytest.fixture(scope="module")
def solr():
    with running_solr() as server:
        yield server


@pytest.fixture(scope="module", params=["opensearch", "solr"])
def engine(request):
    """Its `kind`, `load` for new documents, and the `url` of PAGES."""
    server = request.getfixturevalue(request.param)

    def load(documents):
        if request.param == "solr":
            return server.core(documents, schema_changes=[SOLR_BODY])
        return server.index(documents, {"settings": {"number_of_shards": 2}})

    return SimpleNamespace(kind=request.param, load=load, url=load(PAGES))


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("work"))
    with workspace.store(write=True):
        pass
    # Every sign and letter before the Han characters is tried as a term, and a sample of the rest.
    codes = [*range(0x80, 0x3400), *range(0xFE00, 0xFFFF), *range(0x3400, 0x33000, 97)]
    signs = [*map(chr, codes), *"\u4db5\u9fef\ufa6d\U0002a6d6\U0002b734\U0002b81d\U0002cea1"]
    others = [
        (sign, f"x{ord(sign)}") for sign in signs if sign.isprintable() and sign not in str(FOUND)
    ]
    export(workspace, only=["solr"], known=[*KNOWN, *others])
    return workspace.root / "exports"


def lines(found):
    hits = found.hits["激光"]
    return sorted((hit.url, line) for hit in hits for t in hit.texts for line in clean(t, "激光"))


@pytest.mark.parametrize("size", [None, 3, 11])
def test_every_page_is_read_whatever_size_the_parameters_ask_for(engine, search, size):
    parameters = {"rows" if engine.kind == "solr" else "size": size} if size else {}
    terms = ["激光", 'a:b" OR *', "{!x}"]
    found = search(
        engine, engine.kind, terms, text_field="body", page_size=7, parameters=parameters
    )
    assert lines(found) == ALL_HITS
    assert [len(hits) for hits in found.hits.values()] == [23, 0, 0]


def test_a_misnamed_text_field_is_told_from_no_hits(engine, search):
    assert search(engine, engine.kind, ["软件"], text_field="body").hits == {"软件": []}
    with pytest.raises(SearchError, match=r"text_field 'txet'.* has .*body"):
        search(engine, engine.kind, text_field="txet")


def test_one_huge_document_does_not_fail_the_query(engine, search):
    huge = {"url": "https://news.example/huge", "body": "激光很亮。" + "long text. " * 100_000}
    found = search(SimpleNamespace(url=engine.load([*PAGES, huge])), engine.kind, text_field="body")
    assert len(found.hits["激光"]) == 24
    assert all(hit.texts for hit in found.hits["激光"])


def test_the_root_cause_of_an_error_is_shown(engine, search):
    parameters = {"sort": "nowhere asc"} if engine.kind == "solr" else {"sort": ["nowhere"]}
    with pytest.raises(SearchError, match=r"HTTP 400.*nowhere"):
        search(engine, engine.kind, text_field="body", parameters=parameters)


@pytest.mark.usefixtures("prefect_server")
def test_align_and_mine_from_the_engine_alone(engine, tmp_path):
    """OpenSearch stands for Taiwan, and Solr for Hong Kong with the same text."""
    region = {"opensearch": "tw", "solr": "hk"}[engine.kind]
    lists, seeds = write_corpora(tmp_path, lines=0), tmp_path / "seeds.txt"
    seeds.write_text("\n".join(SHARED[:10]), "utf-8")
    options = {"search.seeds": seeds, "align.learn_words": False}
    for name, side in [("cn", "cn"), (region, "tw")]:
        options[f"search.providers.{name}"] = {
            "kind": engine.kind,
            "url": engine.load([{"body": line} for line in planted_lines(side, 1000)]),
            "text_field": "body",
            "requests_per_second": 1000,
            "budget": 100,
        }
    given = {
        "cn": ["search:cn"],
        region: [f"search:{region}"],
        "settings": load_settings(None, options),
    }

    def pairs(job, **more):
        out = tmp_path / job.name
        job(out=str(out), **given, **more)
        with (out / "pairs.tsv").open(encoding="utf-8") as file:
            return [(row["cn"], row[region]) for row in csv.DictReader(file, delimiter="\t")]

    listed = {"cn_terms": lists.cn_terms, f"{region}_terms": lists.tw_terms}
    assert dict(pairs(align, **listed)) == PLANTED
    assert dict(pairs(mine)[: len(PLANTED)]) == PLANTED


def test_solrs_cursor_as_a_described_service(solr, search):
    found = search(
        SimpleNamespace(url=solr.core(PAGES, schema_changes=[SOLR_BODY])),
        "json",
        parameters={"q": 'body:"{term}"', "sort": "id asc", "cursorMark": "{cursor}"},
        results_field="response.docs",
        text_field="body",
        more_field="nextCursorMark",
    )
    assert (lines(found), found.fetched, found.stuck) == (ALL_HITS, 4, 0)


def test_opensearch_finds_the_other_regions_word(opensearch, exports):
    definition = json.loads((exports / "opensearch-index.json").read_bytes())
    url = opensearch.index([{"text": text} for text in TEXTS], definition)
    for query, texts in FOUND.items():
        reply = requests.post(url, json={"query": {"match": {"text": query}}}).json()
        assert {hit["_source"]["text"] for hit in reply["hits"]["hits"]} == set(texts)


def test_solr_finds_the_other_regions_word(solr, exports):
    field_type = json.loads((exports / "solr-field-type.json").read_bytes())
    changes = [field_type, {"add-field": {"name": "text", "type": "ciqiao"}}]
    url = solr.core([{"text": text} for text in TEXTS], [exports / "synonyms.txt"], changes)
    for query, texts in FOUND.items():
        reply = requests.get(url, {"q": query, "df": "text"}).json()
        assert {document["text"] for document in reply["response"]["docs"]} == set(texts)


def test_the_synonyms_load_with_the_smart_chinese_analyser(solr, exports):
    synonyms = {
        "class": "solr.SynonymGraphFilterFactory",
        "synonyms": "synonyms.txt",
        "analyzer": "org.apache.lucene.analysis.cn.smart.SmartChineseAnalyzer",
    }
    tokenizer = {"class": "solr.HMMChineseTokenizerFactory"}
    field_type = {
        "name": "smart",
        "class": "solr.TextField",
        "indexAnalyzer": {"tokenizer": tokenizer},
        "queryAnalyzer": {"tokenizer": tokenizer, "filters": [synonyms]},
    }
    changes = [{"add-field-type": field_type}, {"add-field": {"name": "text", "type": "smart"}}]
    url = solr.core([{"text": TEXTS[0]}], [exports / "synonyms.txt"], changes)
    assert requests.get(url, {"q": "软件", "df": "text"}).json()["response"]["numFound"] == 1
