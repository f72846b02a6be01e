"""Pairs and sets as synonyms for search engines, with the settings that make each use them."""

import json
import re
from collections.abc import Sequence
from itertools import combinations

from ciqiao.align.stored import pairing_summary
from ciqiao.errors import InputError
from ciqiao.exports.accepted import accepted_abbreviations
from ciqiao.exports.contents import Contents, Files, Request, left_out, text_lines
from ciqiao.regions import REGIONS
from ciqiao.text.script import HAN, fold
from ciqiao.workspace import Workspace
from ciqiao.workspace.results import result_rows

# The name of the field type, and of the analyser.
NAME = "ciqiao"
_PAIRS = "synonyms.txt"
_WORDS = ("word", "synonym", *REGIONS)
# Tokenisers drop the dot in a name as they drop a space, but some refuse it in a synonym.
_NAME_DOT = re.compile(f"(?<={HAN})[·‧•・．.](?={HAN})")
# The letters and digits that both the standard and the Smart Chinese analyser make tokens of.
# Lucene 9 knows the Han characters of Unicode 12.
_KEPT = re.compile(
    "[ 0-9A-Za-z０-９Ａ-Ｚａ-ｚÀ-ÖØ-öø-ɏΑ-ΡΣ-ωА-яぁ-ゖァ-ヺーㄅ-ㄩ가-힣"
    "\u3400-\u4db5\u4e00-\u9fef\uf900-\ufa6d"
    "\U00020000-\U0002a6d6\U0002a700-\U0002b734\U0002b740-\U0002b81d\U0002b820-\U0002cea1]+"
)


def synonym_files(request: Request) -> Contents:
    """Solr's format, which Elasticsearch and OpenSearch also read."""
    lists = {_PAIRS: _sets(request), "abbreviation-synonyms.txt": accepted_abbreviations(request)}
    files: Files = {}
    remarks: list[str] = []
    for name, pairs in lists.items():
        if not pairs:
            continue
        rules, refused = _rules(pairs)
        files[name] = text_lines(rules)
        remarks += left_out(name, refused, "pair", "with signs that Lucene drops or refuses")
        if name == _PAIRS and rules:
            files["solr-field-type.json"] = _json(_solr_field_type())
            files["opensearch-index.json"] = _json(_opensearch_index(rules))
    return Contents(files, remarks)


def _sets(request: Request) -> Sequence[Sequence[str]]:
    """The pairs or, after `synonyms` or three regions, the sets that their rows make."""
    rows = [] if request.only_known else _rows_of_sets(request.workspace)
    if not rows:
        return request.terms
    from ciqiao.align.synonyms.sets import synonym_sets

    refused = {frozenset(map(fold, pair)) for pair in request.rejected}
    kept = [
        (one, other, confidence)
        for one, other, confidence in [*((*pair, 1.0) for pair in request.known), *rows]
        if confidence >= request.min_confidence and {fold(one), fold(other)} not in refused
    ]
    return synonym_sets(kept)


def _rows_of_sets(workspace: Workspace) -> list[tuple[str, str, float]]:
    """From the result file, so that a row which the user has deleted there is not exported."""
    summary = pairing_summary(workspace)
    name = "synonyms.tsv" if "synonyms" in summary else "parts" in summary and "pairs.tsv"
    try:
        return [
            (one, other, float(row.get("confidence") or 1))
            for row in (result_rows(workspace, name) if name else ())
            for one, other in combinations(filter(None, map(row.get, _WORDS)), 2)
            if one != other
        ]
    except ValueError as error:
        raise InputError(
            f"{workspace.root / str(name)}: a confidence is no number: {error}"
        ) from None


def _rules(pairs: Sequence[Sequence[str]]) -> tuple[list[str], list[str]]:
    """One term that an analyser leaves a gap in, or nothing of, makes it refuse the whole file."""
    rules, refused = [], []
    for pair in pairs:
        terms = [_NAME_DOT.sub(" ", term) for term in pair]
        if all(term.strip() and _KEPT.fullmatch(term) for term in terms):
            rules.append(", ".join(terms))
        else:
            refused.append(" / ".join(pair))
    return rules, refused


def _solr_field_type() -> object:
    """A command of Solr's Schema API. It expands only queries, so nothing is reindexed."""
    tokenizer = {"class": "solr.StandardTokenizerFactory"}
    lower_case = {"class": "solr.LowerCaseFilterFactory"}
    synonyms = {
        "class": "solr.SynonymGraphFilterFactory",
        "synonyms": _PAIRS,
        "ignoreCase": "true",
        # Otherwise the file is cut at spaces alone, and no term of it matches any query.
        "tokenizerFactory": tokenizer["class"],
    }
    return {
        "add-field-type": {
            "name": NAME,
            "class": "solr.TextField",
            "positionIncrementGap": "100",
            # Each character is a token, so a synonym must match as a phrase.
            "autoGeneratePhraseQueries": "true",
            "indexAnalyzer": {"tokenizer": tokenizer, "filters": [lower_case]},
            "queryAnalyzer": {"tokenizer": tokenizer, "filters": [lower_case, synonyms]},
        }
    }


def _opensearch_index(rules: list[str]) -> object:
    """The body that creates an index. It holds the rules, since a hosted cluster takes no files."""
    return {
        "mappings": {
            "properties": {
                "text": {"type": "text", "analyzer": "standard", "search_analyzer": NAME}
            }
        },
        "settings": {
            "analysis": {
                "analyzer": {NAME: {"tokenizer": "standard", "filter": ["lowercase", NAME]}},
                "filter": {NAME: {"type": "synonym_graph", "synonyms": rules}},
            }
        },
    }


def _json(value: object) -> bytes:
    return text_lines([json.dumps(value, ensure_ascii=False, indent=2)])
