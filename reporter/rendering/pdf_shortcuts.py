"""Shortcuts inside WeasyPrint, for pages of tables and charts whose short texts repeat.

WeasyPrint shapes each text with Pango twice, and a chart's texts letter by letter. Here a text that
repeats is not shaped again. The shortcuts replace private functions, so they apply only to the
release that they were written for, and only within `shortcuts()`. Any other release runs as it is.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from operator import itemgetter
from types import SimpleNamespace
from typing import Any

RELEASE = "70"

# What is known of the document in hand. Outside `shortcuts()` it is None.
_known: ContextVar[dict[Any, Any] | None] = ContextVar("known", default=None)
# All that WeasyPrint reads of a style to break, measure and draw a line of text.
_TEXT_STYLE = itemgetter(
    "direction", "font_feature_settings", "font_kerning", "font_language_override", "font_size",
    "font_stretch", "font_style", "font_variant_alternates", "font_variant_caps",
    "font_variant_east_asian", "font_variant_ligatures", "font_variant_numeric",
    "font_variant_position", "font_variation_settings", "font_weight", "hyphenate_character",
    "hyphenate_limit_chars", "hyphenate_limit_zone", "hyphens", "lang", "letter_spacing",
    "line_height", "overflow_wrap", "tab_size", "text_decoration_line", "white_space", "word_break",
    "word_spacing",
)  # fmt: skip
_FONT_STYLE = itemgetter(
    "font_size", "font_stretch", "font_style", "font_variant_caps", "font_variation_settings",
    "font_weight",
)  # fmt: skip
_SQUARE = ((0, 0),) * 4
_RULE = b"%.3f %.3f m %.3f %.3f l %.3f %.3f l %.3f %.3f l %.3f %.3f l f"
_REPEATED = {"TableCellBox", "LineBox", "TextBox"}
_SIDES = ("top", "right", "bottom", "left")
_SIZES = (
    *(f"{name}_{side}" for name in ("margin", "padding") for side in _SIDES),
    *(f"border_{side}_width" for side in _SIDES),
    *(limit + axis for limit in ("", "min_", "max_") for axis in ("width", "height")),
)
_POINT = r"-?\d+\.\d -?\d+\.\d"
_STROKE = rf"h\.01|L{_POINT}(?: {_POINT})*+|C{_POINT} {_POINT} {_POINT}"
_PLAIN_PATH = re.compile(rf"(?:M{_POINT}(?:{_STROKE})*+Z?)++")
_COMMAND = re.compile("([MLChZ])([^MLChZ]*)")
_OPERATORS = {"M": "m", "h": "l", "C": "c", "Z": "h"}
Original = Callable[..., Any]


@contextmanager
def shortcuts() -> Iterator[None]:
    """Take the shortcuts for the one document that this thread writes within the block."""
    token = _known.set({} if install() else None)
    try:
        yield
    finally:
        _known.reset(token)


@cache
def install() -> bool:
    """Put the shortcuts in front of WeasyPrint's functions, and tell whether that could be done."""
    if import_module("weasyprint").__version__.partition(".")[0] != RELEASE:
        return False
    try:
        places = [
            (module := import_module(f"weasyprint.{path}"), name, getattr(module, name), shortcut)
            for path, name, shortcut in (
                ("text.line_break", "split_first_line", _split_first_line),
                ("layout.inline", "split_first_line", _split_first_line),
                ("layout.preferred", "split_first_line", _split_first_line),
                ("layout.inline", "strut", _strut),
                ("text.line_break", "get_font_description", _describe_font),
                ("draw.text", "draw_first_line", _draw_first_line),
                ("draw", "draw_border", _draw_border),
                ("layout.block", "resolve_percentages", _resolve_percentages),
                ("layout.inline", "resolve_percentages", _resolve_percentages),
                ("layout.table", "resolve_percentages", _resolve_percentages),
            )
        ]
        pydyf: Any = import_module("pydyf")
        pydyf.zlib = SimpleNamespace(**vars(pydyf.zlib))
        pydyf.zlib.compressobj = _switched(pydyf.zlib.compressobj, _compressor)
        pydyf.PDF.page_references = property(
            _switched(pydyf.PDF.page_references.fget, _page_references)
        )
        tags = import_module("weasyprint.svg").TAGS
        tags["path"] = _switched(tags["path"], _draw_path)
    except (ImportError, AttributeError, KeyError):
        return False
    for owner, name, original, shortcut in places:
        setattr(owner, name, _switched(original, shortcut))
    return True


def _switched(original: Original, shortcut: Original) -> Original:
    def either(*values: Any, **named: Any) -> Any:
        if (known := _known.get()) is None:
            return original(*values, **named)
        return shortcut(original, known, *values, **named)

    return either


def _text_key(known: dict[Any, Any], style: Any) -> int:
    """Number the styles, so that those in which a text looks the same share a number."""
    if (number := getattr(style, "_text_key", None)) is None:
        text = repr((style["font_family"], _TEXT_STYLE(style)))
        number = style._text_key = known.setdefault(text, len(known))
    return number


def _describe_font(original: Original, known: dict[Any, Any], style: Any) -> Any:
    key = ("font", *style["font_family"], *_FONT_STYLE(style))
    if key not in known:
        known[key] = original(style)
    return known[key]


def _strut(original: Original, known: dict[Any, Any], style: Any) -> Any:
    key = ("strut", _text_key(known, style))
    if key not in known:
        known[key] = original(style)
    return known[key]


def _split_first_line(
    original: Original,
    known: dict[Any, Any],
    text: str,
    style: Any,
    context: Any,
    max_width: float | None,
    *values: Any,
    **named: Any,
) -> tuple[Any, ...]:
    room = None if style["white_space"] in ("nowrap", "pre") else max_width
    key = ("split", text, _text_key(known, style), room, *values, *named.items())
    if key not in known:
        known[key] = original(text, style, context, max_width, *values, **named)
    measured, *measures = known[key]
    line = _Line()
    vars(line).update(vars(measured), kind=type(measured), max_width=max_width)
    return line, *measures


class _Line:
    """Stands for WeasyPrint's layout of a line, and sets it up again only if Pango is needed."""

    kind: type
    style: Any
    text: str
    justification_spacing: float

    def reactivate(self, style: Any) -> None:
        self.style = style

    def deactivate(self) -> None:
        del self.style

    def shaped(self) -> Any:
        layout: Any = object.__new__(self.kind)
        vars(layout).update(vars(self))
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


def _draw_first_line(
    original: Original,
    known: dict[Any, Any],
    stream: Any,
    box: Any,
    overflow: str,
    ellipsis: Any,
    matrix: Any,
) -> Any:
    if not isinstance(line := box.pango_layout, _Line):
        return original(stream, box, overflow, ellipsis, matrix)
    key = ("draw", box.text, line.text, _text_key(known, line.style), line.justification_spacing)
    is_whole = overflow != "ellipsis" and ellipsis == "none"
    calls, emojis = known.get(key) if is_whole else None, []
    if calls is None:
        box.pango_layout = line.shaped()
        emojis = original(recorder := _Recorder(stream), box, overflow, ellipsis, matrix)
        box.pango_layout, calls = line, recorder.calls
        if is_whole and not emojis:
            known[key] = calls
    if calls:
        stream.set_text_matrix(*matrix.values)
    for name, values in calls:
        getattr(stream, name)(*values)
    return emojis


def _draw_border(original: Original, known: dict[Any, Any], stream: Any, box: Any) -> None:
    """A cell's plain lower rule needs no clipping path."""
    style = box.style
    if (
        style["display"] == ("table-cell",)
        and box.border_bottom_width
        and not (box.border_top_width or box.border_left_width or box.border_right_width)
        and (style["border_bottom_style"], style["visibility"]) == ("solid", "visible")
        and (style["column_width"], style["column_count"]) == ("auto", "auto")
        and style["border_image_source"][0] == "none"
        and style["border_bottom_color"] != "currentcolor"
        and (outline := box.rounded_border_box())[4:] == _SQUARE
    ):
        left, top, width, height = outline[:4]
        right, low = left + width, top + height
        high = low - box.border_bottom_width
        with stream.artifact():
            stream.set_color(style["border_bottom_color"])
            # Without a fifth corner, viewers would widen it to whole pixels and so darken it.
            corners = (left, high, right, high, right, low, left + width / 2, low, left, low)
            stream.stream.append(_RULE % corners)
    else:
        original(stream, box)


def _draw_path(original: Original, known: dict[Any, Any], svg: Any, node: Any, size: float) -> None:
    """The paths of our own charts have so few commands that they translate to PDF's directly."""
    outline, has_markers = node.get("d", ""), any("marker" in name for name in node.attrib)
    if svg.tree.get("class") != "drawing" or has_markers or not _PLAIN_PATH.fullmatch(outline):
        original(svg, node, size)
        return
    written, at = list[str](), ["0", "0"]
    for letter, text in _COMMAND.findall(outline):
        numbers = text.split()
        if letter == "h":
            numbers = [f"{float(at[0]) + float(text):.2f}", at[1]]
        if letter == "L":
            written += map("{} {} l".format, numbers[::2], numbers[1::2])
        else:
            written.append(" ".join([*numbers, _OPERATORS[letter]]))
        at = numbers[-2:]
    svg.stream.stream.append("\n".join(written).encode())


def _resolve_percentages(
    original: Original, known: dict[Any, Any], box: Any, containing_block: Any
) -> None:
    """Boxes of one style, within the same room, have the same margins and sizes."""
    style, within = box.style, containing_block
    if type(box).__name__ not in _REPEATED or style["border_collapse"] == "collapse":
        original(box, within)
        return
    room = within if isinstance(within, tuple) else (within.width, within.height)
    key = ("sizes", id(style), room)
    if key in known:
        vars(box).update(known[key][0])
    else:
        original(box, within)
        known[key] = {name: getattr(box, name) for name in _SIZES}, style  # whose id stays taken


def _compressor(original: Original, known: dict[Any, Any], level: int) -> Any:
    """zlib's usual level takes a quarter of the time of its highest, for a 3% larger file."""
    return original()


def _page_references(original: Original, known: dict[Any, Any], pdf: Any) -> Any:
    """Each of some 10,000 tags asks for its page's."""
    key = ("pages", id(pdf), len(pdf.pages["Kids"]))
    if key not in known:
        known[key] = original(pdf)
    return known[key]
