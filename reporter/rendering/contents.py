"""Numbering a page's chapters and listing them, whichever templates wrote them."""

import re
from itertools import count
from string import ascii_uppercase

from markupsafe import Markup

MARK = Markup("<!--contents-->")
_CHAPTER = re.compile(r"<h2\b([^>]*)>(.*?)</h2>", re.DOTALL)


def with_contents(page: str) -> str:
    """Number the page's chapters, and put their list where the mark stands."""
    numbers, letters, entries = count(1), iter(ascii_uppercase), []

    def numbered(found: re.Match[str]) -> str:
        attributes, title = found[1], found[2].strip()
        if "unnumbered" in attributes:
            return found[0]
        number = next(letters, "") if "appendix" in attributes else str(next(numbers))
        own = re.search(r"""\bid=["']([^"']*)""", attributes)
        target = own[1] if own else f"chapter-{number}"
        label = f'<span class="number">{number}</span> {title}'
        unlinked = re.sub(r"</?a( [^>]*)?>", "", label)
        entries.append(f'<li><a href="#{target}">{unlinked}</a></li>')
        attributes += "" if own else f' id="{target}"'
        return f"<h2{attributes}>{label}</h2>"

    page = _CHAPTER.sub(numbered, page)
    half = -(-len(entries) // 2)  # CSS columns take several times as long to lay out
    lists = "".join(f"<ol>{''.join(own)}</ol>" for own in (entries[:half], entries[half:]))
    return page.replace(MARK, f'<div class="pair">{lists}</div>')
