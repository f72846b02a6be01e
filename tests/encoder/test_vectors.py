"""Loading an encoder, and its vectors."""

import json
import math

import numpy as np
import pytest
from safetensors.numpy import load_file, save_file

from ciqiao.align.encoder import files
from ciqiao.align.encoder.files import check_encoder, find_encoder
from ciqiao.align.encoder.vectors import encode_terms
from ciqiao.errors import InputError

TERMS = ["激光", "計程車", "雷射", "光"]


def encoded(name, terms=TERMS):
    return encode_terms(terms, find_encoder(str(name)))


def token_by_token(folder, term):
    """BERT as its paper writes it, for the tiny model's two layers of two heads."""
    weights = load_file(folder / "model.safetensors")
    numbers = json.loads((folder / "tokenizer.json").read_text())["model"]["vocab"]

    def dense(name, x):
        return weights[f"{name}.weight"] @ x + weights[f"{name}.bias"]

    def norm(name, x):
        name += ".LayerNorm"
        return (x - x.mean()) / x.std() * weights[f"{name}.weight"] + weights[f"{name}.bias"]

    def layer(name, x, states):
        heads = []
        for head in (slice(0, 4), slice(4, 8)):
            query = dense(f"{name}.attention.self.query", x)[head]
            keys, values = (
                [dense(f"{name}.attention.self.{part}", y)[head] for y in states]
                for part in ("key", "value")
            )
            heads += list(np.average(values, 0, [math.exp(query @ key / 2) for key in keys]))
        x = norm(f"{name}.attention.output", x + dense(f"{name}.attention.output.dense", heads))
        wide = [z * (1 + math.erf(z / 2**0.5)) / 2 for z in dense(f"{name}.intermediate.dense", x)]
        return norm(f"{name}.output", x + dense(f"{name}.output.dense", wide))

    word, place, kind = (
        weights[f"embeddings.{name}_embeddings.weight"]
        for name in ("word", "position", "token_type")
    )
    tokens = enumerate(["[CLS]", *term, "[SEP]"])
    states = [norm("embeddings", word[numbers[t]] + place[at] + kind[0]) for at, t in tokens]
    for name in ("encoder.layer.0", "encoder.layer.1"):
        states = [layer(name, x, states) for x in states]
    return np.array(states)


def unit(vector):
    return pytest.approx(vector / np.linalg.norm(vector), abs=1e-4)


def test_a_vector_is_the_mean_of_its_tokens_or_the_first_as_the_model_asks(model):
    for term, vector in zip(TERMS, encoded(model), strict=True):
        assert vector == unit(token_by_token(model, term).mean(axis=0))
    (model / "1_Pooling").mkdir()
    (model / "1_Pooling" / "config.json").write_text('{"pooling_mode_cls_token": true}')
    assert encoded(model)[0] == unit(token_by_token(model, TERMS[0])[0])


def test_weights_load_under_older_names(model):
    expected, file = encoded(model), model / "model.safetensors"
    older = {
        f"bert.{name}".replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta"): w
        for name, w in load_file(file).items()
    }
    save_file(older, file)
    assert encoded(model) == pytest.approx(expected)


@pytest.mark.slow
def test_a_model_from_the_hub_knows_synonyms():
    terms = ["出租车", "計程車", "記憶體"]
    taxi, cab, memory = encoded(
        "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2", terms
    )
    assert taxi @ cab > taxi @ memory + 0.2


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        ("model.safetensors", None, "has no model.safetensors"),
        ("model.safetensors", "version https://git-lfs", "not the weights"),
        ("tokenizer.json", "{}", "not a tokenizer"),
        ("config.json", "[", "cannot be read as JSON"),
        ("config.json", '{"model_type": "gpt2"}', "is a gpt2 model"),
        ("config.json", '{"model_type": "bert", "hidden_act": "relu"}', "modified bert"),
        ("config.json", '{"model_type": "bert"}', "not the weights"),
    ],
)
def test_a_faulty_folder_is_refused(model, file, content, cause):
    (model / file).write_text(content) if content else (model / file).unlink()
    with pytest.raises(InputError, match=cause):
        encoded(model)


def test_a_path_that_is_no_folder_is_not_asked_of_the_hub(tmp_path):
    with pytest.raises(InputError, match="neither a folder nor"):
        check_encoder(str(tmp_path / "absent"))


def test_without_the_extra_the_message_says_what_to_install(model, monkeypatch):
    monkeypatch.setattr(files, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"pip install 'ciqiao\[encoder\]'"):
        check_encoder(str(model))
