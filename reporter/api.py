"""The Python API. Its options are the command line's, with underscores."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from reporter.analysis import assess
from reporter.analysis.results import Assessment
from reporter.errors import InputError
from reporter.ingest.references_brief import with_references
from reporter.model.record import FrequencyTable, Record
from reporter.options import (
    AnalysisOptions,
    ReadOptions,
    ReferenceOptions,
    RenderOptions,
    validated,
)
from reporter.options.base import Model, Options
from reporter.readers import read_files
from reporter.rendering import render_report

PathLike = str | os.PathLike[str]
_FUNCTIONS: dict[type[Options], str] = {
    ReadOptions: "read",
    AnalysisOptions: "analyse",
    ReferenceOptions: "analyse",
    RenderOptions: "render",
}


def read(*files: PathLike | Iterable[PathLike], **options: Any) -> Record | FrequencyTable:
    """Read one site's files as one record, or one file as a frequency table.

    Options: name, units, timezone, date_order, speed_column, direction_column, time_column,
    select, stamps, step, height, height_from, elevation, lat, lon, mast, sensors.
    """
    if any(hasattr(each, "columns") for each in files):
        raise TypeError("read() takes file paths. Save the table with to_csv() first.")
    groups = ([each] if isinstance(each, str | os.PathLike) else each for each in files)
    paths = [Path(file).expanduser() for group in groups for file in group]
    return read_files(paths, _own(ReadOptions, options))


def analyse(record: Record | FrequencyTable, **options: Any) -> Assessment:
    """Analyse what `read` gave. The result's attributes are the keys of report.json.

    Options: air_density, exclude, skip_checks, limits, calm_threshold, bin_width, weibull_method,
    rayleigh_method, rank_by, calms, thresholds, shear, roughness, turbine, hub_height, losses,
    loss_items, uncertainties, rating_limits, load, battery, cost, price, currency, reference,
    reference_source, reference_station.
    """
    if not isinstance(record, Record | FrequencyTable):
        raise TypeError("analyse() takes what read() returns.")
    references = {key: options.pop(key, None) for key in ReferenceOptions.model_fields}
    analysis = _own(AnalysisOptions, options)
    return assess(with_references(record, validated(ReferenceOptions, references)), analysis)


def render(result: Assessment, out: PathLike, **options: Any) -> dict[str, Path]:
    """Write what `analyse` gave into the folder `out`, and return the paths by format.

    Options: formats, layout, sections, language, paper, display_units, title, organisation,
    footer, note, logo, picture, colours, wording, vars, hide, stylesheet, templates.
    """
    if not isinstance(result, Assessment):
        raise TypeError("render() takes what analyse() returns.")
    return render_report(result, _own(RenderOptions, options)).write(Path(out).expanduser())


def _own(kind: type[Model], options: dict[str, Any]) -> Model:
    for key in options.keys() - kind.model_fields.keys():
        for other, function in _FUNCTIONS.items():
            if key in other.model_fields:
                raise InputError(f"'{key}' is an option of {function}(). Give it there.")
    return validated(kind, options)
