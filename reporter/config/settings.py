"""What a config may hold."""

import re
from datetime import date, time
from pathlib import Path
from typing import Self

from pydantic import Field, field_validator, model_validator

from reporter.deliver.addresses import MailAddresses
from reporter.deliver.settings import Smtp
from reporter.errors import InputError, did_you_mean
from reporter.model.timezones import zone
from reporter.options import (
    AnalysisOptions,
    ConfigPath,
    Number,
    Options,
    PortfolioOptions,
    ReadOptions,
    RenderOptions,
    Zone,
)
from reporter.schedule.periods import Every
from reporter.schedule.timetable import Timetable, standard_cron
from reporter.sources import AnySource, Service
from reporter.sources.service import StationService
from reporter.sources.web import WebAddress, web_address
from reporter.system.credentials import VariableName, secret

# How to read a file. A service's replies need none of these, and one could only falsify them.
FILE_SETTINGS = (
    "units",
    "date_order",
    "speed_column",
    "direction_column",
    "time_column",
    "select",
    "stamps",
    "step",
    "mast",
    "sensors",
)


# What a portfolio and the index take from the sites' defaults.
HOUSE_STYLE = (
    "language", "paper", "display_units", "organisation", "footer", "logo", "colours", "wording",
    "stylesheet", "templates", "vars",
)  # fmt: skip


class Scheduled(RenderOptions):
    """The settings of anything that gets a report for each period: a site or a portfolio."""

    id: str
    name: str | None = Field(None, max_length=200)
    timezone: Zone | None = None
    every: Every = "month"
    at: time | None = None
    cron: str | None = None
    report_from: date | None = None
    recipients: MailAddresses = ()

    @field_validator("id")
    @classmethod
    def _folder_name(cls, value: str) -> str:
        if not re.fullmatch(r"\w[\w.-]{0,79}", value) or value.endswith((".", "index.html")):
            raise ValueError("it names a folder, so use only letters, digits, '-' and '_'.")
        return value

    @field_validator("at", mode="before")
    @classmethod
    def _time_of_day(cls, value: object) -> object:
        if isinstance(value, str) and re.fullmatch(r"([01]?\d|2[0-3])(:[0-5]\d){1,2}", value):
            return time(*map(int, value.split(":")))  # type: ignore[arg-type]
        if not isinstance(value, time):
            raise ValueError('write a time of day in the site\'s time zone, such as "06:00".')
        return value

    @field_validator("cron")
    @classmethod
    def _standard_cron(cls, value: str) -> str:
        return standard_cron(value)

    @model_validator(mode="after")
    def _one_timing(self) -> Self:
        if self.at is not None and self.cron:
            raise ValueError("give either 'at' or 'cron', and not both.")
        return self

    @property
    def days_of_waiting(self) -> float:
        """How many days a report waits for late data."""
        return 0

    def timetable(self, data_timezone: str | None) -> Timetable:
        """Return the timetable, in the configured time zone, or else the data's, or else UTC."""
        local = zone(self.timezone or data_timezone or "UTC")
        return Timetable(self.every, local, self.days_of_waiting, self.at, self.cron)


class PortfolioConfig(PortfolioOptions, Scheduled):
    """The settings of one [[portfolios]] table."""

    sites: tuple[str, ...] | None = Field(None, min_length=1)


class SiteConfig(ReadOptions, AnalysisOptions, Scheduled):
    """The settings of one [[sites]] table, with the defaults filled in."""

    source: AnySource
    reference: tuple[AnySource, ...] = ()
    wait_days: Number | None = Field(None, ge=0, le=366)
    stale_days: Number | None = Field(None, gt=0)

    @model_validator(mode="after")
    def _fitting_its_source(self) -> Self:
        if isinstance(self.source, StationService) and not self.source.station:
            raise ValueError("the source needs a station. 'wind-reporter stations' finds its id.")
        if any(isinstance(each, StationService) and not each.station for each in self.reference):
            raise ValueError(
                "the reference needs a station. 'wind-reporter stations' finds its id."
            )
        if isinstance(self.source, Service):
            for key in filter(lambda key: getattr(self, key), FILE_SETTINGS):
                raise ValueError(
                    f"'{key}' is for files. The layout of {self.source.provider} is known, so "
                    "leave it out."
                )
        return self

    @property
    def days_until_stale(self) -> float:
        """After how many days without data the feed counts as stale."""
        return self.stale_days or self.source.stale_days

    @property
    def days_of_waiting(self) -> float:
        return self.source.wait_days if self.wait_days is None else self.wait_days


class Config(Options):
    """The settings of a whole config file."""

    output_dir: ConfigPath = Field(Path("output"), validate_default=True)
    state_dir: ConfigPath = Field(Path("state"), validate_default=True)
    poll_minutes: Number = Field(5, ge=0.01, le=10_080)
    alert_to: MailAddresses = ()
    heartbeat_url: WebAddress | None = Field(None, repr=False)
    heartbeat_url_env: VariableName | None = None
    smtp: Smtp | None = None
    sites: tuple[SiteConfig, ...]
    portfolios: tuple[PortfolioConfig, ...] = ()
    _folder: Path = Path()

    @property
    def folder(self) -> Path:
        """What the paths in the file are relative to."""
        return self._folder

    def heartbeat_address(self) -> str | None:
        """Give the address to call after a pass. The environment's wins over the config's."""
        if not (address := secret(self.heartbeat_url_env, "heartbeat_url_env")):
            return self.heartbeat_url
        try:
            return web_address(address)
        except ValueError as error:
            raise InputError(
                f"correct the variable that heartbeat_url_env names: {error}"
            ) from None

    def named(self, wanted: str | None) -> list[Scheduled]:
        """List the site or portfolio with that id, or all of them for None."""
        known = [*self.sites, *self.portfolios]
        found = [each for each in known if wanted in (None, each.id)]
        if wanted is not None and not found:
            hint = did_you_mean(wanted, (each.id for each in known))
            raise InputError(f"The config has no site '{wanted}'. {hint}")
        return found

    def members(self, portfolio: PortfolioConfig) -> list[SiteConfig]:
        """List the portfolio's sites."""
        wanted = set(portfolio.sites or ())
        return [site for site in self.sites if not wanted or site.id in wanted]


def with_config_keys(message: str) -> str:
    """Spell each option in a message as a config does: '--date-order' as 'date_order'."""

    def respelt(flag: re.Match[str]) -> str:
        key = flag[1].replace("-", "_")
        return f"the site's {key}" if key in SiteConfig.model_fields else flag[0]

    return re.sub(r"(?<![\w-])--([a-z-]+)", respelt, message)
