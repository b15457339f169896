"""The `templates` commands."""

import logging
import shlex
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reporter.cli import flags
from reporter.cli.flags import option
from reporter.cli.terminal import show
from reporter.errors import InputError, did_you_mean
from reporter.system.files import write_atomically

if TYPE_CHECKING:
    from reporter.options import RenderOptions

log = logging.getLogger(__name__)
app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Make the reports your own.")


@app.command()
def copy(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it is missing.")],
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME...]", help="Only these, as sections/energy.html."),
    ] = None,
) -> None:
    """Copy the built-in templates into a folder, to edit. No file there is overwritten."""
    from reporter.rendering.catalogue import editable_files

    files = editable_files(folder if folder.is_dir() else None)
    for name in set(names or ()) - files.keys():
        raise InputError(f"There is no template '{name}'. {did_you_mean(name, files)}")
    for name in names or files:
        if (folder / name).exists():
            log.info(f"Kept your {folder / name}")
        else:
            write_atomically(folder / name, files[name])
            show(f"Wrote {folder / name}")
    log.info(
        "Delete the files that you leave unchanged, so that they follow upgrades. See your work "
        f"with:\n  wind-reporter templates preview {shlex.quote(str(folder))} --watch"
    )


@app.command()
def translate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Your templates.")],
    language: Annotated[str, typer.Argument(metavar="CODE", help="Such as de or pt_BR.")],
) -> None:
    """Start a language's catalogue, or add the texts that it lacks. Translations are kept."""
    from reporter.options import RenderOptions, validated
    from reporter.rendering.catalogue import completeness, updated_catalogue
    from reporter.rendering.language import locale_of

    locale_of(code := validated(RenderOptions, {"language": language}).language)
    write_atomically(path := folder / f"locale/{code}.po", updated_catalogue(folder, code))
    show(f"Wrote {path}")
    log.info(completeness(code, folder))
    log.info(
        "Fill in each msgstr, and see your work with:\n"
        f"  wind-reporter templates preview {shlex.quote(str(folder))} --language {code}"
    )


@app.command()
def variables() -> None:
    """List every variable, filter and chart that a template can use."""
    from reporter.analysis.portfolio import Portfolio
    from reporter.analysis.results import Assessment
    from reporter.analysis.series import IntervalMean
    from reporter.options import RenderOptions
    from reporter.rendering.charts import CHARTS
    from reporter.rendering.glossary import listing, meanings
    from reporter.rendering.index import Index
    from reporter.rendering.templating import Templates

    extras = meanings()["templates"] | {f"report.{k}": v for k, v in meanings()["report"].items()}
    filters = Templates(RenderOptions()).filters
    _table("Variables ([] marks a list, and a share runs from 0 to 1)", listing(Assessment))
    _table("Also in every template", ((name, "", text) for name, text in extras.items()))
    _table("In each item of series.hourly, series.daily and series.monthly", listing(IntervalMean))
    _table("Filters, beside Jinja2's", ((n, "", str(f.__doc__)) for n, f in filters.items()))
    _table("In portfolio/, in place of a site's variables", listing(Portfolio))
    _table("In index.html", listing(Index))
    show("Charts\n" + textwrap.indent(textwrap.fill(", ".join(CHARTS), 96), "  "))


@app.command(short_help="List the id of every table and figure.")
def ids(
    templates: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Your templates.", exists=True)
    ] = None,
) -> None:
    """List the id of every table and figure, for --hide and for a block of your own."""
    from reporter.rendering.hiding import block_ids

    for heading, is_portfolio in (("A site's report", False), ("A portfolio's report", True)):
        found = block_ids(templates, is_portfolio)
        _table(heading, ((name, "", template) for name, template in found.items()))


@app.command()
@flags.takes("layout", "language", "sections", "hide", "vars")
def preview(
    context: typer.Context,
    templates: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Your templates.")
    ] = None,
    out: Annotated[Path, option("DIR", "Default output/preview.")] = Path("output/preview"),
    watch: Annotated[
        bool, typer.Option("--watch", help="Write the HTML again after every save.")
    ] = False,
    brief: Annotated[
        bool, typer.Option("--brief", help="As a one-off report, with no period and no mail.")
    ] = False,
    config: Annotated[
        Path | None, option("FILE", "Use the report options of a site there.")
    ] = None,
    site: Annotated[str | None, option("ID", "That site. Default the first.")] = None,
) -> None:
    """Render the report and its mail on the demo record."""
    from reporter.config import load_config
    from reporter.demo.preview import Preview
    from reporter.options import RenderOptions
    from reporter.schedule.loop import stop_on_signals

    if site and not config:
        raise InputError("--site names a site of a config. Give that too, with --config.")

    def options() -> "RenderOptions":
        own = flags.options_from(context, RenderOptions)
        base = load_config(config).named(site)[0] if config else own
        return base.model_copy(update={k: getattr(own, k) for k in own.model_fields_set})

    shown = Preview(options, out, brief, config)
    if watch:
        log.info(f"Open {out / 'report.html'}, and reload it after each save. Stop with Ctrl-C.")
        shown.watch(stop_on_signals())
    else:
        show("\n".join(f"Wrote {path}" for path in shown.write(("pdf", "html"))))


def _table(heading: str, rows: Iterable[tuple[str, str, str]]) -> None:
    show("\n".join([heading, *(f"  {name:46} {unit:8} {text}" for name, unit, text in rows), ""]))
