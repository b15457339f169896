"""The config of the demo: NOAA's record for Chicago O'Hare, reported for December 2017."""

from datetime import date
from pathlib import Path

from reporter.config import Config, FilesSource, SiteConfig

AS_OF = date(2018, 1, 5)
RECORD = Path(__file__).with_name("725300-2015-2017.gz")


def demo_config(output_dir: Path, state_dir: Path) -> Config:
    site = SiteConfig(
        id="chicago-ohare",
        name="Chicago O'Hare",
        height=10,
        elevation=202,
        timezone="America/Chicago",
        source=FilesSource(type="files", path=str(RECORD)),
        report_from=date(2017, 12, 1),
    )
    return Config(output_dir=output_dir, state_dir=state_dir, sites=(site,))
