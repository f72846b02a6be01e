"""Excel's tables of translations, whose cells are merged as a JSON file's strings are.

No cell moves, since formulas and formats hang on their places: a new row goes below the last.
"""

import io
import json
from collections import Counter
from pathlib import Path

from ciqiao.errors import InputError
from ciqiao.formats import columns, limits, registry
from ciqiao.formats.archives import Package
from ciqiao.formats.bounds import check_workbook
from ciqiao.formats.contents import Reviser
from ciqiao.formats.links import Site
from ciqiao.formats.tables import SAMPLE_ROWS, Row, workbook_sheets
from ciqiao.localise.update.carriers.carrier import Carrier, Files
from ciqiao.localise.update.carriers.cells import Cells, formula_cells, with_cells
from ciqiao.localise.update.dialects.languages import source_and_target, translated_columns
from ciqiao.localise.update.dialects.trees import Json
from ciqiao.localise.update.merging import Merged
from ciqiao.localise.update.pairs import is_same, source_region

# Each row's texts by their columns' headings, in a list or by its key.
View = dict[str, dict[str, str]] | list[dict[str, str]]
# Before a key or heading, so that it is taken for no language and no id.
_MARK = "cell "


class _Sheet:
    def __init__(self, rows: list[Row], formulas: set[tuple[int, int]]) -> None:
        start, self.names = columns.find_header(rows[:SAMPLE_ROWS], None)
        self.header, self.formulas = rows[start - 1].line if start else 0, formulas
        self.width = max(len(row.cells) for row in rows)
        self.last = max([rows[-1].line, *(line for line, _ in formulas)])
        self.naming = next(filter(columns.is_key, self.names), None)
        self.rows: dict[str, Row] = {}
        seen = Counter[str]()
        for row in rows[start:]:
            seen[key := self.text(row, self.naming)] += 1
            self.rows[_MARK + key + f"#{seen[key]}" * (seen[key] > 1)] = row

    def text(self, row: Row, name: str | None) -> str:
        column = self.names.index(name) if name in self.names else self.width
        text = row.cells[column] if column < len(row.cells) else ""
        return text if text.strip() else "=" * ((row.line, column) in self.formulas)

    def view(self, origins: dict[str, str]) -> View:
        rows = {
            key: {_MARK + new: self.text(row, old) for new, old in origins.items()}
            for key, row in self.rows.items()
        }
        return rows if self.naming else list(rows.values())


def _sheets(path: Path, data: bytes | None) -> dict[str, _Sheet]:
    if data is None:
        return {}
    check_workbook(path, data, limits.MOST_WORKBOOK_CELLS)
    formulas = formula_cells(Package(path, io.BytesIO(data)))
    return {
        name: _Sheet(rows, formulas[name]) for name, rows in workbook_sheets(path, data).items()
    }


class _Views(Json):
    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        return source, target


class _Workbook(Carrier):
    def __init__(
        self,
        files: Files,
        sheets: tuple[dict[str, _Sheet], dict[str, _Sheet]],
        origins: dict[str, dict[str, str]],
    ) -> None:
        (self._sources, self._targets), self._origins = sheets, origins
        views = {_MARK + name: self._sources[name].view(own) for name, own in origins.items()}
        target = None if files.old is None else self._view(self._targets)
        super().__init__(files, files.dialect(_Views, registry.JSON), _dumped(views), target)
        self._new = b""

    def _view(self, sheets: dict[str, _Sheet]) -> str:
        own = ((name, {new: new for new in each}) for name, each in self._origins.items())
        return _dumped({_MARK + name: sheets[name].view(names) for name, names in own})

    def converted(self, text: str, revise: Reviser, site: Site) -> str:
        if self.files.old is not None:
            return super().converted(text, revise, site)
        self._new = self.files.converted(revise)
        return self._view(_sheets(self.files.target, self._new))

    def bytes_of(self, merged: Merged) -> bytes | None:
        if self.files.old is None:
            return self._new
        views = json.loads(merged.result.text)
        cells = {name: self._cells(name, views.get(_MARK + name, {})) for name in self._origins}
        return with_cells(self.files.target, self.files.old, cells)

    def _cells(self, name: str, view: View) -> Cells:
        source, sheet, cells = self._sources[name], self._targets[name], Cells()
        places = {heading: column for column, heading in enumerate(sheet.names)}
        lacking = [heading for heading in self._origins[name] if heading not in places]
        for column, heading in enumerate(lacking, sheet.width):
            places[heading], cells[sheet.header, column] = column, heading
        rows = view if isinstance(view, dict) else dict(zip(sheet.rows, view, strict=True))
        new = [key for key in rows if key not in sheet.rows]
        added = {key: Row(line, []) for line, key in enumerate(new, sheet.last + 1)}
        for key, row in (sheet.rows | added).items():
            for heading in set(source.names) & set(sheet.names) if key in added else ():
                cells[row.line, places[heading]] = source.text(source.rows[key], heading)
            for heading in self._origins[name]:
                text = rows.get(key, {}).get(_MARK + heading, "")
                if (
                    text != sheet.text(row, heading)
                    and (row.line, places[heading]) not in sheet.formulas
                ):
                    cells[row.line, places[heading]] = text
        return cells


def _dumped(views: dict[str, View]) -> str:
    return json.dumps(views, ensure_ascii=False, indent=1)


def workbook_carrier(files: Files) -> Carrier | None:
    """None unless it is a table of translations. Those of two files need keys on every sheet."""
    sources, targets = _sheets(files.source, files.source_bytes), _sheets(files.target, files.old)
    regions = source_region(files.settings, files.region.name), files.region
    origins = {
        name: translated_columns(sheet.names, targets.get(name, sheet).names, regions)
        for name, sheet in sources.items()
    }
    if is_same(files.source, files.target):
        origins = {n: own or source_and_target(sources[n].names) for n, own in origins.items()}
        origins = {name: own for name, own in origins.items() if own}
    else:
        for name, sheet in sources.items():
            other = sheet if files.old is None else targets.get(name)
            if origins[name].keys() & set(sheet.names):
                raise InputError(f"{files.source}: holds both languages, so name it alone")
            if not (origins[name] and sheet.naming and other and other.naming):
                return None
    return _Workbook(files, (sources, targets), origins) if origins else None
