"""An assessment as the plain data that templates see."""

from typing import Any

from reporter.analysis.results import Assessment, plain
from reporter.rendering.labels import Labels
from reporter.rendering.messages import translated
from reporter.rendering.selection import shown_years


def template_variables(assessment: Assessment, labels: Labels) -> dict[str, Any]:
    """Give an assessment as plain data for templates, in the report's language."""
    return plain(translated(assessment, labels)) | {"years": shown_years(assessment)}
