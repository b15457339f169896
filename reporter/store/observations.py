"""One site's observations, in one Parquet file that is replaced whole.

Each row names the batch, one version of a file or one feed, that it came from. The batches and how
far the source has been read are in the metadata, so they can never be out of step with the rows.
"""

import hashlib
import io
import json
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import Fact, Phrase, phrase
from reporter.model.record import (
    COLUMNS,
    FLAGS,
    Integers,
    Mask,
    Origin,
    epoch_seconds,
    has_speed,
    sensor_keys,
    utc_index,
)
from reporter.readers.merge import SAME_SPEED
from reporter.store import damaged, require_known_format
from reporter.system.files import write_atomically

FORMAT_VERSION = 1
_ZONE_SHIFT = pd.Timedelta(hours=14)
_FILES_REMEMBERED = 1000
_WORDED_FACTS = {"order", "reason", "roles", "units", "what"}
_METADATA_KEY = b"wind-reporter"


@dataclass(frozen=True)
class Batch:
    digest: str | None  # of a file's bytes; None for all that one address or service has sent
    settings: str  # those it was read with
    origin: Origin
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Cursor:
    """How far a service has been pulled."""

    source: str
    since: str | None
    settled: int  # the moment before which nothing need be asked for again


def _no_rows() -> pd.DataFrame:
    nothing = np.zeros(0, dtype=np.int64)
    columns = dict.fromkeys(COLUMNS, nothing * 1.0)
    return pd.DataFrame({**columns, "batch": nothing}, index=utc_index(nothing))


@dataclass
class Observations:
    rows: pd.DataFrame = field(default_factory=_no_rows)
    batches: dict[int, Batch] = field(default_factory=dict)
    seen: dict[str, str] = field(default_factory=dict)  # settings by digest
    cursor: Cursor | None = None
    # For each file name, the last time in its latest version and a digest of its speeds.
    versions: dict[str, tuple[int, str]] = field(default_factory=dict)

    @property
    def times_with_speed(self) -> Integers:
        return epoch_seconds(self.rows.index[has_speed(self.rows)])

    @property
    def last_change(self) -> float | None:
        """When any anemometer last gave another speed than before."""
        speeds = (self.rows[key].dropna() for key in sensor_keys(self.rows.columns, "speed"))
        changes = [own.index[own.diff() != 0][-1].timestamp() for own in speeds if len(own)]
        return max(changes, default=None)

    def forget_earlier_reading(self, data: pd.DataFrame, batch: Batch) -> None:
        """Drop what the same file gave under other settings, also if it has grown since."""
        for number, earlier in self.batches.items():
            if earlier.settings != batch.settings:
                is_own = (self.rows["batch"] == number).to_numpy()
                times = self.rows.index[is_own]
                is_covered = (
                    data.index[0] - _ZONE_SHIFT <= times[0]
                    and times[-1] <= data.index[-1] + _ZONE_SHIFT
                )
                has_grown = (
                    earlier.origin.file == batch.origin.file
                    and is_covered
                    and len(times) <= len(data)
                )
                if (batch.digest and earlier.digest == batch.digest) or has_grown:
                    self.rows = self.rows[~is_own]
        self._drop_empty_batches()

    def add(self, data: pd.DataFrame, batch: Batch) -> int:
        """Return how many speeds changed. A value replaces a stored one, and a gap never does."""
        number = self._number_for(batch)
        if batch.digest:
            data = self._without_corrected_rows(data, batch.origin.file)
        stored = self.rows["speed"].reindex(data.index)
        replaced = int(((data["speed"] - stored).abs() > SAME_SPEED).sum())
        if replaced and batch.digest:
            said = finding("values-replaced", count=replaced)
            batch = replace(batch, findings=(*batch.findings, said))
        is_owned = has_speed(data) | ~data.index.isin(self.rows.index[has_speed(self.rows)])
        # A provider's flag goes with its value, so it is replaced or kept along with that.
        flags = {key: data.get(key, 0.0) for key in FLAGS if key in data or key in self.rows}
        marks = {
            key: np.where(is_owned, mark, np.nan)
            for key, mark in {**flags, "batch": number}.items()
        }
        rows = data.assign(**marks).combine_first(self.rows).sort_index()
        self.rows = rows[list(dict.fromkeys([*self.rows.columns, *data.columns]))].astype(
            {"batch": np.int64}
        )
        self.batches[number] = batch
        self._drop_empty_batches()
        return replaced

    def _without_corrected_rows(self, data: pd.DataFrame, file: str) -> pd.DataFrame:
        """A file that has only grown must not undo what another file has corrected meanwhile."""
        seconds, speeds = epoch_seconds(data.index), data["speed"].to_numpy()

        def digest(rows: Mask) -> str:
            return hashlib.sha256(seconds[rows].tobytes() + speeds[rows].tobytes()).hexdigest()[:16]

        last, earlier = self.versions.pop(file, (0, ""))
        self.versions[file] = int(seconds[-1]), digest(seconds <= seconds[-1])
        self.versions = dict(list(self.versions.items())[-_FILES_REMEMBERED:])
        if earlier != digest(seconds <= last):
            return data
        others = [number for number, batch in self.batches.items() if batch.origin.file != file]
        is_corrected = data.index.isin(self.rows.index[self.rows["batch"].isin(others)])
        return data[~(is_corrected & (seconds <= last))]

    def _number_for(self, batch: Batch) -> int:
        """A feed keeps one batch, or years of pulls would leave thousands."""
        own = (
            number
            for number, known in self.batches.items()
            if not (batch.digest or known.digest)
            and (known.origin.file, known.settings) == (batch.origin.file, batch.settings)
        )
        return next(own, max(self.batches, default=0) + 1)

    def _drop_empty_batches(self) -> None:
        self.batches = {int(n): self.batches[n] for n in np.unique(self.rows["batch"])}


def _finding(code: str, facts: dict[str, Fact]) -> Finding:
    worded = {key: phrase(str(facts[key])) for key in facts.keys() & _WORDED_FACTS}
    return Finding(code, facts | worded)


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
                tuple(_finding(**each) for each in batch["findings"]),
            )
            for number, batch in about["batches"].items()
        }
        cursor = Cursor(**about["cursor"]) if about.get("cursor") else None
        return Observations(rows, batches, about["seen"], cursor, about["versions"])
    except (OSError, KeyError, TypeError, ValueError, pa.ArrowException) as error:
        raise damaged(path, error, "whatever the source still has is then read again") from error


def save(path: Path, observations: Observations) -> None:
    about = {
        "format_version": FORMAT_VERSION,
        "batches": observations.batches,
        "seen": observations.seen,
        "versions": observations.versions,
        "cursor": observations.cursor,
    }
    table = pa.Table.from_pandas(observations.rows.reset_index(names="time"), preserve_index=False)
    buffer = io.BytesIO()
    text = json.dumps(about, default=lambda v: str(v) if isinstance(v, Phrase) else vars(v))
    table = table.replace_schema_metadata({_METADATA_KEY: text})
    pq.write_table(table, buffer, compression="zstd", write_page_checksum=True)
    write_atomically(path, buffer.getvalue())
