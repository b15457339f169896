"""Variables and charts to one self-contained HTML page.

matplotlib is loaded only where a chart is drawn, which may be on the second core.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from inspect import signature
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from markupsafe import Markup

from reporter.analysis.results import Assessment
from reporter.errors import did_you_mean
from reporter.rendering import contents, screen
from reporter.rendering.draft import Draft, placeholder
from reporter.rendering.embedding import data_uri, self_contained
from reporter.rendering.labels import Labels
from reporter.rendering.templating import Templates
from reporter.rendering.variables import template_variables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from reporter.rendering.charts.look import Look

Subject = TypeVar("Subject")
Charts = Mapping[str, Callable[[Subject, "Look"], "Figure"]]


@dataclass
class Page(Generic[Subject]):
    """A template with its subject, variables and charts.

    Keeps its charts, so that it can be rendered again quickly with changed templates.
    """

    template: str
    subject: Subject
    variables: Callable[[Subject, Labels], dict[str, Any]]
    charts: Callable[[], Charts[Subject]]
    _drawn: dict[str, Markup] = field(default_factory=dict)
    _drawn_for: object = None

    def html(self, templates: Templates) -> str:
        """Render the page as one self-contained HTML text."""
        return self._filled(templates, None)

    def draft(self, templates: Templates) -> Draft:
        """Render the page with placeholders for its charts.

        A user's templates get the charts themselves, since they may look into them.
        """
        later: dict[str, Callable[[], str]] = {}
        return Draft(self._filled(templates, None if templates.own else later), later)

    def _filled(self, templates: Templates, later: dict[str, Callable[[], str]] | None) -> str:
        options, labels = templates.options, templates.labels
        key = (options.colours, options.display_units, options.language, labels.language.source)
        if key != self._drawn_for:
            self._drawn, self._drawn_for = {}, key

        def chart(name: str) -> Markup:
            if later is not None:
                later[name] = partial(self._chart, templates, name)
                return Markup(placeholder(name))
            if name not in self._drawn:
                self._drawn[name] = Markup(self._chart(templates, name))
            return self._drawn[name]

        def plot(kind: str, *figures: Any, **named: Any) -> Markup:
            from reporter.rendering.charts.own import KINDS, own_chart

            if kind not in KINDS:
                raise ValueError(f"there is no kind of chart '{kind}'. {did_you_mean(kind, KINDS)}")
            known = signature(own_chart).parameters
            for name in named.keys() - known.keys():
                raise ValueError(f"a chart takes no '{name}'. {did_you_mean(name, known)}")
            return Markup(_draw(KINDS[kind], own_chart(*figures, **named), templates))

        extras = {
            "chart": chart,
            "plot": plot,
            "navigation": lambda: screen.NAVIGATION,
            "picture": data_uri(options.picture) if options.picture else "",
            "contents": lambda: contents.MARK,
            "logo": data_uri(options.logo) if options.logo else "",
        }
        page = templates.filled(self.template, self.variables(self.subject, labels) | extras)
        return screen.for_screens(contents.with_contents(self_contained(page, options)))

    def _chart(self, templates: Templates, name: str) -> str:
        if name not in (charts := self.charts()):
            raise ValueError(f"there is no chart '{name}'. {did_you_mean(name, charts)}")
        return _draw(charts[name], self.subject, templates)


def _draw(chart: Callable[[Any, "Look"], "Figure"], subject: Any, templates: Templates) -> str:
    from reporter.rendering.charts import draw
    from reporter.rendering.charts.look import Look

    return draw(chart, subject, Look(templates.labels, templates.palette))


def _site_charts() -> Charts[Assessment]:
    """Load the charts of a site's report."""
    from reporter.rendering.charts import CHARTS

    return CHARTS


def report_page(assessment: Assessment) -> Page[Assessment]:
    """Set up the page of a site's report."""
    return Page("report.html", assessment, template_variables, _site_charts)
