"""What is wrong with a config, in one sentence that says where and how to mend it."""

from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from reporter.config.settings import Config, PortfolioConfig, SiteConfig
from reporter.deliver.settings import Smtp
from reporter.errors import did_you_mean
from reporter.options.base import explain, first_problem
from reporter.sources import SOURCES
from reporter.system.oauth import OAuth


def describe_first_error(error: ValidationError, written: dict[str, Any]) -> str:
    """Say where in the config the first mistake is, and how to mend it."""
    problem = first_problem(error)
    top, *within = problem["loc"]
    if top in ("sites", "portfolios"):
        kind = str(top).removesuffix("s")
        if not within and problem["type"] == "missing":
            return "there is no site. Add one under [[sites]], with its id and its source."
        if not within or not isinstance(own := written[str(top)][within[0]], dict):
            return f"each {kind} needs a table of its own, headed [[{top}]] with double brackets."
        keys = [str(key) for key in within[1:]]
        is_default = keys and keys[0] not in own and keys[0] in written.get("defaults", {})
        name = repr(own["id"]) if "id" in own and keys != ["id"] else int(within[0]) + 1
        place = "in [defaults], " if is_default else f"in {kind} {name}, "
        if top == "portfolios":
            return place + _about(problem, next(iter(keys), None), PortfolioConfig)
        return place + _about_site(problem, keys)
    if top == "smtp":
        if not within and problem["type"] == "model_type":
            return "write the mail server's settings as a table headed [smtp]."
        if within[:1] == ["oauth"]:
            return "in [smtp.oauth], " + _about(
                problem, str(within[1]) if within[1:] else None, OAuth
            )
        return "in [smtp], " + _about(problem, str(within[0]) if within else None, Smtp)
    if problem["type"] == "extra_forbidden" and top in SiteConfig.model_fields:
        return f"'{top}' is a setting of a site. Move it below [[sites]] or [defaults]."
    if problem["type"] == "extra_forbidden":
        hint = did_you_mean(str(top), [*Config.model_fields, "defaults"])
        return f"'{top}' is not a setting. {hint}"
    return explain(problem, str(top), Config)


def _about_site(problem: ErrorDetails, keys: list[str]) -> str:
    if keys == ["reference_station"]:
        return "'reference_station' needs a 'reference_source', such as \"ghcnh\"."
    if keys[:1] == ["reference"]:
        if len(keys) > 3:
            return "the reference's " + _about(problem, keys[3], SOURCES[keys[2]])
        if problem["type"] != "union_tag_invalid":
            return 'write a reference as a source, such as reference = { type = "open-meteo" }.'
    elif keys[:1] != ["source"]:
        key = keys[-1] if keys[:1] == ["limits"] else next(iter(keys), None)
        return _about(problem, key, SiteConfig)
    if keys[2:3] == ["oauth"] and "oauth" in SOURCES[keys[1]].model_fields:
        return "in the source's oauth, " + _about(problem, next(iter(keys[3:]), None), OAuth)
    if len(keys) > 2:
        return "the source's " + _about(problem, keys[2], SOURCES[keys[1]])
    if problem["type"] == "union_tag_invalid":
        given = str(problem["input"]["type"])
        return f"'{given}' is not a type of source. {did_you_mean(given, SOURCES)}"
    return 'each site needs a source, such as source = { type = "files", path = "in/*.csv" }.'


def _about(problem: ErrorDetails, key: str | None, model: type[BaseModel]) -> str:
    if key is None:
        return problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "extra_forbidden" and key in Config.model_fields.keys() - {"sites"}:
        return f"'{key}' is a setting of the whole config. Move it above the first [table]."
    if (named := key.removeprefix("api").lstrip("_") + "_env") in model.model_fields:
        return f"'{key}' does not belong in a file. Name an environment variable as {named}."
    return explain(problem, key, model)
