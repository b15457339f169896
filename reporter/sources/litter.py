"""Telling data files from what else collects in a folder or a mailbox."""

from fnmatch import fnmatchcase
from pathlib import PurePosixPath

# What browsers, editors and sync tools call a file while they write it.
_UNFINISHED = {".tmp", ".part", ".partial", ".crdownload", ".filepart"}
_NOT_DATA = {
    *(".lock", ".lck", ".swp", ".lnk", ".url", ".log", ".diag", ".md5", ".sha256"),
    *(".png", ".jpg", ".jpeg", ".gif", ".bmp", ".svg", ".tif", ".tiff", ".heic", ".webp", ".ico"),
    *(".emz", ".wmz", ".mp4", ".mov", ".kml", ".kmz"),
    *(".pdf", ".doc", ".docx", ".odt", ".rtf", ".ppt", ".pptx", ".odp", ".md", ".htm", ".html"),
    *(".eml", ".msg", ".vcf", ".ics", ".p7s", ".sig"),
    *(".exe", ".dll", ".msi", ".bat", ".cmd", ".ps1", ".sh", ".py", ".toml"),
    *(".cr1", ".cr1x", ".cr3", ".cr300", ".cr6", ".cr8", ".crb", ".dld"),  # loggers' programs
}
# Office keeps a lock file, ~$NAME, beside an open one. Editors leave NAME~.
_NAMES = (".*", "~$*", "*~", "thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r", "signature.asc")


def is_litter(name: str, pattern: str = "*") -> bool:
    """Tell whether a file's name shows that it holds no data, or is not finished.

    A `pattern` that asks for a kind of file, as "*.log" does, makes that kind data.
    """
    name, pattern = name.lower(), pattern.lower()
    if name == pattern:
        return False
    suffix = PurePosixPath(name).suffix
    if suffix in _UNFINISHED or any(fnmatchcase(name, each) for each in _NAMES):
        return True
    return suffix in _NOT_DATA and not pattern.endswith(suffix)
