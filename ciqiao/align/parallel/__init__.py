"""Word alignment of strings that translate each other."""

from ciqiao.align.parallel.alignment import Alignment, align_strings

__all__ = ["Alignment", "align_strings"]
