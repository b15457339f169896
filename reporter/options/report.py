"""How a report looks, and which files are written."""

import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from reporter.errors import did_you_mean
from reporter.model.units import METRES, METRES_PER_SECOND, units_named
from reporter.options.analysis import THRESHOLDS
from reporter.options.base import ConfigPath, Number, Options, as_list, as_mapping

Format = Literal["pdf", "html", "json", "xlsx", "tab"]
COLOURS = {"accent": "#14456b", "highlight": "#d55e00"}
_LABELS = ("off-grid-only", *THRESHOLDS, "insufficient-data")
_WORDING_KEYS = ("title", "meaning", "next_step")
_PICTURE_KINDS = (".png", ".jpg", ".jpeg", ".svg")


class RenderOptions(Options):
    """How a report looks, and which files are written."""

    formats: tuple[Format, ...] = Field(("pdf", "html", "json"), min_length=1)
    layout: Literal["full", "standard", "summary"] = "full"
    sections: tuple[str, ...] | None = Field(None, min_length=1)
    hide: tuple[str, ...] = ()
    vars: dict[str, str] = Field({})
    language: str = "en"
    paper: Literal["a4", "letter"] = "a4"
    display_units: tuple[str, ...] = ()
    title: str | None = Field(None, max_length=120)
    organisation: str | None = Field(None, max_length=120)
    footer: str | None = Field(None, max_length=250)
    note: str | None = Field(None, max_length=3000)
    logo: ConfigPath | None = None
    picture: ConfigPath | None = None
    colours: dict[str, str] = COLOURS
    wording: dict[str, dict[str, str]] = Field({})
    stylesheet: ConfigPath | None = None
    templates: ConfigPath | None = None

    _formats = field_validator("formats", mode="before")(as_list)

    @property
    def speed_unit(self) -> str:
        """The unit in which speeds are shown."""
        return next((unit for unit in self.display_units if unit in METRES_PER_SECOND), "m/s")

    @property
    def height_unit(self) -> str:
        """The unit in which heights are shown."""
        return next((unit for unit in self.display_units if unit in METRES), "m")

    @field_validator("sections", mode="before")
    @classmethod
    def _section_names(cls, value: object) -> object:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("hide", mode="before")
    @classmethod
    def _ids(cls, value: object) -> object:
        listed = value if isinstance(value, list | tuple) else [value]
        if not all(isinstance(each, str) for each in listed):
            raise ValueError("give the ids of tables and figures, such as rose.")
        return " ".join(map(str, listed)).replace(",", " ").replace("-", "_").split()

    @field_validator("vars", mode="before")
    @classmethod
    def _texts(cls, value: object) -> object:
        texts = {}
        for name, text in as_mapping(value, "NAME=TEXT, such as client=Acme").items():
            if not re.fullmatch(r"[^\W\d_]\w*", str(name).strip()):
                raise ValueError(
                    f"'{name}' cannot be a name. Use a letter, then letters, digits or '_'."
                )
            # A number with decimals would lose its last zeros, as in revision 1.10.
            if isinstance(text, bool) or not isinstance(text, str | int | date):
                raise ValueError(f"'{name}' must be a text. Put it in quotes.")
            texts[name] = str(text)
        return texts

    @field_validator("paper", "layout", mode="before")
    @classmethod
    def _any_case(cls, value: object) -> object:
        return value.lower() if isinstance(value, str) else value

    @field_validator("language")
    @classmethod
    def _language_code(cls, value: str) -> str:
        if not (found := re.fullmatch(r"([A-Za-z]{2,3})(?:[-_]([A-Za-z]{2}))?", value)):
            raise ValueError("give a language's code, such as en or tr.")
        return found[1].lower() + (f"_{found[2].upper()}" if found[2] else "")

    @field_validator("display_units", mode="before")
    @classmethod
    def _known_units(cls, value: object) -> object:
        given = as_list(value)
        if not isinstance(given, list | tuple):
            return given
        units = [next(iter(units_named(str(unit))), str(unit)) for unit in given]
        counts = [sum(unit in known for unit in units) for known in (METRES_PER_SECOND, METRES)]
        if max(counts) > 1 or sum(counts) < len(units):
            raise ValueError("give m/s, kn, km/h or mph for speeds, and m or ft for heights.")
        return units

    @field_validator("colours", mode="before")
    @classmethod
    def _hex_colours(cls, value: object) -> object:
        is_bare = isinstance(value, str) and "=" not in value
        given = as_mapping({"accent": value} if is_bare else value, "accent=#7a1f3d")
        colours = dict(COLOURS)
        for name, colour in given.items():
            if name not in COLOURS:
                raise ValueError(f"'{name}' is not a colour's role. {did_you_mean(name, COLOURS)}")
            if not (found := re.fullmatch(r"#?([0-9a-f]{3}|[0-9a-f]{6})", str(colour).lower())):
                raise ValueError("write each colour in hexadecimal, such as #7a1f3d.")
            colours[name] = "#" + "".join(digit * (6 // len(found[1])) for digit in found[1])
        return colours

    @field_validator("wording", mode="before")
    @classmethod
    def _known_verdicts(cls, value: object) -> object:
        if not (isinstance(value, Mapping) and all(isinstance(t, Mapping) for t in value.values())):
            raise ValueError('write it as { marginal = { title = "…", meaning = "…" } }.')
        for label, texts in value.items():
            if label not in _LABELS:
                raise ValueError(f"'{label}' is not a verdict. {did_you_mean(label, _LABELS)}")
            for key in texts.keys() - _WORDING_KEYS:
                raise ValueError(f"a verdict has no '{key}'. {did_you_mean(key, _WORDING_KEYS)}")
        return value

    @field_validator("templates")
    @classmethod
    def _existing_folder(cls, folder: Path) -> Path:
        if not folder.is_dir():
            raise ValueError(f"there is no folder {folder}. Create it, or correct the path.")
        return folder

    @field_validator("logo", "picture", "stylesheet")
    @classmethod
    def _existing_file(cls, path: Path) -> Path:
        if not path.is_file():
            raise ValueError(f"there is no file {path}. Correct the path.")
        return path

    @field_validator("logo", "picture")
    @classmethod
    def _picture(cls, path: Path) -> Path:
        if path.suffix.lower() not in _PICTURE_KINDS:
            raise ValueError("give a PNG, JPEG or SVG file.")
        return path


class PortfolioOptions(RenderOptions):
    """How a portfolio's report looks, and at which height it compares its sites."""

    name: str | None = Field(None, max_length=200)
    common_height: Number | None = Field(None, ge=5, le=300)

    @field_validator("formats")
    @classmethod
    def _no_tab(cls, formats: tuple[Format, ...]) -> tuple[Format, ...]:
        if "tab" in formats:
            raise ValueError("a .tab file holds one site. Choose from pdf, html, json and xlsx.")
        return formats

    @field_validator("sections")
    @classmethod
    def _cover_alone(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        if set(names) - {"cover", "-cover", "..."}:
            raise ValueError(
                "a portfolio takes only cover,... Change the rest in portfolio/report.html."
            )
        return names

    @field_validator("layout")
    @classmethod
    def _one_layout(cls, value: object) -> object:
        raise ValueError("a portfolio has one layout. Change its template portfolio/report.html.")
