"""No public name goes away, and none appears unless it is listed and documented."""

import inspect
import re
from pathlib import Path

import jinja2
import typer

import reporter
from reporter.analysis.portfolio import Portfolio
from reporter.analysis.results import Assessment
from reporter.cli import _app
from reporter.config import Config, PortfolioConfig, SiteConfig
from reporter.deliver.smtp import Smtp
from reporter.options import Limits, RenderOptions
from reporter.rendering.assets import TEMPLATES
from reporter.rendering.catalogue import editable_files
from reporter.rendering.charts import CHARTS
from reporter.rendering.charts.portfolio import PORTFOLIO_CHARTS
from reporter.rendering.glossary import listing, meanings
from reporter.rendering.index import Index
from reporter.rendering.templating import Templates
from reporter.sources import SOURCES
from tests.helpers import ROOT


def commands(command, path):
    yield path, [flag for each in command.params for flag in each.opts if flag.startswith("--")]
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def macros():
    environment = Templates(RenderOptions()).environment(is_text=False)
    for path in sorted(TEMPLATES.rglob("*.html")):
        body = environment.parse(path.read_text()).body
        names = [each.name for each in body if isinstance(each, jinja2.nodes.Macro)]
        if names and path.parent.name != "sections":
            yield f"macro {path.relative_to(TEMPLATES).as_posix()}", names


def surface():
    tables = {"top": Config, "site": SiteConfig, "portfolio": PortfolioConfig, "smtp": Smtp}
    tables |= {"limits": Limits} | {f"source {name}": kind for name, kind in SOURCES.items()}
    functions = (reporter.read, reporter.analyse, reporter.render)
    return {
        "python": reporter.__all__,
        **{f"python {f.__name__}": list(inspect.signature(f).parameters) for f in functions},
        **dict(commands(typer.main.get_command(_app), "command")),
        **{f"config {name}": list(kind.model_fields) for name, kind in tables.items()},
        "json site": [path for path, *_ in listing(Assessment)],
        "json portfolio": [path for path, *_ in listing(Portfolio)],
        "template files": list(editable_files()),
        "template variables": [name.split("(")[0] for name in meanings()["templates"]],
        "template report": list(Templates(RenderOptions()).environment(False).globals["report"]),
        "template index": [path for path, *_ in listing(Index)],
        "template filters": list(Templates(RenderOptions()).filters),
        "template charts": [*CHARTS, *PORTFOLIO_CHARTS],
        **dict(macros()),
    }


def test_the_public_names_are_those_listed():
    listed = {}
    for block in Path(__file__).with_name("surface.txt").read_text().split("\n\n"):
        group, _, names = block.partition(":")
        listed[group] = set(names.split())
    assert {group: set(names) for group, names in surface().items()} == listed


def test_every_command_option_and_key_is_documented():
    manual = " ".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    code = " ".join(re.findall(r"`+([^`]+)`+", manual))
    documented = set(re.findall(r"\w+", code.replace("-", "_").replace("__", " ")))
    for group, names in surface().items():
        if group.startswith(("command", "config", "json")):
            words = {name.strip("-[]").rpartition(".")[2].replace("-", "_") for name in names}
            assert words - documented == set(), group
    assert set(surface()["template report"]) == set(meanings()["report"])
