"""Putting the files that a page refers to into the page, so that it loads nothing from outside."""

import base64
import html
import io
import mimetypes
import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from urllib.parse import unquote

from PIL import Image

from reporter.errors import InputError
from reporter.options import RenderOptions
from reporter.rendering.assets import TEMPLATES
from reporter.system.encoding import decode

_MOST_BYTES = 20_000_000
_DEEPEST_IMPORT = 5
_KINDS = {".otf": "font/otf", ".ttf": "font/ttf", ".woff": "font/woff", ".woff2": "font/woff2"}
_PICTURE_KINDS = ("image/png", "image/jpeg")
_STYLE = re.compile(r"(<style\b[^>]*>)(.*?)(?=</style)", re.DOTALL | re.IGNORECASE)
_TAG = re.compile(r"<(\w+)\s[^<>]*?\b(?:src|href|data|poster|style)\s*=[^<>]*>", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""([\w:-]+)\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)""")
_IN_CSS = re.compile(
    r"""/\*.*?\*/|(@import\s*)?(?:url\(\s*("[^"]*"|'[^']*'|[^)]*?)\s*\)|(?(1)("[^"]*"|'[^']*')|$^))""",
    re.DOTALL | re.IGNORECASE,
)
_LOADING = ("src", "href", "xlink:href", "data", "poster")


def data_uri(path: Path) -> str:
    """Encode a file as a data: address."""
    kind = _KINDS.get(path.suffix.lower()) or mimetypes.guess_type(path.name)[0] or "text/plain"
    content = _content(path)
    if (kind in _PICTURE_KINDS and not _is_a_picture(content)) or (
        "svg" in kind and b"<svg" not in content
    ):
        raise InputError(
            f"{path}: this is damaged, or not the picture that its name says. Export it again."
        )
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def self_contained(page: str, options: RenderOptions) -> str:
    """Embed the files that a page refers to, and add the user's stylesheet."""
    page = _Embedder([*filter(None, [options.templates]), TEMPLATES]).page(page)
    if options.stylesheet:
        style = f"<style>\n{whole_stylesheet(options.stylesheet)}\n</style>\n"
        page = page.replace("</head>", f"{style}</head>", 1)
    return page


def whole_stylesheet(sheet: Path) -> str:
    """Read a stylesheet and embed the files that it refers to."""
    css = _Embedder([sheet.parent]).css(decode(_content(sheet)))
    if "</style" in css.lower():
        raise InputError(f"{sheet}: a stylesheet holds plain CSS. Remove the HTML tags.")
    return css


@dataclass(frozen=True)
class _Embedder:
    folders: Sequence[Path]  # nothing outside these is read

    def page(self, text: str) -> str:
        """Users' text is escaped by now, so every tag here is a template's."""
        text = _STYLE.sub(lambda found: found[1] + self.css(found[2]), text)
        return _TAG.sub(self._tag, text)

    def css(self, text: str, base: Path = Path(), depth: int = 0) -> str:
        def embedded(found: re.Match[str]) -> str:
            reference = (found[2] or found[3] or "").strip("'\"")
            if not reference or reference.startswith(("data:", "#")):
                return found[0]
            return f"{found[1] or ''}url({self._uri(reference, base, depth)})"

        return _IN_CSS.sub(embedded, text)

    def _tag(self, tag: re.Match[str]) -> str:
        def embedded(found: re.Match[str]) -> str:
            name, value = found[1].lower(), html.unescape(found[2].strip("'\""))
            if name == "style" and "url(" in value:
                return f'style="{html.escape(self.css(value))}"'
            is_link = tag[1].lower() in ("a", "area")
            if name not in _LOADING or is_link or not value or value.startswith(("data:", "#")):
                return found[0]
            return f'{name}="{self._uri(value, Path(), 0)}"'

        return _ATTRIBUTE.sub(embedded, tag[0])

    def _uri(self, reference: str, base: Path, depth: int) -> str:
        name = base / unquote(re.split("[?#]", reference)[0])
        path = self._found(name, reference)
        if path.suffix.lower() != ".css":
            return data_uri(path)
        if depth > _DEEPEST_IMPORT:
            raise InputError(f"{path}: the stylesheet imports itself. Remove that import.")
        css = self.css(decode(_content(path)), name.parent, depth + 1)
        return f"data:text/css;charset=utf-8;base64,{base64.b64encode(css.encode()).decode()}"

    def _found(self, name: Path, reference: str) -> Path:
        for folder in (each.resolve() for each in self.folders):
            if (path := (folder / name).resolve()).is_relative_to(folder) and path.is_file():
                return path
        if re.match(r"[a-z][\w+.-]*:|[/\\]", reference, re.IGNORECASE) or ".." in name.parts:
            remedy = "A report loads nothing from outside. Copy the file into the templates folder."
        else:
            folder = self.folders[0] / name.parent
            near = get_close_matches(
                name.name, [p.name for p in folder.glob("*.*") if p.name != name.name], 1
            )
            remedy = f"There is no such file in {folder}. " + (
                f"Did you mean '{near[0]}'?" if near else "Copy it there."
            )
        raise InputError(f"{self._place(reference)}'{reference[:120]}' cannot be used. {remedy}")

    def _place(self, reference: str) -> str:
        for folder in self.folders:
            for path in (*folder.glob("*.css"), *folder.glob("*.html"), *folder.glob("*/*.html")):
                before, found, _ = decode(path.read_bytes()).partition(reference)
                if found:
                    return f"{path}, line {before.count(chr(10)) + 1}: "
        return ""


def _is_a_picture(content: bytes) -> bool:
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as picture:
            # WeasyPrint tells Pillow to load cut-off pictures, and only verify() ignores that.
            picture.verify()
            scan = content.find(b"\xff\xda")  # a JPEG's first, which an end mark must follow
            return picture.format == "PNG" or b"\xff\xd9" in content[scan:]
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return False


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(f"{path}: at over 20 MB, this is too large to embed. Shrink it.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
