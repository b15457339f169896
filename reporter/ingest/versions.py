"""Where a file's content goes in the store: as the latest batch, or in an earlier one's place."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reporter.ingest.gate import Gate, release_held
from reporter.store.observations import Batch, Observations, comparison, speed_times


@dataclass(frozen=True)
class Version:
    """The content that a source file has now."""

    name: str
    digest: str
    batch: Batch | None = None  # None if the store has it already, as it is read today
    extends: Batch | None = None  # the stored version with whose bytes it starts


def store_versions(versions: Sequence[Version], stored: Observations) -> int:
    """Store the files that a source has now, oldest first, and count the speeds that they correct.

    A file that is read again, or has only grown, keeps its place in the order. So it does not
    undo what another file has corrected meanwhile.
    """
    present: dict[str, set[str]] = defaultdict(set)
    for version in versions:
        present[version.name].add(version.digest)
    latest = {batch.name: batch for batch in stored.batches}
    placed, restored = _match(versions, present, latest, stored)
    new, grown = ([batch for batch, was in placed if bool(was) == side] for side in (False, True))
    gate, corrected = Gate(stored, new, grown), 0
    for batch, earlier in placed:
        if earlier and (batch.readings or not earlier.readings):
            batch, is_in_place = _judged_again(batch, earlier, gate)
            if is_in_place:
                stored.put(batch, earlier)
                continue
        elif (batch := gate.judged(batch)).state == "stored":
            corrected += stored.corrections(batch)
        stored.put(batch)
        if batch.name in latest:
            _keep_beneath_later_files(batch, stored)
            stored.compact(batch.name, present[batch.name])
    # A file that is put back as it was is the latest again.
    for batch in [each for each in stored.batches if each.digest in restored]:
        stored.move(batch)
    release_held(stored)
    for batch in [each for each in stored.batches if each.is_held]:
        if not present[batch.name] or _is_superseded(batch, present[batch.name], stored):
            stored.forget(batch)  # by taking the file away, the operator has decided
    stored.drop_empty_batches({version.digest for version in versions})
    return corrected


def _match(
    versions: Sequence[Version],
    present: dict[str, set[str]],
    latest: dict[str, Batch],
    stored: Observations,
) -> tuple[list[tuple[Batch, Batch | None]], list[str]]:
    """Pair each new batch with any that it renews, and list the digests of files put back.

    A batch whose file has grown is taken out of `latest`, so that it is renewed only once.
    """
    by_digest = {batch.digest: batch for batch in stored.batches}
    placed, restored = [], []
    for version in versions:
        same, last = by_digest.get(version.digest), latest.get(version.name)
        is_gone = last is not None and last.digest not in present[version.name]
        if same and last and is_gone and same.name == version.name and last.overlaps(same):
            restored += [version.digest] if last.state == same.state == "stored" else []
        if version.batch is None:
            continue
        if not same and last and is_gone and (version.extends or _has_grown(version.batch, last)):
            same = latest.pop(version.name)
        if same and not same.reader:
            _keep_beneath_corrections(same, version.batch, stored)
        placed.append((version.batch, same))
    return placed, restored


def _judged_again(batch: Batch, earlier: Batch, gate: Gate) -> tuple[Batch, bool]:
    """Judge a file that is read again or has grown, and tell whether it replaces `earlier`.

    The operator's decision about the earlier version holds.
    """
    if earlier.state != "stored" or (earlier.digest == batch.digest and not earlier.kept_span):
        return replace(batch, state=earlier.state, reason=earlier.reason), True
    if (batch := gate.judged(batch, earlier)).state != "stored":
        return batch, False
    is_decided = earlier.kept_span and not earlier.is_held
    if is_decided and _far_rows(earlier) == _far_rows(batch):
        batch = replace(batch, reason="")
    return batch, True


def _keep_beneath_later_files(batch: Batch, stored: Observations) -> None:
    """A file that has rolled on, or was edited elsewhere, must not undo a correction either."""
    earlier = (each for each in reversed(stored.batches[:-1]) if each.name == batch.name)
    if not (last := next(earlier, None)) or last.state != batch.state or not last.overlaps(batch):
        return
    after = stored.batches[stored.batches.index(last) + 1 : -1]
    merge = comparison(last.counted, batch.counted)
    is_changed = ~np.isnan(merge.replaced) | ~np.isin(merge.seconds, speed_times(last.counted))
    later = speed_times(own for each in after if each.state == "stored" for own in each.counted)
    if after and not np.isin(merge.seconds[is_changed], later).any():
        stored.move(batch, before=after[0])


def _is_superseded(held: Batch, present: set[str], stored: Observations) -> bool:
    """Whether a held file was overwritten by one that counts and covers some of the same time."""
    successors = (each for each in stored.batches if each.digest in present)
    return held.digest not in present and any(
        each.state == "stored" and each.overlaps(held) for each in successors
    )


def _far_rows(batch: Batch) -> int:
    return batch.rows - sum(len(each.seconds) for each in batch.counted)


def _has_grown(batch: Batch, earlier: Batch) -> bool:
    """A workbook or a packed file grows without keeping its first bytes."""
    return earlier.digest is not None and batch.contains(earlier)


def _keep_beneath_corrections(migrated: Batch, whole: Batch, stored: Observations) -> None:
    """Format 1 kept only the rows that won. Those that an earlier batch won must stay its own."""
    times = speed_times(whole.readings)
    for other in stored.batches[: stored.batches.index(migrated)]:
        if (
            other.name
            and other.overlaps(whole)
            and np.isin(speed_times(other.readings), times).any()
        ):
            stored.move(migrated, before=other)
            return
