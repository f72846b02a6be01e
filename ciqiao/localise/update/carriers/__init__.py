"""From two files' bytes to texts that can be merged, and from the merged text back to bytes."""

from ciqiao.errors import InputError
from ciqiao.formats import registry
from ciqiao.formats.encodings.unpacking import format_suffix
from ciqiao.localise.update.carriers.carrier import Carrier, Files
from ciqiao.localise.update.carriers.texts import text_carrier
from ciqiao.localise.update.carriers.whole import WholeFile


def carrier_of(files: Files, *, is_named: bool) -> Carrier:
    path = files.target if files.source_bytes is None else files.source
    if not (is_named or registry.is_known(path)):
        return WholeFile(files, None)
    form = registry.binary_format(path, (files.source_bytes or files.old or b"")[:16])
    if not form and format_suffix(path) == path.suffix.lower():
        return text_carrier(files)
    if form:
        registry.check_converts(path, form)
    if path.suffix.lower() != files.target.suffix.lower():
        raise InputError(f"{files.target}: should end in {path.suffix}, as {path} does")
    if form is registry.XLSX:
        from ciqiao.localise.update.carriers.workbooks import workbook_carrier

        return workbook_carrier(files) or WholeFile(files, form)
    return WholeFile(files, form or registry.PLAIN)
