"""Tables and figures by id: listing them, hiding them, and tidying the page afterwards.

An id is the name of a Jinja block, in whichever template it stands.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from jinja2.runtime import Context

from reporter.errors import InputError, did_you_mean
from reporter.rendering.assets import TEMPLATES
from reporter.system.encoding import decode

FRAME = frozenset({"subject", "title", "head", "sections", "navigation"})  # the blocks of base.html

_COMMENT = re.compile(r"\{#.*?#\}", re.DOTALL)
_BLOCK = re.compile(r"\{%[-+]?\s*block\s+(\w+)")
_GAP = "<!--hidden-->"
_GAPS = rf"\s*(?:{_GAP}\s*)+"
# A note or a lead says nothing without the tables and figures that it is about.
_REMARK = r'<p class="(?:note|lead)">(?:(?!</p>).)*</p>\s*'
_LEFT_OVER = rf"\s*(?:{_REMARK})*{_GAP}\s*(?:{_GAP}\s*|{_REMARK})*"
_END = r"</section>|<section\b|</main>|<footer\b"
_EMPTIED = re.compile(
    rf"<(div|section)\b[^>]*>{_GAPS}</\1>"
    rf"|<h3\b(?:(?!</h3>).)*</h3>{_LEFT_OVER}(?=<h[23]\b|</div>|{_END})"
    rf"|<h2\b(?:(?!</h2>).)*</h2>{_LEFT_OVER}(?=<h2\b|{_END})",
    re.DOTALL,
)


def block_ids(own: Path | None, is_portfolio: bool, without: str = "") -> dict[str, str]:
    """Give the ids that a site's or a portfolio's report can show, each with its template.

    `without` names one of the user's templates to pass over.
    """
    built_in = _sources(TEMPLATES)
    sources = built_in | {
        name: text + (built_in.get(name, "") if f"builtin/{name}" in text else "")
        for name, text in _sources(own).items()
        if name != without
    }

    def is_used(name: str) -> bool:
        if name == "sections/cover.html" or name not in built_in:
            return True
        return name.startswith("portfolio/") == is_portfolio

    return {
        block: name
        for name, text in sorted(sources.items())
        for block in _BLOCK.findall(text)
        if is_used(name) and block not in FRAME
    }


def require_ids(hidden: tuple[str, ...], own: Path | None, is_portfolio: bool) -> None:
    """Raise an InputError for an id that hides nothing."""
    known = block_ids(own, is_portfolio) if hidden else {}
    for name in (name for name in hidden if name not in known):
        if own and (template := block_ids(None, is_portfolio).get(name)):
            raise InputError(
                f"--hide names '{name}', but your {own / template} has no block of that name. "
                "Delete the table or figure there, or copy the template anew."
            )
        hint = did_you_mean(name, known)
        raise InputError(
            f"--hide names '{name}', but no table or figure has that id. "
            + (f"{hint} " if hint.endswith("?") else "")
            + "'wind-reporter templates ids' lists them."
        )


def hidden_block(context: Context) -> Iterator[str]:
    """Stand in for a hidden block, and mark its place in an HTML page."""
    if context.eval_ctx.autoescape:
        yield _GAP


def tidied(page: str) -> str:
    """Remove the headings and wrappers that held nothing but hidden blocks."""
    count = page.count(_GAP)
    while count:
        page, count = _EMPTIED.subn(_GAP, page)
    return page.replace(_GAP, "")


def _sources(folder: Path | None) -> dict[str, str]:
    paths = (path for path in folder.rglob("[!.~]*.html") if path.is_file()) if folder else ()
    return {
        path.relative_to(folder or "").as_posix(): _COMMENT.sub("", decode(path.read_bytes()))
        for path in paths
    }
