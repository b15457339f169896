"""An assessment to one self-contained HTML page."""

import base64
from functools import cache
from pathlib import Path

from markupsafe import Markup

from reporter.analysis.results import Assessment
from reporter.errors import did_you_mean
from reporter.rendering.assets import FONTS
from reporter.rendering.charts import CHARTS, draw
from reporter.rendering.selection import shown_years
from reporter.rendering.templating import filled


def to_html(assessment: Assessment, own_templates: Path | None) -> str:
    @cache
    def chart(name: str) -> Markup:
        if name not in CHARTS:
            raise ValueError(f"there is no chart '{name}'. {did_you_mean(name, CHARTS)}")
        return Markup(draw(name, assessment))

    fonts = {weight: base64.b64encode(path.read_bytes()).decode() for weight, path in FONTS.items()}
    extras = {"years": shown_years(assessment), "chart": chart, "fonts": fonts}
    return filled("report.html", assessment.to_dict() | extras, own_templates)
