"""The config of the demo: NOAA's record for Chicago O'Hare, reported for December 2017."""

from datetime import datetime
from pathlib import Path

from reporter.config import SiteConfig
from reporter.sources import FilesSource

AS_OF = datetime(2018, 1, 4)
RECORD = Path(__file__).with_name("725300-2015-2017.gz")
SITE = SiteConfig(
    id="chicago-ohare",
    name="Chicago O'Hare",
    height=10,
    elevation=202,
    lat=41.96,
    lon=-87.93,
    timezone="America/Chicago",
    source=FilesSource(type="files", path=str(RECORD)),
)
