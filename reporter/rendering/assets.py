"""Where the built-in templates and fonts are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds the templates inside the package, a checkout beside it.
TEMPLATES = (
    _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
)
FONTS = {400: TEMPLATES / "fonts/Inter-Regular.otf", 600: TEMPLATES / "fonts/Inter-SemiBold.otf"}
