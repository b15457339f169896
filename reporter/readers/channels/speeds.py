"""A column of speeds, in m/s."""

import re
from dataclasses import dataclass

import numpy as np

from reporter.errors import InputError
from reporter.messages.findings import Finding, finding
from reporter.messages.phrases import OR, listed, phrase
from reporter.model.record import Floats, Mask
from reporter.model.units import METRES_PER_SECOND, units_named
from reporter.readers.tables.cells import Cells
from reporter.readers.tables.numbers import OTHER_UNIT, parse_numbers
from reporter.system.encoding import fold

_CALM = re.compile(r"calm[eoa]?|sakin|windstille?|still|c|штиль|静穏|静风|靜風|< ?(0[.,]\d|1)")
_MISSING_CODE = re.compile(r"-9+(\.9+)?|9{3,}(\.9+)?|-?[67]999|-?32767|-32768|-1000|-8888|-7777")
_TENTHS = re.compile(
    r"\b(tenths?|zehntel|dixiemes?|decimas?)\b|\b(1/10|0[.,]1) ?(m|k)"
    r"|((?<![a-z])x|\*) ?10\b(?![.,]\d| ?(m\b(?!/)|min|ft))"
)
_SMALL_UNITS = {
    r"\b(mm ?/ ?s)": 0.001,
    r"\b(cm ?/ ?s)": 0.01,
    r"\b(dm ?/ ?s)": 0.1,
    r"\b(ft ?/ ?s|fps)": 0.3048,
}
_MOST_UNREADABLE = 0.2
# A unit, another in which the speeds were first measured, and the step that this leaves.
_LATTICES = (
    ("km/h", phrase("whole {unit}", unit=phrase("knots")), 1.852),
    ("mph", phrase("whole {unit}", unit=phrase("knots")), 1.15078),
    ("km/h", phrase("{size} {unit}", size=0.1, unit="m/s"), 0.36),
)
_TOO_WINDY = 11.5  # m/s as a mean


def speed_unit(heading: str, title: str, chosen: str | None) -> tuple[str, float, list[Finding]]:
    """Settle a speed column's unit, and give its name, its factor to m/s and any findings.

    The user's choice comes first, then the heading's unit, then the title's, and last m/s.
    """
    if other := OTHER_UNIT.search(fold(heading)):
        raise InputError(
            f"the speed column '{heading.strip()}' is in an unsupported unit ({other[0]}). "
            "Convert it to m/s, kn, km/h or mph, and name that unit in the heading."
        )
    for spelling, factor in _SMALL_UNITS.items():
        if found := re.search(spelling, fold(heading)):
            if chosen and chosen != "m/s":
                said = finding("units-overridden", chosen=chosen, named=found[1])
                return chosen, METRES_PER_SECOND[chosen], [said]
            return found[1], factor, [finding("speeds-scaled", units=found[1], factor=factor)]
    scale = 0.1 if _TENTHS.search(fold(heading)) else 1
    named, findings = units_named(heading), []
    if len(named) == 1:
        unit = named.pop()
        if chosen and chosen != unit:
            unit, findings = chosen, [finding("units-overridden", chosen=chosen, named=unit)]
    elif chosen:
        unit = chosen
    elif re.search(r"\b(force|starke|windstarke|fuerza|forca)\b", fold(heading)):
        raise InputError(
            f"'{heading.strip()}' may be Beaufort forces, which are too coarse to use. If they are "
            "speeds, give their unit with --units."
        )
    elif any(
        re.search(other, fold(title))
        for other in (OTHER_UNIT, _TENTHS, *map(re.compile, _SMALL_UNITS))
    ):
        raise InputError(
            "the text above the table names a unit such as tenths of m/s or Beaufort. Put the "
            "speeds' unit in their heading, as in 'speed (0.1 m/s)', or give it with --units."
        )
    elif in_title := _stated_unit("", title):
        unit, findings = in_title, [finding("units-from-title", units=in_title)]
    else:
        unit, findings = "m/s", [finding("units-assumed")]
    if scale != 1:
        findings.append(finding("speeds-scaled", units=f"0.1 {unit}", factor=scale))
    return unit if scale == 1 else f"0.1 {unit}", scale * METRES_PER_SECOND[unit], findings


@dataclass(frozen=True, eq=False)
class Speeds:
    """A column of speeds in m/s, with the unit that they were read in."""

    values: Floats
    unit: str
    findings: list[Finding]
    stated_unit: str | None  # that the file names
    assumed_unit: str | None  # that was applied, where it is not the file's own


def read_speeds(cells: Cells, heading: str, title: str, chosen: str | None) -> Speeds:
    """Read a column of speeds. `chosen` is the unit that the user has set."""
    numbers = parse_numbers(cells, lambda word: 0.0 if _CALM.fullmatch(word) else None)
    speeds = numbers.values
    own_unit = ~np.isnan(numbers.unit_factors)
    if own_unit.any() and own_unit.sum() > np.sum(speeds > 0) / 2:
        factors = numbers.unit_factors[own_unit]
        heading = max(METRES_PER_SECOND, key=lambda u: np.sum(factors == METRES_PER_SECOND[u]))
    unit, factor, findings = speed_unit(heading, title, chosen)
    if count := int(numbers.unreadable.sum()):
        example = cells[int(numbers.unreadable.argmax())].as_py()[:30]
        if count > max(2, _MOST_UNREADABLE * len(cells)):
            raise InputError(
                f"{count:,} cells of the speed column are not numbers, such as '{example}'. "
                "Correct them, or choose another column with --speed-column."
            )
        findings.append(finding("unreadable-speeds", count=count, example=example))
    if (coded := is_missing_code(speeds, could_be_99=factor < 0.2)).any():
        example = f"{speeds[coded][0]:g}"
        findings.append(finding("missing-codes", count=int(coded.sum()), example=example))
        speeds[coded] = np.nan
    base, stated = unit.removeprefix("0.1 "), _stated_unit(heading, title)
    assumed = base if base in METRES_PER_SECOND and base != stated else None
    if assumed and not chosen:
        findings += _other_unit_signs(speeds[speeds > 0])
    if own_unit.any() and not (assumed and stated):
        speeds = speeds * np.where(own_unit, numbers.unit_factors, factor)
    elif factor != 1:
        speeds = (speeds * factor).round(12)
    return Speeds(speeds, unit, findings, stated, assumed)


def contradiction(statistic: str, values: Floats, means: Floats) -> str | None:
    """Say why values cannot be that statistic of the mean speeds, all in m/s, if they cannot.

    Only winds of 3 m/s or more count, so a calm day contradicts nothing.
    """
    stride = 1 + len(means) // 5000
    values, means = values[::stride], means[::stride]
    is_known = (means >= 3) & (means < 75) & (values > 0)
    if is_known.sum() < 12:
        return None
    ratios = values[is_known] / means[is_known]
    is_wrong, reason = {
        "max": (ratios < 0.9, "it is often below the mean speed"),
        "min": (ratios > 1.1, "it is often above the mean speed"),
        "std": (ratios > 0.75, "it is no small share of the mean speed"),
    }[statistic]
    return reason if is_wrong.mean() > 1 / 3 else None


def _stated_unit(heading: str, title: str) -> str | None:
    in_title = units_named(re.sub(r"(?im)^.*\b(range|accuracy)\b.*$", "", title))
    return next(
        (named.pop() for named in (units_named(heading), in_title) if len(named) == 1), None
    )


def is_missing_code(values: Floats, could_be_99: bool = False) -> Mask:
    """Mark the values that are codes for 'missing', such as -999."""
    suspects = np.unique(values[(values <= -9) | (values >= 999)])[:10_000]
    codes = [value for value in suspects if _MISSING_CODE.fullmatch(f"{value:.10g}")]
    # 99 km/h can be a real storm, but then the speeds just below it occur too.
    if not could_be_99 and len(np.unique(values[(values > 75) & (values < 99)])) < 3:
        codes += [99, 99.9, 99.99]
    # A wind component of −9 is real, where its neighbours occur.
    if np.any((values > -9) & (values < -6)):
        codes = [code for code in codes if not -10 < code < 0]
    return np.isin(values, codes)


def _other_unit_signs(speeds: Floats) -> list[Finding]:
    """Converted speeds keep the steps of the unit that they were measured in."""
    seen = np.unique(speeds[:50_000])
    if len(seen) >= 12:
        decimals = 0 if np.all(seen % 1 == 0) else 1
        for units, first, step in _LATTICES:
            nearest = np.round(seen / step) * step
            by_chance = min(10.0**-decimals / step, 1) ** len(seen)
            if np.all(np.abs(seen - nearest) <= 0.51 * 10.0**-decimals) and by_chance < 0.05:
                reason = phrase("they move in steps of {step}, converted to that unit", step=first)
                return [finding("units-doubtful", units=units, reason=reason)]
    if len(speeds) and (median := np.median(speeds)) > _TOO_WINDY:
        reason = phrase("a median of {speed} m/s is rare on land", speed=round(median))
        others = listed(["km/h", "mph", phrase("knots")], OR)
        return [finding("units-doubtful", units=others, reason=reason)]
    return []
