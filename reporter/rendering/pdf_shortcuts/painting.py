"""Shortcuts in painting boxes."""

from typing import Any

from weasyprint import draw

from reporter.rendering.pdf_shortcuts.patches import Cache, Original, replaces

_SQUARE = ((0, 0),) * 4
_RULE = b"%.3f %.3f m %.3f %.3f l %.3f %.3f l %.3f %.3f l %.3f %.3f l f"


@replaces("draw_border", draw)
def _draw_border(original: Original, cache: Cache, stream: Any, box: Any) -> None:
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
