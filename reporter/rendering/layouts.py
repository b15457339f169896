"""Which sections a report has, and in what order."""

from pathlib import Path

from reporter.errors import InputError, did_you_mean
from reporter.options import RenderOptions
from reporter.rendering.assets import TEMPLATES
from reporter.system.encoding import decode

_BODY = (
    "summary", "sensors", "contents", "long-term", "heights", "energy", "off-grid", "extremes",
    "turbulence", "months", "years", "daily", "direction", "distribution", "comparison",
    "instruments", "quality",
)  # fmt: skip
_APPENDIX = ("fits", "weibull", "method")
# In this layout the sections themselves leave out their detail, to keep within eight pages.
_STANDARD = (
    "summary", "sensors", "long-term", "heights", "energy", "off-grid", "extremes", "turbulence",
    "months", "years", "weibull", "quality",
)  # fmt: skip
_REST = "..."


def section_names(options: RenderOptions) -> list[str]:
    """List the sections that a report shows, in order.

    In a user's list, '...' stands for the layout's other sections, and '-NAME' drops one.
    """
    built_in = _names(TEMPLATES)
    own = [name for name in _names(options.templates) if name not in built_in]
    added = [name for name in own if not _is_a_part(name, options)]
    usual = {
        "summary": ["summary", "highlights"],
        "standard": [*_STANDARD, *added, "method"],
        "full": [*_BODY, *added, *_APPENDIX],
    }[options.layout]
    listed = [name.removesuffix(".html") for name in options.sections or ()]
    named = [name.removeprefix("-") for name in listed if name != _REST]
    for name in named:
        if name not in built_in + own:
            raise InputError(
                f"--sections names '{name}', but there is no template sections/{name}.html. "
                + did_you_mean(name, built_in + own)
            )
    kept = [name for name in listed if not name.startswith("-")] or [_REST]
    rest = [name for name in usual if name not in named]
    return list(dict.fromkeys(n for name in kept for n in (rest if name == _REST else [name])))


def _names(folder: Path | None) -> list[str]:
    paths = folder.glob("sections/[!.~]*.html") if folder else ()
    return sorted(path.stem for path in paths)


def _is_a_part(name: str, options: RenderOptions) -> bool:
    """One that another of the user's templates includes has its place already."""
    others = options.templates.rglob("*.html") if options.templates else ()
    texts = (decode(path.read_bytes()) for path in others if path.stem != name and path.is_file())
    return any(f"sections/{name}.html" in text for text in texts)
