"""What an encoder may do to the scores."""

import subprocess
import sys

import numpy as np
import polars as pl
import pytest
from planted import quick
from samples import PLANTED, write_corpora
from scipy.special import expit

import ciqiao
from ciqiao.align.encoder.rerank import rerank
from ciqiao.align.weighted.loop import SCORES

# Words of one group have one vector, and those of different groups have nothing in common.
GROUPS = [
    ["男子", "女子"],
    ["收音机", "電台"],
    ["收銀機"],
    ["退房"],
    ["點餐"],
    ["特朗普"],
    ["川普"],
]
WORDS = [word for group in GROUPS for word in group]
VOCABULARY = pl.DataFrame(dict.fromkeys(["word", "first", "second"], WORDS)).select(
    pl.all(), id=pl.int_range(pl.len(), dtype=pl.Int32)
)
PAIRS = {
    ("男子", "女子"): -2.0,
    ("收音机", "收銀機"): 1.0,
    ("收音机", "電台"): 0.5,
    ("退房", "點餐"): 20.0,
    ("特朗普", "川普"): 3.0,
}


def encode(terms):
    return np.array([[term in group for group in GROUPS] for term in terms], np.float32)


def reranked(listed):
    rows = [
        {"first": WORDS.index(first), "second": WORDS.index(second), "score": score}
        | {"asked": True, "known": score == 20, "confidence": expit(score)}
        | {"regional": 1.0, "repeats": False}
        for (first, second), score in PAIRS.items()
    ]
    before = pl.DataFrame(rows).select(SCORES.names()).cast(SCORES)
    after = rerank(before, VOCABULARY, listed, 0.1, encode)
    assert after.drop("score", "confidence").equals(before.drop("score", "confidence"))
    return before, after


def test_in_a_mined_list_an_encoder_only_doubts():
    before, after = reranked([])
    siblings, unrelated, synonyms, known, names = after["score"] - before["score"]
    assert siblings == synonyms == known == names == 0 and unrelated < -1
    assert (after["confidence"] <= before["confidence"] + 1e-6).all()
    assert after["confidence"][1] < 0.5 < before["confidence"][1]


def test_a_listed_term_goes_to_the_partner_that_the_encoder_prefers():
    _, after = reranked(["first"])
    assert after["score"][2] > after["score"][1]
    assert after["confidence"][2] > 0.5 > after["confidence"][1]


@pytest.mark.usefixtures("prefect_server")
def test_a_job_reranks_with_a_model_in_a_folder(model, tmp_path):
    corpora = write_corpora(tmp_path / "corpora")

    def pairs(**encoder):
        settings = quick(iterations=1, **encoder)
        found = ciqiao.mine_pairs(corpora.cn, corpora.tw, tmp_path / "out", settings=settings)
        return {(cn, tw): score for cn, tw, score in found.pairs["cn", "tw", "score"].rows()}

    plain, doubted = pairs(), pairs(encoder=str(model))
    assert doubted.keys() & PLANTED.items() and doubted != plain
    assert all(score <= plain[pair] for pair, score in doubted.items())


def test_an_encoder_cannot_rerank_the_papers_models(cli):
    done = cli("mine", "--cn", "a", "--tw", "b", "--out", "c", "--model", "em", "--encoder", "d")
    assert done.returncode == 2 and "reranks the weighted model" in done.stderr


def test_the_flows_load_none_of_the_encoders_libraries():
    code = "import sys, ciqiao.flows.pairs; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "ciqiao.tasks.weighted" in loaded.split()
    assert not {"huggingface_hub", "safetensors", "tokenizers"} & set(loaded.split())
