"""The work of one report, from a record to the bytes of its files. It touches no store."""

from dataclasses import dataclass, replace

from reporter.analysis import assess
from reporter.analysis.results import Assessment
from reporter.config import SiteConfig, with_config_keys
from reporter.record import Letter, Occasion, Record
from reporter.rendering import Rendered, render_report


@dataclass(frozen=True)
class Report:
    assessment: Assessment
    files: Rendered
    letter: Letter | None


def make_report(site: SiteConfig, record: Record, occasion: Occasion) -> Report:
    assessment = assess(record, site, occasion)
    notes = (replace(note, message=with_config_keys(note.message)) for note in assessment.findings)
    assessment = replace(assessment, findings=tuple(notes))
    files, letter = render_report(assessment, site), None
    if site.recipients:
        from reporter.rendering.letter import letter_texts, report_letter
        from reporter.rendering.templating import Templates
        from reporter.rendering.variables import template_variables

        templates = Templates(site)
        texts = letter_texts(templates, template_variables(assessment, templates.labels), "mail")
        letter = report_letter(texts, files, site.id, occasion.period.label, occasion.edition)
    return Report(assessment, files, letter)
