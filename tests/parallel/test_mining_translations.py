"""`mine` on translations, on a real server; and how aligned counts weigh mined pairs."""

import polars as pl
import pytest
from translated import TERMS, table, translated

import ciqiao
from ciqiao.align.parallel import align_strings
from ciqiao.align.parallel.confirming import weighed
from ciqiao.align.parallel.counts import phrase_counts
from ciqiao.align.parallel.stored import stored_alignment
from ciqiao.report.explain import explain
from ciqiao.workspace import Workspace

STRINGS = translated(20)


def mine(path, out, **align):
    overrides = {f"align.{name}": value for name, value in (align | {"learn_words": False}).items()}
    results = ciqiao.mine_pairs(path, path, out, settings=ciqiao.load_settings(overrides=overrides))
    return results.pairs.select("cn", "tw").rows()


@pytest.mark.usefixtures("prefect_server")
def test_twenty_strings_give_a_workspace_with_their_pairs(save, tmp_path):
    path, rejected = save("memory.tsv", table(STRINGS)), save("no.tsv", "cn\ttw\n代码\t程式碼\n")
    pairs = mine(path, tmp_path, rejected=rejected)
    assert {("激光", "雷射"), ("文件夹", "資料夾"), ("服务器", "伺服器")} <= set(pairs)
    assert "代码" not in dict(pairs)

    workspace, direct = Workspace(tmp_path), align_strings(*zip(*STRINGS, strict=True))
    with workspace.store() as store:
        stored = stored_alignment(store)
        history = [row for row in store.rows("iterations/all") if row["model"] == "translations"]
    assert (stored.firsts, stored.seconds) == (direct.firsts, direct.seconds)
    assert stored.links.equals(direct.links)
    assert history[-1]["converged"] and history[-1]["objective"] > history[0]["objective"]

    found = explain(workspace, "雷射")
    assert found.aligned[:3] == (2, 2, 2)
    assert set(found.aligned.examples) == {STRINGS[0], STRINGS[len(TERMS)]}
    assert [term.renderings for term in found.terms] == [[("雷射", 2)], [("激光", 2)]]

    assert mine(path, tmp_path, translations="no") == []
    with workspace.store() as store:
        assert stored_alignment(store) is None


def weighed_pairs(*mined, uses=5, known=False):
    alignment = align_strings(*zip(*translated(80), strict=True))
    pairs = pl.DataFrame(mined, ["first", "second"], orient="row").with_columns(
        score=0.0, confidence=0.5, known=known, plain=False
    )
    rows = [("激光", uses, 0), ("软件", uses, 0), ("雷射", 0, uses), ("滑鼠", 0, uses)]
    vocabulary = pl.DataFrame(rows, ["word", "first_count", "second_count"], orient="row")
    found = weighed(pairs, vocabulary, alignment, phrase_counts(alignment))
    return {(row["first"], row["second"]): row["confidence"] for row in found.to_dicts()}


def test_links_confirm_refute_and_add_pairs():
    found = weighed_pairs(("激光", "雷射"), ("软件", "滑鼠"))
    assert found["激光", "雷射"] > found["软件", "软体"] > 0.9
    assert ("软件", "滑鼠") not in found


def test_a_known_pair_stands_and_so_does_one_from_other_text():
    assert weighed_pairs(("软件", "滑鼠"), known=True)["软件", "滑鼠"] == 0.5
    assert weighed_pairs(("软件", "滑鼠"), uses=100)["软件", "滑鼠"] == 0.5
