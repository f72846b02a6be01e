"""A pretrained encoder's vector for each term."""

from collections.abc import Sequence

import numpy as np
from safetensors import SafetensorError, safe_open
from tokenizers import Tokenizer, Truncation

from ciqiao.align.encoder.bert import WORD_VECTORS, Bert, Floats
from ciqiao.align.encoder.files import EncoderFiles, read_json
from ciqiao.errors import InputError

MOST_TOKENS = 32
TERMS_AT_ONCE = 256


def encode_terms(terms: Sequence[str], files: EncoderFiles) -> Floats:
    """A row of length 1 for each term."""
    tokens = _tokenize(terms, files)
    by_first_token = bool(files.pooling and read_json(files.pooling).get("pooling_mode_cls_token"))
    lengths = np.array([len(each) for each in tokens])
    try:
        model = Bert(read_json(files.config), _weights(files))
        vectors = np.empty((len(terms), model.config["hidden_size"]), np.float32)
        # Terms of one length go together, so nothing is padded.
        for length in np.unique(lengths):
            rows = np.flatnonzero(lengths == length)
            for batch in np.array_split(rows, -(-len(rows) // TERMS_AT_ONCE)):
                states = model.states(np.array([tokens[row] for row in batch]))
                vectors[batch] = states[:, 0] if by_first_token else states.mean(axis=1)
    except (SafetensorError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{files.weights}: not the weights of its config.json: {error}") from None
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(min=1e-12)


def _tokenize(terms: Sequence[str], files: EncoderFiles) -> list[list[int]]:
    try:
        described = Tokenizer.from_file(files.tokenizer)
        described.padding, described.truncation = None, Truncation(max_length=MOST_TOKENS)
        tokenizer = described.compile()
    except (OSError, ValueError) as error:
        raise InputError(f"{files.tokenizer}: not a tokenizer: {error}") from None
    return [list(tokenizer.encode(term).ids) for term in terms]


def _weights(files: EncoderFiles) -> dict[str, Floats]:
    """Under today's names: a model with a head prefixes them, and an old one says gamma."""
    with safe_open(files.weights, "numpy") as file:
        names = file.keys()
        prefix = next((n.removesuffix(WORD_VECTORS) for n in names if n.endswith(WORD_VECTORS)), "")
        return {
            name.removeprefix(prefix).replace(".gamma", ".weight").replace(".beta", ".bias"): (
                file.get_tensor(name).astype(np.float32, copy=False)
            )
            for name in names
            if name.startswith((f"{prefix}embeddings.", f"{prefix}encoder."))
        }
