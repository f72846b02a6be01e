"""Mining and aligning on a real server, through the Python API and the command line."""

from pathlib import Path

import duckdb
import polars as pl
import pytest
from planted import quick
from samples import PLANTED, planted_lines, write_corpora

import ciqiao
from ciqiao import InputError
from ciqiao.workspace import Workspace

pytestmark = pytest.mark.usefixtures("prefect_server")


def listing(path, *rows):
    path.write_text("".join(f"{row}\n" for row in rows), "utf-8")
    return path


def pairs_of(results):
    return results.pairs.select("cn", "tw").rows()


@pytest.fixture(scope="module")
def corpora(tmp_path_factory):
    return write_corpora(tmp_path_factory.mktemp("corpora"))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """One workspace, so that the tests share its first stages. Its name is no pattern."""
    return tmp_path_factory.mktemp("work") / "run [1]*"


def test_mining_finds_the_planted_pairs_and_their_evidence(corpora, out):
    settings = quick(gold=corpora.gold)
    results = ciqiao.mine_pairs(corpora.cn, corpora.tw, out, settings=settings)
    assert dict(pairs_of(results)[:10]) == PLANTED
    assert results.pairs["score"].is_sorted(descending=True)
    assert results.summary["evaluation"]["s2t"]["acc"] == 1
    assert results.summary["outcome"].startswith("converged")
    assert ciqiao.search_term(out, "激光")["word"][0] == "雷射"
    assert ciqiao.segment_text(out, "學校計程車") == ["學校", "計程車"]
    assert all(file.is_file() for file in ciqiao.export_pairs(out, formats=["csv"]))

    with duckdb.connect(out / "ciqiao.duckdb", read_only=True) as store:
        shown = store.execute(
            """SELECT DISTINCT tw, substr(text, start + 1, length) FROM pairs
            JOIN examples ON term = tw_id JOIN snippets USING (side, snippet) WHERE side = 'tw'"""
        ).fetchall()
        counts = store.execute(
            """SELECT any_value(cn_count), sum(count) FROM shared_contexts
            JOIN windows ON side = 'cn' AND term = cn_id AND left_word = word
            WHERE position = 'left' GROUP BY cn_id, tw_id, word"""
        ).fetchall()
    assert {(term, term) for term in PLANTED.values()} <= set(shown)
    assert all(term == text for term, text in shown)
    assert counts
    assert all(claimed == counted for claimed, counted in counts)


def test_mining_again_forgets_the_bridges_of_format_3(corpora, out):
    ciqiao.mine_pairs(corpora.cn, corpora.tw, out, settings=quick())
    with Workspace(out).store(write=True) as store:
        store.replace("bridges", pl.DataFrame({"rank": [1], "via": [["甲", "乙"]]}))
        assert store.rows("results/direct_pairs") == store.rows("report/pairs")[1:]
    ciqiao.mine_pairs(corpora.cn, corpora.tw, out, settings=quick())
    with Workspace(out).store() as store:
        assert store.rows("results/direct_pairs") == store.rows("report/pairs")


@pytest.mark.slow
def test_repeated_lines_and_small_shards_change_nothing(corpora, out, tmp_path):
    once = ciqiao.mine_pairs(corpora.cn, corpora.tw, out, settings=quick())
    twice = listing(tmp_path / "twice.txt", Path(corpora.cn).read_text("utf-8") * 2)
    ciqiao.mine_pairs(twice, corpora.tw, tmp_path / "out", settings=quick())
    assert (tmp_path / "out" / "pairs.tsv").read_bytes() == (out / "pairs.tsv").read_bytes()

    small = quick({"run.shard_characters": 9000})
    sharded = ciqiao.mine_pairs(twice, corpora.tw, tmp_path / "out", settings=small)
    assert sharded.pairs.equals(once.pairs)


def test_the_list_ends_at_the_stated_confidence_and_the_cap_is_not_convergence(corpora, out):
    whole = ciqiao.mine_pairs(corpora.cn, corpora.tw, out, settings=quick(iterations=1))
    least = whole.pairs["confidence"].top_k(5).min() - 0.00005
    settings = quick(iterations=1, min_confidence=least)
    shorter = ciqiao.mine_pairs(corpora.cn, corpora.tw, out, settings=settings)
    assert (
        pairs_of(shorter)
        == whole.pairs.filter(pl.col("confidence") >= least).select("cn", "tw").rows()
    )
    assert shorter.summary["outcome"] == "stopped at the cap of 1 iteration"


def test_known_pairs_are_marked_and_rejected_ones_kept_out(corpora, out, tmp_path):
    known = listing(tmp_path / "known.tsv", "内存\t記憶體", "激光\t飛彈", "无此词\t無此字")
    rejected = listing(tmp_path / "rejected.tsv", "軟件\t軟體")
    settings = quick(known=known, rejected=rejected)
    results = ciqiao.mine_pairs(corpora.cn, corpora.tw, out, settings=settings)
    trusted = results.pairs.filter("known")
    assert set(trusted.select("cn", "tw").rows()) == {("内存", "記憶體"), ("激光", "飛彈")}
    assert trusted["confidence"].to_list() == [1, 1]
    assert ("软件", "軟體") not in pairs_of(results)
    assert ("网络", "網路") in pairs_of(results)


def test_known_pairs_anchor_contexts(tmp_path):
    """The two terms of each planted pair share no neighbour but through the known pairs."""
    cn = listing(tmp_path / "cn.txt", *(f"{a}{b}" for a, b in [("软件", "激光"), ("鼠标", "土豆")]))
    tw = listing(tmp_path / "tw.txt", *(f"{a}{b}" for a, b in [("軟體", "雷射"), ("滑鼠", "洋芋")]))
    lists = {
        "cn_terms": listing(tmp_path / "cn.lst", "激光", "土豆"),
        "tw_terms": listing(tmp_path / "tw.lst", "洋芋", "雷射"),
    }
    for known in ({"软件": "軟體", "鼠标": "滑鼠"}, {"软件": "滑鼠", "鼠标": "軟體"}):
        file = listing(tmp_path / "known.tsv", *map("\t".join, known.items()))
        found = ciqiao.align_terms(cn, tw, tmp_path / "out", **lists, settings=quick(known=file))
        assert dict(pairs_of(found))["激光"] == {"軟體": "雷射", "滑鼠": "洋芋"}[known["软件"]]


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """The pairs of corpora with harder cases in place of some of their words."""
    folder = tmp_path_factory.mktemp("harder")
    changes = {
        "cn": "短信:网络 学校:了解 老师:昵称 激光:二维码 软件:3D打印 土豆:K歌房 导弹:汗衫",
        "tw": "學校:瞭解 老師:暱稱 雷射:QR碼 軟體:3D列印 馬鈴薯:包廂 飛彈:T恤",
    }
    for side, own in changes.items():
        text = "\n".join(planted_lines(side, 1500))
        for change in own.split():
            text = text.replace(*change.split(":"))
        listing(folder / f"{side}.txt", text)
    return pairs_of(ciqiao.mine_pairs(folder / "cn.txt", folder / "tw.txt", folder / "out"))


def test_terms_that_mix_scripts_are_learned_and_paired(found):
    mixed = {("二维码", "QR碼"), ("3D打印", "3D列印"), ("K歌房", "包廂"), ("汗衫", "T恤")}
    assert mixed <= set(found)


def test_a_term_with_two_senses_gets_both_partners_and_a_script_variant_none(found):
    assert {("网络", "網路"), ("网络", "簡訊")} <= set(found)
    assert not {("了解", "瞭解"), ("昵称", "暱稱")} & set(found)


def test_two_lists_pair_one_to_one_and_report_terms_without_evidence(corpora, out, tmp_path):
    cn_terms = listing(tmp_path / "cn.txt", *PLANTED, "不见踪影", "激光", "租車")
    tw_terms = listing(tmp_path / "tw.txt", "從未出現", *PLANTED.values())
    results = ciqiao.align_terms(
        corpora.cn, corpora.tw, out, cn_terms=cn_terms, tw_terms=tw_terms, settings=quick()
    )
    assert sorted(pairs_of(results)) == sorted(PLANTED.items())
    assert results.unmatched.rows() == [
        ("cn", "不见踪影", 0, "not in the corpus"),
        ("cn", "租車", 0, "never cut as a word"),
        ("tw", "從未出現", 0, "not in the corpus"),
    ]


@pytest.mark.parametrize("side", ["cn", "tw"])
def test_one_list_is_searched_in_the_whole_other_vocabulary(corpora, out, side):
    terms = {f"{side}_terms": getattr(corpora, f"{side}_terms")}
    results = ciqiao.align_terms(corpora.cn, corpora.tw, out, **terms, settings=quick())
    assert dict(pairs_of(results)) == PLANTED
    assert dict(results.candidates.filter(rank=1).select("cn", "tw").rows()) == PLANTED
    assert results.candidates.group_by(side).len()["len"].min() >= 10


@pytest.mark.parametrize("model", ["weighted", "em", "exact"])
def test_a_few_lines_and_absent_terms_give_empty_results(tmp_path, model):
    cn, tw = listing(tmp_path / "cn.txt", "这是软件。"), listing(tmp_path / "tw.txt", "那個軟體。")
    settings = quick(model=model, learn_words=model == "weighted")
    assert ciqiao.mine_pairs(cn, tw, tmp_path / "out", settings=settings).pairs.is_empty()
    terms = listing(tmp_path / "terms.txt", "激光")
    results = ciqiao.align_terms(cn, tw, tmp_path / "out", cn_terms=terms, settings=settings)
    assert results.pairs.is_empty()
    assert results.unmatched["term"].to_list() == ["激光"]


def test_align_needs_a_list(corpora, out):
    with pytest.raises(InputError, match="use mine"):
        ciqiao.align_terms(corpora.cn, corpora.tw, out)


@pytest.mark.slow
def test_the_demo_mines_real_text_and_ends_with_its_results(cli, tmp_path):
    done = cli("demo", "--out", tmp_path / "demo")
    assert done.returncode == 0, done.stderr
    assert "report.html" in done.stdout
    assert "Traceback" not in done.stderr
    rows = (tmp_path / "demo" / "pairs.tsv").read_text("utf-8").splitlines()
    best = {tuple(row.split("\t")[:2]) for row in rows[1:61]}
    assert {("打印", "列印"), ("数据库", "資料庫"), ("点击", "點選"), ("字体", "字型")} <= best
