"""A job with all that it reads, as bytes for another machine, and the work on it there."""

import pickle
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import Any

from reporter.errors import ReporterError
from reporter.pipeline.executors.local import Job, WorkersError
from reporter.rendering.embedding import whole_stylesheet
from reporter.system.files import write_atomically
from reporter.system.process import tune_process
from reporter.version import __version__

Files = tuple[tuple[str, bytes], ...]

_USABLE = (
    ".html", ".txt", ".css", ".po", ".j2", ".jinja", ".png", ".jpg", ".jpeg", ".gif", ".webp",
    ".svg", ".otf", ".ttf", ".woff", ".woff2",
)  # fmt: skip
_ONE_AT_A_TIME = Lock()  # matplotlib's settings belong to the whole process


def packed(job: Job[Any]) -> bytes:
    """Serialise a job together with its site's templates, logo and stylesheet."""
    site, files, places = job.site, {}, {}
    if folder := site.templates:
        places["templates"] = "templates"
        for path in sorted(folder.rglob("*")):
            is_inside = path.resolve().is_relative_to(folder.resolve())
            if path.suffix.lower() in _USABLE and is_inside and path.is_file():
                files[f"templates/{path.relative_to(folder).as_posix()}"] = path.read_bytes()
    for key in ("logo", "picture"):
        if picture := getattr(site, key):
            places[key] = f"{key}{picture.suffix}"
            files[places[key]] = picture.read_bytes()
    if site.stylesheet:
        places["stylesheet"] = "style.css"
        files["style.css"] = whole_stylesheet(site.stylesheet).encode()
    bare = site.model_copy(update={"source": None, "reference": ()})  # they may hold secrets
    return pickle.dumps((replace(job, site=bare), places, tuple(files.items())))


def run_payload(version: str, payload: bytes) -> bytes:
    """Run a packed job on a worker, and return its pickled result."""
    if version != __version__:
        raise WorkersError(
            f"a worker has wind-reporter {__version__}, and this machine {version}. Install the "
            "same on all."
        )
    job, places, files = pickle.loads(payload)
    with _ONE_AT_A_TIME:
        tune_process()
        folder = Path(_unpacked(files).name).resolve()
        here = job.site.model_copy(update={key: folder / name for key, name in places.items()})
        try:
            return pickle.dumps(replace(job, site=here).run())
        except ReporterError as error:
            message = str(error)
            for key, name in places.items():
                message = message.replace(str(folder / name), str(getattr(job.site, key)))
            raise type(error)(message) from None


@lru_cache(maxsize=8)
def _unpacked(files: Files) -> TemporaryDirectory[str]:
    """Kept, so that its templates stay compiled. It is removed when it leaves the cache."""
    folder = TemporaryDirectory(prefix="wind-reporter-")
    for name, content in files:
        write_atomically(Path(folder.name, name), content)
    return folder
