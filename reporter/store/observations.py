"""One site's observations, in one Parquet file that is replaced whole.

Each row names the batch, one version of one source file, that it came from. The batches and the
files already seen are in the file's metadata, so that they can never be out of step with the rows.
"""

import io
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from reporter.files import write_atomically
from reporter.findings import Finding, finding
from reporter.readers.merge import SAME_SPEED
from reporter.record import COLUMNS, Origin, epoch_seconds, utc_index
from reporter.store import damaged, require_known_format

FORMAT_VERSION = 1
_METADATA_KEY = b"wind-reporter"


@dataclass(frozen=True)
class Batch:
    digest: str  # of the file's bytes
    settings: str  # those it was read with
    origin: Origin
    findings: tuple[Finding, ...]


def _no_rows() -> pd.DataFrame:
    nothing = np.zeros(0, dtype=np.int64)
    columns = dict.fromkeys(COLUMNS, nothing * 1.0)
    return pd.DataFrame({**columns, "batch": nothing}, index=utc_index(nothing))


@dataclass
class Observations:
    rows: pd.DataFrame = field(default_factory=_no_rows)
    batches: dict[int, Batch] = field(default_factory=dict)
    seen: dict[str, str] = field(default_factory=dict)  # settings by digest

    def forget(self, digests: Iterable[str]) -> None:
        """Drop the rows of files that are about to be added again."""
        unwanted = set(digests)
        numbers = [number for number, batch in self.batches.items() if batch.digest in unwanted]
        self.rows = self.rows[~self.rows["batch"].isin(numbers)]
        self._drop_empty_batches()

    def add(self, data: pd.DataFrame, batch: Batch) -> int:
        """Return how many times are new. A value replaces a stored one, and a gap never does."""
        number = max(self.batches, default=0) + 1
        stored = self.rows["speed"].reindex(data.index)
        if replaced := int(((data["speed"] - stored).abs() > SAME_SPEED).sum()):
            said = finding("values-replaced", count=replaced)
            batch = replace(batch, findings=(*batch.findings, said))
        owned = np.where(data["speed"].notna() | stored.isna(), number, np.nan)
        before = len(self.rows)
        rows = data.assign(batch=owned).combine_first(self.rows).sort_index()
        self.rows = rows[[*COLUMNS, "batch"]].astype({"batch": np.int64})
        self.batches[number] = batch
        self._drop_empty_batches()
        return len(self.rows) - before

    def batches_of(self, rows: pd.DataFrame) -> list[Batch]:
        return [self.batches[number] for number in rows["batch"].unique()]

    def _drop_empty_batches(self) -> None:
        self.batches = {int(n): self.batches[n] for n in np.unique(self.rows["batch"])}


def load(path: Path) -> Observations:
    if not path.exists():
        return Observations()
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            about = json.loads(file.schema_arrow.metadata[_METADATA_KEY])
            require_known_format(path, about["format_version"], FORMAT_VERSION)
            rows = file.read().to_pandas().set_index("time")
        rows.index = utc_index(epoch_seconds(rows.index))
        batches = {
            int(number): Batch(
                batch["digest"],
                batch["settings"],
                Origin(**batch["origin"]),
                tuple(Finding(**each) for each in batch["findings"]),
            )
            for number, batch in about["batches"].items()
        }
        return Observations(rows, batches, about["seen"])
    except (OSError, KeyError, TypeError, ValueError, pa.ArrowException) as error:
        raise damaged(
            path, error, "the source files that are still there are then read again"
        ) from error


def save(path: Path, observations: Observations) -> None:
    about = {
        "format_version": FORMAT_VERSION,
        "batches": {number: asdict(batch) for number, batch in observations.batches.items()},
        "seen": observations.seen,
    }
    table = pa.Table.from_pandas(observations.rows.reset_index(names="time"), preserve_index=False)
    buffer = io.BytesIO()
    table = table.replace_schema_metadata({_METADATA_KEY: json.dumps(about)})
    pq.write_table(table, buffer, compression="zstd", write_page_checksum=True)
    write_atomically(path, buffer.getvalue())
