"""Shortcuts in painting our own charts, whose SVG has few kinds of element."""

import re
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

import weasyprint.svg
from weasyprint import document
from weasyprint.css.properties import INITIAL_VALUES
from weasyprint.draw import text as draw_text
from weasyprint.matrix import Matrix
from weasyprint.svg import TAGS
from weasyprint.svg.text import Style
from weasyprint.svg.utils import color
from weasyprint.text import line_break

from reporter.rendering.pdf_shortcuts.patches import Cache, Original, replaces, switched

_POINT = r"-?\d+\.\d -?\d+\.\d"
_STROKE = rf"h\.01|L{_POINT}(?: {_POINT})*+|C{_POINT} {_POINT} {_POINT}"
_PLAIN_PATH = re.compile(rf"(?:M{_POINT}(?:{_STROKE})*+Z?)++")
_COMMAND = re.compile("([MLChZ])([^MLChZ]*)")
_OPERATORS = {"M": "m", "h": "l", "C": "c", "Z": "h"}
_PLAIN_TEXT = re.compile(rf"{_POINT} #[0-9a-f]{{6}}")
_OF_PLAIN_TEXT = {
    "class", "fill", "font-family", "font-size", "stroke-linejoin", "transform", "x", "y",
}  # fmt: skip


@replaces("original_get_image_from_uri", document)
def _get_image(original: Original, _: Cache, /, **named: Any) -> Any:
    """A chart is first needed when its page is laid out, and may still be being drawn."""
    load = partial(original, **named)
    return _LazyImage(load) if named["url"].startswith("chart:") else load()


class _LazyImage:
    """Stands for an image, and loads it when it is first used."""

    def __init__(self, load: Callable[[], Any]) -> None:
        self._load = load

    def __getattr__(self, name: str) -> Any:
        return getattr(self._load(), name)  # WeasyPrint keeps what it has loaded


def _draw_path(original: Original, cache: Cache, svg: Any, node: Any, size: float) -> None:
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


def _draw_text(original: Original, cache: Cache, svg: Any, node: Any, size: float) -> None:
    """A text of our own charts has only a place, a size and a colour, and its letters repeat."""
    if not (
        (svg.tree.get("class"), node.tag) == ("drawing", "text")
        and node.attrib.keys() <= _OF_PLAIN_TEXT
        and _PLAIN_TEXT.fullmatch(" ".join(node.get(name, "") for name in ("x", "y", "fill")))
        and node.text
        and not len(node._etree_node)
    ):
        original(svg, node, size)
        return
    if (key := ("letters", size, family := node.get("font-family", "sans-serif"))) not in cache:
        families = [name.strip("\"'") for name in family.split(",")]
        cache[key] = Style(INITIAL_VALUES, font_family=families, font_size=size), {}
        cache[key][0].font_config = svg.font_config
    (style, boxes), stream = cache[key], svg.stream
    x, y = float(node.get("x")), float(node.get("y"))
    stream.set_color(color(node.get("fill")))
    stream.begin_text()
    pictures = []
    for letter in node.text:
        if letter not in boxes:
            line, _, _, width, _, baseline = line_break.split_first_line(
                letter, style, None, None, 0
            )
            line.reactivate(style)
            box = SimpleNamespace(pango_layout=line, style=style, text=line.text, baseline=baseline)
            boxes[letter] = box, width
        box, width = boxes[letter]
        place = Matrix(d=-1, e=x, f=y)
        pictures.append((x, draw_text.draw_first_line(stream, box, "none", "none", place)))
        x += width
    stream.end_text()
    for x, emojis in pictures:
        draw_text.draw_emojis(stream, style, x, y, emojis)


TAGS["path"] = switched(TAGS["path"], _draw_path)
# WeasyPrint knows the tags of text by this one function, which they must go on sharing.
weasyprint.svg.text = switched(_original := weasyprint.svg.text, _draw_text)
TAGS.update({tag: weasyprint.svg.text for tag, draw in TAGS.items() if draw is _original})
