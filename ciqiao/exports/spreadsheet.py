"""Pairs as a CSV file that Excel opens."""

import csv
import io
import re

from ciqiao.exports.contents import Contents, Request


def csv_files(request: Request) -> Contents:
    if not request.pairs:
        return Contents()
    sides = [region.name for region in request.regions]
    columns = [*sides, "score", "confidence", "kind", "known", *(f"{side}_count" for side in sides)]
    text = io.StringIO()
    rows = ([spreadsheet_cell(pair.get(column)) for column in columns] for pair in request.pairs)
    csv.writer(text).writerows([columns, *rows])
    # Without a byte-order mark, Excel reads UTF-8 as the local code page.
    return Contents({"pairs.csv": text.getvalue().encode("utf-8-sig")})


def spreadsheet_cell(value: object) -> object:
    if isinstance(value, str) and re.match("'*[-=+@]", value):
        return f"'{value}"
    return f"{value:.4f}" if isinstance(value, float) else value
