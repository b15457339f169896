"""The mail that carries a scheduled report."""

from collections.abc import Mapping
from typing import Any

from reporter.model.email import Email
from reporter.rendering import Rendered, by_readability
from reporter.rendering.templating import Templates

_PARTS = ("subject.txt", "body.txt", "body.html")


def email_texts(templates: Templates, variables: Mapping[str, Any], folder: str) -> list[str]:
    """Fill in a mail's subject, plain body and HTML body from the templates in `folder`."""
    return [templates.filled(f"{folder}/{name}", variables).strip() for name in _PARTS]


def report_email(
    texts: list[str], report: Rendered, sender_id: str, label: str, edition: int
) -> Email:
    """Build a report's mail, with the PDF attached, or else the most readable of the files."""
    kind, (subject, text, html) = by_readability(report.contents)[0], texts
    key, name = f"report/{sender_id}/{label}/{edition}", f"{sender_id}-{label}.{kind}"
    return Email(key, subject, text, html, name, report.contents[kind])
