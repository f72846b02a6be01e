"""Reranking with a pretrained encoder."""

from functools import partial

from ciqiao.align.encoder.files import EncoderFiles, find_encoder
from ciqiao.align.encoder.rerank import rerank
from ciqiao.align.outputs import Trained
from ciqiao.contexts.outputs import WindowTables
from ciqiao.regions import Side
from ciqiao.tasks.stage import checkpointed, retried


@retried
def fetch_encoder(name: str) -> EncoderFiles:
    return find_encoder(name)


@checkpointed
def rerank_pairs(
    output: Trained,
    trained: Trained,
    tables: WindowTables,
    listed: list[Side],
    min_confidence: float,
    files: EncoderFiles,
) -> None:
    # Imported here, since its libraries are an extra.
    from ciqiao.align.encoder.vectors import encode_terms

    encode = partial(encode_terms, files=files)
    scores, vocabulary = trained.scores.read(), tables.vocabulary.read()
    output.scores.write(rerank(scores, vocabulary, listed, min_confidence, encode))
