"""A process for one report's PDF, which gets ready while the data are read and analysed."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, NamedTuple

from reporter.rendering.draft import placeholders
from reporter.rendering.pdf import PdfWriter, to_pdf
from reporter.rendering.sandbox import compile_built_in, keep_compiled
from reporter.system.feed import Feed
from reporter.system.second_core import each_in_background


class SecondProcess(NamedTuple):
    """What awaits the compiled templates, and what stands in for `to_pdf`, once."""

    take_templates: Callable[[], None]
    to_pdf: PdfWriter


@contextmanager
def second_process(with_pdf: bool) -> Iterator[SecondProcess]:
    """Compile the templates and load WeasyPrint on the second core, and then wait for the page.

    This is only for a process that has not used Pango, whose threads a copy would lack.
    """
    with tempfile.TemporaryDirectory() as folder, closing(Feed()) as feed:
        tasks: list[Callable[[], Any]] = [compile_built_in]
        if with_pdf:
            # The templates fill the pipe until they are read, so nothing may be left after them.
            tasks = [partial(_warm_up, folder), *tasks, partial(_write, feed)]
        with each_in_background(tasks) as results:
            feed.detach()
            compiled, written = results[tasks.index(compile_built_in)], results[-1]

            def write(html: str, with_charts: Callable[[str], str] = str) -> bytes:
                compiled()  # or each process could wait for the other to read
                feed.append(html)
                for chart in placeholders(html):
                    feed.append(with_charts(chart))
                return bytes(written())

            yield SecondProcess(lambda: keep_compiled(compiled()), write)


def _warm_up(folder: str) -> None:
    """WeasyPrint prepares much at its first use."""
    tempfile.tempdir = folder  # for its fonts, which this process will not live to remove
    to_pdf('<html lang="en"><p style="width: 1em">A first page')


def _write(feed: Feed) -> bytes:
    places = placeholders(html := feed[0])
    pdf = to_pdf(html, lambda chart: feed[places.index(chart) + 1] if chart in places else chart)
    feed[len(places)]  # the sender waits until all are read, even those that no page shows
    return pdf
