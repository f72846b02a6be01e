"""Reranking with a pretrained encoder. Its libraries load only when one is named."""
