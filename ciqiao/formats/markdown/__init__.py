"""Markdown and MDX: blocks from markdown-it, and within them, a scanner that keeps offsets."""

from ciqiao.formats.markdown.proof import skeleton
from ciqiao.formats.markdown.reading import scan
from ciqiao.formats.markdown.references import followed

__all__ = ["followed", "scan", "skeleton"]
