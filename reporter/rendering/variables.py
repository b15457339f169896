"""An assessment as the plain data that templates see."""

from functools import cached_property
from typing import Any

from reporter.analysis.results import Assessment, plain
from reporter.analysis.series import Interval, ValidValues
from reporter.rendering.labels import Labels
from reporter.rendering.messages import translated
from reporter.rendering.selection import shown_years


class Series:
    """A record's means by hour, day and month. Each list is made when a template first uses it."""

    def __init__(self, values: ValidValues | None) -> None:
        self._values = values

    @cached_property
    def hourly(self) -> list[dict[str, Any]]:
        """The means of each hour."""
        return self._means("hour")

    @cached_property
    def daily(self) -> list[dict[str, Any]]:
        """The means of each day."""
        return self._means("day")

    @cached_property
    def monthly(self) -> list[dict[str, Any]]:
        """The means of each month."""
        return self._means("month")

    def _means(self, interval: Interval) -> list[dict[str, Any]]:
        return [vars(each) for each in self._values.means(interval)] if self._values else []


def template_variables(assessment: Assessment, labels: Labels) -> dict[str, Any]:
    """Give an assessment as plain data for templates, in the report's language."""
    extras = {"years": shown_years(assessment), "series": Series(assessment._values)}
    return plain(translated(assessment, labels)) | extras
