"""What a page needs on a screen: links to its chapters, and key tables that fit a phone."""

import re
from html import escape

from markupsafe import Markup

NAVIGATION = Markup("<!--navigation-->")
_CHAPTER = re.compile(r"""<h2\b[^>]*\bid=["']([^"']+)[^>]*>(.*?)</h2>""", re.DOTALL)
_LINK = re.compile(r"</?a( [^>]*)?>")
_KEY_SECTION = re.compile(
    r'<section id="(?:summary|period|period-detail|highlights|heights|energy|ranking|basis)"'
    r".*?</section>",
    re.DOTALL,
)
_TABLE = re.compile(r'<table class="([^"]*)"(.*?</thead>)(.*?</table>)', re.DOTALL)
_HEADING = re.compile(r"<th\b[^>]*>(.*?)</th>", re.DOTALL)
_CELL = re.compile(r"<(tr|th|td)\b([^>]*)>")
_MOST_COLUMNS = 3  # that fit across a phone


def for_screens(page: str) -> str:
    """Put a link to each chapter where the mark stands, and label the key tables' cells."""
    links = "".join(
        f'<a href="#{target}">{_LINK.sub("", title)}</a>'
        for target, title in _CHAPTER.findall(page)
    )
    page = _KEY_SECTION.sub(lambda section: _TABLE.sub(_as_cards, section[0]), page)
    return page.replace(NAVIGATION, links)


def _as_cards(table: re.Match[str]) -> str:
    """Give each cell its column's heading, so that frame.css can show a row as a card."""
    classes, head, body = table.groups()
    headings = [
        Markup(text.replace("<small>", " (").replace("</small>", ")")).striptags()
        for text in _HEADING.findall(head.rpartition("<tr")[2])
    ]
    if len(headings) <= _MOST_COLUMNS or "grid" in classes.split() or head.count("<tr") > 1:
        return table[0]
    column = 0

    def labelled(cell: re.Match[str]) -> str:
        nonlocal column
        span = re.search(r'colspan="(\d+)"', cell[2])
        own, column = column, 0 if cell[1] == "tr" else column + (int(span[1]) if span else 1)
        if cell[1] != "td" or span or own >= len(headings):
            return cell[0]
        return f'<td{cell[2]} data-label="{escape(headings[own])}">'

    return f'<table class="{classes} cards"{head}{_CELL.sub(labelled, body)}'
