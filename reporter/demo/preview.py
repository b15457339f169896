"""A user's templates on the demo record, once or after every save."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from threading import Event

from reporter.demo.template_check import demo_assessment
from reporter.errors import InputError, ReporterError
from reporter.options import RenderOptions
from reporter.rendering import rendered
from reporter.rendering.email import email_texts
from reporter.rendering.page import report_page
from reporter.rendering.template_lint import stray_blocks
from reporter.rendering.templating import Templates
from reporter.rendering.variables import template_variables
from reporter.system.files import Stamp, stamp, write_atomically

log = logging.getLogger(__name__)
_POLL_SECONDS = 0.05


class Preview:
    """Renders templates on the demo record, which is analysed and drawn only once."""

    def __init__(
        self, options: Callable[[], RenderOptions], out: Path, is_brief: bool, config: Path | None
    ) -> None:
        self._read_options, self._out, self._config = options, out, config
        self._options = options()
        if self._options.templates and self._options.templates.resolve() == out.resolve():
            raise InputError(f"{out}: the preview would replace your report.html. Set --out.")
        assessment = demo_assessment()
        self._page = report_page(replace(assessment, period=None) if is_brief else assessment)

    def write(self, formats: tuple[str, ...]) -> list[Path]:
        """Write the report and its mail with the current options, and return their paths."""
        self._options = self._read_options().model_copy(update={"formats": formats})
        templates, assessment = Templates(self._options), self._page.subject
        for line in stray_blocks(templates.own):
            log.warning(line)
        report = rendered(assessment, self._options, lambda: self._page.html(templates))
        paths = list(report.write(self._out).values())
        if assessment.period:
            variables = template_variables(assessment, templates.labels)
            subject, text, html = email_texts(templates, variables, "mail")
            mail = {
                "mail.txt": f"Subject: {' '.join(subject.split())}\n\n{text}\n",
                "mail.html": html,
            }
            for name, content in mail.items():
                paths.append(self._out / name)
                write_atomically(paths[-1], content.encode("utf-8-sig"))
        return paths

    def watch(self, stop: Event) -> None:
        """Write the HTML after every save. A mistake is logged, and the last good page stays."""
        seen = None
        while not stop.wait(_POLL_SECONDS):
            if (stamps := self._stamps()) != seen:
                seen, began = stamps, time.perf_counter()
                try:
                    page, *_ = self.write(("html",))
                    log.info(f"Wrote {page} in {time.perf_counter() - began:.2f} s.")
                except ReporterError as error:
                    log.error(error)

    def _stamps(self) -> dict[Path, Stamp | None]:
        options, out = self._options, self._out.resolve()
        paths = list(
            filter(None, (self._config, options.stylesheet, options.logo, options.picture))
        )
        if options.templates:
            inside = options.templates.resolve().rglob("[!.]*.*")
            paths += [
                path for path in inside if path.parent != out or path.stem not in ("report", "mail")
            ]
        return {path: stamp(path) for path in paths}
