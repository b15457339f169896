"""A result to report files. Each format loads only the libraries that it needs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from reporter.rendering.draft import Draft
from reporter.rendering.json_text import to_json
from reporter.rendering.pdf import NoPangoError, PdfWriter, to_pdf
from reporter.system.files import write_atomically
from reporter.system.second_core import in_background

if TYPE_CHECKING:
    from reporter.analysis.results import Assessment
    from reporter.options import RenderOptions

_PAGES = {"pdf", "html"}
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


def load_charts(options: "RenderOptions") -> None:
    """Load matplotlib here if the formats need it, or each report's copy would load it again."""
    if _PAGES & set(options.formats):
        from reporter.rendering import charts  # noqa: F401


def render_report(
    assessment: "Assessment",
    options: "RenderOptions",
    whole: Callable[[], "Assessment"] | None = None,
    write_pdf: PdfWriter | None = None,
) -> Rendered:
    """Render a site's report in each format that the options name.

    Given `whole`, the assessment holds only what the built-in templates show. The rest is then
    worked out only for the files that need it. `write_pdf` stands in for `to_pdf`.
    """
    if whole and options.templates:
        assessment, whole = whole(), None

    def draft() -> Draft:
        from reporter.rendering.page import report_page
        from reporter.rendering.templating import Templates

        return report_page(assessment).draft(Templates(options))

    files = rendered(assessment, options, draft, whole, write_pdf)
    if "tab" in options.formats:
        from reporter.rendering.wasp import to_tab

        files.contents["tab"] = to_tab(assessment)
    return files


def rendered(
    result: object,
    options: "RenderOptions",
    html: Callable[[], str | Draft],
    whole: Callable[[], object] | None = None,
    write_pdf: PdfWriter | None = None,
) -> Rendered:
    """Render any result as JSON, workbook, HTML or PDF. `html` is called only if it is needed."""

    def data_files() -> dict[str, bytes]:
        kinds = [kind for kind in ("json", "xlsx") if kind in options.formats]
        full = whole() if whole and kinds else result
        return {kind: _data_file(kind, full) for kind in kinds}

    if not _PAGES & set(options.formats):
        return Rendered(data_files())
    pages, no_pango = {}, None
    with in_background(data_files, can_wait=True) as exported:
        draft = page if isinstance(page := html(), Draft) else Draft(page)
        with draft.drawing() as with_charts:
            try:
                if "pdf" in options.formats:
                    pages["pdf"] = (write_pdf or to_pdf)(draft.text, with_charts)
            except NoPangoError as error:
                no_pango = str(error)
            text = with_charts(draft.text)  # raises a chart's error, which WeasyPrint would hide
        if "html" in options.formats or no_pango:
            pages["html"] = text.encode()
        return Rendered(exported() | pages, no_pango)


def _data_file(kind: str, result: object) -> bytes:
    if kind == "json":
        from reporter.analysis.results import plain

        return to_json(plain(result)).encode()
    from reporter.rendering.workbook import to_workbook

    return to_workbook(result)


def by_readability(kinds: Iterable[str]) -> list[str]:
    """Sort formats with the easiest for a person to read first."""
    return sorted(kinds, key=_MOST_READABLE_FIRST.index)
