"""Prefect flows: the order of the stages and their loops."""

from ciqiao.runtime.memory import configure_allocator

# A deployment's process starts here, before anything has loaded Polars.
configure_allocator()
