"""The SVG renderer leans on how matplotlib calls it, so each kind of mark is checked in place."""

import re
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure

from reporter.rendering.charts.svg import to_svg

RED = "#ff0000"


@pytest.fixture
def axes():
    """100 points square, with one point to a unit. In SVG, y counts from the top."""
    own = Figure((100 / 72, 100 / 72), dpi=72).add_axes((0, 0, 1, 1), xlim=(0, 100), ylim=(0, 100))
    own.set_axis_off()
    return own


def red(axes):
    drawn = ElementTree.fromstring(to_svg(axes.figure))
    (found,) = (each for each in drawn if RED in each.attrib.values())
    return found


def points(path):
    return [(float(x), float(y)) for x, y in re.findall(r"([\d.]+) ([\d.]+)", path.get("d"))]


def test_a_dashed_line_breaks_at_a_gap_and_ends_at_the_edge(axes):
    axes.plot([10, 20, 30, 40, 140], [10, 30, float("nan"), 50, 50], "--", color=RED)
    line = red(axes)
    assert points(line) == [(10, 90), (20, 70), (40, 50), (100, 50)]
    assert line.get("d").count("M") == 2 and line.get("stroke-dasharray")


@pytest.mark.parametrize(
    "draw",
    [
        lambda axes: axes.bar([20], [40], 20, color=RED),
        lambda axes: axes.fill_between([10, 30], [40, 40], color=RED, linewidth=0),
        lambda axes: axes.pcolormesh([10, 30], [0, 40], [[[1.0, 0, 0]]]),
    ],
)
def test_a_filled_shape_has_its_corners(axes, draw):
    draw(axes)
    assert red(axes).get("fill") == RED
    assert set(points(red(axes))) == {(10, 100), (30, 100), (30, 60), (10, 60)}


def test_markers_stand_on_their_points_and_within_the_axes(axes):
    axes.plot([10, 60, 200], [20, 70, 20], "o", color=RED)
    assert points(red(axes)) == [(10, 80), (60, 30)]


def test_text_stays_text_on_its_baseline(axes):
    axes.text(10, 20, "<5 m/s", color=RED, size=8)
    text = red(axes)
    assert text.text == "<5 m/s" and text.get("font-size") == "8"
    assert (float(text.get("x")), float(text.get("y"))) == (10, 80)
