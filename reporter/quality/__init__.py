"""Checks that flag values. Nothing is deleted from the record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.model.record import Floats, Integers, Record, Site, has_speed, utc_index
from reporter.model.request import Span
from reporter.model.timezones import zone
from reporter.options import QualityOptions
from reporter.options.checks import CHECKS
from reporter.quality import comparisons, inventory, mast_levels, selection, summary
from reporter.quality.cross_checks import cross_check
from reporter.quality.sensors import CheckedSensor, checked_sensors
from reporter.quality.step_changes import odd_stretch, step_change
from reporter.quality.summary import Quality, Removal
from reporter.quality.vanes import aligned_directions
from reporter.quality.weather import weather_series
from reporter.quality.weights import RowWeights, weigh_rows

_NOTABLE_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class CheckedRecord:
    """A record, and the one series of speeds and directions that passed every check."""

    record: Record
    site: Site  # at the height of the anemometer used
    valid: pd.DataFrame
    durations: Floats  # the seconds that each valid row stands for
    step: float  # the usual one, in seconds
    quality: Quality
    findings: tuple[Finding, ...]
    sensors: Sequence[CheckedSensor]
    seconds: Integers  # the times of the sensors' rows
    weights: Floats  # the seconds that each of those rows stands for
    levels: Sequence[mast_levels.MastLevel]
    speed_std: mast_levels.SpeedStd | None
    is_unit_assumed: bool
    is_height_assumed: bool


def check_record(
    record: Record, options: QualityOptions, period: Span | None = None
) -> CheckedRecord:
    """Apply the quality checks, and then choose the sensors that the report rests on."""
    whole, record = record, _rows_with_speeds(record)
    timing = weigh_rows(record, "special-report" in options.skip_checks)
    weather, about_weather = weather_series(record, options)
    sensors = checked_sensors(record, timing.steps, weather["temperature"], options)
    cross = cross_check(record, sensors, timing.steps, weather["temperature"], options)
    is_current = record.seconds >= (period.start.timestamp() if period else -np.inf)
    chosen = selection.select_anemometers(record, sensors, is_current)
    cups, site = chosen.cups, replace(record.site, height=chosen.height)
    vanes = selection.select_vanes(sensors, site.height, cross.misaligned)
    findings = [*_about_reading(cups), *chosen.findings, *cups[0].findings, *about_weather]
    if selection.unflag_if_nothing_left(cups):
        findings.append(finding("nothing-sound"))
    findings += selection.about_unmoving_vanes(vanes, record.seconds) if vanes else []
    is_alone = cups[0].sensor.description.is_chosen or "averaging" in options.skip_checks
    pairs = () if is_alone else cross.pairs
    average = mast_levels.SelectiveAverage(cups, pairs, cross.bins)
    speeds = np.where(timing.weights > 0, average.speeds(), np.nan)
    is_valid = ~np.isnan(speeds)
    _require_values(record, cups[0], int(is_valid.sum()), options)

    local, checks = zone(site.timezone), _removals(average.twins, speeds, timing)
    series = (timing.seconds[is_valid], speeds[is_valid], timing.weights[is_valid])
    directions, offsets = aligned_directions(
        vanes, timing.seconds, cross.is_windy, options.limits.vane_difference
    )
    twins = comparisons.twin_results(cross, timing.seconds, local)
    disagreements = comparisons.disagreements(cross.disputes, timing.seconds, local)
    findings += [
        *selection.about_choice(sensors, average.rests_on),
        *comparisons.about_disagreements(disagreements, sensors),
        *comparisons.about_shadows(twins, sensors),
        *comparisons.about_turned_shadow(cross, timing.seconds, local),
        *timing.findings,
        *inventory.identity_findings(record),
        *selection.gap_filling_findings(cups),
        *comparisons.about_vanes(offsets),
        *summary.fault_findings(sensors, timing.seconds, local),
        *_about_removals(cups[0], speeds, timing, options),
    ]
    if record.has_dates:
        findings += summary.long_calm(cups[0].name, series[1], series[0], series[2], local)
        if "step-change" not in options.skip_checks:
            findings += step_change(*series, options.limits.step_change)
            findings += odd_stretch(series[0], series[1])
    faults = summary.faults(sensors, timing.seconds, local) if record.has_dates else ()
    used = summary.summaries(sensors, [*average.rests_on, *vanes[:1]])
    columns = {"speed": speeds, "direction": directions, **weather}
    origins = inventory.origins_with_columns(record, [each.sensor for each in (*cups, *vanes)])
    return CheckedRecord(
        record=replace(whole, origins=origins),
        site=site,
        valid=pd.DataFrame(columns, utc_index(timing.seconds))[is_valid],
        durations=series[2],
        step=timing.usual_step,
        quality=Quality(checks, faults, used, twins, offsets, disagreements),
        findings=tuple(findings),
        sensors=sensors,
        seconds=timing.seconds,
        weights=timing.weights,
        levels=mast_levels.levels(sensors, average, site.height, pairs, cross.bins, is_valid),
        speed_std=average.speed_std(timing.steps, is_valid) if record.has_dates else None,
        is_unit_assumed="units" not in record.options
        and any(each.assumed_unit and not each.stated_unit for each in cups[0].sensor.descriptions),
        is_height_assumed=not (record.is_height_set or cups[0].height),
    )


def _rows_with_speeds(record: Record) -> Record:
    if (rows := has_speed(record.sensors)).all():
        return record
    if not rows.any():
        raise InputError(f"{record.label}: there are no wind speeds up to the period's end.")
    return record.take(rows)


def _about_reading(cups: Sequence[CheckedSensor]) -> list[Finding]:
    """What was left out of the main anemometer, and what was assumed about any that is used."""
    assumed = (item for cup in cups[1:] for item in cup.sensor.findings if not item.count)
    return [*cups[0].sensor.findings, *assumed]


def _require_values(
    record: Record, main: CheckedSensor, valid: int, options: QualityOptions
) -> None:
    impossible = main.flagged("range").sum()
    if impossible and impossible >= np.count_nonzero(~np.isnan(main.values)) / 2 + 0.5:
        raise InputError(
            f"{record.label}: most speeds are outside 0 to {options.limits.max_speed:g} m/s. "
            "Check the unit (--units) and the column (--speed-column)."
        )
    if not valid:
        raise InputError(
            f"{record.label}: no speed is left once the excluded and flagged ones are set aside. "
            "Check --exclude, or turn a check off with --skip-checks."
        )


def _removals(
    cups: Sequence[CheckedSensor], speeds: Floats, timing: RowWeights
) -> tuple[Removal, ...]:
    """Count the times at which each check took a value from the twins that the report uses."""
    main = cups[0]
    coded = sum(item.count for item in main.sensor.findings if item.code == "missing-codes")
    left_out = {
        check.name: np.any([cup.flagged(check.name) for cup in cups], axis=0) & (timing.weights > 0)
        for check in CHECKS
        if check.title
    }
    removals = []
    left_out["special-report"] = timing.is_extra & ~np.isnan(main.valid)
    for rule, rows in left_out.items():
        change = None
        if rows.any():
            unchecked = [np.where(cup.flagged(rule), cup.values, cup.valid) for cup in cups]
            restored = (
                np.where(rows, mast_levels.known_mean(unchecked), speeds),
                np.where(rows, timing.steps, timing.weights),
            )
            change = summary.power_change(speeds, timing.weights, *restored)
        removals.append(Removal(rule, coded if rule == "missing-code" else int(rows.sum()), change))
    return tuple(removals)


def _about_removals(
    main: CheckedSensor, speeds: Floats, timing: RowWeights, options: QualityOptions
) -> list[Finding]:
    findings = []
    if count := int(main.flagged("range").sum()):
        findings.append(finding("out-of-range", count=count, limit=options.limits.max_speed))
    flagged = (main.reasons > 0) & ~main.flagged("excluded") & (timing.weights > 0)
    if flagged.any():
        restored = np.where(flagged, main.values, speeds)
        change = summary.power_change(speeds, timing.weights, restored, timing.weights) or 0.0
        share = float(flagged.sum() / np.count_nonzero(~np.isnan(restored)))
        if max(share, abs(change)) >= _NOTABLE_SHARE:
            findings.append(finding("checks-matter", total=int(flagged.sum()), change=change))
    return findings
