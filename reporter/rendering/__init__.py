"""A result to report files. Each format loads only the libraries that it needs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from reporter.analysis.results import Assessment, plain
from reporter.options import RenderOptions
from reporter.rendering.json_text import to_json
from reporter.rendering.pdf import NoPangoError, to_pdf
from reporter.rendering.wasp import to_tab
from reporter.system.files import write_atomically

_MOST_READABLE_FIRST = ("pdf", "html", "xlsx", "json", "tab")


@dataclass(frozen=True)
class Rendered:
    """The files' contents by format. Without Pango, the HTML stands in for the PDF."""

    contents: dict[str, bytes]
    no_pango: str | None = None

    def write(self, folder: Path) -> dict[str, Path]:
        """Write the files into a folder and give their paths. Raise afterwards if the PDF is
        missing.
        """
        paths = {kind: folder / f"report.{kind}" for kind in self.contents}
        for kind, content in self.contents.items():
            write_atomically(paths[kind], content)
        if self.no_pango:
            # An earlier PDF would contradict the files beside it.
            (folder / "report.pdf").unlink(missing_ok=True)
            raise NoPangoError(f"Wrote {paths['html']} but no PDF. {self.no_pango}")
        return paths


def render_report(assessment: Assessment, options: RenderOptions) -> Rendered:
    """Render a site's report in each format that the options name."""

    def html() -> str:
        from reporter.rendering.page import report_page
        from reporter.rendering.templating import Templates

        return report_page(assessment).html(Templates(options))

    files = rendered(assessment, options, html)
    if "tab" in options.formats:
        files.contents["tab"] = to_tab(assessment)
    return files


def rendered(result: object, options: RenderOptions, html: Callable[[], str]) -> Rendered:
    """Render any result as JSON, workbook, HTML or PDF. `html` is called only if it is needed."""
    contents, no_pango = {}, None
    if "json" in options.formats:
        contents["json"] = to_json(plain(result)).encode()
    if "xlsx" in options.formats:
        from reporter.rendering.workbook import to_workbook

        contents["xlsx"] = to_workbook(result)
    if {"pdf", "html"} & set(options.formats):
        page = html()
        try:
            if "pdf" in options.formats:
                contents["pdf"] = to_pdf(page)
        except NoPangoError as error:
            no_pango = str(error)
        if "html" in options.formats or no_pango:
            contents["html"] = page.encode()
    return Rendered(contents, no_pango)


def by_readability(kinds: Iterable[str]) -> list[str]:
    """Sort formats with the easiest for a person to read first."""
    return sorted(kinds, key=_MOST_READABLE_FIRST.index)
