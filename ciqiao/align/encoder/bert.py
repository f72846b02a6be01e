"""A BERT's forward pass in NumPy. Terms are a few tokens long, which needs no PyTorch."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, softmax

Floats = NDArray[np.float32]

WORD_VECTORS = "embeddings.word_embeddings.weight"


@dataclass(frozen=True)
class Bert:
    """`config` is a model's config.json, and `weights` has the names of its BertModel."""

    config: Mapping[str, Any]
    weights: Mapping[str, Floats]

    def states(self, tokens: NDArray[np.int64]) -> Floats:
        """The last layer's vector of each token, for texts (the rows) of one length."""
        # RoBERTa differs only in counting positions from past the padding's id.
        start = 0 if self.config["model_type"] == "bert" else self.config["pad_token_id"] + 1
        positions = self.weights["embeddings.position_embeddings.weight"][start:]
        states = self.weights[WORD_VECTORS][tokens] + positions[: tokens.shape[1]]
        states += self.weights["embeddings.token_type_embeddings.weight"][0]
        states = self._normalised("embeddings", states)
        for number in range(self.config["num_hidden_layers"]):
            layer = f"encoder.layer.{number}"
            attended = self._attention(f"{layer}.attention.self", states)
            states = self._added(f"{layer}.attention.output", states, attended)
            wide = self._linear(f"{layer}.intermediate.dense", states)
            states = self._added(f"{layer}.output", states, wide * ndtr(wide))
        return states

    def _attention(self, name: str, states: Floats) -> Floats:
        heads = *states.shape[:2], self.config["num_attention_heads"], -1
        queries, keys, values = (
            self._linear(f"{name}.{part}", states).reshape(heads).swapaxes(1, 2)
            for part in ("query", "key", "value")
        )
        shares = softmax(queries @ keys.swapaxes(2, 3) / keys.shape[-1] ** 0.5, axis=-1)
        return (shares @ values).swapaxes(1, 2).reshape(states.shape)

    def _added(self, name: str, states: Floats, update: Floats) -> Floats:
        return self._normalised(name, states + self._linear(f"{name}.dense", update))

    def _linear(self, name: str, states: Floats) -> Floats:
        # As one matrix product, which is much faster than one for each text.
        flat = states.reshape(-1, states.shape[-1]) @ self.weights[f"{name}.weight"].T
        return (flat + self.weights[f"{name}.bias"]).reshape(*states.shape[:2], -1)

    def _normalised(self, name: str, states: Floats) -> Floats:
        centred = states - states.mean(axis=-1, keepdims=True)
        variance = (centred**2).mean(axis=-1, keepdims=True)
        scaled = centred / np.sqrt(variance + self.config.get("layer_norm_eps", 1e-12))
        return (
            scaled * self.weights[f"{name}.LayerNorm.weight"]
            + self.weights[f"{name}.LayerNorm.bias"]
        )
