"""The settings that the command line, the config and the Python API share."""

from reporter.options.analysis import THRESHOLDS, AnalysisOptions, ResourceOptions
from reporter.options.base import ConfigPath, Number, Options, flag, validated
from reporter.options.checks import Limits
from reporter.options.reading import Exclusion, QualityOptions, ReadOptions, Zone
from reporter.options.references import ReferenceOptions
from reporter.options.report import PortfolioOptions, RenderOptions

__all__ = [
    "THRESHOLDS",
    "AnalysisOptions",
    "ConfigPath",
    "Exclusion",
    "Limits",
    "Number",
    "Options",
    "PortfolioOptions",
    "QualityOptions",
    "ReadOptions",
    "ReferenceOptions",
    "RenderOptions",
    "ResourceOptions",
    "Zone",
    "flag",
    "validated",
]
