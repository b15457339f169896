"""The config file, as validated and frozen settings."""

import re
import tomllib
from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field, ValidationError, ValidationInfo, field_validator

from reporter.errors import InputError, did_you_mean
from reporter.options import (
    AnalysisOptions,
    Number,
    Options,
    ReadOptions,
    RenderOptions,
    explain,
    first_problem,
)
from reporter.schedule.periods import Every
from reporter.text import decode, is_doubtful


def _beside_config(path: Path, info: ValidationInfo) -> Path:
    return (info.context or Path()) / path.expanduser()


class FilesSource(Options):
    type: Literal["files"]
    path: str = Field(min_length=1)


class SiteConfig(ReadOptions, AnalysisOptions, RenderOptions):
    id: str
    source: FilesSource
    every: Every = "month"
    wait_days: Number = Field(3, ge=0, le=366)
    report_from: date | None = None

    @field_validator("id")
    @classmethod
    def _folder_name(cls, value: str) -> str:
        if not re.fullmatch(r"\w[\w.-]{0,79}", value) or value.endswith("."):
            raise ValueError("it names a folder, so use only letters, digits, '-' and '_'.")
        return value

    @field_validator("templates")
    @classmethod
    def _existing_folder(cls, value: Path, info: ValidationInfo) -> Path:
        if not (folder := _beside_config(value, info)).is_dir():
            raise ValueError(f"there is no folder {folder}. Create it, or correct the path.")
        return folder


class Config(Options):
    output_dir: Path = Field(Path("output"), validate_default=True)
    state_dir: Path = Field(Path("state"), validate_default=True)
    poll_minutes: Number = Field(5, ge=0.01, le=10_080)
    sites: tuple[SiteConfig, ...]
    _folder: Path = Path()

    _placed = field_validator("output_dir", "state_dir")(_beside_config)

    @property
    def folder(self) -> Path:
        """What the paths in the file are relative to."""
        return self._folder

    def sites_named(self, wanted: str | None) -> tuple[SiteConfig, ...]:
        found = tuple(site for site in self.sites if wanted in (None, site.id))
        if wanted is not None and not found:
            hint = did_you_mean(wanted, (site.id for site in self.sites))
            raise InputError(f"The config has no site '{wanted}'. {hint}")
        return found


def with_config_keys(message: str) -> str:
    """The message with each option spelt as in a config: '--date-order' as 'date_order'."""

    def respelt(flag: re.Match[str]) -> str:
        key = flag[1].replace("-", "_")
        return f"the site's {key}" if key in SiteConfig.model_fields else flag[0]

    return re.sub(r"(?<![\w-])--([a-z-]+)", respelt, message)


def load_config(path: Path) -> Config:
    try:
        config = Config.model_validate(_parsed(path), context=path.parent)
    except ValidationError as error:
        raise InputError(f"{path}: {_first_mistake(error)}") from None
    ids = [site.id.casefold() for site in config.sites]
    if not ids:
        raise InputError(f"{path}: there is no site. Add one under [[sites]].")
    if twice := next((each for each in ids if ids.count(each) > 1), None):
        raise InputError(f"{path}: two sites have the id '{twice}'. Give each its own.")
    config._folder = path.parent
    return config


def _parsed(path: Path) -> dict[str, object]:
    try:
        content = path.read_bytes()
        text = decode(content)
        if is_doubtful(content, text):
            raise InputError(f"{path}: the config's encoding is unclear. Save it as UTF-8.")
        return tomllib.loads(text)
    except OSError as error:
        raise InputError(
            f"{path}: the config cannot be read ({error.strerror}). Check the path, or write a "
            "starter config with 'wind-reporter init DIR'."
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path}: this is not valid TOML: {error}. Put text in straight quotes, write paths "
            "with / and give each key once."
        ) from None


def _first_mistake(error: ValidationError) -> str:
    problem = first_problem(error)
    *within, key = problem["loc"]
    if problem["loc"][0] == "sites" and (not within or (isinstance(key, int) and len(within) == 1)):
        return "each site needs a table of its own, headed [[sites]] with double brackets."
    while isinstance(key, int) or {"select", "exclude"} & set(within):
        key = within.pop()
    if key == "source" and problem["type"] in ("model_type", "missing"):
        return 'each site needs a source, such as source = { type = "files", path = "in/*.csv" }.'
    model: type[BaseModel] = FilesSource if "source" in within else SiteConfig if within else Config
    place = f"in site {int(within[1]) + 1}, " if within else ""
    if problem["type"] == "extra_forbidden" and within and key in Config.model_fields:
        return f"{place}'{key}' is not a setting of a site. Move it above the first [[sites]]."
    if problem["type"] == "extra_forbidden" and not within and key in SiteConfig.model_fields:
        return f"'{key}' is a setting of a site. Move it below a line that says [[sites]]."
    return place + explain(problem, str(key), model)
