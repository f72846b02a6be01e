"""Pairs as OpenCC dictionaries and configs."""

import json
import re
from importlib.resources import files
from typing import Any

from ciqiao.exports.contents import Contents, Files, Request, text_lines
from ciqiao.exports.model import reviewed_model
from ciqiao.regions import Region
from ciqiao.runtime.notices import counted

# Each term's partners, of which OpenCC takes the first.
Choices = dict[str, list[str]]


def opencc_files(request: Request) -> Contents:
    """A dictionary and a config for each direction, with the stock dictionaries that they need."""
    if not request.pairs:
        return Contents()
    tables, remarks = (_every_pair(request), []) if request.all_pairs else _safe_pairs(request)
    written: Files = {}
    for target, choices in enumerate(tables):
        written = _files(request.regions[1 - target], request.regions[target], choices) | written
    return Contents(written, remarks)


def _every_pair(request: Request) -> list[Choices]:
    tables: list[Choices] = [{}, {}]
    for terms in request.terms:
        for target, choices in enumerate(tables):
            choices.setdefault(terms[1 - target], []).append(terms[target])
    return tables


def _safe_pairs(request: Request) -> tuple[list[Choices], list[str]]:
    from ciqiao.exports.opencc_table import guarded_table, own_spellings, safe_pairs

    model, tables, sizes = reviewed_model(request), [], []
    for source, region in (request.regions[::-1], request.regions):
        pairs = safe_pairs(model, source, region, request.settings.convert.min_confidence)
        spellings = [] if request.only_known else own_spellings(source, region)
        entries = guarded_table(source, region, pairs, spellings)
        tables.append({key: [new] for key, new in entries.items()})
        sizes.append(f"{counted(len(pairs), 'pair')} to {region.name}")
    remark = (
        "OpenCC knows no context, so it gets only what is known or holds without one: "
        f"{' and '.join(reversed(sizes))}. "
        "A known pair applies in every sense. --all gives every mined pair."
    )
    return tables, [remark]


def _files(source: Region, target: Region, choices: Choices) -> Files:
    """Our terms go in front of the stock conversion of the script alone.

    OpenCC looks for dictionaries beside the config, and not always in its own folder.
    """
    from ciqiao.training.opencc_tables import script_configs

    stock, name = files("opencc") / "clib" / "share" / "opencc", f"{source.name}2{target.name}"
    texts = [(stock / f"{base}.json").read_text("utf-8") for base in script_configs(source, target)]
    config, *later = map(json.loads, texts)
    config["name"] = f"ciqiao: {source.name} to {target.name}"
    config["conversion_chain"] += [stage for each in later for stage in each["conversion_chain"]]
    first = config["conversion_chain"][0]
    for stage in (config.setdefault("segmentation", {"type": "mmseg", **first}), first):
        stage["dict"] = _in_front(f"{name}.txt", stage["dict"])
    # A space parts alternatives and cannot be escaped; a leading # starts a comment.
    lines = (
        f"{term}\t{' '.join(each.replace(' ', chr(0xA0)) for each in choices[term])}"
        for term in sorted(choices)
        if not term.startswith("#")
    )
    dictionaries = re.findall(r'"file":\s*"([^"]+)"', "".join(texts))
    return {
        **{f"opencc/{file}": (stock / file).read_bytes() for file in dictionaries},
        f"opencc/{name}.json": text_lines([json.dumps(config, indent=2)]),
        f"opencc/{name}.txt": text_lines(lines),
    }


def _in_front(file: str, stock: object) -> dict[str, Any]:
    ours = {"type": "text", "file": file}
    return {"type": "group", "match_policy": "short_circuit", "dicts": [ours, stock]}
