"""The last step of a pass: keep the output folder's index.html in step with the ledger."""

import hashlib
import logging
from contextlib import suppress

from reporter.config import Config, Scheduled
from reporter.config.settings import HOUSE_STYLE
from reporter.options import RenderOptions
from reporter.rendering.index import Index, IndexSection, index_entry, index_html
from reporter.store.ledger import Ledger
from reporter.system.files import remove_drafts, write_atomically

log = logging.getLogger(__name__)
_MARK = b"<!-- Written by wind-reporter, and replaced when a report is added. "


def update_index(config: Config, ledger: Ledger) -> None:
    """Write index.html again if the ledger or the look has changed.

    Its first line tells what it was made from. A page without that line is someone else's.
    """
    path, listed = config.output_dir / "index.html", [*config.portfolios, *config.sites]
    if (tally := ledger.tally()) is None:
        return
    style = _shared_style(config)
    made_from = repr([tally, style, [(each.id, each.name) for each in listed]])
    first_line = _MARK + hashlib.sha256(made_from.encode()).hexdigest()[:16].encode() + b" -->\n"
    with suppress(OSError), path.open("rb") as file:
        if (found := file.readline(200)) == first_line:
            return
        if found and not found.startswith(_MARK):
            log.warning(f"{path} is not wind-reporter's own, so it is left as it is.")
            return
    remove_drafts(path.parent)
    write_atomically(path, first_line + _page(listed, ledger, style).encode())


def _shared_style(config: Config) -> dict[str, object]:
    first, *others = config.sites
    style = {key: getattr(first, key) for key in HOUSE_STYLE}
    return {key: own for key, own in style.items() if all(getattr(s, key) == own for s in others)}


def _page(listed: list[Scheduled], ledger: Ledger, style: dict[str, object]) -> str:
    def section(own: Scheduled) -> IndexSection:
        entries = reversed(ledger.reports(own.id).values())
        reports = (
            index_entry(
                each.period,
                formats,
                each.verdict,
                bool(each.is_incomplete),
                each.details.get("index", {}),
            )
            for each in entries
            if (formats := tuple(each.formats.split()))
        )
        return IndexSection(own.id, own.name or own.id, tuple(reports))

    return index_html(Index(tuple(map(section, listed))), RenderOptions().model_copy(update=style))
