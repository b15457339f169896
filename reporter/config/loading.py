"""From a TOML file to settings, with each site's defaults filled in."""

import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from reporter.config.errors import describe_first_error
from reporter.config.settings import FILE_SETTINGS, HOUSE_STYLE, Config
from reporter.errors import InputError, did_you_mean
from reporter.sources import SERVICES
from reporter.sources.service import PointService
from reporter.system.encoding import decode, is_doubtful

Table = dict[str, Any]

_TIMING = ("timezone", "every", "at", "cron", "report_from")
# A site that sets one key of a group takes none of the others from the defaults.
_ALTERNATIVES = (
    ("at", "cron"),
    ("shear", "roughness"),
    ("losses", "loss_items"),
    ("reference", "reference_source"),
)


def load_config(path: Path) -> Config:
    """Read and validate a config file. Raises InputError for its first mistake."""
    written = _parsed(path)
    defaults, sites = written.get("defaults", {}), written.get("sites")
    if not isinstance(defaults, dict) or "id" in defaults:
        raise InputError(f"{path}: write [defaults] as one table, with any site key but 'id'.")
    filled = {key: value for key, value in written.items() if key != "defaults"}
    if isinstance(sites, list):
        filled["sites"] = [_filled(site, defaults) for site in sites]
    if isinstance(portfolios := written.get("portfolios"), list):
        shared = {key: defaults[key] for key in (*HOUSE_STYLE, *_TIMING) if key in defaults}
        filled["portfolios"] = [_filled(each, shared) for each in portfolios]
    try:
        config = Config.model_validate(filled, context=path.parent)
    except ValidationError as error:
        raise InputError(f"{path}: {describe_first_error(error, written)}") from None
    if not config.sites:
        raise InputError(f"{path}: there is no site. Add one under [[sites]].")
    listed = config.named(None)
    ((commonest, count),) = Counter(each.id.casefold() for each in listed).most_common(1)
    if count > 1:
        raise InputError(f"{path}: two sites or portfolios have the id '{commonest}'. Rename one.")
    ids = {site.id for site in config.sites}
    for portfolio in config.portfolios:
        for stranger in set(portfolio.sites or ()) - ids:
            raise InputError(
                f"{path}: in portfolio '{portfolio.id}', there is no site '{stranger}'. "
                + did_you_mean(stranger, sorted(ids))
            )
    if not config.smtp and (config.alert_to or any(each.recipients for each in listed)):
        raise InputError(f"{path}: mail needs a server. Add [smtp] with its host and a sender.")
    config._folder = path.parent
    return config


def _filled(own: object, defaults: Table) -> object:
    if not isinstance(own, dict):
        return own  # validation explains it
    site = defaults | own
    for group in _ALTERNATIVES:
        if own.keys() & group:
            site = {key: value for key, value in site.items() if key in own or key not in group}
    if "reference_source" not in site and "reference" in own and "reference_station" not in own:
        site.pop("reference_station", None)
    for key in ("source", "limits", "thresholds", "colours", "wording", "vars"):
        shared, given = defaults.get(key), own.get(key)
        if isinstance(shared, dict) and isinstance(given, dict):
            is_same_type = given.get("type") in (None, shared.get("type")) or "type" not in shared
            site[key] = shared | given if is_same_type else given
    if isinstance(site.get("mast"), str):
        site["mast"] = site["mast"].replace("{id}", str(own.get("id")))
    if not isinstance(source := site.get("source"), dict):
        return site
    site["source"] = source = _with_id(source, own)
    if service := SERVICES.get(str(source.get("type"))):
        site = {key: value for key, value in site.items() if key in own or key not in FILE_SETTINGS}
        if issubclass(service, PointService):
            site["source"] = {key: site[key] for key in ("lat", "lon") if key in site} | source
    return _with_references(site)


def _with_id(source: Table, site: Table) -> Table:
    return {
        key: value.replace("{id}", str(site.get("id"))) if isinstance(value, str) else value
        for key, value in source.items()
    }


def _with_references(site: Table) -> Table:
    """Write the references as a list of sources. A model's is at the site's position."""
    given = site.pop("reference", [])
    sources = [*given] if isinstance(given, list) else [given]
    if "reference_source" in site:
        station = {"station": site.pop("reference_station")} if "reference_station" in site else {}
        sources.append({"type": site.pop("reference_source"), **station})
    position = {
        key: own[key] for own in (site["source"], site) for key in ("lat", "lon") if key in own
    }

    def filled(source: object) -> object:
        source = {"type": "files", "path": source} if isinstance(source, str) else source
        if not isinstance(source, dict):
            return source
        is_model = issubclass(SERVICES.get(str(source.get("type")), object), PointService)
        return (position if is_model else {}) | _with_id(source, site)

    return site | {"reference": [*map(filled, sources)]} if sources else site


def _parsed(path: Path) -> Table:
    try:
        content = path.read_bytes()
        text = decode(content)
        if is_doubtful(content, text):
            raise InputError(f"{path}: the config's encoding is unclear. Save it as UTF-8.")
        return tomllib.loads(text)
    except OSError as error:
        raise InputError(
            f"{path}: the config cannot be read ({error.strerror}). Check the path, or write a "
            "starter config with 'wind-reporter init DIR'."
        ) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path}: this is not valid TOML: {error}. Put text in straight quotes, write paths "
            "with / and give each key once."
        ) from None
