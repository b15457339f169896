"""Taking the files that a source offers into a site's store."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from reporter.config import SiteConfig
from reporter.errors import (
    CutOffError,
    DateOrderError,
    InputError,
    NoSuchColumnError,
)
from reporter.ingest.file_reader import FileReader
from reporter.ingest.gate import Gate
from reporter.ingest.versions import store_versions
from reporter.readers.containers.unpack import file_content
from reporter.sources.files import DroppedFile
from reporter.sources.source import whole_lines
from reporter.sources.url import UrlSource
from reporter.store.observations import Observations

_EVERYDAY_CORRECTIONS = 24
_READ_TOGETHER = 100


@dataclass
class PullOutcome:
    """What one pull did."""

    corrected: int = 0
    refused: dict[str, str] = field(default_factory=dict)
    speedless: list[str] = field(default_factory=list)
    unfinished: list[Path] = field(default_factory=list)


def take_files(
    files: Iterable[DroppedFile],
    site: SiteConfig,
    stored: Observations,
    advance: Callable[[], None] = lambda: None,
) -> PullOutcome:
    """Store the files that are new. One that is refused changes nothing, and is tried next time."""
    outcome, reader, queue = PullOutcome(), FileReader(site, stored, is_feed=False), list(files)
    first_turns, versions = len(queue), dict.fromkeys(file.path for file in queue)
    for turn, file in enumerate(queue):
        content = b""
        if turn < first_turns:
            advance()
        try:
            if file.is_growing:
                outcome.unfinished.append(file.path)
            content = file_content(file.path)
            if file.is_fresh and (whole := whole_lines(content)) != content:
                content = whole
                outcome.unfinished.append(file.path)
            versions[file.path] = reader.read(file.name, file.path, content, outcome.speedless)
            reader.read_ahead(queue[turn + 1 : turn + 1 + _READ_TOGETHER])
        except InputError as error:
            is_stub = isinstance(error, CutOffError) or not content.strip()
            if file.path in outcome.unfinished or (file.is_fresh and is_stub):
                outcome.unfinished.append(file.path)
            elif isinstance(error, DateOrderError | NoSuchColumnError) and turn < first_turns:
                queue.append(file)  # the files after it may settle that
            else:
                outcome.refused[file.name] = str(error)
    outcome.corrected = store_versions([each for each in versions.values() if each], stored)
    return outcome


def take_url(
    source: UrlSource, reply: bytes, site: SiteConfig, stored: Observations
) -> PullOutcome:
    """Store the file that an address has sent, over what it sent before."""
    name = Path(source.title.rstrip("/").rpartition("/")[2])
    try:
        version = FileReader(site, stored, is_feed=True).read(
            name.name, name, whole_lines(reply), []
        )
    except InputError as error:
        raise InputError(f"{source.title}{str(error).removeprefix(str(name))}") from None
    for earlier in [b for b in stored.batches if b.state == "held" and b.digest != version.digest]:
        stored.forget(earlier)  # the address has gone on to something else
    if not (version.batch and version.batch.readings):
        return PullOutcome()
    credited = (
        replace(each, origin=replace(each.origin, credit=credit))
        for each in version.batch.readings
        for credit in [source.credit or each.origin.credit or source.title.split("/")[2]]
    )
    batch = replace(version.batch, readings=tuple(credited))
    batch = Gate(stored, [batch]).judged(batch)
    if batch.is_held:
        stored.put(replace(batch, state="held", kept_span=None))
    if batch.state == "held":
        return PullOutcome()
    batch = replace(batch, reason="")
    outcome = PullOutcome(corrected=stored.corrections(batch))
    if outcome.corrected > _EVERYDAY_CORRECTIONS:
        stored.put(batch)  # apart from the earlier replies, so that it can be taken out again
    else:
        stored.add_reply(batch)
    return outcome
