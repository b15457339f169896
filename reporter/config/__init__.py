"""The config file, as validated and frozen settings."""

from reporter.config.loading import load_config
from reporter.config.settings import Config, SiteConfig, with_config_keys

__all__ = ["Config", "SiteConfig", "load_config", "with_config_keys"]
