"""The config file, as validated and frozen settings."""

from reporter.config.loading import load_config
from reporter.config.settings import Config, PortfolioConfig, Scheduled, SiteConfig

__all__ = ["Config", "PortfolioConfig", "Scheduled", "SiteConfig", "load_config"]
