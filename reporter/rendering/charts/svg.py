"""A matplotlib renderer for lean SVG.

matplotlib's own gives every tick and marker its groups, styles and clip path, and a PDF spends more
time on those than on all of its tables. Here neighbours of one style share an element.
"""

import re
from functools import cache
from html import escape
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.ft2font import LoadFlags
from matplotlib.path import Path
from matplotlib.transforms import Transform

from reporter.rendering.assets import FONT

POINTS_PER_INCH = 72
_COMMANDS = {1: "M", 2: "L", 3: "Q", 4: "C"}
_POINTS_TAKEN = {3: 2, 4: 3}
_ASCENT, _DESCENT = 0.73, 0.2
_UNWRITABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def to_svg(figure: Figure) -> str:
    """Convert a figure to an SVG element for use inside a page."""
    width, height = figure.get_size_inches() * POINTS_PER_INCH
    renderer = _Renderer(width, height)
    figure.draw(renderer)
    parts = (
        f'<path {style} d="{"".join(pieces)}"/>' if style else "".join(pieces)
        for style, pieces in renderer.elements
    )
    return (
        f'<svg class="drawing" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} '
        f'{height:g}" font-family="Inter, sans-serif" stroke-linejoin="round">'
        f"{''.join(parts)}</svg>"
    )


def text_width(text: str, size: float) -> float:
    """Measure a text's longest line in the report's font, in the unit of `size`."""
    return size * max(sum(map(_advance, line)) for line in text.split("\n"))


@cache
def _advance(character: str) -> float:
    font = get_font(FONT)
    if not font.get_char_index(ord(character)):
        return 1.0  # another font will stand in, and may be as wide as Chinese
    font.set_size(100, POINTS_PER_INCH)
    return font.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 100


def _hex(colour: Any) -> str:
    """matplotlib's own would first find out what kind of colour it was given."""
    return "#{:02x}{:02x}{:02x}".format(*(round(part * 255) for part in colour[:3]))


class _Renderer(RendererBase):
    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self.width, self.height = width, height
        self.elements: list[tuple[str, list[str]]] = []

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        return text_width(s, size), (_ASCENT + _DESCENT) * size, _DESCENT * size

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        turn = f' transform="rotate({-angle:g} {x:.1f} {y:.1f})"' if angle else ""
        look = f'font-size="{prop.get_size_in_points():g}" fill="{_hex(gc.get_rgb())}"'
        text = escape(_UNWRITABLE.sub(" ", s))
        self._add("", f'<text x="{x:.1f}" y="{y:.1f}" {look}{turn}>{text}</text>')

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        box, is_filled = gc.get_clip_rectangle(), rgbFace is not None and rgbFace[-1] > 0
        limits: Any = tuple(box.extents) if box is not None and not is_filled else None
        clean = path.cleaned(
            transform, remove_nans=True, clip=limits, curves=True, simplify=path.should_simplify
        )
        points = np.asarray(clean.vertices)
        if box is not None:
            points = np.clip(points, box.min, box.max)
        style = f'fill="{_hex(rgbFace) if is_filled else "none"}"'
        if gc.get_linewidth() and gc.get_rgb()[3]:
            style += f' stroke="{_hex(gc.get_rgb())}" stroke-width="{gc.get_linewidth():g}"'
            if dashes := gc.get_dashes()[1]:
                lengths = " ".join(f"{dash:g}" for dash in np.asarray(dashes))
                style += f' stroke-dasharray="{lengths}"'
        elif not is_filled:
            return
        self._add(style, self._outline(points.tolist(), np.asarray(clean.codes).tolist()))

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        """Each is the cap of a line without length: a dot, or a square."""
        points, box = trans.transform(path.vertices), gc.get_clip_rectangle()
        if len(points) == 1 and not points.any():  # how matplotlib draws a collection of one shape
            self.draw_path(gc, marker_path, marker_trans, rgbFace)
            return
        is_shown = np.isfinite(points).all(axis=1)
        if box is not None:
            is_shown &= ((points + 0.5 >= box.min) & (points - 0.5 <= box.max)).all(axis=1)
        size = np.ptp(marker_trans.transform(marker_path.vertices)[:, 0]) + 0.6
        cap = "square" if len(marker_path) <= 5 else "round"
        colour = _hex(gc.get_rgb() if rgbFace is None else rgbFace)
        style = f'fill="none" stroke="{colour}" stroke-width="{size:.1f}" stroke-linecap="{cap}"'
        self._add(
            style, "".join(f"M{x:.1f} {self.height - y:.1f}h.01" for x, y in points[is_shown])
        )

    def _outline(self, points: list[list[float]], codes: list[int]) -> str:
        parts, last, owed = [], 0, 0
        for (x, y), code in zip(points, codes, strict=True):
            if code in _COMMANDS:
                is_repeat = code == last == Path.LINETO or owed > 0
                owed = owed - 1 if owed else _POINTS_TAKEN.get(code, 1) - 1
                parts.append(
                    f"{' ' if is_repeat else _COMMANDS[code]}{x:.1f} {self.height - y:.1f}"
                )
            elif code == Path.CLOSEPOLY:
                parts.append("Z")
            last = code
        return "".join(parts)

    def _add(self, style: str, piece: str) -> None:
        if piece and self.elements and self.elements[-1][0] == style:
            self.elements[-1][1].append(piece)
        elif piece:
            self.elements.append((style, [piece]))
