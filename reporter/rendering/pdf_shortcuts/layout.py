"""Shortcuts in laying out boxes. Nearly all of a report's are cells that hold one short line."""

from operator import attrgetter
from typing import Any

from weasyprint.formatting_structure import boxes
from weasyprint.layout import background, block, inline, table

from reporter.rendering.pdf_shortcuts.patches import Cache, Original, replaces
from reporter.rendering.pdf_shortcuts.text import SHORT, text_style

_REPEATED = {boxes.TableCellBox, boxes.TableRowBox, boxes.BlockBox, boxes.LineBox, boxes.TextBox}
_SIDES = ("top", "right", "bottom", "left")
_SIZES = (
    *(f"{name}_{side}" for name in ("margin", "padding") for side in _SIDES),
    *(f"border_{side}_width" for side in _SIDES),
    *(limit + axis for limit in ("", "min_", "max_") for axis in ("width", "height")),
)
_GEOMETRY = (*_SIZES, "baseline")
_RADII = tuple(f"border_{y}_{x}_radius" for y in ("top", "bottom") for x in ("left", "right"))
_SQUARE_CORNERS = dict.fromkeys(_RADII, (0, 0))
_DECORATIONS = {
    *_RADII, "background_color", "background_image", "border_image_source", "box_shadow",
    "mask_border_source",
}  # fmt: skip


def _values(box: Any, names: tuple[str, ...]) -> dict[str, Any]:
    return dict(zip(names, attrgetter(*names)(box), strict=True))


@replaces("resolve_percentages", block, inline, table)
def _resolve_percentages(original: Original, cache: Cache, box: Any, containing_block: Any) -> None:
    """Boxes of one style, within the same room, have the same margins and sizes."""
    style, within = box.style, containing_block
    if type(box) not in _REPEATED or style["border_collapse"] == "collapse":
        original(box, within)
        return
    room = within if isinstance(within, tuple) else (within.width, within.height)
    key = ("sizes", id(style), room)
    if key in cache:
        vars(box).update(cache[key][0])
    else:
        original(box, within)
        cache[key] = _values(box, _SIZES), style  # whose id stays taken


@replaces("iter_line_boxes", block)
def _iter_line_boxes(
    original: Original,
    cache: Cache,
    context: Any,
    line: Any,
    top: float,
    bottom_space: float,
    skip: Any,
    parent: Any,
    absolute: Any,
    fixed: Any,
    first_letter: Any,
    first_line: Any,
) -> Any:
    if not (skip or first_letter or first_line) and (
        done := _single_line(cache, context, line, top, parent)
    ):
        return iter([(done, None)])
    return original(
        context, line, top, bottom_space, skip, parent, absolute, fixed, first_letter, first_line
    )


def _single_line(cache: Cache, context: Any, line: Any, top: float, parent: Any) -> Any:
    """Lay out a line that is one plain text, like the first of its style. Give None for others."""
    if len(line.children) != 1 or type(text := line.children[0]) is not boxes.TextBox:
        return None
    style, words = line.style, text.text
    first = text_style(cache, style)
    if (
        text.style is not style
        or context.excluded_shapes  # floats
        or text.justification_spacing
        or not (0 < len(words) <= SHORT and words == words.strip() and first["font_size"])
        or first["direction"] != "ltr"
        or style["text_indent"] != (0, "px")
    ):
        return None
    layout, _, rest, width, height, baseline = inline.split_first_line(
        words, first, context, parent.width, 0
    )
    if rest is not None:
        return None
    key = ("line", id(first), height, baseline)
    if key not in cache:
        lines = inline.iter_line_boxes(context, line, top, 0, None, parent, [], [], None, None)
        ((done, _),) = lines
        (own,) = done.children
        cache[key] = _values(done, _GEOMETRY), _values(own, _GEOMETRY), own.position_y - top
    of_line, of_text, drop = cache[key]
    text, left = text.copy_with_text(layout.text), parent.content_box_x()
    line = line.copy_with_children([text])
    vars(text).update(of_text, width=width, position_y=top + drop, pango_layout=layout)
    vars(line).update(of_line, width=width, position_y=top, text_indent=0, resume_at=None)
    line.position_x = text.position_x = left + inline.text_align(context, line, parent.width, True)
    return line


@replaces("block_container_layout", block)
def _lay_out_container(
    original: Original,
    cache: Cache,
    context: Any,
    box: Any,
    bottom_space: float,
    skip_stack: Any,
    *values: Any,
    **named: Any,
) -> Any:
    """A cell of one line, which fits the page, has no margins to collapse and nothing to break."""
    style = box.style
    if (
        type(box) is boxes.TableCellBox
        and skip_stack is None
        and len(box.children) == 1
        and type(box.children[0]) is boxes.LineBox
        and not (box.first_line_style or box.first_letter_style or context.footnotes)
        and (style["position"], style["max_lines"], style["continue"]) == ("static", "none", "auto")
        and (line := _single_line(cache, context, box.children[0], box.content_box_y(), box))
        and not context.overflows_page(
            bottom_space + box.margin_bottom,
            line.position_y + line.height + 2 * (box.padding_bottom + box.border_bottom_width),
        )
    ):
        cell = box.copy_with_children([line])
        cell.height = max(min(line.height, cell.max_height), cell.min_height)
        return cell, None, {"break": "any", "page": style["page"]}, [], False, None
    return original(context, box, bottom_space, skip_stack, *values, **named)


@replaces("layout_box_backgrounds", background)
def _lay_out_backgrounds(
    original: Original, cache: Cache, page: Any, box: Any, get_image: Any, **named: Any
) -> None:
    """Most boxes have no rule for a background or a corner."""
    if box is page:
        original(page, box, get_image, **named)
        return
    if _DECORATIONS.isdisjoint(getattr(box.style, "cascaded", ())) and type(box) in _REPEATED:
        vars(box).update(_SQUARE_CORNERS, background=None)
        for child in box.children:
            _lay_out_backgrounds(original, cache, page, child, get_image)
    else:
        original(page, box, get_image)
