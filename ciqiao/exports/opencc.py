"""Pairs as OpenCC dictionaries and configs."""

import json
import re
from importlib.resources import files
from typing import Any

from ciqiao.exports.contents import Contents, Files, Request, text_lines

# Each direction's stock conversion of the script alone, which our terms are put in front of.
_OPENCC_BASES = {("cn", "tw"): "s2tw.json", ("tw", "cn"): "tw2s.json"}


def opencc_files(request: Request) -> Contents:
    """A dictionary and a config for each direction, with the stock dictionaries that they need.

    OpenCC looks for dictionaries beside the config, and not always in its own folder.
    """
    if not request.pairs:
        return Contents()
    stock = files("opencc") / "clib" / "share" / "opencc"
    written: Files = {}
    for (source, target), base in _OPENCC_BASES.items():
        name, text = f"{source}2{target}", (stock / base).read_text("utf-8")
        for dictionary in re.findall(r'"file":\s*"([^"]+)"', text):
            written[f"opencc/{dictionary}"] = (stock / dictionary).read_bytes()
        choices: dict[str, list[str]] = {}
        for pair in request.pairs:
            # A space parts alternatives and cannot be escaped; a leading # starts a comment.
            if not pair[source].startswith("#"):
                choices.setdefault(pair[source], []).append(pair[target].replace(" ", "\xa0"))
        config = json.loads(text) | {"name": f"ciqiao: {source} to {target}"}
        for stage in (config["segmentation"], config["conversion_chain"][0]):
            stage["dict"] = _in_front(f"{name}.txt", stage["dict"])
        written[f"opencc/{name}.json"] = text_lines([json.dumps(config, indent=2)])
        written[f"opencc/{name}.txt"] = text_lines(
            f"{term}\t{' '.join(choices[term])}" for term in sorted(choices)
        )
    return Contents(written)


def _in_front(file: str, stock: object) -> dict[str, Any]:
    ours = {"type": "text", "file": file}
    return {"type": "group", "match_policy": "short_circuit", "dicts": [ours, stock]}
