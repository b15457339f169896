"""Shortcuts in shaping text. WeasyPrint sets Pango up for each text twice, even if it repeats."""

from operator import itemgetter
from typing import Any

from weasyprint.draw import text as draw_text
from weasyprint.layout import inline, preferred
from weasyprint.text import line_break

from reporter.rendering.pdf_shortcuts.patches import Cache, Original, replaces

# All that WeasyPrint reads of a style to break, measure and draw a line of text.
_OF_TEXT = {
    "direction", "font_family", "font_feature_settings", "font_kerning", "font_language_override",
    "font_size", "font_stretch", "font_style", "font_variant_alternates", "font_variant_caps",
    "font_variant_east_asian", "font_variant_ligatures", "font_variant_numeric",
    "font_variant_position", "font_variation_settings", "font_weight", "hyphenate_character",
    "hyphenate_limit_chars", "hyphenate_limit_zone", "hyphens", "lang", "letter_spacing",
    "line_height", "overflow_wrap", "tab_size", "text_decoration_line", "white_space", "word_break",
    "word_spacing",
}  # fmt: skip
_TEXT_STYLE = itemgetter(*_OF_TEXT)
_FONT_STYLE = itemgetter(
    "font_size", "font_stretch", "font_style", "font_variant_caps", "font_variation_settings",
    "font_weight",
)  # fmt: skip
SHORT = 40  # characters: a longer text seldom fits a line, and would be shaped once more


def text_style(cache: Cache, style: Any) -> Any:
    """Give the first style of the document in which a text looks as it does in this one."""
    if (first := getattr(style, "_text_style", None)) is None:
        parent = getattr(style, "parent_style", None)
        if (
            parent is not None
            and _OF_TEXT.isdisjoint(getattr(style, "cascaded", ()))
            and all(style[name] == parent[name] for name in _OF_TEXT & style.keys())
        ):
            first = text_style(cache, parent)
        else:
            first = cache.setdefault(repr(_TEXT_STYLE(style)), style)
        style._text_style = first
    return first


@replaces("get_font_description", line_break)
def _describe_font(original: Original, cache: Cache, style: Any) -> Any:
    key = ("font", *style["font_family"], *_FONT_STYLE(style))
    if key not in cache:
        cache[key] = original(style)
    return cache[key]


@replaces("strut", inline)
def _strut(original: Original, cache: Cache, style: Any) -> Any:
    key = ("strut", id(first := text_style(cache, style)))
    if key not in cache:
        cache[key] = original(first)
    return cache[key]


@replaces("split_first_line", line_break, inline, preferred)
def _split_first_line(
    original: Original,
    cache: Cache,
    text: str,
    style: Any,
    context: Any,
    max_width: float | None,
    justification_spacing: float,
    is_line_start: bool = True,
    minimum: bool = False,
) -> tuple[Any, ...]:
    first, spacing = text_style(cache, style), justification_spacing

    def measured(room: float | None, *more: bool) -> Any:
        key = ("split", text, id(first), spacing, room, *more)
        if key not in cache:
            cache[key] = original(text, first, context, room, spacing, *more)
        return cache[key]

    if max_width is None or first["white_space"] in ("nowrap", "pre"):
        found = measured(None)
    elif not (
        max_width > 0
        and len(text) <= SHORT
        and (found := measured(None))[2] is None
        and found[3] < max_width - 1
    ):
        found = measured(max_width, is_line_start, minimum)
    line = _Line()
    vars(line).update(vars(found[0]), max_width=max_width)
    return line, *found[1:]


@replaces("create_layout", line_break)
def _create_layout(
    original: Original,
    cache: Cache,
    text: str,
    style: Any,
    context: Any,
    max_width: float | None,
    justification_spacing: float,
) -> Any:
    if max_width is not None or justification_spacing or not _can_share(text, style):
        return original(text, style, context, max_width, justification_spacing)
    return _shared_layout(cache, "measuring", text, style)


def _can_share(text: str, style: Any) -> bool:
    """Spaced words and tabs leave settings behind, which would apply to the next text."""
    return not style["word_spacing"] and "\t" not in text


def _shared_layout(cache: Cache, use: str, text: str, style: Any) -> Any:
    """Set a text in the one Pango layout of its style, in which it stays until the next."""
    key = (use, id(first := text_style(cache, style)))
    if key not in cache:
        cache[key] = line_break.Layout(first)
    layout = _as_layout(cache[key])
    layout.set_text(text)
    return layout


def _as_layout(source: object) -> Any:
    """Copy an object's attributes into one of WeasyPrint's layouts, without setting Pango up."""
    layout = object.__new__(line_break.Layout)
    vars(layout).update(vars(source))
    return layout


class _Line:
    """Stands for WeasyPrint's layout of a line, and sets it up again only if Pango is needed."""

    style: Any
    text: str
    justification_spacing: float

    def reactivate(self, style: Any) -> None:
        self.style = style

    def deactivate(self) -> None:
        del self.style

    def shaped(self) -> Any:
        layout = _as_layout(self)
        layout.reactivate(self.style)
        return layout


class _Recorder:
    """Takes the place of a PDF stream while a line is drawn, and notes what is to be written."""

    def __init__(self, stream: Any) -> None:
        self.add_font, self.calls = stream.add_font, list[tuple[str, tuple[Any, ...]]]()
        self.ink_rect, self.logical_rect = stream.ink_rect, stream.logical_rect

    def set_text_matrix(self, *values: float) -> None:
        """The line's place is all that differs between its repeats."""

    def set_font_size(self, *values: Any) -> None:
        self.calls.append(("set_font_size", values))

    def set_text_rise(self, *values: Any) -> None:
        self.calls.append(("set_text_rise", values))

    def show_text(self, *values: Any) -> None:
        self.calls.append(("show_text", values))


@replaces("draw_first_line", draw_text)
def _draw_first_line(
    original: Original,
    cache: Cache,
    stream: Any,
    box: Any,
    overflow: str,
    ellipsis: Any,
    matrix: Any,
) -> Any:
    if not isinstance(line := box.pango_layout, _Line):
        return original(stream, box, overflow, ellipsis, matrix)
    first, spacing = text_style(cache, line.style), line.justification_spacing
    key = ("draw", box.text, line.text, id(first), spacing)
    is_whole = overflow != "ellipsis" and ellipsis == "none"
    calls, emojis = cache.get(key) if is_whole else None, []
    if calls is None:
        if is_whole and not spacing and _can_share(line.text, first):
            box.pango_layout = _shared_layout(cache, "drawing", line.text, first)
        else:
            box.pango_layout = line.shaped()
        emojis = original(recorder := _Recorder(stream), box, overflow, ellipsis, matrix)
        box.pango_layout, calls = line, recorder.calls
        if is_whole and not emojis:
            cache[key] = calls
    if calls:
        stream.set_text_matrix(*matrix.values)
    for name, values in calls:
        getattr(stream, name)(*values)
    return emojis
