"""Which periods a report shows. The JSON has them all."""

from reporter.analysis.results import Assessment

_ONE_DAY = 1 / 366


def shown_years(assessment: Assessment) -> list[int]:
    """List the years from the first to the last that has a day of values.

    A shift of time zone leaves a few hours in the year before or after, which would fill a row of
    every table.
    """
    years = {period.year: period.coverage or 0 for period in assessment.yearly if period.year}
    held = [year for year, coverage in years.items() if coverage >= _ONE_DAY] or list(years)
    return [year for year in years if held[0] <= year <= held[-1]]
