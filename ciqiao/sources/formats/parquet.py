"""Parquet, in batches that stay small however far its values swell when they are unpacked."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ciqiao.errors import InputError
from ciqiao.sources import limits
from ciqiao.sources.formats.pieces import Labelled
from ciqiao.sources.formats.records import Record, flattened, record_passages

MOST_ROWS, BATCH_BYTES = 2048, 32 << 20


def passages(path: Path, file: BinaryIO, named: str | None) -> Iterator[Labelled]:
    return record_passages(path, _records(path, file), named)


def _records(path: Path, file: BinaryIO) -> Iterator[Record]:
    room = max(limits.ALWAYS_UNPACKED, limits.LARGEST_RATIO * file.seek(0, io.SEEK_END))
    try:
        # Unpacking alone is far quicker than the reading that each row would get.
        if _is_swollen(file, room):
            raise InputError(
                f"{path}: unpacks to more than {limits.LARGEST_RATIO} times its size. "
                "If it is real text, save it as JSON Lines."
            )
        rows = (row for batch in _batches(file) for row in batch.to_pylist())
        for number, row in enumerate(rows, 1):
            yield number, flattened(path, number, row)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"{path}: not valid Parquet: {error}") from None


def _is_swollen(file: BinaryIO, room: int) -> bool:
    metadata = pq.ParquetFile(file).metadata
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    if sum(group.total_byte_size for group in groups) > room:
        return True
    widest = [_widest_row(file, metadata, index) for index in range(len(groups))]
    if max(widest, default=0) > 4 * limits.LARGEST_RECORD:
        return True
    if sum(width * group.num_rows for width, group in zip(widest, groups, strict=True)) <= room:
        return False
    return any((room := room - batch.nbytes) < 0 for batch in _batches(file))


def _batches(file: BinaryIO) -> Iterator[Any]:
    table = pq.ParquetFile(file)
    columns = [field.name for field in table.schema_arrow if not pa.types.is_primitive(field.type)]
    for index in range(table.num_row_groups):
        rows = BATCH_BYTES // max(1, _widest_row(file, table.metadata, index))
        yield from table.iter_batches(min(max(rows, 1), MOST_ROWS), [index], columns)


def _widest_row(file: BinaryIO, metadata: Any, index: int) -> int:
    """About the most that one row can unpack to, where rows may repeat a stored value."""
    group, width = metadata.row_group(index), 0
    for chunk in map(group.column, range(group.num_columns if group.num_rows else 0)):
        longest = 8
        if "DELTA_BYTE_ARRAY" in chunk.encodings:
            longest = min(chunk.total_uncompressed_size, BATCH_BYTES // 16)
        elif chunk.physical_type == "BYTE_ARRAY" and chunk.has_dictionary_page:
            name = [chunk.path_in_schema]
            table = pq.ParquetFile(file, metadata=metadata, read_dictionary=name)
            batches = table.iter_batches(MOST_ROWS, [index], name)
            longest += next(filter(None, (_longest(batch.column(0)) for batch in batches)), 0)
        width += longest * -(-chunk.num_values // group.num_rows)
    return width


def _longest(array: Any) -> int:
    """The longest value of the dictionary that an array's strings are taken from."""
    if pa.types.is_dictionary(array.type):
        return int(pc.max(pc.binary_length(array.dictionary)).as_py() or 0)
    if pa.types.is_struct(array.type):
        return max(map(_longest, array.flatten()), default=0)
    return _longest(array.values) if pa.types.is_nested(array.type) else 0
