"""What the report and the proofreading page share: one file, its look, languages and lists."""

import json
import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined

from ciqiao.regions import REGIONS

LANGUAGES = ("zh-Hans", "zh-Hant", "en")
_SHARED = "ciqiao.report"
_SHARED_SCRIPTS = ("elements", "language", "grid", "lists", "tabs")
_DATA = re.compile(r'<script id="data" type="application/json">([^<]*)</script>')


def asset(package: str, name: str) -> str:
    return (files(package) / "assets" / name).read_text("utf-8")


def phrases_of(package: str, language: str) -> dict[str, str]:
    """A page's phrases: the report's, and over them its own."""
    tables = (json.loads(asset(each, f"languages/{language}.json")) for each in (_SHARED, package))
    return {key: phrase for table in tables for key, phrase in table.items()}


def framed(
    package: str, page: str, scripts: Sequence[str], data: Mapping[str, Any], *, asks: bool = False
) -> str:
    """A package's `page`.html, with its style and scripts. One that `asks` may use its server."""
    own = (asset(package, f"{name}.js") for name in scripts)
    shared = (asset(_SHARED, f"{name}.js") for name in _SHARED_SCRIPTS)
    script = "\n".join(['"use strict";', *shared, *own])
    digest = b64encode(sha256(script.encode()).digest()).decode()
    phrases = {language: phrases_of(package, language) for language in LANGUAGES}
    whole = {
        **data,
        "phrases": phrases,
        "labels": {name: region.label for name, region in REGIONS.items()},
        "languages": {name: region.tags[1] for name, region in REGIONS.items()},
    }
    environment = Environment(autoescape=True, undefined=StrictUndefined)
    return environment.from_string(asset(_SHARED, "frame.html")).render(
        name=data["name"],
        title=phrases["en"]["title"].format(name=data["name"]),
        policy=f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
        + "; connect-src 'self'" * asks,
        style=asset(_SHARED, "look.css") + asset(package, f"{page}.css"),
        body=asset(package, f"{page}.html"),
        script=script,
        # With no "<" in it, no text can close the element that holds the data.
        data=json.dumps(whole, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"),
    )


def data_in(page: str) -> dict[str, Any]:
    """The data of a page that was written earlier, or nothing if it is no such page."""
    try:
        return dict(json.loads(found[1])) if (found := _DATA.search(page)) else {}
    except (ValueError, TypeError):
        return {}
