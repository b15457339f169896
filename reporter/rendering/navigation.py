"""The links to a page's chapters, which stay in view on a screen."""

import re

from markupsafe import Markup

MARK = Markup("<!--navigation-->")
_CHAPTER = re.compile(r"""<h2\b[^>]*\bid=["']([^"']+)[^>]*>(.*?)</h2>""", re.DOTALL)
_LINK = re.compile(r"</?a( [^>]*)?>")


def with_navigation(page: str) -> str:
    """Put a link to each numbered chapter where the mark stands."""
    links = (
        f'<a href="#{id_}">{_LINK.sub("", title)}</a>' for id_, title in _CHAPTER.findall(page)
    )
    return page.replace(MARK, "".join(links))
