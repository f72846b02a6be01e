"""Pairs as synonyms for search engines."""

import re
from collections.abc import Sequence

from ciqiao.exports.contents import Files, Row, text_lines


def synonym_files(pairs: Sequence[Row], abbreviations: Sequence[Row]) -> Files:
    """Solr's format, which Elasticsearch and OpenSearch also read."""
    lists = {
        "synonyms.txt": [(pair["cn"], pair["tw"]) for pair in pairs],
        "abbreviation-synonyms.txt": [(row["abbr"], row["full"]) for row in abbreviations],
    }
    return {
        name: text_lines(
            ", ".join(re.sub(r"[\\,=>#]", r"\\\g<0>", t) for t in terms) for terms in rows
        )
        for name, rows in lists.items()
        if rows
    }
