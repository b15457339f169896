"""The commands that work on files, with no config."""

import gc
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reporter.cli import flags
from reporter.cli.background import Background
from reporter.cli.column_table import column_table, column_uses
from reporter.cli.flags import option, options_from
from reporter.cli.stations import SOURCE_KEYS, read_online
from reporter.cli.steps import numbered_steps
from reporter.cli.terminal import (
    log_findings,
    progress,
    show,
    show_overview,
    show_report,
    suggest_reference,
)
from reporter.errors import InputError
from reporter.system.files import expanded
from reporter.system.garbage import collection_paused

if TYPE_CHECKING:
    from reporter.model.record import FrequencyTable, Record


Files = Annotated[
    list[Path] | None, typer.Argument(metavar="FILE...", help="One site's measurements.")
]


@flags.takes(
    *flags.SOURCE, *flags.READING, *flags.QUALITY, *flags.ANALYSIS, *flags.REFERENCE, *flags.REPORT
)
def brief(
    context: typer.Context,
    files: Files = None,
    out: Annotated[Path | None, option("DIR", "Where to write. Default output/NAME.")] = None,
) -> None:
    """Write a site report now, from files of wind speeds, a frequency table or a service."""
    formats = str(context.params.get("formats") or "pdf")
    # The process ends with its one report, so collecting garbage would only delay that.
    with collection_paused(), Background(formats) as background:
        _write_brief(context, files, out, background)
        gc.freeze()  # nor is it collected at exit


def _write_brief(
    context: typer.Context, files: list[Path] | None, out: Path | None, background: Background
) -> None:
    step = numbered_steps(3)
    step("Reading the data")
    background.prepare_pages()
    from reporter.ingest.references_brief import with_references
    from reporter.options import AnalysisOptions, ReferenceOptions, RenderOptions, flag
    from reporter.rendering import render_report

    analysis = options_from(context, AnalysisOptions)
    rendering = options_from(context, RenderOptions)
    references, given = options_from(context, ReferenceOptions), context.params
    shared = {key: given[key] for key in _shared_keys(context)}
    data = background.reading(lambda: _read(context, files), files or ())
    data = with_references(data, references, shared, progress, flag)

    step("Checking and analysing")
    from reporter.analysis import assess_in_stages

    staged = assess_in_stages(data, analysis)
    assessment = staged.shown
    log_findings(assessment.findings)
    suggest_reference(assessment)

    step("Writing the report")
    background.take_templates()
    slug = re.sub(r"\W+", "-", assessment.site.name.lower()).strip("-")[:60] or "site"
    report = render_report(assessment, rendering, staged.whole, background.write_pdf)
    show_report(assessment, report.write(out or Path("output", slug)))


@flags.takes(*flags.READING, *flags.QUALITY)
def inspect(
    context: typer.Context,
    files: Files = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show what is read from files, and what is assumed."""
    from reporter.analysis import describe
    from reporter.options import AnalysisOptions
    from reporter.rendering.json_text import to_json

    analysis = options_from(context, AnalysisOptions)
    overview = describe(_read(context, files), analysis)
    uses = column_uses(overview.record.files)
    if as_json:
        show(to_json(overview.to_dict() | {"columns": uses}).rstrip())
    else:
        if uses:
            show(column_table(uses))
        show_overview(overview)


def turbines(
    query: Annotated[str, typer.Argument(metavar="[QUERY]", help="Part of a name.")] = "",
) -> None:
    """List the turbines that --turbine knows by name."""
    from reporter.turbines import turbine_named
    from reporter.turbines.library import library

    show(f"{'Name':44}{'kW':>8}{'Rotor, m':>10}{'Hub, m':>8}")
    for name in (each.name for each in sorted(library(), key=lambda each: each.rated_power)):
        if query.lower() in name.lower():
            own = turbine_named(name, Path())
            sizes = own.rotor_diameter, own.hub_height
            rotor, hub = (f"{size:g}" if size else "" for size in sizes)
            show(f"{name:44}{own.rated_power:8g}{rotor:>10}{hub:>8}")


def _shared_keys(context: typer.Context) -> tuple[str, ...]:
    """The flags of a service that hold for --reference-source."""
    if not context.params.get("reference_source"):
        return ()
    return ("base_url", "key_env", *(() if context.params["source"] else ("since",)))


def _read(context: typer.Context, files: list[Path] | None) -> "Record | FrequencyTable":
    from reporter.options import ReadOptions, flag
    from reporter.readers import read_files

    given, options = context.params, options_from(context, ReadOptions)
    if given.get("source") and files:
        raise InputError("Give either files or --source, and not both.")
    if given.get("source"):
        return read_online(given["source"], given, options)
    if key := next(
        (key for key in SOURCE_KEYS if given.get(key) and key not in _shared_keys(context)), None
    ):
        raise InputError(f"{flag(key)} needs a service. Name one, as in --source ghcnh.")
    return read_files([path for file in files or () for path in expanded(file)], options)
