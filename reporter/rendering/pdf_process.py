"""A process for one report's PDF, which gets ready while the data are read and analysed."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial

from reporter.rendering.draft import placeholders
from reporter.rendering.pdf import PdfWriter, to_pdf
from reporter.system.feed import Feed
from reporter.system.second_core import each_in_background


@contextmanager
def pdf_process() -> Iterator[PdfWriter]:
    """Load WeasyPrint on the second core, and give what stands in for `to_pdf`, once.

    This is only for a process that has not used Pango, whose threads a copy would lack.
    """
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Feed()) as feed,
        each_in_background([partial(_warm_up, folder), partial(_write, feed)]) as (_, written),
    ):
        feed.detach()

        def write(html: str, with_charts: Callable[[str], str]) -> bytes:
            feed.append(html)
            for chart in placeholders(html):
                feed.append(with_charts(chart))
            return written()

        yield write


def _warm_up(folder: str) -> bytes:
    """Write a throwaway page, since WeasyPrint prepares much at its first use."""
    tempfile.tempdir = folder  # for its fonts, which this process will not live to remove
    to_pdf('<html lang="en"><p style="width: 1em">A first page')
    return b""


def _write(feed: Feed) -> bytes:
    """Write the PDF of the feed's first value, the page. The values after it are its charts."""
    places = placeholders(html := feed[0])
    pdf = to_pdf(html, lambda chart: feed[places.index(chart) + 1] if chart in places else chart)
    feed[len(places)]  # the sender waits until all are read, even those that no page shows
    return pdf
