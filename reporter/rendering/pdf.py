"""HTML to PDF."""

import atexit
import io
import logging
import re
import shutil
import sys
import threading
import time
from contextlib import redirect_stderr, redirect_stdout
from functools import lru_cache, partial

from reporter.errors import ReporterError

log = logging.getLogger(__name__)
_CHART = re.compile(r'(?:aria-label="([^"]*)">\s*)?(<svg class="drawing".*?</svg>)', re.DOTALL)
_STYLES = re.compile(r"<style\b.*?</style|<link\b[^>]*>", re.DOTALL | re.IGNORECASE)
_PICTURE_DPI = 300  # a photograph as a logo must not swell the mail
_INSTALL_COMMANDS = {
    "apt-get": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "sudo dnf install pango",
    "apk": "sudo apk add pango",
    "pacman": "sudo pacman -S pango",
    "zypper": "sudo zypper install libpango-1_0-0",
}


class NoPangoError(ReporterError):
    """The system library that lays out a PDF's text is missing."""


def require_pango() -> None:
    """Raise NoPangoError, with the command that installs Pango, if it cannot be loaded."""
    try:
        # WeasyPrint prints a long notice of its own when it cannot load Pango.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            import weasyprint  # noqa: F401
    except OSError:
        raise NoPangoError(f"PDFs need the Pango library. Install it with: {_command()}") from None


def to_pdf(html: str) -> bytes:
    """Lay out a self-contained HTML page as a tagged PDF, which can be read aloud."""
    require_pango()
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    charts: list[str] = []

    class Embedded(URLFetcher):  # type: ignore[misc]
        """Only what the page itself holds may load: no local files, no network."""

        def fetch(self, url: str, headers: object = None) -> object:
            if found := re.fullmatch(r"chart:(\d+)", url):
                kind = {"Content-Type": "image/svg+xml"}
                return URLFetcherResponse(url, charts[int(found[1])].encode(), kind)
            return super().fetch(url, headers)

    def as_picture(chart: re.Match[str]) -> str:
        """A picture's parts are spared the HTML parser and the page's cascade, which is slow."""
        charts.append(chart[2])
        before, alternative = chart[0].removesuffix(chart[2]), chart[1] or ""
        return f'{before}<img class="drawing" src="chart:{len(charts) - 1}" alt="{alternative}">'

    html = _CHART.sub(as_picture, html)
    page = HTML(string=html, url_fetcher=Embedded(allowed_protocols={"data"}))
    fonts = _fonts(tuple(_STYLES.findall(html)), threading.get_ident(), time.time() // 3600)
    write = partial(
        page.write_pdf, font_config=fonts, dpi=_PICTURE_DPI, optimize_images=True, jpeg_quality=90
    )
    try:
        return write(pdf_tags=True)
    except (AssertionError, AttributeError, KeyError):
        # WeasyPrint cannot tag all that it can lay out, which a user's templates may hold.
        log.warning("The PDF has no tags for screen readers: a part of its page cannot be tagged.")
        return write()


@lru_cache(maxsize=4)
def _fonts(styles: tuple[str, ...], thread: int, hour: float) -> object:
    """Pango never frees all of a font set-up, so reports with the same styles share one.

    Threads cannot share it, and its temporary files may be swept away in time.
    """
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()


atexit.register(_fonts.cache_clear)  # which removes their temporary files


def _command() -> str:
    platform: str = sys.platform
    if platform == "darwin":
        return "brew install pango"
    if platform == "win32":
        return "pacman -S mingw-w64-ucrt-x86_64-pango (in MSYS2)"
    found = (command for tool, command in _INSTALL_COMMANDS.items() if shutil.which(tool))
    return next(found, _INSTALL_COMMANDS["apt-get"])
