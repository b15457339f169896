"""The settings that the command line, the config and the Python API share."""

from reporter.options.analysis import THRESHOLDS, AnalysisOptions, OutlookOptions
from reporter.options.base import (
    ConfigPath,
    Number,
    Options,
    explain,
    first_problem,
    flag,
    validated,
)
from reporter.options.checks import Limits
from reporter.options.reading import Exclusion, QualityOptions, ReadOptions, Zone
from reporter.options.report import PortfolioOptions, RenderOptions

__all__ = [
    "THRESHOLDS",
    "AnalysisOptions",
    "ConfigPath",
    "Exclusion",
    "Limits",
    "Number",
    "Options",
    "OutlookOptions",
    "PortfolioOptions",
    "QualityOptions",
    "ReadOptions",
    "RenderOptions",
    "Zone",
    "explain",
    "first_problem",
    "flag",
    "validated",
]
