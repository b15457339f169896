"""What a reader should know about the data: every assumption, omission and doubt.

A finding is a code and its facts, so that findings from many files merge and can be stored.
A message here speaks to the client. What the operator should do about it is in `remedies.py`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from reporter.messages.phrases import Fact
from reporter.messages.remedies import with_remedy

Level = Literal["warning", "note"]

# Warnings can change the verdict and stand on page 1. Notes stand in the data section.
_WARNINGS = {
    "units-assumed": "The file names no speed unit, so m/s is assumed. Were it knots, the power "
    "density would be 7 times lower; mph, 11 times; km/h, 47 times.",
    "units-overridden": "Speeds are read as {chosen}, as set, although the file says {named}.",
    "reference-uncorrelated": "The reference {reference} is not used: its daily means have a "
    "correlation of only {r:.2f} with the site's, and {least:.1f} is needed.",
    "reference-step": "The reference {reference} is not used: its level has a step of {size:.0%} "
    "in {when}, as a new instrument or a moved mast leaves.",
    "reference-short": "The reference {reference} is not used: it has {years:.1f} years of values. "
    "It needs every season, two years, and a year more than the site has.",
    "reference-little-overlap": "The reference {reference} is not used: it covers too little of "
    "the time measured at the site ({days:,} days).",
    "reference-out-of-range": "The reference {reference} is not used: the winds measured so far do "
    "not span those that it predicts for the long term.",
    "reference-unusable": "The reference {reference} is not used: it has no valid speeds with "
    "dates.",
    "reference-unavailable": "The reference {reference} is not used: its data could not be "
    "obtained.",
    "reference-site-unfit": "The reference {reference} is not used: a correction takes 30 days of "
    "dated values from the site.",
    "reference-clock": "The clocks of the site and the reference {reference} seem to be {hours} "
    "hours apart. The correction allows for that offset.",
    "references-disagree": "The references disagree: {reference} gives a long-term power density "
    "of {power:,.0f} W/m², and {other} gives {other_power:,.0f}. The first correlates better and "
    "is used, but the interval may be too narrow.",
    "units-doubtful": "The speeds look like {units} and not m/s: {reason}.",
    "height-overridden": "The height is taken as {chosen:g} m, as set, although the file says "
    "{named:g} m.",
    "model-data": "These are a weather model's values for a grid cell, not measurements. Local "
    "winds can differ widely from them.",
    "typical-year": "This is a typical year, pieced together from months of different years and "
    "shown as {year}. Such years are chosen mainly for sun and temperature, not for wind.",
    "forecast-values": "Speeds that a forecast had filled in, and that were left out: {count:,}.",
    "future-rows": "Rows dated in the future, up to {last}, were left out: {count:,}.",
    "future-record": "Most rows are dated in the future, up to {last}. They are a projection, or "
    "their dates are wrong.",
    "file-speedless": "{file} holds no wind speeds and adds nothing.",
    "rows-above": "Rows with times above the table's header were left out: {count:,}.",
    "dates-unswapped": "A spreadsheet has swapped day and month in the dates up to the 12th. They "
    "were swapped back.",
    "height-doubtful": "'{column}' is taken as measured at {height:g} m.",
    "odd-stretch": "Around {date}, speeds stay {ratio:.1f} times as high as usual for weeks.",
    "no-times": "The file has no times. The values are taken as evenly spaced hourly or finer "
    "means; daily ones would understate the power density. Sections that need dates are left out.",
    "checks-matter": "The quality checks left out {total:,} of the speeds, which moved the power "
    "density by {change:+.0%}. See the section on data quality.",
    "nothing-sound": "Nearly all speeds fail the checks for a stuck or dead anemometer. They are "
    "used all the same, since nothing else is left. Do not rely on the result.",
    "long-calm": "{sensor} reads calm for {days:.0f} days from {start}.",
    "lower-height": "The anemometers at {top:g} m have too few sound values, so the report is for "
    "{height:g} m.",
    "anemometer-absent": "'{sensor}' has next to no valid values in this period, so the whole "
    "report rests on '{used}' at {height:g} m.",
    "other-heights-unused": "For {share:.0%} of the record there are speeds only from other "
    "heights than {height:g} m. They are not used.",
    "height-unknown": "'{sensor}' has no height of its own, and is taken to be at {height:g} m.",
    "height-without-unit": "The number in '{column}' is taken as a height of {height:g} m, although"
    " it has no unit.",
    "statistic-contradicted": "The values in '{column}' do not fit the mean speeds in '{mean}', and"
    " were left out. One of the two may be mislabelled or in another unit.",
    "temperature-unit-doubtful": "'{column}' names no unit, and is taken to be in {unit}. The air "
    "density depends on that.",
    "pressure-unit-doubtful": "'{column}' names no unit, and is taken to be in hPa. Were it mmHg, "
    "the air density would be a third higher.",
    "vane-dead": "The direction in '{sensor}' never really changes, so the vane is taken as dead "
    "and its readings are not used.",
    "directions-narrow": "Nearly all directions in '{sensor}' lie within {arc:.0f}°, which real "
    "winds seldom do. The wind rose may be wrong.",
    "barometer-drifts": "The pressure in '{sensor}' moves by {change:+.0f} hPa a year, which "
    "weather does not explain. Every 10 hPa moves the power density by 1%.",
    "thermometer-doubtful": "'{sensor}' varies as little as a room's temperature. If it is not the "
    "outdoor air's, the air density is off by a few percent.",
    "rating-unused": "'{sensor}' never reaches {limit:g}%, so it was not used to judge the speeds. "
    "They may all be unreliable.",
    "column-unreadable": "The column '{column}' cannot be read and was left out.",
    "step-change": "From {month} on, speeds are {size:.0%} {way} than before in the same seasons. "
    "A new instrument, a moved mast or new shelter can do that.",
    "height-assumed": "The measuring height is not given, so 10 m is assumed. The verdict's limits "
    "depend on it.",
    "unreadable-speeds": "Speed cells that are not numbers were left out: {count:,}, such as "
    "'{example}'.",
    "standard-time": "The file has times that clocks in {timezone} skip in spring, so it is read "
    "as {offset} all year.",
    "values-replaced": "Speeds replaced by different ones from a later file: {count:,}.",
    "stored-with-other-settings": "Stored rows from files that are gone and were read with earlier "
    "reading settings: {count:,}.",
    "one-value-dominates": "The highest reading, {speed:.1f} m/s, carries {share:.0%} of the "
    "measured energy. Check that it is real.",
    "hours-uneven": "Some hours of the day are measured far less often than others. Wind follows "
    "a daily cycle, so the averages may be biased.",
    "mostly-calm": "{share:.0%} of the values are calm. Check that the anemometer turns freely.",
    "calm-months": "Every value is calm in {months}. Check that the anemometer worked then: a "
    "dead one lowers the verdict.",
    "one-speed": "{share:.0%} of the values are exactly {speed:.1f} m/s. Check that the anemometer "
    "was not stuck.",
    "all-calm": "Every value is calm, so nothing can be fitted. Check the anemometer.",
    "implausibly-windy": "A mean of {speed:.1f} m/s is higher than at almost any site on land.",
    "period-incomplete": "The data for {label} end on {last}, before the period does.",
    "period-empty": "No data have arrived for {label}. It was not a calm period: the last value "
    "before it is from {last}.",
    "feed-stopped": "The data have stopped. The newest value is from {last}, {days} days before "
    "this report was made.",
    "source-failed": "The data source could not be read when this report was made, so recent "
    "values may be missing.",
    "nearest-station": "The report is for the nearest station with wind data, {distance:.0f} km "
    "from the position asked for. Wind can differ widely over that distance.",
    "files-unread": "Source files that could not be read, and whose values are missing here: "
    "{files}.",
    "table-few-values": "The table counts only {total:,} values. As hours, that is under the 30 "
    "days that a verdict takes.",
    "directions-missing": "{share:.0%} of the winds have no usable direction, so the rose may "
    "mislead.",
    "shear-implausible": "The mast's heights give a shear exponent of {measured:.2f}, which "
    "suggests a faulty or mislabelled anemometer. Other heights are worked out with {used:.2f}.",
    "curve-unit-assumed": "The power curve '{turbine}' names no unit, so kW is assumed.",
    "hub-assumed": "'{turbine}' has no hub height of its own, and is put at {height:g} m.",
    "curve-ends-early": "The power curve '{turbine}' ends at {speed:.1f} m/s. Stronger winds, "
    "{share:.0%} of the time, count as no output.",
    "table-total": "The table's frequencies add up to {total:.1%} and were scaled to 100%.",
    "table-open-class": "The top class has no upper limit and is taken to end at {speed:.1f} m/s. "
    "Stronger winds in it would raise the power density.",
}
_NOTES = {
    "timezone-assumed": "No time zone is given, so months and hours follow the file's own clock.",
    "utc-hours": "The file's times are UTC and no time zone is given, so months and hours are UTC, "
    "not local.",
    "stamps-end": "Each time marks the end of its interval. Times are shown as the starts.",
    "date-order": "Dates are read as {order}, the only order that makes them {reason}.",
    "height-from-header": "The height of {height:g} m is taken from the column name '{column}'.",
    "height-from-file": "The height of {height:g} m is that given by the file or its format.",
    "format-assumes": "{format} files are taken to have {what}.",
    "facts-from-file": "The file gives the site's {what}.",
    "parts-skipped": "Parts of {file} without a table of wind speeds were passed over: {parts}.",
    "columns-guessed": "The file has no headings, so {roles}.",
    "components": "Speed and direction are worked out from '{u}' (towards east) and '{v}' "
    "(towards north).",
    "hour-grid": "The file is a grid of days by hours, read as wind speeds. Its first column of "
    "values is taken as {first}.",
    "direction-towards": "'{column}' gives where the wind blows to, and was turned by 180°.",
    "midnight-closes": "00:00 at the end of a day's rows is read as the next midnight.",
    "date-from-title": "The rows' dates are completed from '{text}'.",
    "hour-columns": "The columns for each time of day were read as rows.",
    "hour-24": "Hour 24 is read as 00:00 of the next day.",
    "stray-times": "Rows dated far from all others were left out as mistyped: {count:,}, such as "
    "{example}.",
    "sensors": "Of {total} anemometers, the report uses '{sensor}'.",
    "sensor-renamed": "'{later}' is taken as the same sensor as '{earlier}', from {date} on.",
    "gaps-filled": "Where '{sensor}' had no sound value, '{others}' filled in {count:,}.",
    "sensor-fault": "Flagged as {rule} in '{sensor}', between {start} and {end}: {count:,} values.",
    "vane-unmoving": "The direction hardly ever changes. Check the vane before using the rose.",
    "shared-steps": "Readings between the routine ones share the weight of their time step, so "
    "that rough weather counts no more than its time: {count:,}.",
    "units-from-title": "The unit {units} is taken from text above, below or beside the speeds.",
    "speeds-scaled": "The speeds are written in {units}, and were multiplied by {factor:g}.",
    "direction-by-values": "'{column}' is read as the direction, since its values are those of a "
    "vane.",
    "not-a-mean": "'{column}' is not taken as an anemometer: its values are deviations or extremes "
    "of '{mean}'.",
    "temperature-unit-assumed": "'{column}' names no unit, so {unit} is assumed.",
    "temperature-unit-unknown": "'{column}' names no unit and is too high for °C, so it is not "
    "used.",
    "thermometer-indoors": "'{sensor}' varies as little as a room's temperature, and is not used.",
    "barometer-fault": "Pressures in '{sensor}' that jumped or drifted from their usual level were "
    "left out: {count:,}.",
    "low-signal": "Speeds in '{sensor}' that the instrument itself rates under {limit:g}% were left"
    " out: {count:,}.",
    "direction-tens": "Directions never exceed 36 and are read as tens of degrees.",
    "direction-radians": "Directions never exceed 2π and are read as radians.",
    "direction-unusable": "The direction column '{column}' is not in degrees or compass letters "
    "and was left out.",
    "no-direction": "No directions were read, so there is no wind rose.",
    "missing-codes": "Speeds written as a code for 'missing', such as {example}: {count:,}.",
    "rows-skipped": "Rows without a readable time were left out: {count:,}, such as '{example}'.",
    "last-row-cut": "The last row of {file} is cut off and was left out.",
    "repeated-rows": "Rows that repeat another's time and speed were counted once: {count:,}.",
    "repeated-times": "Rows that repeat a time with another speed were left out: {count:,}.",
    "out-of-range": "Speeds below 0 or above {limit:g} m/s were flagged and left out: {count:,}.",
    "extra-reports": "Readings between the routine ones were left out, since they crowd into "
    "rough weather: {count:,}.",
    "daily-values": "Values from stretches with one value a day or fewer were left out: {count:,}.",
    "step-changes": "The time step changes within the record ({steps} minutes). Each value is "
    "weighted by the time it stands for.",
    "rounded-speeds": "Speeds are rounded to {step}. Each is spread over its rounding interval "
    "when binned.",
    "calm-gap": "Next to no speed lies between calm and {speed:.1f} m/s: lighter winds are "
    "reported as calm. This lowers the mean speed, but hardly changes the power density.",
    "no-fit": "Nothing is fitted: that takes at least {needed} values above calm, with three or "
    "more different speeds.",
    "sea-level-pressure-unused": "The pressures are taken as sea-level ones, which give the air "
    "density only with the site's elevation.",
    "curve-normalised": "The power curve '{turbine}' is in shares of the rated power, and is "
    "scaled to {rated:,.0f} kW.",
    "no-balance": "The load is not balanced: that takes a turbine and 30 days of dated values.",
    "no-economics": "No payback is worked out: that takes a turbine and 30 days of values.",
    "cost-of-first": "The cost is taken as that of the first turbine, of {power:,g} kW.",
    "hub-too-low": "The rotor of '{turbine}' needs a taller tower than the hub height set, so it "
    "stays at {height:g} m.",
    "no-turbulence": "The record has no 10-minute deviations of speed, so there is no section on "
    "turbulence.",
    "table-no-dates": "A frequency table has no dates, so the monthly, seasonal, yearly and daily "
    "sections are left out, as is the adjusted test. Each class counts at its middle speed.",
    "table-not-censored": "The calms of a frequency table are not censored, and keep their share.",
    "table-no-count": "The table gives shares and not counts, so no test can be run. Likelihoods, "
    "AIC and BIC assume {assumed:,} values, a year of hours.",
}


MESSAGES = _WARNINGS | _NOTES


@dataclass(frozen=True)
class Finding:
    """One assumption, omission or doubt, as a code and the facts that fill its message."""

    code: str
    facts: Mapping[str, Fact]

    @property
    def level(self) -> Level:
        return "warning" if self.code in _WARNINGS else "note"

    @property
    def message(self) -> str:
        return with_remedy(self.code, MESSAGES[self.code]).format_map(self.facts)

    @property
    def count(self) -> int:
        """How many values or rows the finding is about, or 0 if it counts nothing."""
        return count if isinstance(count := self.facts.get("count"), int) else 0


def finding(code: str, **facts: Fact) -> Finding:
    """Make the finding with that code, from the facts that its message names."""
    return Finding(code, facts)


def merged(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Give each finding once, warnings first, with the counts of like findings added up."""
    alike: dict[object, Finding] = {}
    for item in findings:
        key = (
            item.code,
            *sorted(f for f in item.facts.items() if f[0] not in ("count", "example")),
        )
        first = alike.get(key)
        if first is None:
            alike[key] = item
        elif "count" in first.facts:
            total = first.count + item.count
            alike[key] = Finding(item.code, {**first.facts, "count": total})
    return tuple(sorted(alike.values(), key=lambda item: item.level != "warning"))
