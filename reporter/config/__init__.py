"""The config file, as validated and frozen settings."""

from reporter.config.loading import load_config
from reporter.config.settings import (
    HOUSE_STYLE,
    Config,
    PortfolioConfig,
    Scheduled,
    SiteConfig,
    with_config_keys,
)

__all__ = [
    "HOUSE_STYLE",
    "Config",
    "PortfolioConfig",
    "Scheduled",
    "SiteConfig",
    "load_config",
    "with_config_keys",
]
