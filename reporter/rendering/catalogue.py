"""Every text that a report can show, as the template of a gettext catalogue."""

import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import write_po

from reporter.analysis.fitting.families import FAMILIES
from reporter.messages.advice import ADVICE
from reporter.messages.findings import MESSAGES
from reporter.messages.remedies import statement
from reporter.options.checks import CHECKS
from reporter.rendering.assets import TEMPLATES

_CALLS = {"_": None, "marked": None, "text": None, "ngettext": (1, 2), "plural": (1, 2)}
# What the filter `worded` is given: the fits' parameters, and our own names for files.
_NAMES = ("shape", "scale", "power", "weight", "mean", "upper", "table", "frequency table")
_HEADER = "# Texts of wind-reporter. Translate each msgstr, and leave every {placeholder} as it is."


def texts() -> Iterator[str | tuple[str, ...]]:
    """Yield every text that needs a translation. A pair is a singular and its plural."""
    in_templates = [("**.html", "jinja2"), ("**/mail/*.txt", "jinja2"), ("mail/*.txt", "jinja2")]
    here, in_code = Path(__file__).parent, [("**.py", "python")]
    for folder, kinds, calls in (
        (TEMPLATES, in_templates, _CALLS),
        (here, in_code, _CALLS),
        (here.parent, in_code, {"phrase": None}),
    ):
        strict = {pattern: {"silent": "false"} for pattern, _ in kinds}
        yield from (found[2] for found in extract_from_dir(folder, kinds, strict, calls))
    yield from (family.title for family in FAMILIES.values())
    for messages in (MESSAGES, ADVICE):
        yield from filter(None, map(statement, messages, messages.values()))
    yield from _NAMES
    yield from (text for check in CHECKS for text in check.texts)


def empty_catalogue() -> Catalog:
    """Make a catalogue of every text, with no translations."""
    catalogue = Catalog(project="wind-reporter", header_comment=_HEADER, fuzzy=False)
    for text in texts():
        catalogue.add(text).flags.clear()  # a % here is no printf format
    return catalogue


def editable_files() -> dict[str, bytes]:
    """Give the built-in templates and an empty catalogue, by their relative paths."""
    paths = (path for path in TEMPLATES.rglob("*.*") if path.parent.name != "fonts")
    files = {path.relative_to(TEMPLATES).as_posix(): path.read_bytes() for path in sorted(paths)}
    write_po(template := io.BytesIO(), empty_catalogue(), width=100)
    return files | {"locale/messages.pot": template.getvalue()}
