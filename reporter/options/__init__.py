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
from reporter.options.reading import Exclusion, Limits, QualityOptions, ReadOptions
from reporter.options.report import RenderOptions

__all__ = [
    "THRESHOLDS",
    "AnalysisOptions",
    "ConfigPath",
    "Exclusion",
    "Limits",
    "Number",
    "Options",
    "OutlookOptions",
    "QualityOptions",
    "ReadOptions",
    "RenderOptions",
    "explain",
    "first_problem",
    "flag",
    "validated",
]
