"""What the formats that are written in XML share."""

from ciqiao.formats.xml.nodes import (
    Element,
    Role,
    Text,
    comments,
    elements,
    escape,
    escape_in_attribute,
    tree,
)
from ciqiao.formats.xml.parsing import new_parser, parse
from ciqiao.formats.xml.proof import skeleton

__all__ = [
    "Element",
    "Role",
    "Text",
    "comments",
    "elements",
    "escape",
    "escape_in_attribute",
    "new_parser",
    "parse",
    "skeleton",
    "tree",
]
