"""Jinja2's sandbox, with the user's templates in front of the built-in ones."""

import re
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import jinja2
from jinja2.utils import missing
from markupsafe import Markup, escape

from reporter.errors import InputError, ReporterError, did_you_mean
from reporter.options import PortfolioOptions, RenderOptions
from reporter.options.checks import CHECKS
from reporter.rendering.assets import TEMPLATES
from reporter.rendering.hiding import FRAME, hidden_block, require_ids, tidied
from reporter.rendering.issue_date import issue_date
from reporter.rendering.labels import Labels
from reporter.rendering.language import load_language
from reporter.rendering.layouts import section_names
from reporter.rendering.own_texts import OwnTexts, css_text
from reporter.rendering.palette import Palette
from reporter.rendering.sandbox import Sandbox, new_sandbox
from reporter.version import __version__

_UNBROKEN = re.compile(r"[\d.,]+ (?:m/s|km/\w+|W/m²|kg/m³|[kMG]Wh?|m|ft|kn|mph)(?!\w)|--[a-z-]+")
_TINTS = {"pale": 0.06, "marked": 0.12} | {f"tint-{n}": 0.085 * n for n in range(1, 6)}


class Templates:
    """Everything that a report's options decide about its wording and look."""

    def __init__(self, options: RenderOptions) -> None:
        self.options, self.own = options, options.templates
        language = load_language(options.language, self.own)
        self.labels = Labels(language, options.speed_unit, options.height_unit)
        self.palette = Palette(**options.colours)
        for section in (TEMPLATES / "sections").iterdir():
            misplaced = self.own / section.name if self.own else None
            if misplaced and misplaced.exists() and not _is_included(misplaced):
                raise InputError(f"{misplaced}: move this into a folder 'sections' beside it.")
        if self.own and any((self.own / "section").glob("*.html")):
            raise InputError(f"{self.own / 'section'}: rename this folder to 'sections'.")
        require_ids(options.hide, self.own, isinstance(options, PortfolioOptions))

    @property
    def filters(self) -> dict[str, Callable[..., str]]:
        """Every filter that we add to Jinja2's, by name."""

        def worded(text: str) -> str:
            """One of the program's own words, such as a file's format, translated."""
            return self.labels.language.text(text)

        return self.labels.filters | {"worded": worded, "prose": prose, "css_text": css_text}

    def filled(self, name: str, variables: Mapping[str, Any]) -> str:
        """Render the named template. A mistake in a user's template is reported with its place."""
        environment = self.environment(is_text=name.endswith(".txt"))
        environment.globals.update(variables)
        try:
            template = environment.get_template(name)
            replacements = dict(template.blocks) | dict.fromkeys(self.options.hide, hidden_block)
            environment.replacements = {k: v for k, v in replacements.items() if k not in FRAME}
            return tidied(template.render())
        except Exception as error:
            if self.own is None or isinstance(error, ReporterError | MemoryError):
                raise
            raise InputError(mistake(error, self.own, environment)) from error

    def environment(self, is_text: bool) -> Sandbox:
        """Build the sandboxed Jinja2 environment, for plain text or for HTML."""
        builtin = jinja2.FileSystemLoader(TEMPLATES)
        own = [_OwnLoader(self.own.resolve(), encoding="utf-8-sig")] if self.own else []
        loader = jinja2.ChoiceLoader([jinja2.PrefixLoader({"builtin": builtin}), *own, builtin])
        environment = new_sandbox(loader, is_text)
        environment.undefined = _Undefined
        language, _ = self.labels.language, self.labels.language.text
        filters: dict[str, Any] = environment.filters
        filters.update({name: _never_folded(own) for name, own in self.filters.items()})
        environment.globals.update(
            _=_,
            gettext=_,
            ngettext=language.plural,
            pgettext=language.in_context,
            vars=OwnTexts(self.options.vars),
            version=__version__,
            report=self._report(),
            checks={c.name: {"title": _(c.title), "meaning": _(c.meaning)} for c in CHECKS},
        )
        return environment

    def _report(self) -> dict[str, Any]:
        options, palette = self.options, self.palette
        colours = {name: palette.tint(strength) for name, strength in _TINTS.items()}
        return {
            "title": options.title or self.labels.language.text("Wind site report"),
            "has_own_title": bool(options.title),
            "organisation": options.organisation or "",
            "footer": options.footer or "",
            "note": options.note or "",
            "issued": issue_date().isoformat(),
            "language": options.language.replace("_", "-"),
            "paper": options.paper,
            "layout": options.layout,
            "sections": section_names(options),
            "speed_unit": self.labels.speed_unit,
            "colours": options.colours | colours | palette.ratings | {"heading": palette.heading},
            "wording": options.wording,
        }


def _is_included(path: Path) -> bool:
    """Whether another of the user's templates names this one, which is then no section."""
    named = re.compile(rb"""["']""" + re.escape(path.name.encode()))
    return any(
        named.search(each.read_bytes()) for each in path.parent.rglob("*.html") if each.is_file()
    )


def _never_folded(own: Callable[..., str]) -> Callable[..., str]:
    """Jinja2 works out `3|speed` while compiling, and compiled templates serve all languages and
    units. A filter that takes the context is spared that."""
    return jinja2.pass_context(lambda _, *values, **named: own(*values, **named))


def prose(text: str) -> Markup:
    """Keeps each figure on one line with its unit."""
    marked = _UNBROKEN.sub(r'<span class="unit">\g<0></span>', str(escape(text)))
    # If a text fills a line but for its closing space, WeasyPrint breaks it after its first word.
    return Markup(
        re.sub(r'(?<=[^>\s]) [^<>\s]+ (?=<span class="unit">)', r"<span>\g<0></span>", marked)
    )


def mistake(error: Exception, folder: Path, environment: jinja2.Environment) -> str:
    """Describe an error in a user's template, with its place.

    Jinja2 puts template lines into the traceback, so the last of the user's is the place.
    """
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if Path(frame.filename).is_relative_to(folder.resolve())]
    place = f"{own[-1].filename}, line {own[-1].lineno}" if own else str(folder)
    cause = str(getattr(error, "message", None) or error).rstrip(".")
    if isinstance(error, RecursionError):
        return f"{place}: the template includes itself. Reach the original as 'builtin/NAME'."
    if isinstance(error, jinja2.TemplateNotFound):
        names = environment.list_templates(["html", "css", "txt"])
        return (
            f"{place}: there is no template '{error.name}'. {did_you_mean(str(error.name), names)}"
        )
    if found := re.match(r"No (filter|test) named '(.*)'", cause):
        known = environment.filters if found[1] == "filter" else environment.tests
        return f"{place}: there is no {found[1]} '{found[2]}'. {nearest(found[2], known)}"
    if found := re.fullmatch(r"'(\w+)' is undefined", cause):
        return (
            f"{place}: there is no variable '{found[1]}'. {nearest(found[1], environment.globals)}"
        )
    if cause.startswith("bad operand type for abs()"):
        return f"{place}: a filter for numbers was given something else. Correct the template."
    return f"{place}: {cause}{'' if cause.endswith('?') else '. Correct the template.'}"


def nearest(name: str, known: Mapping[str, object]) -> str:
    """Suggest the known name nearest to a wrong one, or say where they are listed."""
    if name == "blocks":
        return 'Begin the template with {% import "blocks.html" as blocks %}.'
    hint = did_you_mean(name, known)
    return hint if len(hint) < 150 else "'wind-reporter templates variables' lists them."


class _Undefined(jinja2.StrictUndefined):
    __slots__ = ()

    @property
    def _undefined_message(self) -> str:
        owner, name = self._undefined_obj, str(self._undefined_name)
        if self._undefined_hint or owner is missing:
            return super()._undefined_message
        if owner is None:
            return f"'{name}' is asked of a value that this report lacks; test that with {{% if %}}"
        if isinstance(owner, jinja2.environment.TemplateModule):
            owner = {key: None for key in vars(owner) if not key.startswith("_")}
        if isinstance(owner, dict):
            return f"there is no '{name}' here. {nearest(name, {str(key): 0 for key in owner})}"
        return super()._undefined_message


class _OwnLoader(jinja2.FileSystemLoader):
    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        try:
            source = super().get_source(environment, template)
        except UnicodeDecodeError:
            path = Path(self.searchpath[0], template)
            raise InputError(f"{path}: this is not in UTF-8. Save it in that encoding.") from None
        if not Path(source[1]).resolve().is_relative_to(self.searchpath[0]):
            raise InputError(f"{source[1]}: this links out of the templates folder. Copy it in.")
        return source
