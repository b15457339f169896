"""No public name goes away, and none appears unless it is listed and documented."""

import inspect
import json
import re
from typing import Literal, get_args, get_origin

import jinja2
import typer
from pydantic import BaseModel

import reporter
from reporter.analysis.fitting.families import FAMILIES
from reporter.analysis.portfolio import Portfolio
from reporter.analysis.results import Assessment
from reporter.cli import _app
from reporter.config import Config, PortfolioConfig, SiteConfig
from reporter.deliver.settings import Smtp
from reporter.messages.advice import ADVICE
from reporter.messages.findings import MESSAGES, finding
from reporter.options import Limits, RenderOptions
from reporter.quality.sensors import REASONS
from reporter.rendering.assets import TEMPLATES
from reporter.rendering.catalogue import editable_files
from reporter.rendering.charts import CHARTS
from reporter.rendering.charts.portfolio import PORTFOLIO_CHARTS
from reporter.rendering.glossary import listing, meanings
from reporter.rendering.index import Index
from reporter.rendering.templating import Templates
from reporter.sources import SOURCES
from reporter.system.oauth import OAuth
from reporter.turbines import default_turbines
from tests.helpers import ROOT
from tests.released.pins import listed

TABLES = {"top": Config, "site": SiteConfig, "portfolio": PortfolioConfig, "smtp": Smtp}
TABLES |= {"limits": Limits, "oauth": OAuth} | {
    f"source {name}": kind for name, kind in SOURCES.items()
}


def commands(command, path):
    yield path, command.params
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def macros():
    environment = Templates(RenderOptions()).environment(is_text=False)
    for path in sorted(TEMPLATES.rglob("*.html")):
        body = environment.parse(path.read_text()).body
        names = [each.name for each in body if isinstance(each, jinja2.nodes.Macro)]
        if names and path.parent.name != "sections":
            yield f"macro {path.relative_to(TEMPLATES).as_posix()}", names


def flags():
    for path, options in commands(typer.main.get_command(_app), "command"):
        yield path, [flag for each in options for flag in each.opts if flag.startswith("--")]


def choices(hint):
    if get_origin(hint) is Literal:
        return list(get_args(hint))
    return [value for inner in get_args(hint) for value in choices(inner)]


def option_values():
    for name, kind in TABLES.items():
        for key, field in kind.model_fields.items():
            if key != "type" and (values := choices(field.annotation)):
                yield f"values {name} {key}", values


def written(value):
    """A default as one word. A nested table's defaults are listed under its own name."""
    value = "table" if isinstance(value, BaseModel) else value
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    return json.dumps(value, default=str, separators=(",", ":"))


def defaults():
    for name, kind in TABLES.items():
        own = [
            f"{key}={'required' if field.is_required() else written(field.default)}"
            for key, field in kind.model_fields.items()
        ]
        yield f"defaults {name}", own
    for name, kind in SOURCES.items():
        own = [f"{key}={written(getattr(kind, key))}" for key in ("wait_days", "stale_days")]
        yield f"defaults site with source {name}", own
    for path, options in commands(typer.main.get_command(_app), "defaults command"):
        # An option without a default of its own takes that of the config's key.
        own = [each for each in options if each.default is not None]
        if own:
            yield path, [f"{each.opts[0]}={written(each.default)}" for each in own]


def surface():
    functions = (reporter.read, reporter.analyse, reporter.render)
    return {
        "python": reporter.__all__,
        **{f"python {f.__name__}": list(inspect.signature(f).parameters) for f in functions},
        **dict(flags()),
        **{f"config {name}": list(kind.model_fields) for name, kind in TABLES.items()},
        "json site": [path for path, *_ in listing(Assessment)],
        "json portfolio": [path for path, *_ in listing(Portfolio)],
        "template files": list(editable_files()),
        "template variables": [name.split("(")[0] for name in meanings()["templates"]],
        "template report": list(Templates(RenderOptions()).environment(False).globals["report"]),
        "template index": [path for path, *_ in listing(Index)],
        "template filters": list(Templates(RenderOptions()).filters),
        "template charts": [*CHARTS, *PORTFOLIO_CHARTS],
        **dict(macros()),
        **{
            f"finding codes {level}": [c for c in MESSAGES if finding(c).level == level]
            for level in ("warning", "note")
        },
        "action codes": list(ADVICE),
        "default turbines": [
            f"{each.name.replace(' ', '~')}@{each.hub_height:g}" for each in default_turbines()
        ],
        "distributions": list(FAMILIES),
        "reasons for a flag": list(REASONS),
        **dict(option_values()),
        **dict(defaults()),
    }


def test_the_public_names_are_those_listed():
    assert {group: set(names) for group, names in surface().items()} == listed("surface.txt")


def test_every_command_option_and_key_is_documented():
    manual = " ".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    code = " ".join(re.findall(r"`+([^`]+)`+", manual))
    documented = set(re.findall(r"\w+", code.replace("-", "_").replace("__", " ")))
    for group, names in surface().items():
        if group.startswith(("command", "config", "json")):
            words = {name.strip("-[]").rpartition(".")[2].replace("-", "_") for name in names}
            assert words - documented == set(), group
    assert set(surface()["template report"]) == set(meanings()["report"])
