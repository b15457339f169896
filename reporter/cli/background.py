"""What `brief` gives to the second core while this process loads its libraries."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from reporter.system.second_core import has_second_core, in_background

if TYPE_CHECKING:
    from reporter.rendering.pdf import PdfWriter

Data = TypeVar("Data")

_SMALL_BYTES = 5e6  # a larger record would cost more to hand over than is saved


class Background(ExitStack):
    """The copies of this process for one report, which end with the block.

    `formats` is the flag as it was typed, since checking it would first load the libraries.
    """

    def __init__(self, formats: str) -> None:
        super().__init__()
        self._formats = formats.lower()
        self._compiled: Callable[[], dict[str, bytes]] | None = None
        self.write_pdf: PdfWriter | None = None

    def prepare_pages(self) -> None:
        """Start to compile the templates and to load WeasyPrint, if the formats need them."""
        if not has_second_core() or not re.search("pdf|html", self._formats):
            return
        from reporter.rendering.pdf_process import pdf_process
        from reporter.rendering.sandbox import compile_built_in

        if "pdf" in self._formats:
            self.write_pdf = self.enter_context(pdf_process())
        self._compiled = self.enter_context(in_background(compile_built_in, can_wait=True))

    def reading(self, read: Callable[[], Data], files: Sequence[Path]) -> Data:
        """Call `read` on the second core, and meanwhile load what comes after it.

        That is only for files on a disk. A failed read is repeated here, which a pipe would spoil.
        """
        is_on_disk = files and all(map(os.path.isfile, files))
        if not is_on_disk or sum(map(os.path.getsize, files)) > _SMALL_BYTES:
            return read()
        import pandas  # noqa: F401  (before the fork, since both processes need it)

        with in_background(read) as data:
            import reporter.analysis

            if self._compiled:
                import reporter.rendering.page  # noqa: F401
            return data()

    def take_templates(self) -> None:
        """Wait for the compiled templates, if they were started, and use them."""
        if self._compiled:
            from reporter.rendering.sandbox import keep_compiled

            keep_compiled(self._compiled())
