"""A record's observations in one Parquet file, which is replaced whole.

What the rows are and how far the source has been read stand in the file's metadata, so they can
never be out of step with the rows.
"""

import io
import json
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from reporter.store import damaged, format_1, format_2, keep_copy, require_known_format
from reporter.store.observations import Observations
from reporter.system.files import remove_drafts, write_atomically

FORMAT_VERSION = 2
_METADATA_KEY = b"wind-reporter"
_DAMAGE = (OSError, KeyError, IndexError, TypeError, ValueError, pa.ArrowException)


def store_path(state_dir: Path, site: str, reference: str | None = None) -> Path:
    """Give the file of a site's own record, or of one of its long-term references."""
    if reference is None:
        return state_dir / "observations" / f"{site}.parquet"
    return state_dir / "references" / site / f"{reference}.parquet"


def load(path: Path) -> Observations:
    """Read a store of any released format. An older one is converted in memory only."""
    if not path.exists():
        return Observations()
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            about = json.loads(file.schema_arrow.metadata[_METADATA_KEY])
            require_known_format(path, about["format_version"], FORMAT_VERSION)

            def column(name: str) -> Any:
                values = file.read([name], use_threads=False).column(name).to_numpy()
                pa.default_memory_pool().release_unused()  # or Arrow keeps its decoding buffers
                return values

            if about["format_version"] == 1:
                return format_1.decode(column, file.schema_arrow.names, about)
            return format_2.decode(column, about)
    except MemoryError:  # Arrow's is also an ArrowException, but tells of no damage
        raise
    except _DAMAGE as error:
        raise damaged(path, error, "whatever the source still has is then read again") from error


def save(path: Path, observations: Observations) -> None:
    """Write the store in today's format, after keeping a copy of a file in an older one."""
    if path.exists():
        version = json.loads(pq.read_schema(path).metadata[_METADATA_KEY])["format_version"]
        if version < FORMAT_VERSION:
            keep_copy(path.parent.parent, path, version, path.read_bytes())
    table, about = format_2.encode(observations)
    text = json.dumps({"format_version": FORMAT_VERSION, **about})
    buffer = io.BytesIO()
    table = table.replace_schema_metadata({_METADATA_KEY: text})
    pq.write_table(table, buffer, compression="zstd", write_page_checksum=True)
    remove_drafts(path.parent)
    write_atomically(path, buffer.getvalue())
    observations.is_unsaved = False
