"""`synonyms`, and `mine` with three regions, on planted text and a real Prefect server."""

import json
import random
import re

import pytest
import requests
from engines import running_opensearch
from planted import DICTIONARY, quick
from samples import PLANTED, SHARED, planted_lines

import ciqiao
from ciqiao.align.stored import parts_of
from ciqiao.api import find_synonyms
from ciqiao.cli import app
from ciqiao.exports.writing import export
from ciqiao.workspace import Workspace

pytestmark = pytest.mark.usefixtures("prefect_server")
# Each planted word's stand-ins, of which one is drawn wherever it occurs.
WORDS = {
    "cn": {
        "软件": ["文档"],
        "鼠标": ["文件"],
        "出租车": ["出租车", "的士"],
        "水果": ["苹果", "香蕉", "苹果", "香蕉", "苹果、香蕉", "香蕉、苹果"],
        "安全": ["安全", "不安全"],
    },
    "tw": {"軟體": ["文件"], "滑鼠": ["檔案"]},
}


def lines_of(region, words):
    draw, text = random.Random(region), "\n".join(planted_lines(region, 1500))
    return re.sub("|".join(words), lambda found: draw.choice(words[found[0]]), text).split("\n")


def sets_in(table):
    groups = table.group_by("set").agg("word", "synonym")
    return [{*words, *synonyms} for _, words, synonyms in groups.rows()]


@pytest.fixture(scope="module")
def settings(save):
    more = "文档 文件 檔案 的士 苹果 香蕉 不安全".split()  # noqa: SIM905
    dictionary = save("dictionary.txt", "\n".join([DICTIONARY.read_text("utf-8"), *more]))
    return lambda **others: quick({"text.dictionary": dictionary} | others, iterations=1)


@pytest.fixture(scope="module")
def mixture():
    lines = [line for region, words in WORDS.items() for line in lines_of(region, words)]
    return random.Random(0).sample(lines, len(lines))


@pytest.fixture(scope="module")
def mixed(mixture, save, settings, tmp_path_factory):
    out = tmp_path_factory.mktemp("mixed")
    return out, find_synonyms(save("mixed.txt", "\n".join(mixture)), out, settings=settings())


def test_mixed_text_gives_sets_across_its_regions_and_within_them(mixed):
    out, table = mixed
    assert table.columns == ["word", "synonym", "confidence", "set"]
    sets = sets_in(table)
    for words in ("文档 文件", "文件 檔案", "出租车 計程車 的士", "激光 雷射"):
        assert set(words.split()) in sets
    for words in ("文档 檔案", "苹果 香蕉", "安全 不安全"):
        assert not any(set(words.split()) <= each for each in sets)
    sizes = Workspace(out).runs()[0]["summary"]["regions"]
    assert list(sizes) == ["cn", "tw"] and sizes["cn"] == pytest.approx(sizes["tw"], rel=0.05)
    assert "計程車" in (out / "report.html").read_text("utf-8")


def test_the_export_has_a_line_for_each_set_less_rejected_pairs(mixed, tmp_path):
    def rules(**options):
        export(Workspace(mixed[0]), tmp_path, ["solr"], **options)
        lines = (tmp_path / "synonyms.txt").read_text("utf-8").splitlines()
        return sorted(sorted(line.split(", ")) for line in lines)

    assert rules() == sorted(map(sorted, sets_in(mixed[1])))
    assert not any({"出租车", "的士"} <= set(rule) for rule in rules(rejected=[("的士", "出租車")]))


def test_one_region_alone_replaces_the_pairs_of_a_mixture(
    mixture, save, settings, tmp_path, capsys
):
    text = save("changing.txt", "\n".join(mixture[:300]))
    find_synonyms(text, tmp_path, settings=settings())
    assert (tmp_path / "pairs.tsv").exists()
    save("changing.txt", "\n".join([*lines_of("cn", WORDS["cn"]), "這是繁體。"]))
    assert {"出租车", "的士"} in sets_in(find_synonyms(text, tmp_path, settings=settings()))
    assert not (tmp_path / "pairs.tsv").exists()
    assert "characters), too little to mine" in capsys.readouterr().err
    app(["explain", str(tmp_path), "的士"], standalone_mode=False)
    told = capsys.readouterr().out
    assert "【的士】" in told and "In synonyms.tsv" in told and "never cut" not in told


def test_a_single_line_gives_an_empty_list(save, settings, tmp_path):
    found = find_synonyms(save("line.txt", "这是软件。"), tmp_path, settings=settings())
    assert found.is_empty()


def test_three_regions_give_concepts_and_a_workspace_for_each_two(save, settings, tmp_path, capsys):
    own = {"計程車": ["的士"], "軟體": ["軟件"], "雷射": ["激光"]}
    texts = {region: planted_lines(region, 1500) for region in ("cn", "tw")}
    files = {
        r: save(f"{r}.txt", "\n".join(t)) for r, t in (texts | {"hk": lines_of("hk", own)}).items()
    }
    rejected = save("rejected.tsv", "cn\thk\n土豆\t馬鈴薯\n")
    options = settings(**{"align.rejected": rejected})
    rows = ciqiao.mine_pairs(**files, out=tmp_path, settings=options).pairs["cn", "tw", "hk"].rows()
    assert {("出租车", "計程車", "的士"), ("软件", "軟體", "軟件"), ("鼠标", "滑鼠", "滑鼠")} <= {
        *rows
    }

    pairs = {}
    for part in parts_of(Workspace(tmp_path)):
        with part.store() as store:
            one, other = (region.name for region in store.regions)
            pairs[one, other] = {(r[one], r[other]) for r in store.rows("results/direct_pairs")}
        assert (part.root / "report.html").is_file()
    assert pairs["cn", "tw"] >= {*PLANTED.items()} and ("計程車", "的士") in pairs["tw", "hk"]
    assert ("土豆", "馬鈴薯") not in pairs["cn", "hk"]
    assert {"計程車", "的士"} <= {*ciqiao.search_term(tmp_path, "出租车")["word"]}
    app(["explain", str(tmp_path), "的士"], standalone_mode=False)
    told = capsys.readouterr().out
    assert "計程車 / 的士: rank" in told and "出租车 / 的士: rank" in told

    rules, model = ciqiao.export_pairs(tmp_path, formats=["solr", "model"])[::3]
    assert "出租车, 計程車, 的士\n" in rules.read_text("utf-8") and model.name == "cn-tw-hk.model"
    with pytest.raises(ciqiao.InputError, match="For tbx, export two regions' folder"):
        ciqiao.export_pairs(tmp_path, formats=["tbx"])

    ciqiao.mine_pairs(files["cn"], files["tw"], tmp_path, settings=settings())
    assert [part.root for part in parts_of(Workspace(tmp_path))] == [tmp_path]


def test_with_three_regions_a_list_must_name_its_own(save, tmp_path):
    files = {region: save(f"few.{region}.txt", "你好") for region in ("cn", "tw", "hk")}
    with pytest.raises(ciqiao.InputError, match=r"bare\.tsv: .*header that names its regions"):
        ciqiao.mine_pairs(
            **files, out=tmp_path, settings=quick(known=save("bare.tsv", "软件\t軟體"))
        )


@pytest.mark.slow
def test_synonyms_mined_from_opensearch_find_more_there_and_no_other_sense(
    mixture, save, settings, tmp_path
):
    with running_opensearch() as engine:
        url = engine.index([{"text": line} for line in mixture])
        provider = {"kind": "opensearch", "url": url, "text_field": "text", "budget": 150}
        search = {
            "search.providers.index": provider | {"requests_per_second": 1000},
            "search.seeds": save("seeds.txt", "\n".join(SHARED[:20])),
        }
        find_synonyms("search:index", tmp_path, settings=settings(**search))
        ciqiao.export_pairs(tmp_path, formats=["solr"])
        texts = ["请看文档。", "請看文件。", "刪除檔案。", "坐出租车。", "搭計程車。", "打的士。"]
        definition = json.loads((tmp_path / "exports" / "opensearch-index.json").read_bytes())
        plain, expanding = (
            engine.index([{"text": t} for t in texts], d) for d in (None, definition)
        )

        def found(index, query):
            reply = requests.post(index, json={"query": {"match_phrase": {"text": query}}}).json()
            return {hit["_source"]["text"] for hit in reply["hits"]["hits"]}

        assert found(plain, "出租车") == {texts[3]} and found(expanding, "出租车") == {*texts[3:]}
        assert found(expanding, "文档") == {*texts[:2]}
        assert found(expanding, "檔案") == {*texts[1:3]}
