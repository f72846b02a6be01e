"""A tiny BERT with random weights, in a folder as a model hub would give it."""

import json

import numpy as np
import pytest
from safetensors.numpy import save_file
from samples import PLANTED

WIDTH, WIDE, HEADS, LAYERS = 8, 12, 2, 2
TOKENS = ["[UNK]", "[CLS]", "[SEP]", *sorted(set("".join([*PLANTED, *PLANTED.values()])))]


def random_weights():
    matrices = {
        "embeddings.word_embeddings": (len(TOKENS), WIDTH),
        "embeddings.position_embeddings": (40, WIDTH),
        "embeddings.token_type_embeddings": (2, WIDTH),
        "embeddings.LayerNorm": (WIDTH,),
    }
    for layer in (f"encoder.layer.{number}" for number in range(LAYERS)):
        for name in ("self.query", "self.key", "self.value", "output.dense"):
            matrices[f"{layer}.attention.{name}"] = WIDTH, WIDTH
        matrices[f"{layer}.intermediate.dense"] = WIDE, WIDTH
        matrices[f"{layer}.output.dense"] = WIDTH, WIDE
        for name in ("attention.output", "output"):
            matrices[f"{layer}.{name}.LayerNorm"] = (WIDTH,)
    draw = np.random.default_rng(0)
    return {
        f"{name}.{part}": draw.normal(size=size).astype(np.float32)
        for name, shape in matrices.items()
        for part, size in (("weight", shape), ("bias", shape[0]))
    }


@pytest.fixture
def model(tmp_path):
    folder = tmp_path / "model"
    folder.mkdir()
    config = {"model_type": "bert", "hidden_size": WIDTH, "num_attention_heads": HEADS}
    (folder / "config.json").write_text(json.dumps(config | {"num_hidden_layers": LAYERS}))
    vocabulary = {token: number for number, token in enumerate(TOKENS)}
    pieces = {"unk_token": "[UNK]", "continuing_subword_prefix": "", "max_input_chars_per_word": 99}
    tokenizer = {
        "version": "1.0",
        "added_tokens": [],
        "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2]},
        "model": {"type": "WordPiece", "vocab": vocabulary, **pieces},
    }
    (folder / "tokenizer.json").write_text(json.dumps(tokenizer))
    save_file(random_weights(), folder / "model.safetensors")
    return folder
