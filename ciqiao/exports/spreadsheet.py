"""Pairs as a CSV file that Excel opens."""

import csv
import io
import re
from collections.abc import Sequence

from ciqiao.exports.contents import Files, Row

CSV_COLUMNS = ("cn", "tw", "score", "confidence", "kind", "known", "cn_count", "tw_count")


def csv_files(pairs: Sequence[Row]) -> Files:
    text = io.StringIO()
    rows = ([_spreadsheet_cell(pair.get(column)) for column in CSV_COLUMNS] for pair in pairs)
    csv.writer(text).writerows([CSV_COLUMNS, *rows])
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    return {"pairs.csv": text.getvalue().encode("utf-8-sig")}


def _spreadsheet_cell(value: object) -> object:
    if isinstance(value, str) and re.match("'*[-=+@]", value):
        return f"'{value}"
    return f"{value:.4f}" if isinstance(value, float) else value
