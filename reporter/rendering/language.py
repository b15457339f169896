"""A report's language, from ordinary gettext catalogues. A user's own goes over the built-in."""

import gettext
import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from babel import Locale, UnknownLocaleError
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po
from markupsafe import Markup, escape

from reporter.errors import InputError
from reporter.rendering.assets import TEMPLATES

PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
_ENGLISH = "en_GB"  # as the texts are spelt, with the day before the month


def marked(text: str) -> str:
    """Puts a text into the catalogue, to be translated where it is used."""
    return text


@dataclass(frozen=True)
class Language:
    """A report's language: its translations and its locale."""

    code: str
    locale: Locale
    translations: gettext.NullTranslations
    source: tuple[bytes, ...]  # the compiled catalogues

    def text(self, message: str, /, **values: object) -> str:
        """Translate a text and fill in its placeholders."""
        return filled_in(self.translations.gettext(message) if message else "", values)

    def in_context(self, context: str, message: str, /, **values: object) -> str:
        """Translate a text as it is meant in a context, or else as it is everywhere."""
        key = f"{context}\x04{message}"  # how gettext joins the two
        own = self.translations.gettext(key)
        return self.text(message, **values) if own in (key, message) else filled_in(own, values)

    def has(self, message: str | Sequence[str], context: str | None = None) -> bool:
        """Tell whether a text, or a singular with its plural, is translated."""
        text = message if isinstance(message, str) else message[0]
        return not self._translated.isdisjoint({text, f"{context}\x04{text}"})

    @cached_property
    def _translated(self) -> set[str]:
        """gettext offers no way to tell an untranslated text from one that is the same."""
        catalogues: list[Any] = [gettext.GNUTranslations(io.BytesIO(own)) for own in self.source]
        keys = (key for each in catalogues for key in each._catalog)
        return {key if isinstance(key, str) else key[0] for key in keys}

    def plural(self, one: str, many: str, count: int, /, **values: object) -> str:
        """Translate the form of a text that suits `count`, and fill in its placeholders."""
        return filled_in(self.translations.ngettext(one, many, count), {"count": count} | values)


def filled_in(
    text: str, values: Mapping[str, object], shown: Callable[[object, str], str] = format
) -> str:
    """Fill in a text's placeholders.

    Unlike str.format, this lets a catalogue reach nothing but the values themselves.
    """
    is_html = any(isinstance(value, Markup) for value in values.values())

    def value(found: re.Match[str]) -> str:
        if found[1] not in values:
            return found[0]
        own = values[found[1]]
        if isinstance(own, Markup):
            return own.strip()
        return escape(shown(own, found[2] or "")) if is_html else shown(own, found[2] or "")

    done = PLACEHOLDER.sub(value, str(escape(text)) if is_html else text)
    return Markup(done) if is_html else done


def load_language(code: str, own_templates: Path | None) -> Language:
    """Load a language from the built-in catalogues and the user's own."""
    folders = [folder / "locale" for folder in (own_templates, TEMPLATES) if folder]
    names = dict.fromkeys([code, code.partition("_")[0]])
    paths = [path for f in folders for name in names if (path := f / f"{name}.po").is_file()]
    if not paths and "en" not in names:
        known = sorted({"en", *(path.stem for folder in folders for path in folder.glob("*.po"))})
        raise InputError(
            f"--language cannot be '{code}'. Choose from {', '.join(known)}, or put a catalogue "
            f"locale/{code}.po into your templates folder."
        )
    locale, translations = locale_of(code), gettext.NullTranslations()
    source = tuple(_compiled(path, path.read_bytes()) for path in paths)
    for compiled in source:
        translations.add_fallback(gettext.GNUTranslations(io.BytesIO(compiled)))
    return Language(code, locale, translations, source)


def locale_of(code: str) -> Locale:
    """Give a language's forms of numbers and dates."""
    try:
        return Locale.parse(_ENGLISH if code == "en" else code)
    except (UnknownLocaleError, ValueError):
        raise InputError(f"--language cannot be '{code}': no language has that code.") from None


@lru_cache(maxsize=16)
def _compiled(path: Path, content: bytes) -> bytes:
    try:
        text = content.decode("utf-8-sig")
        _require_closed_quotes(path, text)
        catalogue = read_po(io.StringIO(text), locale=path.stem, abort_invalid=True)
    except (PoFileError, UnicodeError, ValueError) as error:
        raise InputError(f"{path}: this is no gettext catalogue in UTF-8 ({error}).") from None
    if path.is_relative_to(TEMPLATES):
        # Templates that were copied from an earlier release still use the texts that have gone.
        for message in list(catalogue.obsolete.values()):
            catalogue.add(message.id, message.string)
    for message in catalogue:
        known = set(PLACEHOLDER.findall(str(message.id))) | {("count", "")}
        for name, form in set(PLACEHOLDER.findall(str(message.string))) - known:
            raise InputError(
                f"{path}, line {message.lineno}: the English text has no "
                f"{{{name}{':' * bool(form)}{form}}}. Copy its placeholders unchanged."
            )
    for message in list(catalogue):
        if message.pluralizable and not any(message.string or ()):
            catalogue.delete(message.id, message.context)  # Babel would fill in the English
    catalogue.charset, compiled = "utf-8", io.BytesIO()
    write_mo(compiled, catalogue)
    return compiled.getvalue()


def _require_closed_quotes(path: Path, text: str) -> None:
    """Babel would take a text's last letter for the quote, and drop it."""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith(("msg", '"')) and not re.fullmatch(r'(msg\S+\s*)?".*"', line):
            raise InputError(
                f'{path}, line {number}: put the text between two straight quotes (").'
            )
