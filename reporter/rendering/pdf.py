"""HTML to PDF."""

import io
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout

from reporter.errors import ReporterError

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
    try:
        # WeasyPrint prints a long notice of its own when it cannot load Pango.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            import weasyprint  # noqa: F401
    except OSError:
        raise NoPangoError(f"PDFs need the Pango library. Install it with: {_command()}") from None


def to_pdf(html: str) -> bytes:
    require_pango()
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    # Only what the page itself embeds may load: no local files, no network.
    return HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"})).write_pdf()


def _command() -> str:
    platform: str = sys.platform
    if platform == "darwin":
        return "brew install pango"
    if platform == "win32":
        return "pacman -S mingw-w64-ucrt-x86_64-pango (in MSYS2)"
    found = (command for tool, command in _INSTALL_COMMANDS.items() if shutil.which(tool))
    return next(found, _INSTALL_COMMANDS["apt-get"])
