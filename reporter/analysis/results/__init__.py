"""What an analysis gives. Field names are the keys of report.json, described in docs/results.md."""

from reporter.analysis.results.climate import *  # noqa: F403
from reporter.analysis.results.extremes import *  # noqa: F403
from reporter.analysis.results.fits import *  # noqa: F403
from reporter.analysis.results.long_term import *  # noqa: F403
from reporter.analysis.results.period import *  # noqa: F403
from reporter.analysis.results.resource import *  # noqa: F403
from reporter.analysis.results.site import *  # noqa: F403
from reporter.analysis.results.uses import *  # noqa: F403
from reporter.analysis.results.values import *  # noqa: F403
