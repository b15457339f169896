"""Jinja2's sandbox, with the user's templates in front of the built-in ones."""

import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment

from reporter.errors import InputError
from reporter.rendering.assets import TEMPLATES
from reporter.rendering.labels import FILTERS
from reporter.version import __version__


def filled(name: str, variables: Mapping[str, Any], own_templates: Path | None) -> str:
    environment = _environment(own_templates, is_text=name.endswith(".txt"))
    environment.globals.update(variables, version=__version__)
    try:
        return environment.get_template(name).render()
    except Exception as error:
        if own_templates is None:
            raise
        raise InputError(_mistake(error, own_templates)) from error


def _environment(own_templates: Path | None, is_text: bool) -> jinja2.Environment:
    builtin = jinja2.FileSystemLoader(TEMPLATES)
    loaders: list[jinja2.BaseLoader] = [jinja2.PrefixLoader({"builtin": builtin}), builtin]
    if own_templates is not None:
        if not own_templates.is_dir():
            raise InputError(f"{own_templates}: there is no such folder. Check --templates.")
        for section in (TEMPLATES / "sections").iterdir():
            if (misplaced := own_templates / section.name).exists():
                raise InputError(f"{misplaced}: move this into a folder 'sections' beside it.")
        loaders.insert(1, jinja2.FileSystemLoader(own_templates.resolve(), encoding="utf-8-sig"))
    environment = SandboxedEnvironment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=not is_text,
        trim_blocks=is_text,
        undefined=jinja2.StrictUndefined,
        lstrip_blocks=True,
    )
    filters: dict[str, Any] = environment.filters
    filters.update(FILTERS)
    return environment


def _mistake(error: Exception, folder: Path) -> str:
    """Jinja2 puts template lines into the traceback, so the last of the user's is the place."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if Path(frame.filename).is_relative_to(folder.resolve())]
    place = f"{own[-1].filename}, line {own[-1].lineno}" if own else str(folder)
    if isinstance(error, RecursionError):
        return f"{place}: the template includes itself. Reach the original as 'builtin/NAME'."
    if isinstance(error, jinja2.TemplateNotFound):
        return f"{place}: there is no template '{error.name}'. Sections are 'sections/NAME'."
    if isinstance(error, UnicodeDecodeError):
        return f"{place}: a template is not in UTF-8. Save it in that encoding."
    return f"{place}: {str(error).rstrip('.')}. Correct the template."
