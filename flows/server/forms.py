"""Arranging a deployment's form: first what a newcomer must fill in, and the settings folded away.

Prefect draws the form from the flow's signature, whose order is fixed by its released positions.
"""

from typing import Any

from ciqiao.regions import REGIONS
from ciqiao.sources.sides import CORPUS, TERMS

Schema = dict[str, Any]

# In the form's order. Each keeps its name too, which the docs and `prefect deployment run` use.
_TITLES = {
    **{CORPUS.format(name): f"{region.label} text" for name, region in REGIONS.items()},
    "sources": "Text",
    "file": "Full forms",
    "out": "Workspace",
    "gold": "Right answers",
    **{TERMS.format(name): f"{region.label} terms" for name, region in REGIONS.items()},
}


def arranged(schema: Schema) -> Schema:
    """The same parameters, which take the same values, as the form should show them."""
    fields = schema["properties"]
    others = [name for name in fields if name not in (*_TITLES, "settings")]
    names = [*(name for name in _TITLES if name in fields), *others, "settings"]
    shown = {name: _shown(name, fields[name]) | {"position": at} for at, name in enumerate(names)}
    return schema | {"properties": shown}


def _shown(name: str, field: Schema) -> Schema:
    if name == "settings":
        usual = {"type": "object", "const": {}, "title": "Defaults"}
        return {
            "title": name,
            "description": "The defaults suit most text. Pick Settings to see and change them all.",
            "anyOf": [usual, {"$ref": field["$ref"]}],
            "default": {},
        }
    field = field | {"title": f"{name}: {_TITLES[name]}" if name in _TITLES else name}
    # An optional field would else open on its None, with nowhere to type.
    blanks: Schema = {"array": [], "string": ""}
    if "anyOf" in field and field.get("default") is None:
        field["default"] = blanks.get(field["anyOf"][0].get("type"))
    return field
