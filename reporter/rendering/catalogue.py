"""Every text that a report can show, as a gettext catalogue with notes for its translator."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from reporter.analysis.fitting.families import FAMILIES
from reporter.messages.advice import ADVICE
from reporter.messages.findings import MESSAGES
from reporter.messages.remedies import statement
from reporter.options.checks import CHECKS
from reporter.rendering.assets import TEMPLATES
from reporter.rendering.language import load_language

_CALLS: Any = {
    "_": None, "gettext": None, "marked": None, "text": None, "ngettext": (1, 2), "plural": (1, 2),
    "pgettext": ((1, "c"), 2),
}  # fmt: skip
_PHRASES: Any = {"phrase": None}
_IN_TEMPLATES = [("**.html", "jinja2"), ("**/mail/*.txt", "jinja2"), ("mail/*.txt", "jinja2")]
_IN_CODE = [("**.py", "python")]
# What the filter `worded` is given: the fits' parameters, and our own names for files.
_NAMES = ("shape", "scale", "power", "weight", "mean", "upper", "table", "frequency table")
_HEADER = """\
# Texts of wind-reporter. Translate each msgstr, and leave every {placeholder} as it is.
# Those marked "Page 1" come first, since most readers see no others."""
_PAGE_1 = "Page 1"
_OPENINGS = (
    "sections/cover.html",
    "sections/summary.html",
    "portfolio/wording.html",
    "portfolio/ratings.html",
)
_USED_TEMPLATE = re.compile(r'\{%-?\s*(?:import|include|from)\s+"([\w/.-]+\.html)"')


class Text(NamedTuple):
    """One use of a text. A pair is a singular and its plural."""

    message: str | tuple[str, ...]
    notes: tuple[str, ...]
    place: str | None = None
    context: str | None = None


def texts(own: Path | None = None) -> Iterator[Text]:
    """Yield every text that needs a translation, with those of the user's own templates."""
    here, opening = Path(__file__).parent, _opening_templates()
    for folder, kinds, calls in (
        (TEMPLATES, _IN_TEMPLATES, _CALLS),
        (here, _IN_CODE, _CALLS),
        (here.parent, _IN_CODE, _PHRASES),
        *([(own, _IN_TEMPLATES, _CALLS)] if own else []),
    ):
        # A mistake in a user's template is reported where it is checked or rendered.
        silent = {"silent": str(folder is own), "encoding": "utf-8-sig"}
        options = {pattern: silent for pattern, kind in kinds if kind == "jinja2"}
        for place, _, message, notes, context in extract_from_dir(
            folder, kinds, options, calls, comment_tags=["Translators:"], strip_comment_tags=True
        ):
            role = _role(place, opening) if kinds is _IN_TEMPLATES else _role_in_code(place)
            yield Text(message, (*role, *notes), place, context)
    for code, message in ADVICE.items():
        if text := statement(code, message):
            yield Text(text, (_PAGE_1, "A next step."))
    for code, message in MESSAGES.items():
        if text := statement(code, message):
            yield Text(text, (f"A remark on the data ({code}). A warning also opens the report.",))
    yield from (Text(each.title, ("A distribution's name.",)) for each in FAMILIES.values())
    yield from (Text(name, ("A fit's parameter, or a kind of file.",)) for name in _NAMES)
    for check in CHECKS:
        yield from (Text(text, (f"About the check '{check.name}'.",)) for text in check.texts)


def _opening_templates() -> set[str]:
    """The templates that page 1 is made of."""
    found, unread = set(), list(_OPENINGS)
    while unread:
        if (name := unread.pop()) not in found:
            found.add(name)
            unread += _USED_TEMPLATE.findall((TEMPLATES / name).read_text(encoding="utf-8"))
    return found


def _role(template: str, opening: set[str]) -> tuple[str, ...]:
    return (_PAGE_1,) if template in opening else ("In the mail.",) if "mail/" in template else ()


def _role_in_code(path: str) -> tuple[str, ...]:
    if path.startswith("charts/"):
        return ("A chart's label. Keep it short.",)
    return () if path == "labels.py" else ("Part of a remark on the data.",)


def empty_catalogue(own: Path | None = None, language: str | None = None) -> Catalog:
    """Make a catalogue of every text, with no translations. Page 1's come first."""
    catalogue = Catalog(language, project="wind-reporter", header_comment=_HEADER, fuzzy=False)
    for text in sorted(texts(own), key=lambda text: _PAGE_1 not in text.notes):
        places = [(text.place, 0)] if text.place else []
        added = catalogue.add(text.message, None, places, (), text.notes, context=text.context)
        added.flags.clear()  # a % here is no printf format
    return catalogue


def editable_files(own: Path | None = None) -> dict[str, bytes]:
    """Give the built-in templates and an empty catalogue, by their relative paths."""
    paths = (path for path in TEMPLATES.rglob("*.*") if path.parent.name != "fonts")
    files = {path.relative_to(TEMPLATES).as_posix(): path.read_bytes() for path in sorted(paths)}
    return files | {"locale/messages.pot": _written(empty_catalogue(own))}


def updated_catalogue(own: Path, language: str) -> bytes:
    """Give the user's catalogue with every text of today, and all that is translated in it.

    A translation whose text is gone stays as a comment. What is built in is not repeated.
    """
    template, path = empty_catalogue(own, language), own / f"locale/{language}.po"
    catalogue = Catalog(language, project="wind-reporter", header_comment=_HEADER, fuzzy=False)
    if path.is_file():
        load_language(language, own)  # which explains a faulty one
        catalogue = read_po(io.StringIO(path.read_text(encoding="utf-8-sig")), locale=language)
        catalogue.charset = "utf-8"
    if (TEMPLATES / f"locale/{language}.po").is_file():
        built_in = load_language(language, None)
        for each in list(template):
            if (
                each.id
                and built_in.has(each.id, each.context)
                and not catalogue.get(each.id, each.context)
            ):
                template.delete(each.id, each.context)
    catalogue.update(template, no_fuzzy_matching=True)
    return _written(catalogue)


def completeness(language: str, own: Path | None) -> str:
    """Say how many of the texts, and of page 1's, are translated."""
    known = load_language(language, own)
    listed = [each for each in empty_catalogue(own) if each.id]
    lacking = [each for each in listed if not known.has(each.id, each.context)]
    if not lacking:
        return f"Language '{language}': all {len(listed)} texts are translated."
    opening, unread = (sum(_PAGE_1 in e.auto_comments for e in some) for some in (listed, lacking))
    return (
        f"Language '{language}': {len(listed) - len(lacking)} of {len(listed)} texts are "
        f"translated, and {opening - unread} of the {opening} for page 1. The others stay in "
        "English."
    )


def _written(catalogue: Catalog) -> bytes:
    write_po(content := io.BytesIO(), catalogue, width=100, include_lineno=False)
    return content.getvalue()
