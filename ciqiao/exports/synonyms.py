"""Pairs as synonyms for search engines."""

import re

from ciqiao.exports.accepted import accepted_abbreviations
from ciqiao.exports.contents import Contents, Request, text_lines


def synonym_files(request: Request) -> Contents:
    """Solr's format, which Elasticsearch and OpenSearch also read."""
    lists = {
        "synonyms.txt": request.terms,
        "abbreviation-synonyms.txt": accepted_abbreviations(request),
    }
    files = {
        name: text_lines(
            ", ".join(re.sub(r"[\\,=>#]", r"\\\g<0>", t) for t in terms) for terms in rows
        )
        for name, rows in lists.items()
        if rows
    }
    return Contents(files)
