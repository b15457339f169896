"""The step between a site's pull and its reports: bring its long-term references up to date."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

from reporter.config import SiteConfig
from reporter.ingest.references import first_reference_day, reference_path, reference_settings
from reporter.pipeline.context import SiteContext
from reporter.pipeline.executors.local import Task
from reporter.pipeline.status import file_troubles
from reporter.pipeline.steps.pull import Pull
from reporter.sources import AnySource, Service
from reporter.store import observations_file
from reporter.store.observations import Observations


@dataclass
class _ReferencePull(Pull):
    """A pull into a reference's store."""

    path: Path = Path()

    @cached_property
    def stored(self) -> Observations:
        return observations_file.load(self.path)

    @property
    def _path(self) -> Path:
        return self.path

    def run(self) -> Task[None]:
        """Pull, and fail for a held file, since no command lets one into a reference."""
        yield from super().run()
        for name, reason in file_troubles(self.context.ledger, self.context.site.id)[0].items():
            self.context.fail(
                f"{name} is held back: {reason}. Keep only the right files in the source, and "
                f"delete {self.path} to have them read afresh."
            )

    def _warn_of_held_files(self) -> None:
        """`run` does, with the remedy that suits a reference."""


def pull_references(
    context: SiteContext[SiteConfig], pull: Pull
) -> Task[list[SiteContext[SiteConfig]]]:
    """Pull the site's references, each in a context of its own, which keeps its failures."""
    pulled = []
    for source in context.site.reference:
        pulled.append((yield from _pull(context, pull, source)))
    return pulled


def note_reference_failures(
    context: SiteContext[SiteConfig], pulled: list[SiteContext[SiteConfig]]
) -> None:
    """Enter the references' failures as the site's. Call it after the reports, to delay none."""
    ledger = context.ledger
    failures = [failure for own in pulled for failure in own.errors]
    if failures or not any(ledger.troubles(own.site.id) for own in pulled):  # or it only rests
        with context.step("reference"):
            context.errors += [f"the long-term reference failed: {each}" for each in failures]
    if failures:
        context.state.last_error, context.state.last_error_at = context.errors[-1], context.now


def _pull(
    context: SiteContext[SiteConfig], pull: Pull, source: AnySource
) -> Task[SiteContext[SiteConfig]]:
    path = reference_path(context.config.state_dir, context.site, source)
    if isinstance(source, Service) and not source.since:
        source = source.model_copy(update={"since": _first_day(context, pull)})
    settings = reference_settings(context.site, source)
    # A few more hours add nothing to a reference, so a service that works rests under `run` too.
    may_rest = context.options.is_serving or (
        path.exists() and not context.ledger.troubles(settings.id)
    )
    own = replace(
        context, site=settings, options=replace(context.options, is_serving=may_rest), errors=[]
    )
    own.log = type(context.log)(context.log.logger, {"site": f"{context.site.id}, reference"})
    yield from _ReferencePull(own, pull.web, path=path).run()
    if not own.errors and not may_rest:
        own.state.pulled_at = own.now
        own.save_state()
    return own


def _first_day(context: SiteContext[SiteConfig], pull: Pull) -> date:
    """It is kept in the ledger, so that an idle pass need not open the site's store for it."""
    kept = context.ledger.note(context.site.id, "reference-since")
    days = [date.fromisoformat(kept) if kept else first_reference_day(context.real_now)]
    if pull.is_loaded and len(pull.seconds):
        days.append(first_reference_day(pull.seconds[0]))
    context.ledger.set_note(context.site.id, "reference-since", min(days).isoformat())
    return min(days)
