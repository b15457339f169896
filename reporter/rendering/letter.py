"""The mail that carries a scheduled report."""

from collections.abc import Mapping
from pathlib import Path

from reporter.analysis.results import Assessment
from reporter.options import RenderOptions
from reporter.record import Letter
from reporter.rendering.templating import filled


def letter_texts(assessment: Assessment, options: RenderOptions) -> list[str]:
    """The subject, the text and the HTML."""
    variables = assessment.to_dict()
    names = ("mail/subject.txt", "mail/body.txt", "mail/body.html")
    return [filled(name, variables, options.templates).strip() for name in names]


def report_letter(
    assessment: Assessment, site_id: str, paths: Mapping[str, Path], options: RenderOptions
) -> Letter:
    """With the PDF attached, or else the most readable of the files."""
    assert assessment.period is not None
    label, edition = assessment.period.label, assessment.period.edition
    path = next(paths[kind] for kind in ("pdf", "html", *paths) if kind in paths)
    subject, text, html = letter_texts(assessment, options)
    key, name = f"report/{site_id}/{label}/{edition}", f"{site_id}-{label}{path.suffix}"
    return Letter(key, subject, text, html, name, path.read_bytes())
