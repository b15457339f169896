"""A Parquet file as tab-separated text."""

import io
from collections.abc import Callable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from reporter.errors import CutOffError, InputError
from reporter.readers import limits
from reporter.readers.tables.cells import Cells, joined

_BATCH_CELLS = 200_000
_LONGEST_CELL = 200


def parquet_text(content: bytes, take: Callable[[int], None]) -> str:
    """Rewrite the table as text. `take` is told each size, and refuses what is too much."""
    from pyarrow import parquet

    try:
        about = parquet.read_metadata(io.BytesIO(content))
        if about.num_rows > limits.MOST_ROWS or about.num_columns > limits.MOST_COLUMNS:
            raise InputError(
                f"this is over the limit of {limits.MOST_ROWS:,} rows or {limits.MOST_COLUMNS:,} "
                "columns. Split it."
            )
        take(sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)))
        fields = [f for f in about.schema.to_arrow_schema() if _is_plain(f)]
        names = [field.name for field in fields]
        # As a dictionary, one long text that every row repeats is held once.
        file = parquet.ParquetFile(io.BytesIO(content), read_dictionary=names)
        parts = ["\t".join(" ".join(name.replace('"', "").split()) for name in names)]
        for batch in file.iter_batches(_BATCH_CELLS // max(len(names), 1), columns=names):
            rows = joined([_as_text(column) for column in batch.columns], "\t")
            take(rows.nbytes)
            parts.append("\n".join(rows.to_pylist()))
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise CutOffError("the Parquet file is damaged or cut off. Fetch it again.") from None
    return "\n".join(parts) + "\n"


def _is_plain(field: Any) -> bool:
    is_row_number = field.name.startswith("__index_level") and pa.types.is_integer(field.type)
    is_bytes = pa.types.is_binary(field.type) or pa.types.is_fixed_size_binary(field.type)
    return not (is_row_number or is_bytes or pa.types.is_nested(field.type))


def _as_text(column: Any) -> Cells:
    if pa.types.is_dictionary(column.type):
        return pc.fill_null(_as_text(column.dictionary).take(column.indices), "")
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("s", column.type.tz), safe=False)
    texts = pc.utf8_slice_codeunits(column.cast(pa.string()), 0, _LONGEST_CELL)
    return pc.fill_null(pc.replace_substring_regex(texts, r'[\t\r\n"]', " "), "")
