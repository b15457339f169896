"""The user's `vars`, which stay text wherever a template puts them."""

import re
from collections.abc import Iterator

import jinja2
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from markupsafe import Markup

from reporter.errors import did_you_mean

_STYLE_TAG = re.compile(r"<(/?)style\b", re.IGNORECASE)
_MEANINGFUL_IN_CSS = re.compile(r"[^\w #.,%-]")


class OwnTexts(dict[str, str]):
    """The texts by name."""

    def named(self, name: str) -> str | jinja2.Undefined:
        """Give a text. One that is not set is false in a test, and an error if it is printed."""
        if name in self:
            return self[name]
        hint = did_you_mean(name, self)
        remedy = f"Set it, or test it with {{% if vars.{name} %}}"
        return _Unset(f"vars has no '{name}'. {hint if hint.endswith('?') else remedy}")


class _Unset(jinja2.StrictUndefined):
    __slots__ = ()
    __bool__ = jinja2.Undefined.__bool__  # type: ignore[assignment]
    __eq__ = jinja2.Undefined.__eq__  # type: ignore[assignment]
    __ne__ = jinja2.Undefined.__ne__  # type: ignore[assignment]
    __hash__ = jinja2.Undefined.__hash__  # type: ignore[assignment]


def css_text(text: object) -> Markup:
    """A text escaped for a stylesheet. There, `vars` get this unasked."""
    return Markup(_MEANINGFUL_IN_CSS.sub(lambda found: f"\\{ord(found[0]):06x} ", str(text)))


class EscapeInStyles(Extension):
    """Passes each {{ … }} that names `vars` in a stylesheet or a <style> through `css_text`.

    HTML's escapes mean nothing there: they would show as written, and a brace would end the rule.
    """

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        """Rewrite a template's tokens."""
        is_style = str(stream.name).endswith(".css")
        for token in stream:
            yield token
            if token.type == "data" and (tags := _STYLE_TAG.findall(token.value)):
                is_style = not tags[-1]
            elif token.type == "variable_begin" and is_style:
                inside = []
                while stream.current.type not in ("variable_end", "eof"):
                    inside.append(next(stream))
                if any(each.test("name:vars") for each in inside):
                    marks = (("lparen", "("), ("rparen", ")"), ("pipe", "|"), ("name", "css_text"))
                    opening, *closing = (Token(token.lineno, *mark) for mark in marks)
                    inside = [opening, *inside, *closing]
                yield from inside
