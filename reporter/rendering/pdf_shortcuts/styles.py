"""Shortcuts in the cascade."""

from typing import Any

import cssselect2
from weasyprint import css
from weasyprint.css import computed_values, properties
from weasyprint.html import UA_STYLESHEET

from reporter.rendering.pdf_shortcuts.patches import Cache, Original, replaces

_ROWS_AND_CELLS = {"tr", "td", "th"}
_IGNORED_BY_DEFAULT_RULES = {"class", "data-label", "scope"}
# The initial values that need no computing, and depend on no other property or element.
_CONSTANTS = {
    name: value
    for name, value in properties.INITIAL_VALUES.items()
    if name not in {*properties.INHERITED, *properties.INITIAL_NOT_COMPUTED}
    and name not in ("page", "position", "float", "display")
    and not name.startswith("text_decoration_")
}
_LOGICAL = {
    function(block="ttb", inline=direction)
    for function in computed_values.PHYSICAL_FUNCTIONS.values()
    for direction in ("ltr", "rtl")
}


@replaces("match", cssselect2.Matcher)
def _match(original: Original, cache: Cache, matcher: Any, element: Any) -> Any:
    """The default rules are the same for all plain cells, which need no marker or footnote."""
    own = element.etree_element
    if not (
        matcher is UA_STYLESHEET.matcher
        and own.tag in _ROWS_AND_CELLS
        and own.attrib.keys() <= _IGNORED_BY_DEFAULT_RULES
    ):
        return original(matcher, element)
    key = ("rules", own.tag, element.parent.local_name)
    if key not in cache:
        cache[key] = [rule for rule in original(matcher, element) if rule[2] is None]
    return cache[key]


@replaces("__init__", css.ComputedStyle)
def _start_style(
    original: Original,
    cache: Cache,
    style: Any,
    parent: Any,
    cascaded: Any,
    pseudo_type: str | None,
    *values: Any,
) -> None:
    """WeasyPrint would find each property that no rule sets by a long call of its own."""
    original(style, parent, cascaded, pseudo_type, *values)
    if pseudo_type is None and _LOGICAL.isdisjoint(cascaded):
        style.update(_CONSTANTS)
        for name in cascaded.keys() & _CONSTANTS.keys():
            del style[name]


@replaces("__init__", css.AnonymousStyle)
def _start_anonymous_style(original: Original, cache: Cache, style: Any, parent: Any) -> None:
    style.update(_CONSTANTS)
    original(style, parent)
