"""Results go to standard output, messages to standard error."""

import logging
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.progress import Progress

    from reporter.analysis.portfolio import Portfolio
    from reporter.analysis.results import Assessment, Note, Overview, Use
    from reporter.quality.inventory import Instrument

log = logging.getLogger(__name__)
Item = TypeVar("Item")

_SECONDS_BETWEEN_LINES = 10


def printable(text: str) -> str:
    """Replace control characters, so that a data file cannot steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def progress(years: Sequence[Item], title: str) -> Iterator[Item]:
    """Give the years one by one, with a bar or a log line for each. A routine pull is silent."""
    if len(years) <= 2:
        yield from years
    elif sys.stderr.isatty():
        with progress_bar(len(years), f"years of {title}") as advance:
            for year in years:
                yield year
                advance()
    else:
        for number, year in enumerate(years, 1):
            log.info(f"Pulling {title}: year {number} of {len(years)}.")
            yield year


@contextmanager
def progress_bar(total: int, things: str) -> Iterator[Callable[[], None]]:
    """Give a function to call as each thing is done. It moves a bar, or logs now and then."""
    if total > 1 and sys.stderr.isatty():
        bars = _bars()
        task = bars.add_task(things, total=total)
        bars.start()
        try:
            yield lambda: bars.advance(task)
        finally:
            bars.remove_task(task)
            if not bars.tasks:
                bars.stop()
        return
    done, said_at = 0, time.monotonic()

    def advance() -> None:
        nonlocal done, said_at
        done += 1
        if total > 1 and time.monotonic() - said_at > _SECONDS_BETWEEN_LINES:
            log.info(f"{done} of {total} {things} done.")
            said_at = time.monotonic()

    yield advance


@cache
def _bars() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    title = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(), MofNCompleteColumn(), title, TimeElapsedColumn())
    console = Console(stderr=True, soft_wrap=True)
    return Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty())


def show(result: str) -> None:
    """Print a result to standard output."""
    print(printable(result), flush=True)


def finding_lines(findings: Iterable["Note"]) -> list[str]:
    """Write each finding as a line that starts with its level."""
    return [f"{note.level.title()}: {note.message}" for note in findings]


def log_findings(findings: Iterable["Note"]) -> None:
    """Log each finding at its own level."""
    for note in findings:
        if note.level == "warning":
            log.warning(note.message)
        else:
            log.info(f"{note.level.title()}: {note.message}")


def suggest_reference(assessment: "Assessment") -> None:
    """Name the options that would narrow a verdict which has no long-term reference."""
    days = assessment.record.days
    if assessment.verdict.wind_class and not assessment.long_term and days and days < 3650:
        log.info(
            "Note: The figures are not corrected to the long term. To narrow them, add --reference "
            "FILE with a long record nearby, or --reference-source open-meteo, which goes online."
        )


def show_report(assessment: "Assessment", paths: Mapping[str, Path]) -> None:
    """Print a report's verdict and path."""
    from reporter.rendering import by_readability
    from reporter.rendering.labels import Labels

    verdict, period = assessment.verdict, assessment.period
    if verdict.power_density is None:
        grounds = "it takes 30 days of values"
    else:
        power = Labels().judged_power(verdict.power_density, [vars(band) for band in verdict.bands])
        grounds = f"{power} W/m² at {assessment.site.height:g} m, wind class {verdict.wind_class}"
        grounds += ", borderline" if verdict.borderline else ""
        grounds += ", provisional" if verdict.provisional else ""
        grounds += "" if verdict.decided else ", too early to tell"
    subject = assessment.site.name + (f" up to {period.label}" if period else "")
    asked = [_use_text(use) for use in assessment.uses if use.requested]
    others = [_use_text(use) for use in assessment.uses if not use.requested]
    show(f"Verdict for {subject}: " + "; ".join([*asked, f"{verdict.label} ({grounds})", *others]))
    for line in _answer_lines(assessment):
        show(line)
    show(f"Report: {paths[by_readability(paths)[0]]}")


def _answer_lines(assessment: "Assessment") -> Iterator[str]:
    """Say what came of a reference, a load and a cost, where the user gave them."""
    long_term, off_grid, money = assessment.long_term, assessment.off_grid, assessment.economics
    balance = off_grid.balance if off_grid else None
    if long_term and long_term.applied:
        yield f"Long term: corrected against {long_term.reference}"
    turbine = f"the {assessment.uses[0].rated_kw:,g} kW turbine" if assessment.uses else ""
    if balance:
        met = f"{balance.share_met:.1%} of {balance.load_kwh_per_day:g} kWh a day"
        yield f"Off the grid: {turbine} meets {met}"
    if money and money.p50.payback_years is not None:
        years = f"{money.p50.payback_years:,.1f} years for {turbine}, if every kWh is used or sold"
        yield f"Payback: {years}" + ("; page 1 gives it for the load alone" if balance else "")
    elif money and money.price is None:
        yield "Payback: give --price too, the value of a kWh"
    elif money and money.cost is None:
        yield "Payback: give --cost too, the turbine's installed cost"


def _use_text(use: "Use") -> str:
    rating = use.rating if use.decided else f"{use.rating} but unsure"
    name, size = (
        (use.turbine, f"{use.rated_kw:,g} kW") if use.use == "own" else (use.use, "capacity")
    )
    return f"{name} {rating} ({use.capacity_factor:.1%} of {size} at {use.hub_height:g} m)"


def show_report_and_warnings(assessment: "Assessment", paths: Mapping[str, Path]) -> None:
    """Log a report's warnings, and print its verdict and path."""
    log_findings(note for note in assessment.findings if note.level == "warning")
    show_report(assessment, paths)


def show_portfolio(portfolio: "Portfolio", paths: Mapping[str, Path]) -> None:
    """Print a portfolio's first ten sites and its report's path."""
    from reporter.rendering import by_readability

    for each in portfolio.sites[:10]:
        if level := each.at_height:
            power = f"{level.power_density:,.1f} W/m² at {level.height:g} m"
            show(f"{each.rank}. {each.site.name}: {power}, {each.verdict.label}")
        else:
            show(f"Not ranked: {each.site.name}, {each.verdict.label}")
    if len(portfolio.sites) > 10:
        show(f"The report has {len(portfolio.sites) - 10} more.")
    show(f"Report: {paths[by_readability(paths)[0]]}")


def show_overview(overview: "Overview") -> None:
    """Print what was read from the files, and the findings."""
    from reporter.rendering.labels import Labels

    labels = Labels()
    compass, number, percent = labels.compass, labels.number, labels.percent
    site, record, summary = overview.site, overview.record, overview.summary
    lines = [("Site", f"{site.name}, {site.height:g} m above ground")]
    for file in record.files:
        lines.append(("File", f"{file.file}: {file.format}, {file.rows:,} rows, in {file.units}"))
    times = dict.fromkeys(file.columns.get("time") for file in record.files)
    lines += [("Time", f"from '{name}'") for name in times if name]
    lines += [("Sensor", _sensor_line(sensor)) for sensor in record.sensors]
    if not record.sensors:
        lines += [("Column", f"{role} from '{n}'") for role, n in record.files[0].columns.items()]
    if record.start and record.end:
        lines += [
            ("Period", f"{record.start[:16]} to {record.end[:16]} ({site.timezone})"),
            ("Step", f"{record.step_minutes:g} minutes"),
            ("Coverage", percent(record.coverage, 1)),
        ]
    lines += [
        ("Values", number(record.valid)),
        ("Mean speed", f"{number(summary.mean_speed, 3)} m/s"),
        ("Deviation", f"{number(summary.std_speed, 3)} m/s"),
        ("Highest speed", f"{number(summary.max_speed, 1)} m/s"),
        ("Calm", percent(summary.calm_share, 2)),
        ("Mostly from", compass(summary.prevailing_direction)),
        ("Air density", f"{number(summary.air_density, 3)} kg/m³"),
        ("Power density", f"{number(summary.power_density, 1)} W/m²"),
    ]
    table = [f"{name:15}{text}" for name, text in lines]
    show("\n".join(table + finding_lines(overview.findings)))


def _sensor_line(sensor: "Instrument") -> str:
    place = f" at {sensor.height:g} m" if sensor.height else ""
    place += "" if sensor.boom is None else f", boom {sensor.boom:g}°"
    earlier = "".join(f", earlier '{name}'" for name in sensor.earlier_names)
    quantity, channels = sensor.quantity.replace("_", " "), ", ".join(sensor.channels)
    return f"{quantity} from '{sensor.name}'{place} ({channels}){earlier}"
