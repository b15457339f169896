"""HTML to PDF."""

import atexit
import ctypes.util
import io
import logging
import re
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import lru_cache, partial
from weakref import WeakSet

from reporter.errors import ReporterError
from reporter.rendering.pdf_shortcuts import shortcuts
from reporter.system.garbage import collection_paused

PdfWriter = Callable[[str, Callable[[str], str]], bytes]

log = logging.getLogger(__name__)
_CHART = re.compile(r'(?:aria-label="([^"]*)">\s*)?(<svg class="drawing".*?</svg>)', re.DOTALL)
_STYLES = re.compile(r"<style\b.*?</style|<link\b[^>]*>", re.DOTALL | re.IGNORECASE)
_FONT = re.compile(r"url\((data:font/\w+;base64,[\w+/=]+)\)")
_LIBRARIES = re.compile("gobject|pango|harfbuzz|fontconfig")
_PICTURE_DPI = 300  # a photograph as a logo must not swell the mail
_set_up: WeakSet[object] = WeakSet()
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
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), _no_library_search():
            import weasyprint  # noqa: F401
    except OSError:
        raise NoPangoError(f"PDFs need the Pango library. Install it with: {_command()}") from None


@contextmanager
def _no_library_search() -> Iterator[None]:
    """Spare Linux the search for Pango's libraries under their names on other systems.

    Each name costs a run of the compiler and the linker, before the loader gets the right one.
    """
    search = ctypes.util.find_library
    if sys.platform == "linux" and "weasyprint" not in sys.modules:
        ctypes.util.find_library = lambda name: None if _LIBRARIES.search(name) else search(name)
    try:
        yield
    finally:
        ctypes.util.find_library = search


@collection_paused()
def to_pdf(html: str, with_charts: Callable[[str], str] = str) -> bytes:
    """Lay out a self-contained HTML page as a tagged PDF, which can be read aloud.

    `with_charts` completes a draft's drawing, which is asked for as late as possible.
    """
    require_pango()
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    charts: list[str] = []
    font_files: list[str] = []

    class Embedded(URLFetcher):  # type: ignore[misc]
        """Only what the page itself holds may load: no local files, no network."""

        def fetch(self, url: str, headers: object = None) -> object:
            if found := re.fullmatch(r"chart:(\d+)", url):
                kind = {"Content-Type": "image/svg+xml"}
                return URLFetcherResponse(url, with_charts(charts[int(found[1])]).encode(), kind)
            if found := re.fullmatch(r"font:(\d+)", url):
                url = font_files[int(found[1])]
            return super().fetch(url, headers)

    def as_picture(chart: re.Match[str]) -> str:
        """A picture's parts are spared the HTML parser and the page's cascade, which is slow."""
        charts.append(chart[2])
        before, alternative = chart[0].removesuffix(chart[2]), chart[1] or ""
        return f'{before}<img class="drawing" src="chart:{len(charts) - 1}" alt="{alternative}">'

    def as_link(font: re.Match[str]) -> str:
        """Both parsers would go through a font's bytes one by one."""
        font_files.append(font[1])
        return f"url(font:{len(font_files) - 1})"

    html = _CHART.sub(as_picture, html)
    fonts = _fonts(tuple(_STYLES.findall(html)), threading.get_ident(), time.time() // 3600)
    html = _STYLES.sub(lambda style: _FONT.sub(as_link, style[0]), html)
    page = HTML(string=html, url_fetcher=Embedded(allowed_protocols={"data"}))
    write = partial(
        page.write_pdf, font_config=fonts, dpi=_PICTURE_DPI, optimize_images=True, jpeg_quality=90
    )
    try:
        with shortcuts():
            return write(pdf_tags=True)
    except Exception:
        log.debug("The PDF is laid out again, without the shortcuts.", exc_info=True)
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

    _set_up.add(fonts := FontConfiguration())
    return fonts


@atexit.register
def _remove_font_files() -> None:
    """The command line exits without collecting its garbage, which may still hold a set-up."""
    for fonts in _set_up:
        getattr(fonts, "__del__", lambda: None)()
        vars(fonts)["_folder"] = None  # or __del__ runs again, after rmtree is unloaded


def _command() -> str:
    platform: str = sys.platform
    if platform == "darwin":
        return "brew install pango"
    if platform == "win32":
        return "pacman -S mingw-w64-ucrt-x86_64-pango (in MSYS2)"
    found = (command for tool, command in _INSTALL_COMMANDS.items() if shutil.which(tool))
    return next(found, _INSTALL_COMMANDS["apt-get"])
