"""An assessment to report files. PDF, HTML and JSON all come from the one result."""

from pathlib import Path

from reporter.analysis.results import Assessment
from reporter.files import write_atomically
from reporter.options import RenderOptions
from reporter.rendering.json_text import to_json
from reporter.rendering.pdf import NoPangoError, to_pdf


def write_report(assessment: Assessment, folder: Path, options: RenderOptions) -> dict[str, Path]:
    """The files by format. Without Pango, the HTML stands in for the PDF and an error says so."""
    contents: dict[str, bytes] = {}
    no_pango = None
    if "json" in options.formats:
        contents["json"] = to_json(assessment.to_dict()).encode()
    if set(options.formats) - {"json"}:
        from reporter.rendering.page import to_html  # loads matplotlib

        html = to_html(assessment, options.templates)
        try:
            if "pdf" in options.formats:
                contents["pdf"] = to_pdf(html)
        except NoPangoError as error:
            no_pango = error
        if "html" in options.formats or no_pango:
            contents["html"] = html.encode()

    paths = {kind: folder / f"report.{kind}" for kind in contents}
    for kind, content in contents.items():
        write_atomically(paths[kind], content)
    if no_pango:
        # An earlier PDF would contradict the files beside it.
        (folder / "report.pdf").unlink(missing_ok=True)
        raise NoPangoError(f"Wrote {paths['html']} but no PDF. {no_pango}")
    return paths
