"""What refers to a cell by its text follows it, keeps it, or is warned of."""

import io

import pytest
from format_samples import converted, shared_workbook, zipped
from openpyxl import Workbook, load_workbook
from openpyxl.worksheet.table import Table, TableColumn

from ciqiao.errors import InputError
from ciqiao.runtime.notices import held_notices


def with_table(save, rows, names, **options):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    table = Table(displayName="清单", ref=f"A1:B{len(rows)}", **options)
    table.tableColumns = [TableColumn(n, name=name) for n, name in enumerate(names, 1)]
    table.tableColumns[0].totalsRowLabel = rows[-1][0]
    book.active.add_table(table)
    book.active.auto_filter.ref = "D1:D9"
    book.active.auto_filter.add_filter_column(0, ["U盘"])
    book.save(file)
    return save("a.xlsx", file.getvalue())


def sheet_of(data):
    return load_workbook(io.BytesIO(data)).active


def test_a_table_and_its_references_follow_their_cells(save):
    formula = '=清单[[#This Row],[{0}]]&[{1}]&清单[[{0}]:[{1}]]&别的[软件]&[1]!清单[软件]&"[请]"'
    rows = [["软件", "电话公司"], ["U盘", formula.format("软件", "电话公司")], ["请", 1]]
    sheet = sheet_of(converted(with_table(save, rows, rows[0], totalsRowCount=1)))
    assert [*sheet.values] == [
        ("軟體", "AT&T"),
        ("隨身碟", formula.format("軟體", "AT&T")),
        ("請", 1),
    ]
    columns = sheet.tables["清单"].tableColumns
    assert [(one.name, one.totalsRowLabel) for one in columns] == [("軟體", "請"), ("AT&T", None)]
    assert sheet.auto_filter.filterColumn[0].filters.filter == ["隨身碟"]


def test_a_heading_that_references_must_escape_stays(save):
    rows = [["软件\n名", "软件#"], ["软件", "a"]]
    sheet = sheet_of(converted(with_table(save, rows, ["软件_x000a_名", "软件#"])))
    assert [*sheet.values] == [tuple(rows[0]), ("軟體", "a")]


def test_two_headings_do_not_become_one(save):
    with pytest.raises(InputError, match="2 different headings"):
        converted(with_table(save, [["软件", "軟體"], ["a", "b"]], ["软件", "軟體"]))


def with_formula(save, rows, formula):
    parts = shared_workbook(rows)
    cell = f"<row><c><f>{formula}</f></c></row></sheetData>"
    parts["xl/sheet.xml"] = parts["xl/sheet.xml"].replace("</sheetData>", cell)
    return save("a.xlsx", zipped(parts))


@pytest.mark.parametrize(
    ("formula", "warns"),
    [
        ('COUNTIF(A:B,"*软件*")', True),
        ('SEARCH("軟體",B2)', True),
        ('LEFT(B2,1)="请"', True),
        ("VLOOKUP(B3,A:B,2)", True),
        ('B2&amp;"软件"', False),
        ('FIND("好",B2)', False),
    ],
)
def test_a_formula_that_searches_for_changed_text_is_warned_of(save, formula, warns):
    key = "U盘" if "VLOOKUP" in formula else "a"
    path = with_formula(save, [["key", "text"], [key, "请装好软件"], ["b", "U盘"]], formula)
    with held_notices() as notices:
        converted(path)
    assert ["formulas search for" in notice for notice in notices] == [True] * warns


def test_so_is_one_in_delimited_text(save):
    with held_notices() as notices:
        converted(save("a.csv", 'id,text\n1,装软件\n2,"=FIND(""软件"",B2)"'))
    assert "formulas search for 软件" in notices[0]


def test_a_cell_that_may_name_a_sheet_for_a_formula_stays(save):
    rows = [["软件", "软件!A1", "装软件"]]
    assert next(sheet_of(converted(with_formula(save, rows, "INDIRECT(B1)"))).values) == (
        "软件",
        "软件!A1",
        "装軟體",
    )
