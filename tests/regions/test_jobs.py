"""Any two regions, from text to the store and the quick commands."""

import json
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from planted import DICTIONARY, quick
from samples import PLANTED, write_corpora

import ciqiao
from ciqiao.flows.pairs import align
from ciqiao.workspace import Workspace

pytestmark = pytest.mark.usefixtures("prefect_server")
# Adds a region as an entry in REGIONS would, then runs commands.
WITH_MACAU = """
import json, sys
from ciqiao.regions import REGIONS, Region
tags = "zh-MO", "zh-Hant-MO", "zh-Hant"
REGIONS["mo"] = Region("mo", "Macau", "Traditional", tags, ("big5hkscs",), "hk2s", "s2hk")
from ciqiao.cli import app
for command in json.loads(sys.argv[1]):
    app(command, standalone_mode=False)
"""


@pytest.fixture(scope="module")
def corpora(tmp_path_factory):
    return write_corpora(tmp_path_factory.mktemp("corpora"))


def sides_in(out):
    with duckdb.connect(out / "ciqiao.duckdb", read_only=True) as store:
        tables = ("snippets", "terms", "windows", "candidates", "examples")
        return {
            side for t in tables for (side,) in store.table(t).select("side").distinct().fetchall()
        }


@pytest.mark.slow
def test_a_workspace_follows_the_regions_of_its_last_job(corpora, tmp_path, cli):
    settings, out = quick(iterations=1), tmp_path / "out"
    pairs = ciqiao.mine_pairs(corpora.cn, hk=corpora.tw, out=out, settings=settings).pairs
    assert [*pairs.columns[:2], *pairs.columns[-2:]] == ["cn", "hk", "cn_count", "hk_count"]
    assert set(pairs["cn", "hk"].rows()) >= set(PLANTED.items())
    assert pairs["hk_count"].dtype.is_integer() and sides_in(out) == {"cn", "hk"}
    assert "雷射 (hk): seen" in cli("explain", out, "激光").stdout
    assert ciqiao.search_term(out, "雷射").row(0)[:2] == ("hk", "激光")
    with pytest.raises(ciqiao.InputError, match="has cn and hk"):
        ciqiao.search_term(out, "雷射", side="tw")

    # The same text again, so that every checkpoint that knows no region is reused.
    settings = quick({"read.check_sides": False}, iterations=1)
    found = ciqiao.align_terms(
        tw=corpora.cn, hk=corpora.tw, out=out, hk_terms=corpora.tw_terms, settings=settings
    )
    assert found.candidates.columns[:2] == ["tw", "hk"] and sides_in(out) == {"tw", "hk"}
    with Workspace(out).store() as store:
        assert [region.name for region in store.regions] == ["tw", "hk"]
        assert {row["tw"]: row["hk"] for row in store.rows("report/pairs")} == PLANTED


def test_a_fourth_region_needs_one_entry(corpora, tmp_path):
    out, gold = str(tmp_path / "out"), tmp_path / "gold.tsv"
    gold.write_text(Path(corpora.gold).read_text("utf-8").replace("tw", "mo"), "utf-8")
    given = ["--cn", corpora.cn, "--mo", corpora.tw, "--mo-terms", corpora.tw_terms]
    given += ["--dictionary", str(DICTIONARY)]
    commands = [
        ["align", *given, "--gold", str(gold), "--out", out, "--set", "align.learn_words=false"],
        ["search", out, "雷射"],
        ["explain", out, "激光"],
        ["export", out, "--format", "tbx"],
    ]
    command = [sys.executable, "-c", WITH_MACAU, json.dumps(commands)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "mo -> cn" in done.stdout and "雷射 (mo): seen" in done.stdout
    assert Path(out, "pairs.tsv").read_text("utf-8").startswith("cn\tmo\t")
    assert "Macau" in Path(out, "report.html").read_text("utf-8")
    assert "zh-MO" in Path(out, "exports", "terms.tbx").read_text("utf-8")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"cn": "a"}, "exactly two of --cn, --tw and --hk. Given: --cn"),
        ({"cn": "a", "tw": "b", "hk": "c", "cn_terms": "d"}, "exactly two"),
        ({"cn": "a", "tw": "b", "hk_terms": "c"}, "no hk corpus"),
        ({"cn": "a", "hk": "b"}, "needs a term list"),
    ],
)
def test_wrong_sides_are_refused_before_anything_is_written(tmp_path, given, cause):
    with pytest.raises(ciqiao.InputError, match=cause):
        ciqiao.align_terms(out=tmp_path / "out", **given)
    assert not (tmp_path / "out").exists()


def test_a_misspelt_or_missing_argument_is_a_type_error(tmp_path):
    with pytest.raises(TypeError, match="setings"):
        ciqiao.mine_pairs("a", "b", tmp_path, setings=None)
    with pytest.raises(TypeError, match="out"):
        ciqiao.mine_pairs("a", hk="b")


def test_a_flows_form_offers_every_region_and_needs_a_workspace():
    form = align.parameters
    assert form.required == ["out"]
    assert "Hong Kong" in form.properties["hk"]["description"]
    assert "Hong Kong" in form.properties["hk_terms"]["description"]
